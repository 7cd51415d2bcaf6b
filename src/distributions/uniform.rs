//! Uniform real numbers in an interval (Katzgraber, equation 16).

use std::fmt;

use super::affine::{self, Affine};
use super::half::{Format, Half};
use super::parameters::{Float, finite, real};
use super::precision::{Spread, by_bits};
use super::real::Real;
use super::wide::{Law, Wide};
use super::{DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "uniform",
    parameters: ":low=,high=,bits=,type=",
    examples: &[
        "uniform:low=-1,high=2.5",
        "uniform:low=-1,high=2.5,bits=64",
        "uniform:low=-1,high=2.5,type=bf16",
    ],
    build: |spec| {
        let (low, high) = (real(spec, "low", 0.0)?, real(spec, "high", 1.0)?);
        if let Some(format) = Format::take(spec)? {
            return Ok(Half::uniform(format, low, high)?.into());
        }
        by_bits(spec, Spread::between(low, high), narrow(low, high), Uniform64::new(low, high))
    },
}];

/// `uniform:low=,high=`: low + (high − low) × u, rounded down, where u is the top 24 bits of a
/// word. It is never below `low` and below `high` unless the two are equal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Uniform {
    low: f32,
    high: f32,
    pub(super) line: Affine,
}

/// `uniform:low=,high=,bits=64`: as [`Uniform`], from the top 53 bits of a `u64`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Uniform64(Wide);

scalar!(Uniform: f32);
scalar!(Uniform64.0: f64);

pub(super) fn check<F: Float>(low: F, high: F) -> Result<()> {
    require!(
        finite("uniform", "low", low)? <= finite("uniform", "high", high)?,
        "uniform: low must be below high or equal to it, and {low:?} is above {high:?}"
    );
    Ok(())
}

/// Rounds the ends to `f32`. Ends that differ must still differ then.
fn narrow(low: f64, high: f64) -> Result<Uniform> {
    check(low, high)?;
    let uniform = Uniform::new(low as f32, high as f32)?;
    require!(
        low == high || uniform.low < uniform.high,
        "uniform: {low:?} and {high:?} are the same number as an f32"
    );
    Ok(uniform)
}

impl Uniform {
    /// Takes finite ends. If they are equal, every value is that number.
    ///
    /// # Errors
    ///
    /// If an end is not finite, or `low` is above `high`.
    pub fn new(low: f32, high: f32) -> Result<Self> {
        check(low, high)?;
        Ok(Self { low, high, line: Affine::between(low, high) })
    }
}

impl Uniform64 {
    /// Takes finite ends. If they are equal, every value is that number.
    ///
    /// # Errors
    ///
    /// If an end is not finite, or `low` is above `high`.
    pub fn new(low: f64, high: f64) -> Result<Self> {
        check(low, high)?;
        let width = Real::from_f64(high) + Real::from_f64(-low);
        Ok(Self(Wide::new(Law::Uniform { low, high }, Real::from_f64(low), width)))
    }
}

impl fmt::Display for Uniform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "uniform:low={:?},high={:?}", self.low, self.high)
    }
}

impl Sampler for Uniform {
    fn shape(&self, _: Output) -> Result<Shape> {
        Ok(Shape::scalar(ValueType::F32, Reads::Map(Unit::Word)))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        out[0] = self.line.floor(source.word() & 0xFFFF_FF00);
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let line = self.line.quad().to_vec();
        Piece::new(shader!("uniform")).using(&affine::SHADER).table("MS_DIST_LINE", line)
    }
}
