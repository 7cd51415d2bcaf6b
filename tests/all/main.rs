//! The integration tests, as one binary so that wgpu is linked once.

mod agreement;
mod arrays;
mod automatic;
#[cfg(feature = "quality")]
mod battery;
mod checkpoints;
mod coalescing;
#[cfg(feature = "cli")]
mod command;
mod congruential;
mod distributions;
mod faults;
#[cfg(feature = "cli")]
mod files;
mod filling;
mod hostile;
mod input;
mod kernels;
mod laws;
mod libraries;
#[cfg(feature = "cli")]
mod manual;
mod occupancy;
#[cfg(feature = "quality")]
mod physical;
mod portability;
mod promises;
mod proofs;
mod quasi;
#[cfg(feature = "cli")]
mod ranks;
mod recipes;
mod run_time_parameters;
mod seeds;
mod shaders;
mod software_drivers;
mod streams;
mod structure;
mod support;
mod tables;
mod unfinished;
mod uniforms;
mod untrusted;
mod warnings;
