//! The distributions with fixed parameters that are drawn as their families are.

use super::{Fixed, gamma, truncated};
use crate::distributions::DistributionEntry;
use crate::distributions::parameters::real;
use crate::distributions::precision::{Spread, by_bits};
use crate::error::Result;

pub(in crate::distributions) const TRUNCATED_NORMAL: &[DistributionEntry] = &[DistributionEntry {
    name: "truncated-normal",
    parameters: ":mean=,sd=,low=,high=,bits=",
    examples: &[
        "truncated-normal:mean=1,sd=2,low=-2,high=7",
        "truncated-normal:low=-0.3,high=0.8",
        "truncated-normal:high=-0.5",
        "truncated-normal:low=40,high=41,bits=64",
    ],
    build: |spec| {
        let (mean, sd) = (real(spec, "mean", 0.0)?, real(spec, "sd", 1.0)?);
        let low = real(spec, "low", f64::NEG_INFINITY)?;
        let high = real(spec, "high", f64::INFINITY)?;
        // The wide form sees the numbers before rounding, which could put them in order.
        let wide = TruncatedNormal64::new(mean, sd, low, high)?;
        let narrow = TruncatedNormal::new(mean as f32, sd as f32, low as f32, high as f32);
        // Far out, values spread by about sd over their distance in standard deviations.
        let densest = mean.clamp(low, high);
        let spread = (sd / ((densest - mean).abs() / sd).max(1.0)).min((high - low) / 12f64.sqrt());
        by_bits(spec, Spread::about(densest, spread), narrow, Ok(wide))
    },
}];

/// `truncated-normal:mean=,sd=,low=,high=`: the normal distribution, confined to [low, high].
///
/// The mean and the standard deviation are those before truncation. The ends are values, and not
/// counts of standard deviations as in SciPy. An interval may lie far in a tail, be very narrow or
/// be open on either side. More than half of all attempts are accepted in every case.
///
/// ```
/// use manystreams::{Streams, distributions::TruncatedNormal, generators::Lxm32};
///
/// let far = TruncatedNormal::new(0.0, 1.0, 40.0, 41.0)?;
/// let values = Streams::new(Lxm32, 42).on_cpu()?.read(1000, far)?;
/// assert!((values.iter().sum::<f32>() / 1e3 - 40.025).abs() < 0.005);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TruncatedNormal(Fixed);

/// `truncated-normal:mean=,sd=,low=,high=,bits=64`: as [`TruncatedNormal`], in `f64`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TruncatedNormal64(Fixed);

/// `gamma:shape=,scale=,bits=64`, with mean shape × scale. A value too small for an `f64` is 0, as
/// most are when the shape is below 0.0009.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gamma64(pub(in crate::distributions) Fixed);

/// `beta:a=,b=,bits=64`, from 0 to 1. Small parameters give both ends too.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beta64(Fixed);

scalar!(TruncatedNormal.0: f32);
scalar!(TruncatedNormal64.0: f64);
scalar!(Gamma64.0: f64);
scalar!(Beta64.0: f64);

impl TruncatedNormal {
    /// Takes the mean and the standard deviation of the whole normal, and the ends. `low` may be
    /// −∞ and `high` may be ∞. If they are equal, every value is that number.
    ///
    /// # Errors
    ///
    /// If `sd` is not positive, if `low` is above `high`, or if `sd`, |mean|, `low` or −`high` is
    /// above 1e36.
    pub fn new(mean: f32, sd: f32, low: f32, high: f32) -> Result<Self> {
        let parameters = [mean, sd, low, high].map(|number| number.to_bits().into());
        Fixed::new(&truncated::TRUNCATED32, parameters).map(Self)
    }
}

impl TruncatedNormal64 {
    /// Takes what [`TruncatedNormal::new`] does.
    ///
    /// # Errors
    ///
    /// The same, with 1e306 as the limit.
    pub fn new(mean: f64, sd: f64, low: f64, high: f64) -> Result<Self> {
        Fixed::new(&truncated::TRUNCATED64, [mean, sd, low, high].map(f64::to_bits)).map(Self)
    }
}

impl Gamma64 {
    /// Takes the shape and the scale. If the scale is 0, every value is 0.
    ///
    /// # Errors
    ///
    /// If the shape is not positive, if the scale is negative, or if (shape + 32) × scale is not
    /// below 1e307.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        Fixed::new(&gamma::GAMMA64, [shape, scale, 0.0, 0.0].map(f64::to_bits)).map(Self)
    }
}

impl Beta64 {
    /// Takes any positive, finite `a` and `b`.
    ///
    /// # Errors
    ///
    /// If either is not positive and finite.
    pub fn new(a: f64, b: f64) -> Result<Self> {
        Fixed::new(&gamma::BETA64, [a, b, 0.0, 0.0].map(f64::to_bits)).map(Self)
    }
}
