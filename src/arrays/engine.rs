//! Makes arrays on either engine.

use std::fmt;

use super::task::{Method, Task};
use super::{Array, Elements};
use crate::arithmetic::simd;
use crate::cpu::Threads;
use crate::distributions::{Gamma, Sealed};
use crate::engine::Device;
use crate::engine::choice::Workload;
use crate::error::{Error, Result};
use crate::streams::Streams;
use crate::wgsl::transfer::READ_WORDS;

impl Array {
    /// Returns its elements in row-major order, from the CPU engine. That uses the threads of the
    /// caller's rayon pool; an [`ArrayEngine`] chooses the threads and the device.
    ///
    /// # Errors
    ///
    /// Those of [`ArrayEngine::read`].
    pub fn read<E: Elements>(&self, elements: E) -> Result<Vec<E::Value>> {
        ArrayEngine::new(&Device::Cpu).read(self, elements)
    }

    /// Fills a slice with what [`read`](Self::read) would return.
    ///
    /// # Errors
    ///
    /// Those of [`ArrayEngine::read_into`].
    pub fn fill<E: Elements>(&self, out: &mut [E::Value], elements: E) -> Result<()> {
        ArrayEngine::new(&Device::Cpu).read_into(self, out, elements)
    }
}

impl Device {
    /// The device that should be the first to deliver an array's elements to the host. It weighs
    /// what [`for_job`](Self::for_job) does.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a parameter is missing, or cannot be broadcast; [`Error::Limit`] if the
    /// whole array has more than 2^64 draws.
    pub fn for_array(array: &Array, elements: impl Elements) -> Result<Self> {
        let (task, gamma) = (Task::new(array, elements.law())?, Gamma::new(2.0, 1.0)?);
        let sampler = match task.method {
            Method::Fixed(sampler) => sampler,
            // These cost about as much as a gamma does.
            Method::Varying(_) | Method::Permutation(_) => gamma.sampler(),
        };
        // No element waits for another, so they are weighed as enough streams to fill any GPU.
        let streams = Streams::new(&array.generator, 0).count(task.len().clamp(1, 1 << 17));
        Ok(Workload::fill(&streams, task.len() / streams.len(), sampler, READ_WORDS)?.device())
    }
}

/// Makes the elements of any [`Array`] on one [`Device`]. It keeps threads and compiled kernels, so
/// use one engine for many arrays. It keeps nothing that a value depends on.
///
/// ```
/// use manystreams::{Array, ArrayEngine, Device, distributions::Normal};
///
/// let array = Array::new(42, &[1000, 64])?;
/// let mut engine = ArrayEngine::new(&Device::auto());
/// assert_eq!(engine.set_threads(1)?.read(&array, Normal::STANDARD)?, array.read(Normal::STANDARD)?);
/// # Ok::<(), manystreams::Error>(())
/// ```
pub struct ArrayEngine {
    threads: Threads,
    /// `None` on the CPU.
    #[cfg(feature = "gpu")]
    pub(super) launcher: Option<Box<crate::gpu::Launcher>>,
    pub(super) fallback: Option<Error>,
}

impl ArrayEngine {
    /// An engine on this device. Nothing is compiled or started until it is needed.
    #[cfg_attr(not(feature = "gpu"), expect(unused_variables))]
    pub fn new(device: &Device) -> Self {
        Self {
            threads: Threads::Ambient,
            #[cfg(feature = "gpu")]
            launcher: match device {
                Device::Gpu(gpu) => Some(Box::new(crate::gpu::Launcher::new(gpu))),
                Device::Cpu => None,
            },
            fallback: None,
        }
    }

    /// Sets the threads of the CPU engine. By default it uses the caller's rayon pool: all cores.
    /// With 1, all work is done on the calling thread.
    ///
    /// # Errors
    ///
    /// If `threads` is not from 1 to 1024, or the operating system cannot start them.
    pub fn set_threads(&mut self, threads: usize) -> Result<&mut Self> {
        self.threads = Threads::new(threads)?;
        Ok(self)
    }

    /// Returns the elements of an array, in row-major order.
    ///
    /// # Errors
    ///
    /// Those of [`read_into`](Self::read_into), and [`Error::OutOfMemory`] if the values cannot be
    /// allocated.
    pub fn read<E: Elements>(&mut self, array: &Array, elements: E) -> Result<Vec<E::Value>> {
        let task = Task::new(array, elements.law())?;
        let mut values = task.allocate()?;
        self.run(&task, &mut values)?;
        Ok(values)
    }

    /// Fills a slice with them. After an error, it may be partly written.
    ///
    /// # Errors
    ///
    /// [`Error::Buffer`] unless the slice has exactly their size. [`Error::Invalid`] if a parameter
    /// is missing, cannot be broadcast, or is out of range; the message then names the first such
    /// element. [`Error::Limit`] if the whole array has more than 2^64 draws, if a GPU's limits are
    /// too low, or in a browser, where a GPU needs `read_async`. [`Error::Device`] if a GPU fails, or
    /// a kernel fails its proof.
    pub fn read_into<E: Elements>(
        &mut self,
        array: &Array,
        out: &mut [E::Value],
        elements: E,
    ) -> Result<()> {
        let task = Task::new(array, elements.law())?;
        task.check_room(out)?;
        self.run(&task, out)
    }

    /// Why this engine has moved from a GPU to the CPU, if it has. See [`Device::auto`].
    pub fn fallback(&self) -> Option<&Error> {
        self.fallback.as_ref()
    }

    pub(super) fn run<T: bytemuck::Pod>(&mut self, task: &Task<'_>, out: &mut [T]) -> Result<()> {
        if out.is_empty() {
            return Ok(());
        }
        #[cfg(feature = "gpu")]
        if let Some(launcher) = &mut self.launcher {
            match super::gpu::Fill::new(task).and_then(|fill| launcher.read(&fill, out)) {
                Err(error) if !task.is_in_buffers() => self.fall_back(error)?,
                result => return result,
            }
        }
        crate::error::require!(
            !task.is_in_buffers(),
            "a parameter lies in a GPU buffer, which the CPU engine cannot read"
        );
        task.fill(simd::level(), &self.threads, out)
    }

    /// Moves to the CPU if the error is a GPU's fault and that is allowed, and else returns it.
    #[cfg(feature = "gpu")]
    pub(super) fn fall_back(&mut self, error: Error) -> Result<()> {
        let Some(launcher) = &self.launcher else { return Err(error) };
        self.fallback = Some(launcher.gpu().give_up(error)?);
        self.launcher = None;
        Ok(())
    }
}

impl fmt::Debug for ArrayEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        #[cfg(feature = "gpu")]
        if let Some(launcher) = &self.launcher {
            return write!(f, "ArrayEngine(on {})", launcher.gpu());
        }
        write!(f, "ArrayEngine(on {})", Device::Cpu)
    }
}
