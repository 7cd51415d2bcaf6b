//! Statistical and physical tests that show which streams to trust.

pub mod physical;
#[cfg(feature = "plot")]
pub mod plot;
