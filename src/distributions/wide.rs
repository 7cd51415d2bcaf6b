//! An `f64` from 64 bits: offset + scale × x, for a standard deviate x. The twin of `wide.wgsl`.

use std::fmt;

use super::elementary::EXP_LOOPS;
use super::quantile::{self, WIDE_LOOPS, exp2_real, exponential_real, normal_real};
use super::real::Real;
use super::ziggurat::{self, Curve, Ziggurat};
use super::{DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType};
use crate::arithmetic::put;
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;

/// A distribution with the parameters that it was given.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Law {
    Uniform { low: f64, high: f64 },
    Normal { mean: f64, sd: f64 },
    Exponential { rate: f64 },
    LogNormal { mu: f64, sigma: f64 },
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Wide {
    pub law: Law,
    /// The offset and the scale, unless they are 0 and 1.
    pub line: Option<(Real, Real)>,
    /// Present for `method=ziggurat`, which uses no `line`.
    pub ziggurat: Option<Ziggurat>,
}

impl Wide {
    pub const fn standard(law: Law) -> Self {
        Self { law, line: None, ziggurat: None }
    }

    pub fn new(law: Law, offset: Real, scale: Real) -> Self {
        let line = Some((offset, scale)).filter(|line| *line != (Real::ZERO, Real::ONE));
        Self { line, ..Self::standard(law) }
    }

    /// The same law by the ziggurat method, if it has one.
    pub const fn by_ziggurat(self) -> Self {
        let (curve, offset, scale) = match self.law {
            Law::Normal { mean, sd } => (Curve::Normal, mean, sd),
            Law::Exponential { rate } => (Curve::Exponential, 0.0, 1.0 / rate),
            Law::LogNormal { mu, sigma } => (Curve::Normal, mu, sigma),
            Law::Uniform { .. } => return self,
        };
        let is_lognormal = matches!(self.law, Law::LogNormal { .. });
        Self { ziggurat: Some(Ziggurat { curve, offset, scale, is_lognormal }), ..self }
    }

    #[inline(always)]
    pub fn value(&self, bits: u64) -> u64 {
        if let Some(ziggurat) = &self.ziggurat {
            return ziggurat.value(bits).to_bits();
        }
        let scaled = |x| self.line.map_or(x, |(offset, scale)| offset + scale * x);
        match self.law {
            // The 53 bits leave a margin below the upper end that no truncation crosses.
            Law::Uniform { .. } => scaled(Real::new(bits >> 11, -53, false)).f64_bits(false),
            Law::Normal { .. } => scaled(normal_real(bits)).f64_bits(true),
            Law::Exponential { .. } => scaled(exponential_real(bits)).f64_bits(true),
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
            Law::LogNormal { mu, sigma } => write!(f, "lognormal:mu={mu:?},sigma={sigma:?}"),
        }?;
        f.write_str(if self.ziggurat.is_some() { ",bits=64,method=ziggurat" } else { ",bits=64" })
    }
}

impl Sampler for Wide {
    fn shape(&self, output: Output) -> Result<Shape> {
        require!(
            self.ziggurat.is_none() || !output.is_quasi_random(),
            "method=ziggurat would undo the even spread of quasi-random points; use method=inversion"
        );
        let loops = match self.law {
            Law::LogNormal { .. } if self.ziggurat.is_some() => ziggurat::LOOPS + EXP_LOOPS,
            _ if self.ziggurat.is_some() => ziggurat::LOOPS,
            Law::Uniform { .. } => 0,
            Law::LogNormal { .. } => 2 * WIDE_LOOPS,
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
        if let Some(ziggurat) = &self.ziggurat {
            return ziggurat.shader();
        }
        let (offset, scale) = self.line.unwrap_or((Real::ZERO, Real::ONE));
        Piece::new(match self.law {
            Law::Uniform { .. } => shader!("uniform64"),
            Law::Normal { .. } => shader!("normal64"),
            Law::Exponential { .. } => shader!("exponential64"),
            Law::LogNormal { .. } => shader!("lognormal64"),
        })
        .text(shader!("wide"))
        .using(&quantile::SHADER)
        .constant("MS_DIST_SCALED", self.line.is_some())
        .table("MS_DIST_LINE", [offset.quad(), scale.quad()].concat())
    }
}
