//! The generators, as types. [`Generator`] chooses among them by name.
//!
//! Each file holds the plain scalar reference, which defines the values. Its WGSL twin has the
//! same name under `shaders/generators`, and its SIMD code, if any, is under `tuned`.

pub(crate) mod algorithm;
mod generator;
pub(crate) mod identity;
mod info;
mod output;
mod stepper;
mod tuned;

pub(crate) mod congruential;
mod counter;
pub(crate) mod forced;
pub(crate) mod lagged;
pub(crate) mod lxm32;
pub(crate) mod pcg;
pub(crate) mod philox4x32;
pub(crate) mod shift;
mod sprng_tree;
pub(crate) mod threefry4x32;

pub(crate) use algorithm::Algorithm;
#[cfg(feature = "quality")]
pub(crate) use congruential::linear_form;
pub use congruential::{
    Combined, Ecuyer88, Eicg, Icg, Lcg, Mrg, Mrg32k3a, Mwc, Ran2, SprngCmrg, SprngLcg, SprngPmlcg,
};
pub use forced::Forced;
pub use generator::Generator;
pub(crate) use generator::GeneratorEntry;
pub use info::{Info, Verdict};
pub use lagged::Lagged;
pub use lxm32::Lxm32;
pub(crate) use output::Output;
pub use pcg::{Pcg32, Pcg64, Pcg64Halves};
pub use philox4x32::Philox4x32;
pub use shift::{Mt19937, Mt19937_64, Tausworthe, Well512a, Well19937c, Xorwow, Xoshiro256pp};
pub(crate) use stepper::{
    Jump, LaneRuns, Lanes, MAX_STATE_WORDS, Stepper, Tuned, WideLanes, shader_jump_loops,
};
pub use threefry4x32::Threefry4x32;
