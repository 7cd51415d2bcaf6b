//! WGSL for your own kernels. It needs no wgpu: see [`Streams::wgsl`](crate::Streams::wgsl).

mod compose;
mod imports;
#[cfg(feature = "gpu")]
pub(crate) mod kernel;
mod link;
mod piece;
pub(crate) mod state;

pub(crate) use compose::{Target, generator_piece};
pub use imports::{Imports, Wgsl};
pub(crate) use link::Linked;
pub(crate) use piece::{Module, Piece};
