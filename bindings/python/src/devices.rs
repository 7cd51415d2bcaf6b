//! The choice of a device, and the one GPU that a process shares.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, PoisonError};

use manystreams::Device;
use pyo3::prelude::*;

use crate::errors::{Outcome, invalid, warn};
use crate::threads;

/// The CPU makes fewer values than this in less time than it takes to open a GPU.
const FEW_VALUES: u64 = 1 << 24;

/// The process that may have loaded a graphics driver, or 0. No driver survives a fork.
static DRIVER_PROCESS: AtomicU32 = AtomicU32::new(0);

/// What the library has logged, such as a GPU that failed and left its work to the CPU.
static LOGGED: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// The `device` argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Auto,
    Cpu,
    Gpu,
}

impl Choice {
    pub fn named(name: &str) -> Outcome<Self> {
        match name {
            "auto" => Ok(Self::Auto),
            "cpu" => Ok(Self::Cpu),
            "gpu" => Ok(Self::Gpu),
            _ => Err(invalid(format!("device must be 'auto', 'cpu' or 'gpu', not '{name}'"))),
        }
    }

    /// Whether a job of so many values stays on the CPU, whatever they are.
    pub fn rules_out_gpu(self, values: u64) -> bool {
        self == Self::Cpu || (self == Self::Auto && values < FEW_VALUES)
    }

    /// The device for a job of so many values. `weigh` is the library's choice for that job.
    pub fn device(
        self,
        py: Python<'_>,
        values: u64,
        weigh: impl FnOnce() -> manystreams::Result<Device> + Send,
    ) -> Outcome<Device> {
        if self.rules_out_gpu(values) {
            return Ok(Device::Cpu);
        }
        match (self, claim_driver()) {
            (Self::Gpu, true) => threads::run(py, shared_gpu),
            (_, true) => threads::run(py, || Ok(weigh()?)),
            (Self::Gpu, false) => {
                let message = "a graphics driver does not survive a fork, so this process makes \
                    the same values on the CPU; to use the GPU here, start it with \
                    multiprocessing's 'spawn' or 'forkserver'";
                warn(py, "device", message)?;
                Ok(Device::Cpu)
            }
            (_, false) => Ok(Device::Cpu),
        }
    }
}

/// Whether this process may use a graphics driver. From then on, its forks may not.
fn claim_driver() -> bool {
    let process = std::process::id();
    match DRIVER_PROCESS.compare_exchange(0, process, Ordering::Relaxed, Ordering::Relaxed) {
        Ok(_) => {
            if log::set_logger(&Logger).is_ok() {
                log::set_max_level(log::LevelFilter::Warn);
            }
            true
        }
        Err(owner) => owner == process,
    }
}

/// The GPU is kept, with the kernels that it has compiled and proved.
#[cfg(feature = "gpu")]
fn shared_gpu() -> Outcome<Device> {
    static GPU: std::sync::OnceLock<manystreams::Gpu> = std::sync::OnceLock::new();
    if let Some(gpu) = GPU.get() {
        return Ok(Device::Gpu(gpu.clone()));
    }
    let opened = manystreams::Gpu::new()?;
    Ok(Device::Gpu(GPU.get_or_init(|| opened).clone()))
}

#[cfg(not(feature = "gpu"))]
fn shared_gpu() -> Outcome<Device> {
    Err(manystreams::Error::NoAdapter("this package was built without the GPU engine".into())
        .into())
}

struct Logger;

impl log::Log for Logger {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("manystreams")
    }

    fn log(&self, record: &log::Record<'_>) {
        if self.enabled(record.metadata()) {
            LOGGED.lock().unwrap_or_else(PoisonError::into_inner).push(record.args().to_string());
        }
    }

    fn flush(&self) {}
}

/// Issues as Python warnings what the library has logged about a GPU.
pub fn pass_on_warnings(py: Python<'_>) -> PyResult<()> {
    if DRIVER_PROCESS.load(Ordering::Relaxed) != std::process::id() {
        return Ok(());
    }
    let logged = std::mem::take(&mut *LOGGED.lock().unwrap_or_else(PoisonError::into_inner));
    logged.iter().try_for_each(|message| warn(py, "device", message))
}
