//! Either engine, chosen at run time.

pub(crate) mod choice;

use std::fmt;

use self::choice::Workload;
use crate::distributions::Distribution;
use crate::error::{Error, Result};
use crate::wgsl::transfer::READ_WORDS;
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
    /// [`for_job`](Self::for_job) also weighs whether the GPU is worth opening.
    ///
    /// If that GPU fails, or one of its kernels gives wrong values in its proof, the work carries on
    /// on the CPU with the same values. That is logged as a warning, and [`Engine::fallback`] says why.
    pub fn auto() -> Self {
        #[cfg(feature = "gpu")]
        return Self::first_gpu(|_| true);
        #[cfg(not(feature = "gpu"))]
        Self::Cpu
    }

    /// The device that should be the first to deliver `count` values, or quasi-random points, from
    /// each stream to the host.
    ///
    /// It estimates the CPU engine's time on the threads of the current rayon pool. For a hardware
    /// GPU it counts opening the device, compiling and proving kernels, idle lanes, uploading the
    /// states and reading the values back. Adapters are not even listed unless a good GPU would
    /// win. A GPU that is chosen falls back to the CPU, as that of [`auto`](Self::auto) does.
    ///
    /// ```
    /// use manystreams::{Device, Streams, distributions::F32, generators::Lxm32};
    ///
    /// let streams = Streams::new(Lxm32, 42);
    /// let device = Device::for_job(&streams, 5, F32)?;
    /// assert!(matches!(device, Device::Cpu));
    /// assert_eq!(device.open(&streams)?.read(5, F32)?.len(), 5);
    /// # Ok::<(), manystreams::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`Streams::check`], and [`Error::Invalid`] if the distribution does not go with the
    /// generator. The count is only weighed: [`Streams::check_fill`] says whether it can be drawn.
    pub fn for_job(streams: &Streams, count: u64, distribution: impl Distribution) -> Result<Self> {
        Ok(Workload::fill(streams, count, distribution.sampler(), READ_WORDS)?.device())
    }

    /// The best hardware GPU of a `wanted` kind that opens, and else the CPU engine.
    #[cfg(feature = "gpu")]
    fn first_gpu(wanted: impl Fn(crate::wgpu::DeviceType) -> bool) -> Self {
        for adapter in Gpu::adapters() {
            let kind = adapter.get_info().device_type;
            if kind != crate::wgpu::DeviceType::Cpu
                && wanted(kind)
                && let Ok(gpu) = Gpu::from_adapter(&adapter)
            {
                return Self::Gpu(gpu.with_cpu_fallback());
            }
        }
        Self::Cpu
    }

    /// Opens a set of streams here.
    ///
    /// # Errors
    ///
    /// Those of [`Streams::on_cpu`], or on a GPU those of `Streams::on`.
    pub fn open(&self, streams: &Streams) -> Result<Engine> {
        let on_cpu = || Ok::<_, Error>(Open::Cpu(Box::new(streams.on_cpu()?)));
        let (open, fallback) = match self {
            Self::Cpu => (on_cpu()?, None),
            #[cfg(feature = "gpu")]
            Self::Gpu(gpu) => match streams.on(gpu) {
                Ok(on_gpu) => (Open::Gpu(Box::new(on_gpu)), None),
                Err(error) => {
                    let cause = gpu.give_up(error)?;
                    (on_cpu()?, Some(cause))
                }
            },
        };
        Ok(Engine { open, order: Order::default(), fallback })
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
pub struct Engine {
    open: Open,
    order: Order,
    fallback: Option<Error>,
}

#[derive(Debug)]
enum Open {
    Cpu(Box<CpuStreams>),
    #[cfg(feature = "gpu")]
    Gpu(Box<GpuStreams>),
}

impl Engine {
    /// Sets the order of later reads.
    pub fn set_order(&mut self, order: Order) -> &mut Self {
        self.order = order;
        self
    }

    /// Returns `count` values, or quasi-random points, from each stream.
    ///
    /// # Errors
    ///
    /// Those of [`CpuStreams::read`], or on a GPU those of `GpuStreams::read`.
    pub fn read<D: Distribution>(&mut self, count: u64, distribution: D) -> Result<Vec<D::Value>> {
        self.attempt(|open, order| match open {
            Open::Cpu(cpu) => cpu.set_order(order).read(count, &distribution),
            #[cfg(feature = "gpu")]
            Open::Gpu(gpu) => gpu.set_order(order).read(count, &distribution),
        })
    }

    /// Fills a slice with the same number of values from each stream.
    ///
    /// # Errors
    ///
    /// Those of [`CpuStreams::fill`], or on a GPU those of `GpuStreams::read_into`.
    pub fn read_into<D: Distribution>(
        &mut self,
        out: &mut [D::Value],
        distribution: D,
    ) -> Result<()> {
        self.attempt(|open, order| match open {
            Open::Cpu(cpu) => cpu.set_order(order).fill(out, &distribution),
            #[cfg(feature = "gpu")]
            Open::Gpu(gpu) => gpu.set_order(order).read_into(out, &distribution),
        })
    }

    /// The streams where they stand, to save or to open elsewhere.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] if the states cannot be copied; [`Error::Device`] if a GPU has failed.
    pub fn snapshot(&mut self) -> Result<Streams> {
        self.attempt(|open, _| match open {
            Open::Cpu(cpu) => cpu.snapshot(),
            #[cfg(feature = "gpu")]
            Open::Gpu(gpu) => gpu.snapshot(),
        })
    }

    /// Why these streams have moved from a GPU to the CPU, if they have. See [`Device::auto`].
    pub fn fallback(&self) -> Option<&Error> {
        self.fallback.as_ref()
    }

    /// Does some work, and does it again on the CPU if it fails on a GPU that allows that.
    fn attempt<T>(&mut self, mut work: impl FnMut(&mut Open, Order) -> Result<T>) -> Result<T> {
        match (work(&mut self.open, self.order), &self.open) {
            #[cfg(feature = "gpu")]
            (Err(error), Open::Gpu(on_gpu)) => {
                let cause = on_gpu.gpu().give_up(error)?;
                self.open = Open::Cpu(Box::new(on_gpu.recover()?.on_cpu()?));
                self.fallback = Some(cause);
                work(&mut self.open, self.order)
            }
            (result, _) => result,
        }
    }
}
