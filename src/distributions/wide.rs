//! An `f64` from 64 bits: offset + scale × x, for a standard deviate x. The twin of `wide.wgsl`.

use std::fmt;

use super::elementary::{self, LN_LOOPS, ln};
use super::quantile::{self, WIDE_LOOPS, exp2_real, exponential_real, normal_real};
use super::real::Real;
use super::{DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType};
use crate::arithmetic::{halves, put};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;

/// A distribution with the parameters that it was given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Law {
    Uniform {
        low: f64,
        high: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    Exponential {
        rate: f64,
    },
    /// The same by `method=log`. It has no line, and `mean` is one over the rate.
    Logarithm {
        rate: f64,
        mean: f64,
    },
    LogNormal {
        mu: f64,
        sigma: f64,
    },
}

/// The `f64` before 1.
pub(super) const BELOW_ONE: f64 = 1f64.next_down();

/// −ln(1 − u) × mean, in IEEE arithmetic. 1 − u is neither 0 nor 1.
#[inline(always)]
fn by_logarithm(bits: u64, mean: f64) -> f64 {
    let tail = (!bits | 1) as f64 / (1u128 << 64) as f64;
    -ln(tail.min(BELOW_ONE)) * mean
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Wide {
    pub law: Law,
    /// The offset and the scale, unless they are 0 and 1.
    pub line: Option<(Real, Real)>,
}

impl Wide {
    pub const fn standard(law: Law) -> Self {
        Self { law, line: None }
    }

    pub fn new(law: Law, offset: Real, scale: Real) -> Self {
        Self { law, line: Some((offset, scale)).filter(|line| *line != (Real::ZERO, Real::ONE)) }
    }

    #[inline(always)]
    pub fn value(&self, bits: u64) -> u64 {
        let scaled = |x| self.line.map_or(x, |(offset, scale)| offset + scale * x);
        match self.law {
            // The 53 bits leave a margin below the upper end that no truncation crosses.
            Law::Uniform { .. } => scaled(Real::new(bits >> 11, -53, false)).f64_bits(false),
            Law::Normal { .. } => scaled(normal_real(bits)).f64_bits(true),
            Law::Exponential { .. } => scaled(exponential_real(bits)).f64_bits(true),
            Law::Logarithm { mean, .. } => by_logarithm(bits, mean).to_bits(),
            Law::LogNormal { .. } => exp2_real(scaled(normal_real(bits))).f64_bits(true),
        }
    }
}

impl fmt::Display for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.law {
            Law::Uniform { low, high } => write!(f, "uniform:low={low:?},high={high:?}"),
            Law::Normal { mean, sd } => write!(f, "normal:mean={mean:?},sd={sd:?}"),
            Law::Exponential { rate: f64::INFINITY } => f.write_str("exponential:scale=0"),
            Law::Exponential { rate } => write!(f, "exponential:rate={rate:?}"),
            Law::Logarithm { rate, .. } => {
                return write!(f, "{},method=log", Self::standard(Law::Exponential { rate }));
            }
            Law::LogNormal { mu, sigma } => write!(f, "lognormal:mu={mu:?},sigma={sigma:?}"),
        }?;
        f.write_str(",bits=64")
    }
}

impl Sampler for Wide {
    fn shape(&self, _: Output) -> Result<Shape> {
        let loops = match self.law {
            Law::Uniform { .. } => 0,
            Law::LogNormal { .. } => 2 * WIDE_LOOPS,
            Law::Logarithm { .. } => LN_LOOPS,
            _ => WIDE_LOOPS,
        };
        Ok(Shape { loops, ..Shape::scalar(ValueType::F64, Reads::Map(Unit::U64)) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        put(out, self.value(source.u64()));
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn shader(&self, _: Output) -> Piece {
        let (offset, scale) = self.line.unwrap_or((Real::ZERO, Real::ONE));
        Piece::new(match self.law {
            Law::Uniform { .. } => shader!("uniform64"),
            Law::Normal { .. } => shader!("normal64"),
            Law::Exponential { .. } => shader!("exponential64"),
            Law::Logarithm { mean, .. } => {
                let piece = Piece::new(shader!("exponential_log")).using(&elementary::SHADER);
                return piece.table("MS_DIST_MEAN", halves(mean.to_bits()).to_vec());
            }
            Law::LogNormal { .. } => shader!("lognormal64"),
        })
        .text(shader!("wide"))
        .using(&quantile::SHADER)
        .constant("MS_DIST_SCALED", self.line.is_some())
        .table("MS_DIST_LINE", [offset.quad(), scale.quad()].concat())
    }
}
