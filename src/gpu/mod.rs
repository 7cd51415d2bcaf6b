//! The GPU engine, on wgpu.

mod bindings;
mod device;
mod fill;
mod journal;
mod pipelines;
mod plan;
mod read;
mod readback;
mod states;
mod streams;

pub use bindings::{Bindings, Kernel};
pub use device::{Gpu, StorePattern};
pub use streams::{Destination, GpuStreams};
