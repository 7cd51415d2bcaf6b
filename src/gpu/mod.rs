//! The GPU engine, on wgpu.

// wgpu's types are `Send` everywhere but in a browser, and one source serves both.
#![cfg_attr(browser, allow(clippy::arc_with_non_send_sync))]

mod bindings;
mod device;
mod fill;
mod journal;
mod late;
mod launch;
mod ledger;
mod packed;
mod pipelines;
mod plan;
mod proof;
mod read;
mod readback;
mod reflect;
mod states;
mod streams;

pub use bindings::{Bindings, Kernel};
pub use device::{Gpu, StorePattern};
pub use launch::Launch;
#[cfg(feature = "quality")]
pub(crate) use plan::LOOP_BUDGET;
pub(crate) use plan::usual_invocations;
pub(crate) use proof::Trial;
pub use streams::{Destination, GpuStreams};
