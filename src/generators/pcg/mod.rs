//! O'Neill's permuted congruential generators: an LCG, whose state is scrambled to make a draw.

pub(crate) mod pcg32;
pub(crate) mod pcg64;
mod seed_sequence;

pub use pcg32::Pcg32;
pub use pcg64::{Pcg64, Pcg64Halves};
