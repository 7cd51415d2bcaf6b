//! The Weibull distribution by inversion. The twin of `weibull.wgsl` and `weibull64.wgsl`.
//!
//! A value is scale × E^(1/shape) for an exponential deviate E = −ln(1 − u), and ln E is minus the
//! Gumbel deviate of 1 − u.

use std::f64::consts::LOG2_E;
use std::fmt;

use super::elementary::{EXP_LOOPS, exp};
use super::fixed::{SIGN_BIT, exp2_f32_bits, fraction_of, from_f64};
use super::parameters::{Float, fits, not_negative, positive, real};
use super::precision::{Spread, by_bits};
use super::standard32::{self, gumbel_q26};
use super::standard64::{self, EXPONENTIAL_REACH, GUMBEL_LOOPS, gumbel};
use super::{DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType};
use crate::arithmetic::{halves, put};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::parse_real;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "weibull",
    parameters: ":shape=,scale=,bits=",
    examples: &["weibull:shape=1.5,scale=2", "weibull:shape=0.2,scale=3,bits=64"],
    build: |spec| {
        let (shape, scale) = (spec.need("shape", parse_real)?, real(spec, "scale", 1.0)?);
        // For a large shape, where it matters, the standard deviation is π / √6 of scale / shape.
        let spread = Spread::about(scale, 1.28 * scale / shape);
        by_bits(spec, spread, Weibull::new(shape, scale), Weibull64::new(shape, scale))
    },
}];

/// `weibull:shape=,scale=`: scale × (−ln(1 − u))^(1/shape), for the u of one word. A value is within
/// 2^-22 (1 + 1/shape) of itself, and one too small for an `f32` is 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weibull {
    shape: f64,
    scale: f64,
    /// The value's logarithm to base 2 where ln E is −32, in Q32.
    pub(super) offset: i64,
    /// 1 / (shape ln 2), in Q38.
    pub(super) slope: u64,
}

/// `weibull:shape=,scale=,bits=64`: from a `u64`. A value is within 2^-45 (1 + 1/shape) of itself,
/// unless it or value / scale is subnormal or 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Weibull64 {
    shape: f64,
    pub(super) scale: f64,
    /// −1 / shape.
    slope: f64,
}

scalar!(Weibull: f32);
scalar!(Weibull64: f64);

/// Returns the scale, with −0 as 0, if values fit `F` while E is below `reach`.
fn check<F: Float>(shape: f64, scale: f64, reach: f64) -> Result<f64> {
    let largest = libm::pow(reach, 1.0 / positive("weibull", "shape", shape)?);
    fits::<F>("weibull", "the shape is too small", largest)?;
    let scale = not_negative("weibull", "scale", scale)?;
    // The margin covers the rounding of a value where the shape is huge.
    fits::<F>("weibull", "the scale is too large for this shape", largest * scale * 1.000_001)?;
    Ok(scale)
}

impl Weibull {
    /// Takes the shape, from 0.036, and the scale. If the scale is 0, every value is 0.
    ///
    /// # Errors
    ///
    /// If the shape is smaller, the scale is negative, or scale × 23^(1/shape) does not fit an `f32`.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        let scale = check::<f32>(shape, scale, 23.0)?;
        let slope = from_f64(LOG2_E / shape, 38) as u64;
        // No shape lifts 2^-4096 up to an `f32`, so it can stand for a scale of 0.
        let offset =
            from_f64(libm::log2(scale).max(-4096.0), 32) - fraction_of(slope, SIGN_BIT) as i64;
        Ok(Self { shape, scale, offset, slope })
    }
}

impl Weibull64 {
    /// Takes the shape, from 0.0054, and the scale. If the scale is 0, every value is 0.
    ///
    /// # Errors
    ///
    /// If the shape is smaller, the scale is negative, or scale × 45.06^(1/shape) is not finite.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        Ok(Self {
            shape,
            scale: check::<f64>(shape, scale, EXPONENTIAL_REACH)?,
            slope: -1.0 / shape,
        })
    }

    /// The logarithm of value / scale, given the Gumbel deviate of 1 − u.
    #[inline(always)]
    pub(super) fn power(&self, gumbel: f64) -> f64 {
        // Adding 12 and taking it away again makes the power's steps at least 2^-50. The rounding
        // of `exp` cannot undo those, so values never fall as u rises.
        gumbel * self.slope + 12.0 - 12.0
    }
}

impl fmt::Display for Weibull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "weibull:shape={:?},scale={:?}", self.shape, self.scale)
    }
}

impl fmt::Display for Weibull64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "weibull:shape={:?},scale={:?},bits=64", self.shape, self.scale)
    }
}

impl Sampler for Weibull {
    fn shape(&self, _: Output) -> Result<Shape> {
        Ok(Shape::scalar(ValueType::F32, Reads::Map(Unit::Word)))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        // ln E + 32, which is positive, in Q26.
        let log = SIGN_BIT.wrapping_sub(gumbel_q26(!source.midpoint()) as u32);
        out[0] = exp2_f32_bits(self.offset + fraction_of(self.slope, log) as i64);
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let line = [halves(self.offset as u64), halves(self.slope)].concat();
        Piece::new(shader!("weibull")).using(&standard32::SHADER).table("MS_DIST_LINE", line)
    }
}

impl Sampler for Weibull64 {
    fn shape(&self, _: Output) -> Result<Shape> {
        let loops = GUMBEL_LOOPS + EXP_LOOPS;
        Ok(Shape { loops, ..Shape::scalar(ValueType::F64, Reads::Map(Unit::U64)) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        put(out, (exp(self.power(gumbel(!source.u64()))) * self.scale).to_bits());
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let factors = [self.slope, self.scale].map(|number| halves(number.to_bits())).concat();
        Piece::new(shader!("weibull64"))
            .using(&standard64::SHADER)
            .table("MS_DIST_FACTORS", factors)
    }
}
