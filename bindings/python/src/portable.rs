//! What NumPy could work out for arrays of parameters, but not as portably or as soon.

use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::buffers::{Numbers, contents, contents_mut};
use crate::errors::{Outcome, invalid};

/// The values between two looks for Ctrl-C.
const PIECE: usize = 1 << 22;

/// Replaces each `float64` of an array by a function of it, with the same bits on every platform.
#[pyfunction]
pub fn apply(py: Python<'_>, name: &str, mut values: Numbers<'_>) -> Outcome {
    let function: fn(f64) -> f64 = match name {
        "exp" => libm::exp,
        "log" => libm::log,
        "log1p" => libm::log1p,
        _ => return Err(invalid(format!("no function is named {name}"))),
    };
    for piece in contents_mut::<f64>(&mut values)?.chunks_mut(PIECE) {
        py.detach(|| piece.iter_mut().for_each(|value| *value = function(*value)));
        py.check_signals()?;
    }
    Ok(())
}

/// The least and the greatest of `float64` or `int64` numbers. -0.0 is below 0.0, and a NaN lies
/// beyond one of the infinities, so it is one of the two. With no numbers, both are 1.
#[pyfunction]
pub fn extent(values: Numbers<'_>) -> Outcome<(f64, f64)> {
    let (bits, real) = (contents::<i64>(&values)?, values.dtype().kind() == b'f');
    // Flipping the other bits of a negative float puts floats in the order of integers. Flipping
    // them again undoes it.
    let flipped = if real { i64::MAX } else { 0 };
    let ordered = |bits: i64| bits ^ (bits >> 63 & flipped);
    let number = |key| if real { f64::from_bits(ordered(key) as u64) } else { key as f64 };
    let ends = bits.iter().map(|&bits| (ordered(bits), ordered(bits)));
    let ends = ends.reduce(|(least, most), (next, _)| (least.min(next), most.max(next)));
    Ok(ends.map_or((1.0, 1.0), |(least, most)| (number(least), number(most))))
}
