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

/// The least and the greatest of floats, both NaN if any is one. It works in several lanes, in a form
/// that every processor's vectors can do.
fn real_extent(reals: &[f64]) -> (f64, f64) {
    const LANES: usize = 8;
    let (mut least, mut most) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let (mut nans, mut signs) = ([0u64; LANES], [0u64; LANES]);
    let (rows, rest) = reals.as_chunks::<LANES>();
    let last = std::array::from_fn(|lane| *rest.get(lane).unwrap_or(&reals[0]));
    for rows in [rows, &[last]] {
        for row in rows {
            for (lane, &real) in row.iter().enumerate() {
                least[lane] = if least[lane] < real { least[lane] } else { real };
                most[lane] = if most[lane] > real { most[lane] } else { real };
                nans[lane] |= u64::from(real.is_nan()).wrapping_neg();
                signs[lane] |= real.to_bits();
            }
        }
    }
    if nans.iter().any(|&nan| nan != 0) {
        return (f64::NAN, f64::NAN);
    }
    let sign = if signs.iter().any(|bits| bits >> 63 == 1) { -1.0 } else { 1.0 };
    let least = least.into_iter().fold(f64::INFINITY, f64::min).copysign(sign);
    (least, most.into_iter().fold(f64::NEG_INFINITY, f64::max))
}

/// The least and the greatest of `float64` or `int64` numbers. -0.0 is below 0.0, and a NaN makes
/// both NaN. With no numbers, both are 1.
#[pyfunction]
pub fn extent(values: Numbers<'_>) -> Outcome<(f64, f64)> {
    if values.is_empty() {
        return Ok((1.0, 1.0));
    } else if values.dtype().kind() == b'f' {
        return Ok(real_extent(contents(&values)?));
    }
    let widen = |(least, most): (i64, i64), &next: &i64| (least.min(next), most.max(next));
    let (least, most) = contents(&values)?.iter().fold((i64::MAX, i64::MIN), widen);
    Ok((least as f64, most as f64))
}
