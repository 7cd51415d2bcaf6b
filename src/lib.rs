//! Thousands of parallel random streams in WGSL, bit-exact with the CPU.
//!
//! **A value depends on (generator, seed, stream, position, distribution) and nothing else.**
//!
//! # Terms
//!
//! | Term | Meaning |
//! |---|---|
//! | stream | One sequence of a [`Generator`]. A seed has many, numbered from 0, and [`Streams`] describes a set of them. |
//! | draw | One step of a stream. A value of a distribution takes one draw or several. |
//! | raw | A draw as the generator's reference implementation returns it, however wide that is. |
//! | word | The best bits of a draw, scaled to 32 bits. `f32` and most distributions read words. |
//! | position | How many draws a stream has passed. Skips count draws too. |
//! | order | How a fill arranges its values: one stream after another, or interleaved. An [`Order`] never changes a value. |
//!
//! ```
//! use manystreams::distributions::{Raw, Word};
//! use manystreams::{Generator, Streams};
//!
//! // The draws of minstd are below 2^31 - 1, so a word is about twice the raw value.
//! let streams = Streams::new("minstd".parse::<Generator>()?, 1);
//! assert_eq!(streams.on_cpu()?.read(1, Raw)?, [16807]);
//! assert_eq!(streams.on_cpu()?.read(1, Word)?, [33614]);
//! # Ok::<(), manystreams::Error>(())
//! ```
//!
//! # Three uses
//!
//! **Fill a buffer from many streams**, on the CPU or on a GPU. Each fill carries on from the last.
//!
//! ```
//! use manystreams::{Order, Streams, distributions::F32, generators::Lxm32};
//!
//! let streams = Streams::new(Lxm32, 42).count(4096);
//! let mut cpu = streams.on_cpu()?;
//! let values: Vec<f32> = cpu.read(100, F32)?;
//! assert_eq!(cpu.position(), Some(100));
//! # #[cfg(feature = "gpu")]
//! assert_eq!(streams.on(&manystreams::Gpu::new()?)?.read(100, F32)?, values);
//!
//! // Value 5 of stream 17 is the same in either order.
//! let interleaved = streams.on_cpu()?.set_order(Order::Interleaved).read(100, F32)?;
//! assert_eq!(interleaved[5 * 4096 + 17], values[17 * 100 + 5]);
//! # Ok::<(), manystreams::Error>(())
//! ```
//!
//! **Draw from one stream**, a value at a time. A [`Stream`] also works with the `rand` crate.
//!
//! ```
//! use manystreams::{Streams, distributions::F32, generators::Lxm32};
//!
//! let streams = Streams::new(Lxm32, 42).count(4096);
//! let mut rng = streams.stream(17)?;
//! assert_eq!(rng.sample(F32), streams.on_cpu()?.read(1, F32)?[17]);
//! # Ok::<(), manystreams::Error>(())
//! ```
//!
//! **Draw inside your own kernel.** The streams supply WGSL functions and a bind group, and the
//! kernel stays the same whichever generator you choose. The [`wgsl`] module has the details.
//!
//! ```
//! # #[cfg(feature = "gpu")] {
//! use manystreams::{Gpu, Streams, distributions::U32, generators::Lxm32, wgpu::BufferUsages};
//!
//! const KERNEL: &str = "
//!     @group(0) @binding(0) var<storage, read_write> out: array<u32>;
//!
//!     @compute @workgroup_size(64)
//!     fn main(@builtin(global_invocation_id) id: vec3<u32>) {
//!         if id.x >= ms_stream_count() { return; }
//!         var rng = ms_load(id.x);
//!         out[id.x] = ms_u32(&rng);
//!         ms_store(id.x, &rng);
//!     }";
//!
//! let (gpu, streams) = (Gpu::new()?, Streams::new(Lxm32, 42).count(64));
//! let out = gpu.create_buffer(4 * 64, BufferUsages::STORAGE | BufferUsages::COPY_SRC)?;
//! let mut open = streams.on(&gpu)?;
//! let bindings = open.wgsl(1)?; // The streams take bind group 1.
//! bindings.kernel(KERNEL, &[&out])?.run(1)?;
//! assert_eq!(gpu.read_buffer::<u32>(&out)?, streams.on_cpu()?.read(1, U32)?);
//! # }
//! # Ok::<(), manystreams::Error>(())
//! ```
//!
//! # Arrays
//!
//! If there are no workers to give streams to, an [`Array`] is simpler. A seed, a key and a shape
//! decide every element, so any slice can be made alone, and there is no state to keep.
//!
//! ```
//! use manystreams::{Array, distributions::Normal};
//!
//! let array = Array::new(42, &[1000, 64])?.key(&[7]);
//! let last_row: Vec<f32> = array.slice(0, 999..)?.read(Normal::STANDARD)?;
//! assert_eq!(last_row, array.read(Normal::STANDARD)?[999 * 64..]);
//! # Ok::<(), manystreams::Error>(())
//! ```
//!
//! # Features
//!
//! No feature changes a value. With none, the crate has the CPU engine, checkpoints, the WGSL text
//! and the state bytes.
//!
//! | Feature | Adds |
//! |---|---|
//! | `gpu` (default) | The GPU engine, on wgpu 31 |
//! | `wgpu-30` | The same on wgpu 30, if `gpu` is off |
//! | `cli` (default) | The `manystreams` command, with `gpu`, `plot` and `serde` |
//! | `quality` | Statistical and physical tests |
//! | `plot` | Pictures of streams |
//! | `serde` | Serialisation of a [`Stream`] and of reports |
//! | `wasm-js` | In a browser, entropy from JavaScript. The GPU engine turns it on |

// What sizes a dispatch is declared beside each shader, and only the GPU engine reads it.
#![cfg_attr(not(feature = "gpu"), allow(dead_code))]

#[cfg(target_endian = "big")]
compile_error!("manystreams shares 64-bit values with GPUs as little-endian words");

mod arithmetic;
mod arrays;
mod atomic_file;
mod cpu;
pub mod distributions;
mod engine;
mod error;
pub mod generators;
#[cfg(feature = "gpu")]
mod gpu;
mod linker;
mod mismatch;
#[cfg(feature = "quality")]
pub mod quality;
pub mod quasi;
mod registry;
mod spec;
mod streams;
pub mod verify;
pub mod wgsl;

pub use arrays::{Array, ArrayEngine, ArrayImports, Elements, Parameter, PerElement, Permutation};
pub use cpu::CpuStreams;
pub use distributions::{AnyDistribution, Distribution};
pub use engine::{Device, Engine};
pub use error::{CheckpointError, Error, Result};
pub use generators::Generator;
#[cfg(feature = "gpu")]
pub use gpu::{Bindings, Destination, Gpu, GpuStreams, Kernel, Launch, StorePattern};
pub use rand_core;
pub use spec::{Numbers, inline_files, parse_integer};
pub use streams::{Children, Order, Partition, Shard, Stream, Streams, Warning, recipes};
#[cfg(all(feature = "gpu", not(wgpu_30)))]
pub use wgpu;
#[cfg(wgpu_30)]
pub extern crate wgpu_30 as wgpu;

/// Runs the code in the README and the manual as doctests.
#[cfg(all(doctest, feature = "cli"))]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/arrays.md")]
    struct Arrays;
    #[doc = include_str!("../docs/distributions.md")]
    struct Distributions;
    #[doc = include_str!("../docs/kernels.md")]
    struct Kernels;
    #[doc = include_str!("../docs/migrating.md")]
    struct Migrating;
    #[doc = include_str!("../docs/physical-tests.md")]
    struct PhysicalTests;
    #[doc = include_str!("../docs/platforms.md")]
    struct Platforms;
    #[doc = include_str!("../docs/streams.md")]
    struct Streams;
    #[doc = include_str!("../docs/testing.md")]
    struct Testing;
}
