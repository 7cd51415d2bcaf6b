//! Keyed arrays and permutations, written into NumPy's arrays.

use std::ops::Range;

use bytemuck::Pod;
use manystreams::{
    Array, ArrayEngine, Device, Elements, Generator, Parameter, PerElement, Permutation,
};
use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::buffers::{Numbers, contents, contents_mut};
use crate::devices::{Choice, pass_on_warnings};
use crate::errors::{Outcome, guarded, invalid};
use crate::names::{self, Distribution};
use crate::threads;

/// Releasing the GIL may mean waiting milliseconds to get it back, which fewer bytes are not worth.
const GIL_BYTES: usize = 1 << 11;

/// Fewer bytes than this are made sooner than other threads would wake.
const UNTHREADED_BYTES: usize = 1 << 18;

/// The bytes that one thread, or a GPU, makes between two looks for Ctrl-C.
const CPU_PIECE_BYTES: usize = 1 << 24;
const GPU_PIECE_BYTES: usize = 1 << 27;

/// Everything about an array but its shape and distribution.
#[pyclass(frozen, module = "manystreams._native")]
#[derive(Clone)]
pub struct Key {
    seed: u128,
    path: Vec<u64>,
    generator: Generator,
    device: Choice,
}

impl Key {
    pub fn array(&self, shape: &[u64]) -> Outcome<Array> {
        Ok(Array::new(self.seed, shape)?.key(&self.path).generator(&self.generator)?)
    }

    /// The slice of an array that starts at these indexes, and has the shape of `out`.
    fn slice(&self, out: &Numbers<'_>, shape: &[u64], starts: Option<Vec<u64>>) -> Outcome<Array> {
        let mut array = self.array(shape)?;
        for (axis, (start, &length)) in starts.into_iter().flatten().zip(out.shape()).enumerate() {
            array = array.slice(axis, start..start.saturating_add(length as u64))?;
        }
        Ok(array)
    }

    /// Fills `out` with an array's elements.
    pub fn fill_with<E>(
        &self,
        py: Python<'_>,
        array: &Array,
        out: &mut [E::Value],
        elements: E,
    ) -> Outcome
    where
        E: Elements + Copy + Sync,
    {
        let weigh = || Device::for_array(array, elements);
        let device = self.device.device(py, array.len(), weigh)?;
        in_pieces(py, &device, array.len(), out, &|engine, range, piece| {
            if range.end - range.start == array.len() {
                engine.read_into(array, piece, elements)
            } else {
                engine.read_into(&array.flat(range)?, piece, elements)
            }
        })
    }
}

/// Makes a range of elements.
type Make<'a, T> =
    &'a (dyn Fn(&mut ArrayEngine, Range<u64>, &mut [T]) -> manystreams::Result<()> + Sync);

/// Makes `count` elements, with the GIL released, and stops early at a signal such as Ctrl-C.
fn in_pieces<T: Pod + Send>(
    py: Python<'_>,
    device: &Device,
    count: u64,
    out: &mut [T],
    make: Make<'_, T>,
) -> Outcome {
    let (mut engine, on_cpu) = (ArrayEngine::new(device), matches!(device, Device::Cpu));
    let bytes = size_of_val(out);
    let threads = if bytes < UNTHREADED_BYTES { 1 } else { threads::count(py)? };
    if threads == 1 {
        engine.set_threads(1)?;
    }
    if count == 0 || bytes == 0 || (on_cpu && bytes < GIL_BYTES) {
        return guarded(|| Ok(make(&mut engine, 0..count, out)?));
    }
    let width = (out.len() / count as usize).max(1);
    let piece_bytes = if on_cpu { CPU_PIECE_BYTES * threads } else { GPU_PIECE_BYTES };
    let step = (piece_bytes / size_of::<T>() / width).max(1);
    for (start, piece) in (0..).step_by(step).zip(out.chunks_mut(step * width)) {
        let range = start..start + (piece.len() / width) as u64;
        let work = || Ok(make(&mut engine, range, piece)?);
        if on_cpu && threads == 1 {
            py.detach(|| guarded(work))?;
        } else {
            threads::run(py, work)?;
        }
        py.check_signals()?;
    }
    if !on_cpu {
        pass_on_warnings(py)?;
    }
    Ok(())
}

fn parameter<'a>(numbers: &'a Numbers<'_>) -> Outcome<Parameter<'a>> {
    let kind = numbers.dtype();
    let values: Parameter<'a> = match (kind.kind(), kind.itemsize()) {
        (b'f', 4) => contents::<f32>(numbers)?.into(),
        (b'f', 8) => contents::<f64>(numbers)?.into(),
        (b'i', 4) => contents::<i32>(numbers)?.into(),
        (b'i', 8) => contents::<i64>(numbers)?.into(),
        (b'u', 4) => contents::<u32>(numbers)?.into(),
        (b'u', 8) => contents::<u64>(numbers)?.into(),
        _ => return Err(invalid(format!("a parameter cannot have the type {kind}"))),
    };
    Ok(values.shaped(&Vec::from_iter(numbers.shape().iter().map(|&length| length as u64)))?)
}

#[pymethods]
impl Key {
    #[new]
    fn new(
        py: Python<'_>,
        seed: u128,
        path: Vec<u64>,
        generator: &str,
        device: &str,
    ) -> Outcome<Self> {
        let (generator, device) = (names::generator(py, generator)?, Choice::named(device)?);
        let key = Self { seed, path, generator, device };
        key.array(&[])?;
        Ok(key)
    }

    /// The key whose path has one more integer.
    pub fn then(&self, integer: u64) -> Self {
        let mut longer = self.clone();
        longer.path.push(integer);
        longer
    }

    fn layout(&self, distribution: &Distribution) -> Outcome<(String, usize)> {
        distribution.layout(&self.generator)
    }

    /// The name of the type of a family's values.
    #[staticmethod]
    fn type_of_each(family: &str) -> Outcome<String> {
        Ok(format!("{:?}", PerElement::new(family)?.value_type()))
    }

    /// Fills `out` with the whole array of this shape, or with the slice at `starts`.
    fn fill(
        &self,
        mut out: Numbers<'_>,
        distribution: &Distribution,
        shape: Vec<u64>,
        starts: Option<Vec<u64>>,
    ) -> Outcome {
        let (py, array) = (out.py(), self.slice(&out, &shape, starts)?);
        self.fill_with(py, &array, contents_mut(&mut out)?, &distribution.0)
    }

    /// The same, with a parameter for each element.
    fn fill_each(
        &self,
        mut out: Numbers<'_>,
        family: &str,
        parameters: &Bound<'_, PyDict>,
        shape: Vec<u64>,
        starts: Option<Vec<u64>>,
    ) -> Outcome {
        let (py, array) = (out.py(), self.slice(&out, &shape, starts)?);
        let parameters: Vec<(String, Numbers<'_>)> = parameters.items().extract()?;
        let mut elements = PerElement::new(family)?;
        for (name, numbers) in &parameters {
            elements = elements.with(name, parameter(numbers)?)?;
        }
        self.fill_with(py, &array, contents_mut(&mut out)?, &elements)
    }

    /// Fills `out` from place `start` of a permutation of `count` numbers.
    fn permute(&self, mut out: Numbers<'_>, count: u64, start: u64) -> Outcome {
        let (py, end) = (out.py(), start.saturating_add(out.len() as u64));
        let array = self.array(&[count])?.flat(start..end)?;
        self.fill_with(py, &array, contents_mut(&mut out)?, Permutation::<u64>::of(count)?)
    }
}
