//! The state of a `Generator`, and its fast path.
//!
//! The state is two counters, so threads share it without a lock, and a fork cannot find it torn.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use manystreams::distributions::U32;
use manystreams::{AnyDistribution, Permutation};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::arrays::Key;
use crate::buffers::{Numbers, allocate, contents_mut};
use crate::errors::{Outcome, guarded};
use crate::laws::{Argument, Kind, Law, integer, law};

#[pyclass(frozen, module = "manystreams._native")]
pub struct Keys {
    key: Key,
    calls: AtomicU64,
    children: AtomicU64,
}

/// A size that is an `int` or a tuple of them, with none negative.
fn plain_shape(size: &Bound<'_, PyAny>) -> Option<Vec<usize>> {
    let length = |length: &Bound<'_, PyAny>| integer::<isize>(Some(length))?.try_into().ok();
    match size.cast_exact::<PyTuple>() {
        Ok(lengths) => lengths.iter().map(|each| length(&each)).collect(),
        Err(_) => Some(vec![length(size)?]),
    }
}

/// An `out` that can be filled as it is.
fn plain_out<'py>(out: &Bound<'py, PyAny>, kind: Kind) -> Option<Numbers<'py>> {
    let mut array = out.cast::<PyUntypedArray>().ok()?.clone();
    let suits = array.dtype().is_equiv_to(&kind.dtype(out.py()));
    (suits && contents_mut::<u32>(&mut array).is_ok()).then_some(array)
}

impl Keys {
    /// Does work with the number of the next call, which is given back if the work fails.
    fn call(&self, work: impl FnOnce(u64) -> Outcome) -> Outcome {
        let call = self.calls.fetch_add(1, Relaxed);
        guarded(|| work(call)).inspect_err(|_| self.give_back(call))
    }

    /// An element depends on its index and not on the shape, so one axis will do for any.
    fn fill(&self, py: Python<'_>, out: &mut [u32], words: usize, law: &Law) -> Outcome {
        self.call(|call| {
            let array = self.key.array(&[(out.len() / words) as u64])?.key(&[call]);
            match law {
                Law::Fixed(elements) => self.key.fill_with(py, &array, out, elements),
                Law::Untabled(elements) => self.key.fill_with(py, &array, out, elements),
            }
        })
    }
}

#[pymethods]
impl Keys {
    #[new]
    fn new(key: &Key, calls: u64, children: u64) -> Self {
        Self { key: key.clone(), calls: calls.into(), children: children.into() }
    }

    #[getter]
    fn calls(&self) -> u64 {
        self.calls.load(Relaxed)
    }

    #[getter]
    fn children(&self) -> u64 {
        self.children.load(Relaxed)
    }

    /// Counts more children, and returns the number of the first.
    fn spawn(&self, count: u32) -> u64 {
        self.children.fetch_add(count.into(), Relaxed)
    }

    /// Counts a call, and returns its number and its key.
    fn take(&self) -> (u64, Key) {
        let call = self.calls.fetch_add(1, Relaxed);
        (call, self.key.then(call))
    }

    /// Takes back a call that failed, unless another thread has made one since.
    fn give_back(&self, call: u64) {
        _ = self.calls.compare_exchange(call.wrapping_add(1), call, Relaxed, Relaxed);
    }

    /// The values of a call: one number, a new array, or `out`. It returns `None`, and counts no call,
    /// if any argument is unusual or wrong.
    #[pyo3(signature = (name, size, a=None, b=None, out=None))]
    fn draw<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        size: Argument<'_, 'py>,
        a: Argument<'_, 'py>,
        b: Argument<'_, 'py>,
        out: Argument<'_, 'py>,
    ) -> Outcome<Option<Bound<'py, PyAny>>> {
        let Some((distribution, kind)) = guarded(|| Ok(law(name, a, b)))? else { return Ok(None) };
        let array = match (size.map(plain_shape), out) {
            (None, None) => {
                let mut bits = [0u64];
                let words = &mut bytemuck::cast_slice_mut(&mut bits)[..kind.words()];
                self.fill(py, words, kind.words(), &distribution)?;
                return Ok(Some(kind.number(py, bits[0])));
            }
            (Some(None), _) => None,
            (Some(Some(shape)), None) => Some(allocate(&shape, kind.dtype(py))?),
            (shape, Some(out)) => plain_out(out, kind)
                .filter(|out| shape.flatten().is_none_or(|shape| shape == out.shape())),
        };
        let Some(mut array) = array else { return Ok(None) };
        self.fill(py, contents_mut(&mut array)?, kind.words(), &distribution)?;
        Ok(Some(array.into_any()))
    }

    /// A permutation of `range(count)`.
    fn permutation<'py>(&self, py: Python<'py>, count: usize) -> Outcome<Numbers<'py>> {
        let mut array = allocate(&[count], Kind::Int64.dtype(py))?;
        let (out, count) = (contents_mut(&mut array)?, count as u64);
        self.call(|call| {
            let places = self.key.array(&[count])?.key(&[call]);
            self.key.fill_with(py, &places, out, Permutation::<u64>::of(count)?)
        })?;
        Ok(array)
    }

    /// The bytes of `u32` values, lowest first.
    fn bytes<'py>(&self, py: Python<'py>, length: usize) -> PyResult<Bound<'py, PyBytes>> {
        let mut words = allocate(&[length.div_ceil(4)], Kind::Uint32.dtype(py))?;
        PyBytes::new_with(py, length, |bytes| {
            let words = contents_mut(&mut words)?;
            self.fill(py, words, 1, &Law::Fixed(AnyDistribution::new(U32)))?;
            bytes.copy_from_slice(&bytemuck::cast_slice(words)[..length]);
            Ok(())
        })
    }
}
