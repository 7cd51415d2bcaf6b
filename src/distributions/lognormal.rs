//! The lognormal distribution.

use std::fmt;

use super::fixed::{exp2_f32_bits, fraction_of, negate_if};
use super::parameters::{Float, finite, fits, not_negative, real};
use super::precision::{Spread, by_bits, by_method};
use super::quantile::{self, NORMAL_REACH, is_lower, normal_q29};
use super::real::Real;
use super::wide::{Law, Wide};
use super::{DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType};
use crate::arithmetic::halves;
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "lognormal",
    parameters: ":mu=,sigma=,bits=,method=",
    examples: &[
        "lognormal:mu=-40,sigma=12",
        "lognormal:mu=-300,sigma=60,bits=64",
        "lognormal:mu=1,sigma=2,bits=64,method=ziggurat",
    ],
    build: |spec| {
        let (mu, sigma) = (real(spec, "mu", 0.0)?, real(spec, "sigma", 1.0)?);
        // Checked before rounding, which would turn a tiny negative sigma into 0.
        not_negative("lognormal", "sigma", sigma)?;
        // All in units of the median: the rounding of mu moves it, and each value is rounded too.
        let f32_error = (mu - f64::from(mu as f32)).abs().max(f32::EPSILON.into());
        let spread = Spread { sd: sigma, f32_error, size: 1.0 };
        let (narrow, wide) = (LogNormal::new(mu as f32, sigma as f32), LogNormal64::new(mu, sigma));
        let (narrow, wide) = by_method(spec, narrow, wide, LogNormal64::by_ziggurat)?;
        by_bits(spec, spread, narrow, wide)
    },
}];

/// `lognormal:mu=,sigma=`: exp(mu + sigma × z), for the z of [`Normal`](super::Normal). A value too
/// small for an `f32` is 0.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LogNormal {
    mu: f32,
    sigma: f32,
    /// mu / ln 2, in Q32.
    pub(super) offset: i64,
    /// sigma / ln 2, in Q35.
    pub(super) scale: u64,
}

/// `lognormal:mu=,sigma=,bits=64`: the same for the z of [`Normal64`](super::Normal64).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LogNormal64(Wide);

scalar!(LogNormal: f32);
scalar!(LogNormal64.0: f64);

/// mu and sigma over ln 2, if they suit a type whose least logarithm is `least` and a z below `reach`.
fn line<F: Float>(mu: F, sigma: F, least: f64, reach: f64) -> Result<(Real, Real)> {
    let (mu, sigma) = (finite("lognormal", "mu", mu)?, not_negative("lognormal", "sigma", sigma)?);
    require!(mu >= least, "lognormal: mu must be at least {least} for an {}, not {mu:?}", F::NAME);
    let cause = format!("mu + {reach} sigma is too large");
    // The margin covers the rounding of this sum where sigma is tiny.
    fits::<F>("lognormal", &cause, libm::exp(mu + reach * sigma + 1e-9))?;
    Ok((Real::from_f64(mu) * Real::LOG2_E, Real::from_f64(sigma) * Real::LOG2_E))
}

impl LogNormal {
    /// Takes `mu` from −103, and `sigma` from 0, with mu + 6.34 sigma at most 88.7.
    ///
    /// # Errors
    ///
    /// If the parameters are outside those ranges, where values would not fit an `f32`.
    pub fn new(mu: f32, sigma: f32) -> Result<Self> {
        let (offset, scale) = line(mu, sigma, -103.0, NORMAL_REACH)?;
        Ok(Self { mu, sigma, offset: offset.fixed(32), scale: scale.fixed(35) as u64 })
    }
}

impl LogNormal64 {
    /// Takes `mu` from −744, and `sigma` from 0, with mu + 9.16 sigma at most 709.7.
    ///
    /// # Errors
    ///
    /// If the parameters are outside those ranges, where values would not fit an `f64`.
    pub fn new(mu: f64, sigma: f64) -> Result<Self> {
        let (offset, scale) = line(mu, sigma, -744.0, 9.16)?;
        Ok(Self(Wide::new(Law::LogNormal { mu, sigma }, offset, scale)))
    }

    /// `method=ziggurat`: the same distribution from the z of
    /// [`Normal64::by_ziggurat`](super::Normal64::by_ziggurat), which is faster on a CPU. It refuses
    /// quasi-random points.
    #[must_use]
    pub const fn by_ziggurat(self) -> Self {
        Self(self.0.by_ziggurat())
    }
}

impl fmt::Display for LogNormal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "lognormal:mu={:?},sigma={:?}", self.mu, self.sigma)
    }
}

impl Sampler for LogNormal {
    fn shape(&self, _: Output) -> Result<Shape> {
        Ok(Shape::scalar(ValueType::F32, Reads::Map(Unit::Word)))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let word = source.midpoint();
        let spread = fraction_of(self.scale, normal_q29(word)) as i64;
        out[0] = exp2_f32_bits(self.offset + negate_if(spread, is_lower(word)));
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let line = [halves(self.offset as u64), halves(self.scale)].concat();
        Piece::new(shader!("lognormal")).using(&quantile::SHADER).table("MS_DIST_LINE", line)
    }
}
