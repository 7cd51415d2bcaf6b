//! Joins WGSL files into one shader. It knows nothing of generators, distributions or devices.

mod fold;
mod link;
mod piece;

pub(crate) use link::{Linked, Linker};
pub(crate) use piece::{Capability, LagTable, Literal, Module, Piece};
