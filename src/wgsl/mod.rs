//! WGSL for your own kernels. It needs no wgpu: see [`Streams::wgsl`](crate::Streams::wgsl).

pub(crate) mod attest;
mod compose;
mod imports;
#[cfg(feature = "gpu")]
pub(crate) mod kernel;
#[cfg(feature = "gpu")]
pub(crate) mod pairs;
pub(crate) mod scan;
pub(crate) mod state;
#[cfg(feature = "gpu")]
pub(crate) mod teams;
pub(crate) mod transfer;

pub(crate) use compose::Target;
#[cfg(feature = "gpu")]
pub(crate) use imports::YIELDING;
pub use imports::{Imports, Wgsl};
