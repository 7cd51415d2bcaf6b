//! Either engine, chosen at run time.

use std::fmt;

use crate::distributions::Distribution;
use crate::error::Result;
use crate::{CpuStreams, Order, Streams};
#[cfg(feature = "gpu")]
use crate::{Gpu, GpuStreams};

/// Where streams run. The choice never changes a value.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Device {
    /// The CPU engine.
    Cpu,
    /// The GPU engine, on any wgpu adapter.
    #[cfg(feature = "gpu")]
    Gpu(Gpu),
}

impl Device {
    /// A hardware GPU if one opens, and else the CPU engine, which beats any software driver.
    pub fn auto() -> Self {
        #[cfg(feature = "gpu")]
        for adapter in Gpu::adapters() {
            if adapter.get_info().device_type != wgpu::DeviceType::Cpu
                && let Ok(gpu) = Gpu::from_adapter(&adapter)
            {
                return Self::Gpu(gpu);
            }
        }
        Self::Cpu
    }

    /// Opens a set of streams here.
    pub fn open(&self, streams: &Streams) -> Result<Engine> {
        Ok(Engine(match self {
            Self::Cpu => Open::Cpu(Box::new(streams.on_cpu()?)),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => Open::Gpu(Box::new(streams.on(gpu)?)),
        }))
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cpu => f.write_str("the CPU engine"),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => gpu.fmt(f),
        }
    }
}

/// A set of streams that is open on a [`Device`], and gives its values to the host.
#[derive(Debug)]
pub struct Engine(Open);

#[derive(Debug)]
enum Open {
    Cpu(Box<CpuStreams>),
    #[cfg(feature = "gpu")]
    Gpu(Box<GpuStreams>),
}

impl Engine {
    /// Sets the order of later reads.
    pub fn set_order(&mut self, order: Order) -> &mut Self {
        match &mut self.0 {
            Open::Cpu(cpu) => _ = cpu.set_order(order),
            #[cfg(feature = "gpu")]
            Open::Gpu(gpu) => _ = gpu.set_order(order),
        }
        self
    }

    /// Returns `count` values, or quasi-random points, from each stream.
    pub fn read<D: Distribution>(&mut self, count: u64, distribution: D) -> Result<Vec<D::Value>> {
        match &mut self.0 {
            Open::Cpu(cpu) => cpu.read(count, distribution),
            #[cfg(feature = "gpu")]
            Open::Gpu(gpu) => gpu.read(count, distribution),
        }
    }

    /// Fills a slice with the same number of values from each stream.
    pub fn read_into<D: Distribution>(
        &mut self,
        out: &mut [D::Value],
        distribution: D,
    ) -> Result<()> {
        match &mut self.0 {
            Open::Cpu(cpu) => cpu.fill(out, distribution),
            #[cfg(feature = "gpu")]
            Open::Gpu(gpu) => gpu.read_into(out, distribution),
        }
    }

    /// The streams where they stand, to save or to open elsewhere.
    pub fn snapshot(&mut self) -> Result<Streams> {
        match &mut self.0 {
            Open::Cpu(cpu) => cpu.snapshot(),
            #[cfg(feature = "gpu")]
            Open::Gpu(gpu) => gpu.snapshot(),
        }
    }
}
