//! SIMD code. Every level of it is tested against the scalar references.

pub(super) mod congruential;
pub(super) mod counter;
pub(super) mod lagged;
mod lxm32;
pub(super) mod shift;
