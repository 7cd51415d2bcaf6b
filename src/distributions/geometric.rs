//! The geometric distribution by inversion: 1 + ⌊E / λ⌋, for an exponential deviate E and
//! λ = −ln(1 − p). The twin of `geometric.wgsl`.

use std::fmt;

use super::parameters::{asks_for_inversion, is_wide};
use super::standard64::{self, EXPONENTIAL_LOOPS, ROUGH_LIMIT, ROUGH_MARGIN, exponential};
use super::{AnyDistribution, Batches, DistributionEntry, DrawSource, Reads, Sampler, Shape};
use super::{ValueType, quantile};
use crate::arithmetic::halves;
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::parse_real;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "geometric",
    parameters: ":p=,bits=",
    examples: &["geometric:p=0.1", "geometric:p=1e-12"],
    build: |spec| {
        let p = spec.need("p", parse_real)?;
        // Inversion is the only method, so either answer is met.
        asks_for_inversion(spec)?;
        let wide = is_wide(spec, p < LEAST_NARROW_P)?;
        Trials::new(p, wide).map(AnyDistribution::from)
    },
}];

/// The least p for which 45.06 / p, which is above every value, fits a `u32`, and an `i64`.
const LEAST_NARROW_P: f64 = 1.1e-8;
const LEAST_WIDE_P: f64 = 5e-18;

/// `geometric:p=`: the trials up to and including the first success, so at least 1, as in NumPy and
/// SciPy. It inverts the distribution function at a `u64`, so values never fall as that rises.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Geometric(Trials);

/// `geometric:p=,bits=64`: the same numbers as `u64` values, for a smaller p too. They have at most
/// 49 significant bits, so not every integer above 2^48 comes up.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Geometric64(Trials);

scalar!(Geometric.0: u32);
scalar!(Geometric64.0: u64);

impl Geometric {
    /// Takes the probability of success, from 1.1e-8 to 1.
    ///
    /// # Errors
    ///
    /// If `p` is outside that range.
    pub fn new(p: f64) -> Result<Self> {
        Trials::new(p, false).map(Self)
    }
}

impl Geometric64 {
    /// Takes the probability of success, from 5e-18 to 1.
    ///
    /// # Errors
    ///
    /// If `p` is outside that range.
    pub fn new(p: f64) -> Result<Self> {
        Trials::new(p, true).map(Self)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Trials {
    p: f64,
    pub wide: bool,
    /// 1 / λ.
    inverse: f64,
}

impl Trials {
    fn new(p: f64, wide: bool) -> Result<Self> {
        require!(p > 0.0 && p <= 1.0, "geometric: p must be above 0 and at most 1, not {p:?}");
        require!(
            p >= LEAST_WIDE_P,
            "geometric: p must be at least {LEAST_WIDE_P:e}, or values could overflow 64 bits"
        );
        require!(
            wide || p >= LEAST_NARROW_P,
            "geometric: p must be at least {LEAST_NARROW_P:e}, or values could overflow a u32; \
             use bits=64"
        );
        // A quasi-random point that lies exactly on a step must give the later outcome. The extra
        // 2^-46 of the quotient outweighs the errors of E.
        Ok(Self { p, wide, inverse: -(1.0 + 64.0 * f64::EPSILON) / libm::log1p(-p) })
    }

    /// A lower and an upper bound on 1 / λ in Q20, or zeros if it is too large for that. With a
    /// rough E they give bounds on the value, which nearly always meet.
    pub fn bounds(&self) -> [u32; 2] {
        let lower = (self.inverse * f64::from(1 << 20)) as u32;
        lower.checked_add(1).map_or([0, 0], |upper| [lower, upper])
    }

    /// The value, given E.
    #[inline(always)]
    pub fn value(&self, exponential: f64) -> u64 {
        // This is `as u64` for a number from 0 to 2^63, in a form that vectorises.
        let bits = (exponential * self.inverse).to_bits();
        let shift = 1086u64.wrapping_sub(bits >> 52);
        1 + if shift < 64 { (bits << 11 | 1 << 63) >> shift } else { 0 }
    }
}

impl fmt::Display for Trials {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "geometric:p={:?}{}", self.p, if self.wide { ",bits=64" } else { "" })
    }
}

impl Sampler for Trials {
    fn shape(&self, output: Output) -> Result<Shape> {
        let value_type = if self.wide { ValueType::U64 } else { ValueType::U32 };
        let reads = Reads::Fixed(output.draws_per_u64());
        Ok(Shape { loops: EXPONENTIAL_LOOPS, ..Shape::scalar(value_type, reads) })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let value = halves(self.value(exponential(source.u64())));
        out.copy_from_slice(&value[..out.len()]);
    }

    fn batches(&self, _: Output) -> Option<Batches<'_>> {
        Some(Batches::Attempts(self))
    }

    fn shader(&self, _: Output) -> Piece {
        Piece::new(shader!("geometric"))
            .using(&standard64::SHADER)
            .using(&quantile::SHADER)
            .constant("MS_DIST_ROUGH_MARGIN", ROUGH_MARGIN)
            .constant("MS_DIST_ROUGH_LIMIT", ROUGH_LIMIT)
            .table("MS_DIST_INVERSE", [halves(self.inverse.to_bits()), self.bounds()].concat())
    }
}
