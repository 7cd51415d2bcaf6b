//! The exponential distribution, by inversion (Katzgraber 5.4).

use std::fmt;

use super::fixed::{f32_bits, fixed_f32_bits, from_f64, product};
use super::parameters::{Float, fits, positive, rate_and_scale};
use super::precision::{Spread, by_bits, by_method};
use super::quantile::{self, exponential_q27};
use super::real::Real;
use super::sampler::Signature;
use super::wide::{Law, Wide};
use super::{DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "exponential",
    parameters: ":rate=,scale=,bits=,method=",
    examples: &[
        "exponential",
        "exponential:rate=0.3",
        "exponential:rate=0.3,bits=64",
        "exponential:rate=0.3,bits=64,method=ziggurat",
    ],
    build: |spec| {
        let (rate, scale) = rate_and_scale(spec)?;
        let (narrow, wide) = if scale == 0.0 {
            (Ok(Exponential::ZERO), Ok(Exponential64::zero()))
        } else {
            (Exponential::new(rate as f32), Exponential64::new(rate))
        };
        let (narrow, wide) = by_method(spec, narrow, wide, Exponential64::by_ziggurat)?;
        by_bits(spec, Spread::about(scale, scale), narrow, wide)
    },
}];

/// `exponential:rate=`, or `scale=` for 1 / rate: −ln(1 − u) / rate, from one word. At rate 1 a
/// value x is positive, within 2^-22 × max(1, x) of exact, and reaches 22.8.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exponential {
    rate: f32,
    /// The significand and exponent that take Q27 to the value, unless the rate is 1.
    pub(super) mean: Option<(u32, i32)>,
}

/// `exponential:rate=,bits=64`: from a `u64`. At rate 1 a value x is positive, within
/// 2^-48 × max(1, x) of exact, and reaches 45.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Exponential64(Wide);

scalar!(Exponential: f32);
scalar!(Exponential64.0: f64);

fn check<F: Float>(rate: F) -> Result<()> {
    // At rate 1, no value reaches 46.
    let largest = 46.0 / positive("exponential", "rate (1 / scale)", rate)?;
    fits::<F>("exponential", "the rate is too small, or the scale too large", largest)
}

impl Exponential {
    /// Rate 1.
    pub const STANDARD: Self = Self { rate: 1.0, mean: None };

    /// `scale=0`, whose values are all 0.
    const ZERO: Self = Self { rate: f32::INFINITY, mean: Some((0, 0)) };

    /// Takes the rate, which is one over the mean.
    ///
    /// # Errors
    ///
    /// If `rate` is not positive and finite, or 46 / rate is not finite.
    pub fn new(rate: f32) -> Result<Self> {
        check(rate)?;
        let (fraction, exponent) = libm::frexp(1.0 / f64::from(rate));
        let mean = (from_f64(fraction, 31) as u32, exponent - 31 - 27);
        Ok(Self { rate, mean: (rate != 1.0).then_some(mean) })
    }
}

impl Exponential64 {
    /// Rate 1.
    pub const STANDARD: Self = Self(Wide::standard(Law::Exponential { rate: 1.0 }));

    /// `scale=0`, whose values are all 0.
    fn zero() -> Self {
        Self(Wide::new(Law::Exponential { rate: f64::INFINITY }, Real::ZERO, Real::ZERO))
    }

    /// Takes the rate, which is one over the mean.
    ///
    /// # Errors
    ///
    /// If `rate` is not positive and finite, or 46 / rate is not finite.
    pub fn new(rate: f64) -> Result<Self> {
        check(rate)?;
        let mean = Real::from_f64(rate).reciprocal();
        Ok(Self(Wide::new(Law::Exponential { rate }, Real::ZERO, mean)))
    }

    /// `method=ziggurat`: the same distribution by Marsaglia and Tsang's ziggurat, which is about twice
    /// as fast on a CPU. A value still takes one `u64`. But values do not rise with their bits,
    /// so it refuses quasi-random points.
    #[must_use]
    pub const fn by_ziggurat(self) -> Self {
        Self(self.0.by_ziggurat())
    }
}

impl fmt::Display for Exponential {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rate.is_infinite() {
            return f.write_str("exponential:scale=0");
        }
        write!(f, "exponential:rate={:?}", self.rate)
    }
}

impl Sampler for Exponential {
    #[inline(always)]
    fn signature(&self) -> Option<Signature> {
        Some(Signature::Exponential { rate: self.rate.to_bits() })
    }

    fn shape(&self, _: Output) -> Result<Shape> {
        Ok(Shape::scalar(ValueType::F32, Reads::Map(Unit::Word)))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let x = exponential_q27(source.midpoint());
        out[0] = match self.mean {
            None => fixed_f32_bits(x, 27),
            Some((significand, exponent)) => f32_bits(product(significand, x), exponent, true),
        };
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let (significand, exponent) = self.mean.unwrap_or_default();
        Piece::new(shader!("exponential"))
            .using(&quantile::SHADER)
            .constant("MS_DIST_STANDARD", self.mean.is_none())
            .table("MS_DIST_MEAN", vec![significand, exponent as u32])
    }
}
