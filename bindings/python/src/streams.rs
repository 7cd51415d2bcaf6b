//! The description of a set of streams, and the engine that draws from it.

use std::path::PathBuf;

use manystreams::wgsl::Imports;
use manystreams::{Device, Error, Order, Partition, Shard, Warning};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffers::{Numbers, contents_mut};
use crate::devices::{Choice, pass_on_warnings};
use crate::errors::{Outcome, guarded, invalid};
use crate::names::{self, Distribution};
use crate::threads::run;

/// The engine fills fewer words than this on the caller's thread, so they need no pool.
const UNTHREADED_WORDS: usize = 1 << 12;

/// A copy of bytes, or a `MemoryError` where `PyBytes::new` would panic.
pub fn bytes<'py>(py: Python<'py>, data: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, data.len(), |copy| {
        copy.copy_from_slice(data);
        Ok(())
    })
}

/// A rank and the number of ranks, or else those that the launcher gives.
fn shard(share: Option<(u32, u32)>) -> manystreams::Result<Shard> {
    share.map_or_else(Shard::from_env, |(rank, ranks)| Shard::new(rank, ranks))
}

/// The kind of a warning, as Python names it, and its message.
fn described(warning: &Warning) -> (&'static str, String) {
    let kind = match warning {
        Warning::Generator(_) => "generator",
        Warning::WeakStart(_) => "weak-start",
        Warning::Correlated(_) => "correlated",
        Warning::PastPeriod(_) => "past-period",
        Warning::Overlap(_) => "overlap",
        Warning::SkipCountsDraws(_) => "skip-counts-draws",
        _ => "other",
    };
    (kind, warning.to_string())
}

/// A description that never changes. Each method returns a new one.
#[pyclass(frozen, module = "manystreams._native")]
pub struct Streams(pub manystreams::Streams);

#[pymethods]
impl Streams {
    /// Stream 0, from a seed, from a state, or else from the operating system's entropy.
    #[new]
    fn new(
        py: Python<'_>,
        generator: &str,
        seed: Option<u128>,
        state: Option<Vec<u64>>,
    ) -> Outcome<Self> {
        let generator = names::generator(py, generator)?;
        Ok(Self(match (seed, state) {
            (Some(seed), _) => manystreams::Streams::from_seed(generator, seed),
            (None, Some(state)) => manystreams::Streams::from_state(generator, &state),
            (None, None) if !generator.uses_seed() => manystreams::Streams::new(generator, 0),
            (None, None) => run(py, || Ok(manystreams::Streams::from_entropy(generator)?))?,
        }))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, checkpoint: &[u8]) -> Outcome<Self> {
        run(py, || Ok(Self(manystreams::Streams::from_bytes(checkpoint)?)))
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> Outcome<Self> {
        run(py, || Ok(Self(manystreams::Streams::load(path)?)))
    }

    #[staticmethod]
    fn load_shard(py: Python<'_>, pattern: &str, share: Option<(u32, u32)>) -> Outcome<Self> {
        let path_of = |rank: u32| pattern.replace("{rank}", &rank.to_string()).into();
        run(py, || Ok(Self(manystreams::Streams::load_shard(path_of, shard(share)?)?)))
    }

    #[staticmethod]
    fn join(py: Python<'_>, parts: Vec<Py<Self>>) -> Outcome<Self> {
        let parts = Vec::from_iter(parts.iter().map(|part| part.get().0.clone()));
        run(py, || Ok(Self(manystreams::Streams::join(&parts)?)))
    }

    fn numbered(&self, first: u64, count: u64, total: Option<u64>) -> Self {
        let streams = self.0.clone().first_stream(first).count(count);
        Self(total.into_iter().fold(streams, manystreams::Streams::total))
    }

    fn blocks(&self, length: u128) -> Self {
        Self(self.0.clone().partition(Partition::Block(length)))
    }

    fn leapfrog(&self, stride: u64, shuffle: bool) -> Self {
        let partition = if shuffle { Partition::ShuffledLeapfrog } else { Partition::Leapfrog };
        Self(self.0.clone().partition(partition(stride)))
    }

    fn skip(&self, draws: u128) -> Self {
        Self(self.0.clone().skip(draws))
    }

    fn subset(&self, offset: u64, count: u64) -> Outcome<Self> {
        guarded(|| Ok(Self(self.0.subset(offset, count)?)))
    }

    fn shard(&self, share: Option<(u32, u32)>) -> Outcome<Self> {
        guarded(|| Ok(Self(self.0.shard(shard(share)?)?)))
    }

    /// The parents, who remember that they have spawned, and the children.
    fn spawn(&self, py: Python<'_>, size: u32) -> Outcome<(Self, Children)> {
        let mut parents = self.0.clone();
        let children = run(py, || Ok(parents.spawn(size)?))?;
        Ok((Self(parents), Children(children)))
    }

    #[getter]
    fn generator(&self) -> String {
        self.0.generator().to_string()
    }

    #[getter]
    fn dimensions(&self) -> Option<usize> {
        self.0.generator().dimensions()
    }

    #[getter]
    fn seed(&self) -> Option<u128> {
        self.0.seed128()
    }

    #[getter]
    fn first(&self) -> u64 {
        self.0.first()
    }

    #[getter]
    fn count(&self) -> u64 {
        self.0.len()
    }

    #[getter]
    fn position(&self) -> Option<u128> {
        self.0.position()
    }

    #[getter]
    fn remaining(&self) -> Option<u128> {
        self.0.remaining()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn layout(&self, distribution: &Distribution) -> Outcome<(String, usize)> {
        distribution.layout(self.0.generator())
    }

    /// Checks the streams, and returns their warnings.
    fn warnings(&self, py: Python<'_>) -> Outcome<Vec<(&'static str, String)>> {
        Ok(run(py, || Ok(self.0.warnings()?))?.iter().map(described).collect())
    }

    /// Checks a fill, and returns its warnings.
    fn fill_warnings(
        &self,
        py: Python<'_>,
        count: u64,
        distribution: &Distribution,
    ) -> Outcome<Vec<(&'static str, String)>> {
        let warnings = run(py, || Ok(self.0.fill_warnings(count, &distribution.0)?))?;
        Ok(warnings.iter().map(described).collect())
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> Outcome<Bound<'py, PyBytes>> {
        Ok(bytes(py, &run(py, || Ok(self.0.to_bytes()?))?)?)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Outcome {
        run(py, || Ok(self.0.save(path)?))
    }

    /// The shader's text, and the contents of its two bindings.
    fn wgsl<'py>(
        &self,
        py: Python<'py>,
        group: u32,
        kernel: Option<&str>,
        functions: Vec<(String, Py<Distribution>)>,
    ) -> Outcome<(String, Bound<'py, PyBytes>, Bound<'py, PyBytes>)> {
        let (wgsl, states) = run(py, || {
            let mut imports = kernel.map_or(Imports::all(group), |k| Imports::used_by(group, k));
            for (name, distribution) in &functions {
                imports = imports.with(name, &distribution.get().0);
            }
            let wgsl = self.0.wgsl(imports)?;
            let states = if wgsl.uses_states() { self.0.state_bytes()? } else { Vec::new() };
            Ok((wgsl, states))
        })?;
        Ok((wgsl.source().into(), bytes(py, &states)?, bytes(py, wgsl.tables())?))
    }

    /// Opens the streams on the device that suits a first read of `count` values from each.
    fn open(
        &self,
        py: Python<'_>,
        device: &str,
        count: u64,
        distribution: &Distribution,
    ) -> Outcome<Engine> {
        let values = count.saturating_mul(self.0.len());
        let weigh = || Device::for_job(&self.0, count, &distribution.0);
        let device = Choice::named(device)?.device(py, values, weigh)?;
        let engine = run(py, || Ok(device.open(&self.0)?))?;
        let gpu_process = (!matches!(device, Device::Cpu)).then(std::process::id);
        Ok(Engine { engine: Some(engine), gpu_process })
    }
}

/// The children of one spawn, which are made as they are asked for.
#[pyclass(frozen, module = "manystreams._native")]
pub struct Children(manystreams::Children);

#[pymethods]
impl Children {
    fn get(&self, index: u32) -> Outcome<Streams> {
        Ok(Streams(self.0.get(index)?))
    }
}

/// Streams that are open on a device. The Python side lets one thread use it at a time.
#[pyclass(module = "manystreams._native")]
pub struct Engine {
    /// It is taken out only to be dropped.
    engine: Option<manystreams::Engine>,
    /// The process whose GPU holds the states, if one does.
    gpu_process: Option<u32>,
}

/// The Python side brings states back from the GPU before a fork. If that could not be done, the
/// child must not touch them, because the driver would wait for ever.
impl Engine {
    fn is_lost(&self) -> bool {
        self.gpu_process.is_some_and(|process| process != std::process::id())
    }

    fn engine(&mut self) -> manystreams::Result<&mut manystreams::Engine> {
        let (lost, why) = (self.is_lost(), "these streams stayed on the parent process's GPU");
        self.engine.as_mut().filter(|_| !lost).ok_or_else(|| Error::Device(why.into()))
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        if self.is_lost() {
            std::mem::forget(self.engine.take());
        }
    }
}

#[pymethods]
impl Engine {
    #[getter]
    fn on_gpu(&self) -> bool {
        self.gpu_process.is_some()
    }

    fn fill(
        &mut self,
        py: Python<'_>,
        mut out: Numbers<'_>,
        distribution: &Distribution,
        order: &str,
    ) -> Outcome {
        let on_gpu = self.on_gpu();
        let engine = self.engine()?.set_order(match order {
            "stream" => Order::Stream,
            "interleaved" => Order::Interleaved,
            _ => return Err(invalid(format!("no order is named '{order}'"))),
        });
        let words = contents_mut::<u32>(&mut out)?;
        let unthreaded = words.len() < UNTHREADED_WORDS && !on_gpu;
        let mut fill = || Ok(engine.read_into(words, &distribution.0)?);
        if unthreaded {
            return py.detach(|| guarded(&mut fill));
        }
        run(py, fill)?;
        Ok(pass_on_warnings(py)?)
    }

    fn snapshot(&mut self, py: Python<'_>) -> Outcome<Streams> {
        let (on_gpu, engine) = (self.on_gpu(), self.engine()?);
        let mut snapshot = || Ok(Streams(engine.snapshot()?));
        if on_gpu { run(py, snapshot) } else { py.detach(|| guarded(&mut snapshot)) }
    }
}
