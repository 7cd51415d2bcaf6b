//! Faster ways to make the same draws, mostly with SIMD.
//!
//! This code imports the references and implements [`Tuned`](super::Tuned) for them. No reference
//! imports it. Every SIMD level is tested against the references.

mod ciphers;
mod congruential;
mod counter;
mod lagged;
mod lxm32;
mod pcg;
mod shift;
mod xoshiro256pp;
