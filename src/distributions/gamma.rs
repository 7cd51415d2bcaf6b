//! The gamma distribution by Marsaglia and Tsang's method, and the beta as X / (X + Y) of two
//! gammas. The twin of `gamma.wgsl`.
//!
//! With d = shape − 1/3, c = 1 / √(9d) and a normal z, let t = cz. The value d(1 + t)³ is accepted
//! if an exponential deviate exceeds 3d h(t), where h(t) = t − t²/2 + t³/3 − ln(1 + t). A shape
//! below 1 is raised by one, and the value multiplied by u^(1/shape). All of this happens in
//! logarithms to base 2, in Q32, so that no shape overflows, underflows or gives 0 / 0.

use std::f64::consts::LOG2_E;
use std::fmt;

use super::fixed::{ONE, exp2, exp2_f32_bits, fraction_of, from_f64, log2, negate_if};
use super::fixed::{product, product_high};
use super::parameters::{asks_for_inversion, bits, fits, not_negative, positive, rate_and_scale};
use super::precision::{Spread, by_bits};
use super::quantile::{self, NORMAL_REACH, WIDE_LOOPS, exponential_q27, normal_q29};
use super::quantile::{exponential_real, is_lower};
use super::real::Real;
use super::sampler::Signature;
use super::{
    Batches, Beta64, DistributionEntry, DrawSource, Gamma64, Reads, Sampler, Shape, ValueType,
};
use super::{Inversion, gamma_quantile};
use crate::arithmetic::halves;
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::{Spec, parse_real};

pub(super) const ENTRIES: &[DistributionEntry] = &[
    DistributionEntry {
        name: "gamma",
        parameters: ":shape=,scale=,rate=,bits=,method=",
        examples: &[
            "gamma:shape=2.5,scale=3",
            "gamma:shape=0.02",
            "gamma:shape=0.7,scale=3,bits=64",
            "gamma:shape=0.5,method=inversion",
        ],
        build: |spec| {
            let (shape, (_, scale)) = (spec.need("shape", parse_real)?, rate_and_scale(spec)?);
            if asks_for_table(spec)? {
                return Ok(Gamma::new(shape, scale)?.by_inversion()?.into());
            }
            by_bits(spec, Spread::ANY, Gamma::new(shape, scale), Gamma64::new(shape, scale))
        },
    },
    DistributionEntry {
        name: "beta",
        parameters: ":a=,b=,bits=,method=",
        examples: &[
            "beta:a=0.5,b=40",
            "beta:a=0.7,b=0.6,bits=64",
            "beta:a=0.7,b=3,method=inversion",
        ],
        build: |spec| {
            let (a, b) = (spec.need("a", parse_real)?, spec.need("b", parse_real)?);
            if asks_for_table(spec)? {
                return Ok(Beta::new(a, b)?.by_inversion()?.into());
            }
            by_bits(spec, Spread::ANY, Beta::new(a, b), Beta64::new(a, b))
        },
    },
];

/// Whether the name ends in `method=inversion`, whose table holds `f32` values only.
fn asks_for_table(spec: &mut Spec) -> Result<bool> {
    let asks = asks_for_inversion(spec)?;
    require!(
        !asks || bits(spec)? != Some(64),
        "{}: method=inversion gives f32 values only; leave out either it or bits=64",
        spec.name
    );
    Ok(asks)
}

/// At least 95% are accepted, and 0.05^19 is below 2^-80.
pub(super) const ATTEMPTS: u32 = 19;

/// The logarithm that stands for a scale of 0. No shape lifts 2 to this power up to an `f32`.
const LOG_OF_ZERO: f64 = -4096.0;

/// `gamma:shape=,scale=`, or `rate=` for 1 / scale, with mean shape × scale. A value too small for
/// an `f32` is 0, as most are when the shape is below 0.006.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Gamma(Gammas);

/// `beta:a=,b=`, from 0 to 1. Values round to nearest, so small parameters give both ends too.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Beta(Gammas);

scalar!(Gamma.0: f32);
scalar!(Beta.0: f32);

impl Gamma {
    /// Takes the shape and the scale. If the scale is 0, every value is 0.
    ///
    /// # Errors
    ///
    /// If the shape is not positive, if the scale is negative, or if values might not fit an `f32`.
    /// They fit if (shape + 32) × scale is below 1e38.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        let (x, d) = Side::new(positive("gamma", "shape", shape)?, false);
        let base = 1.0 + NORMAL_REACH / (3.0 * libm::sqrt(d));
        let largest = d * not_negative("gamma", "scale", scale)? * base * base * base;
        fits::<f32>("gamma", "the shape or the scale is too large", largest)?;
        let log = from_f64(libm::log2(d) + libm::log2(scale).max(LOG_OF_ZERO), 32);
        Ok(Self(Gammas { parameters: (shape, scale), log, x, y: None }))
    }

    /// `method=inversion`: the same distribution from a table of its quantiles, which takes 10
    /// to 50 ms to build. A value then takes one word and is several times as fast. Values never
    /// fall as the word rises, so it suits quasi-random points, and skipping works.
    ///
    /// # Errors
    ///
    /// If the shape is not from 0.001 to 10,000.
    pub fn by_inversion(self) -> Result<Inversion> {
        let (shape, scale) = self.0.parameters;
        Ok(gamma_quantile::gamma(shape, scale)?.named(&format!("{self},method=inversion")))
    }
}

impl Beta {
    /// Takes any positive, finite `a` and `b`.
    ///
    /// # Errors
    ///
    /// If either is not positive and finite.
    pub fn new(a: f64, b: f64) -> Result<Self> {
        let (x, dx) = Side::new(positive("beta", "a", a)?, false);
        let (y, dy) = Side::new(positive("beta", "b", b)?, true);
        let log = from_f64(libm::log2(dx) - libm::log2(dy), 32);
        Ok(Self(Gammas { parameters: (a, b), log, x, y: Some(y) }))
    }

    /// `method=inversion`, as for [`Gamma::by_inversion`].
    ///
    /// # Errors
    ///
    /// If `a` or `b` is not from 0.001 to 10,000.
    pub fn by_inversion(self) -> Result<Inversion> {
        let (a, b) = self.0.parameters;
        Ok(gamma_quantile::beta(a, b)?.named(&format!("{self},method=inversion")))
    }
}

/// The constants for drawing one gamma deviate, divided by its d. A beta has two sides, X and Y.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Side {
    /// In Q33.
    pub c: u32,
    /// 1 / 3d, in Q32.
    inverse: u32,
    /// For d from 2^34, 3c / ln 2 in Q48, and else 0. There t is so small that its logarithm is
    /// linear, and Q30 would be coarse beside the width of the distribution.
    pub slope: u32,
    /// For a shape below 1, what takes an exponential deviate to its part of the logarithm.
    pub boost: Option<Real>,
}

/// 3d h(t) in Q27, for |z| in Q29 and |t| below 1/16 in Q30. Here d may be huge and h tiny, so it
/// uses the series (zt)² / 12 × (1 − 4t/5 + 2t²/3).
fn small_excess(z: u32, t: u32, negative: bool) -> u32 {
    let zt = product_high(z, t << 6);
    let lead = product_high(zt, zt) / 12;
    let first = product_high(lead, product_high(t << 2, 0xCCCC_CCCD));
    let second = product_high(lead, product_high(t << 2, t << 2) * 2 / 3);
    ((i64::from(lead + second) - negate_if(first.into(), negative)) >> 7) as u32
}

/// h(t) in Q58, for |t| in Q30 and the logarithm of 1 + t, plus 30.
fn gap(t: u32, negative: bool, log_base: i64) -> i64 {
    const LN_2: u32 = 0xB172_17F8;
    let square = product(t, t);
    let cube = product(product_high((square >> 31) as u32, 0x5555_5555), t);
    let odd = negate_if(((u64::from(t) << 28) + (cube >> 1)) as i64, negative);
    let ln = fraction_of(log_base as u64, LN_2) as i64 - 30 * i64::from(LN_2);
    odd - (square >> 3) as i64 - (ln << 26)
}

/// The logarithm of X / (X + Y), given that of X / Y.
fn share(ratio: i64) -> i64 {
    let power = -ratio.abs();
    let smaller = u64::from(exp2(power as u32)) << 31 >> (-(power >> 32)).min(63);
    ratio.min(0) - (log2(smaller + (1 << 62)) - 62 * ONE)
}

impl Side {
    /// The side, and its d. A beta's second side `divides`.
    pub fn new(shape: f64, divides: bool) -> (Self, f64) {
        let d = if shape < 1.0 { shape + 2.0 / 3.0 } else { shape - 1.0 / 3.0 };
        let factor = Real::from_f64(if divides { shape } else { -shape }).reciprocal();
        let side = Self {
            c: from_f64(1.0 / (3.0 * libm::sqrt(d)), 33) as u32,
            inverse: from_f64(1.0 / 3.0 / d, 32) as u32,
            slope: if d < 4.0 * ONE as f64 {
                0
            } else {
                from_f64(LOG2_E / libm::sqrt(d), 48) as u32
            },
            boost: (shape < 1.0).then(|| factor * Real::LOG2_E),
        };
        (side, d)
    }

    /// Whether the two accept the same attempts.
    pub fn accepts_like(&self, other: &Self) -> bool {
        (self.c, self.inverse) == (other.c, other.inverse)
    }

    /// The logarithm of (1 + t)³, if the attempt with this |z| in Q29 and this exponential deviate
    /// in Q27 is accepted.
    #[inline]
    pub fn attempt(&self, z: u32, negative: bool, allowance: u32) -> Option<i64> {
        let t = product_high(z, self.c);
        let base = (1 << 30) + negate_if(t.into(), negative);
        if base <= 0 {
            return None;
        }
        let log_base = log2(base as u64);
        let accepted = if t < 1 << 26 {
            small_excess(z, t, negative) < allowance
        } else {
            gap(t, negative, log_base) < (product(allowance, self.inverse) >> 1) as i64
        };
        accepted.then(|| match self.slope {
            0 => 3 * (log_base - 30 * ONE),
            slope => negate_if((product(z, slope) >> 45) as i64, negative),
        })
    }

    /// The same for the first attempt that is accepted, or 0 if every one fails.
    fn log_cube(&self, source: &mut DrawSource<'_>) -> i64 {
        let attempt = |_| {
            let (word, allowance) = (source.midpoint(), exponential_q27(source.midpoint()));
            self.attempt(normal_q29(word), is_lower(word), allowance)
        };
        (0..ATTEMPTS).find_map(attempt).unwrap_or(0)
    }
}

/// A gamma, or with `y` a beta.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Gammas {
    parameters: (f64, f64),
    /// The constant part of the logarithm of X, or of X / Y.
    pub log: i64,
    pub x: Side,
    pub y: Option<Side>,
}

impl Gammas {
    pub fn sides(&self) -> impl Iterator<Item = &Side> {
        [&self.x].into_iter().chain(&self.y)
    }

    pub fn boosts(&self) -> u32 {
        self.sides().filter(|side| side.boost.is_some()).count() as u32
    }
}

impl fmt::Display for Gammas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.parameters, self.y) {
            ((shape, scale), None) => write!(f, "gamma:shape={shape:?},scale={scale:?}"),
            ((a, b), Some(_)) => write!(f, "beta:a={a:?},b={b:?}"),
        }
    }
}

impl Sampler for Gammas {
    #[inline(always)]
    fn signature(&self) -> Option<Signature> {
        let (shape, scale) = (self.parameters.0.to_bits(), self.parameters.1.to_bits());
        self.y.is_none().then_some(Signature::Gamma { shape, scale })
    }

    fn shape(&self, output: Output) -> Result<Shape> {
        let (sides, boosting) =
            (self.sides().count() as u32, self.boosts() * output.draws_per_u64());
        let reads = Reads::Variable {
            first: 2 * sides + boosting,
            budget: 3 * sides + boosting,
            most: 2 * ATTEMPTS * sides + boosting,
        };
        // Each side takes a round of the outer loop and its attempts. If either side has a boost,
        // both count its loop, because llvmpipe counts loops in a branch that is not taken.
        let loops = sides * (ATTEMPTS + 2 + self.boosts().min(1) * WIDE_LOOPS) + 1;
        Ok(Shape { loops, ..Shape::scalar(ValueType::F32, reads) })
    }

    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let (mut total, mut boost) = (self.log, Real::ZERO);
        for (index, side) in self.sides().enumerate() {
            total += negate_if(side.log_cube(source), index == 1);
            if let Some(factor) = side.boost {
                boost = boost + factor * exponential_real(source.u64());
            }
        }
        // Two boosts can both be huge, so only their difference is cut to size.
        total += boost.fixed(33) >> 1;
        out[0] = exp2_f32_bits(if self.y.is_some() { share(total) } else { total });
    }

    fn batches(&self, output: Output) -> Option<Batches<'_>> {
        match (self.y, self.boosts()) {
            (None, 0) => Some(Batches::Attempts(self)),
            (_, 0) => Some(Batches::Scan(self)),
            // In batches, a boost's `u64` must be two words.
            _ => (output.draws_per_u64() == 2).then_some(Batches::Scan(self)),
        }
    }

    fn shader(&self, _: Output) -> Piece {
        let mut table = [halves(self.log as u64), [0, 0]].concat();
        for side in self.sides() {
            table.extend([side.c, side.inverse, side.boost.is_some().into(), side.slope]);
            table.extend(side.boost.unwrap_or(Real::ZERO).quad());
        }
        Piece::new(shader!("gamma"))
            .using(&quantile::SHADER)
            .constant("MS_DIST_ATTEMPTS", ATTEMPTS)
            .constant("MS_DIST_SIDES", self.sides().count() as u32)
            .constant("MS_DIST_BOOSTS", self.boosts() > 0)
            .table("MS_DIST_TABLE", table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No sample of a size that a test can draw would show an error this small.
    #[test]
    fn the_chance_of_acceptance_is_right_to_two_millionths() {
        for shape in [1.0, 1.7, 9.0, 30.0, 120.0, 500.0, 1100.0, 1e5] {
            let (side, d) = Side::new(shape, false);
            for word in (0..=u32::MAX).step_by(100_003) {
                let (z, negative) = (normal_q29(word), is_lower(word));
                let t = product_high(z, side.c);
                let signed = negate_if(t.into(), negative);
                if signed <= -(1 << 30) {
                    continue;
                }
                let found = if t < 1 << 26 {
                    f64::from(small_excess(z, t, negative)) / f64::from(1 << 27)
                } else {
                    let gap = gap(t, negative, log2(((1 << 30) + signed) as u64));
                    gap as f64 / f64::from(side.inverse) / f64::from(1 << 26)
                };
                let t = signed as f64 / f64::from(1 << 30);
                let exact = 3.0 * d * (t - t * t / 2.0 + t * t * t / 3.0 - t.ln_1p());
                assert!(((-found).exp() - (-exact).exp()).abs() < 2e-6, "{shape}, {word}");
            }
        }
    }
}
