//! One stream behind the five pointers through which NumPy's `Generator` draws.

#![allow(unsafe_code, reason = "NumPy calls a bit generator through C function pointers")]

use std::cell::UnsafeCell;
use std::ffi::c_void;

use manystreams::Stream;
use manystreams::distributions::{F64, Raw64};
use manystreams::rand_core::Rng;
use numpy::npyffi::bitgen_t;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::errors::{Outcome, guarded};
use crate::streams::Streams;
use crate::threads::run;

fn first_stream(py: Python<'_>, streams: &Streams) -> Outcome<Stream> {
    run(py, || Ok(streams.0.stream(streams.0.first())?))
}

/// NumPy copies the pointer to the state, so the state never moves: a Python object does not, and
/// restoring a checkpoint overwrites it in place.
#[pyclass(frozen, module = "manystreams._native")]
pub struct Bits(UnsafeCell<Stream>);

// SAFETY: NumPy holds the bit generator's `lock` whenever it draws, and `BitGenerator` holds it
// around every method here. So one thread uses the state at a time.
unsafe impl Sync for Bits {}

/// Makes a function that NumPy calls, without the GIL, with the pointer that `attach` gave it.
macro_rules! callback {
    ($name:ident: $value:ty, $draw:expr) => {
        unsafe extern "C" fn $name(state: *mut c_void) -> $value {
            let draw: fn(&mut Stream) -> $value = $draw;
            // SAFETY: the bit generator keeps its `Bits` alive, and its lock is held.
            draw(unsafe { &mut *state.cast::<Stream>() })
        }
    };
}

callback!(next_uint64: u64, |stream| stream.next_u64());
callback!(next_uint32: u32, |stream| stream.next_u32());
callback!(next_double: f64, |stream| stream.sample(F64));
callback!(next_raw: u64, |stream| stream.sample(Raw64));

#[pymethods]
impl Bits {
    /// Opens the first stream of a set.
    #[new]
    fn new(py: Python<'_>, streams: &Streams) -> Outcome<Self> {
        Ok(Self(UnsafeCell::new(first_stream(py, streams)?)))
    }

    /// Fills in the capsule of the `numpy.random.BitGenerator` that holds this object.
    fn attach(&self, capsule: &Bound<'_, PyCapsule>) -> PyResult<()> {
        let pointers = capsule.pointer_checked(Some(c"BitGenerator"))?.cast::<bitgen_t>();
        let state = self.0.get().cast();
        // SAFETY: a capsule of this name points to a `bitgen_t`, in the object that owns it.
        unsafe {
            pointers.write(bitgen_t { state, next_uint64, next_uint32, next_double, next_raw })
        };
        Ok(())
    }

    fn snapshot(&self) -> Outcome<Streams> {
        // SAFETY: the lock is held.
        guarded(|| Ok(Streams(unsafe { &*self.0.get() }.snapshot())))
    }

    /// The next few `u64` values. The stream does not move.
    fn peek(&self) -> Outcome<[u64; 4]> {
        // SAFETY: the lock is held, or nothing else has the state yet.
        let mut copy = unsafe { &*self.0.get() }.clone();
        guarded(|| Ok(std::array::from_fn(|_| copy.next_u64())))
    }

    fn restore(&self, py: Python<'_>, streams: &Streams) -> Outcome {
        let state = first_stream(py, streams)?;
        // SAFETY: the lock is held.
        unsafe { *self.0.get() = state };
        Ok(())
    }
}
