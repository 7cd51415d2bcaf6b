//! The integration tests, as one binary so that wgpu is linked once.

mod agreement;
#[cfg(feature = "quality")]
mod battery;
mod congruential;
mod distributions;
mod laws;
#[cfg(feature = "quality")]
mod physical;
mod support;
mod tables;
