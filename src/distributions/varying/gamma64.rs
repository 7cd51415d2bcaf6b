//! The arithmetic of `gamma.rs` for `f64` values, in IEEE operations. The twin of `gamma64.wgsl`.

use bytemuck::{Pod, Zeroable};

use super::bits::{Bits, ROOTS, choose, normal_float};
use super::gamma::Arithmetic;
use super::method::Input;
use crate::distributions::elementary::{self, EXP_LOOPS, LN_LOOPS, exp, ln, polynomial};
use crate::distributions::quantile::{self, WIDE_LOOPS};
use crate::linker::Module;

pub(in crate::distributions) static SHADER: Module = Module::new(shader!("varying/gamma64"))
    .using(&[&ROOTS, &elementary::SHADER, &quantile::SHADER])
    .with_tables(&[("MS_GAMMA64_SERIES", || bytemuck::cast_slice(&SERIES))]);

/// (t − t²/2 + t³/3 − ln(1 + t)) / 3t⁴ for |t| below 2^-7, highest term first.
const SERIES: [f64; 5] = [1.0 / 24.0, -1.0 / 21.0, 1.0 / 18.0, -1.0 / 15.0, 1.0 / 12.0];

/// The constants of one gamma.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::distributions) struct Side {
    d: f64,
    c: f64,
}

/// One attempt at a gamma whose scale is 1.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::distributions) struct Outcome {
    /// The value before its boost.
    pub value: f64,
    pub leftover: f64,
    /// 1 if it passed, and else 0.
    pub passed: u64,
}

/// The top 52 bits of a unit and a half, as a fraction.
#[inline(always)]
fn uniform(unit: u64) -> f64 {
    elementary::unit(unit >> 12)
}

impl Side {
    /// Takes a positive, finite shape.
    #[inline(always)]
    pub fn new(shape: f64) -> Self {
        let d = shape + choose(shape < 1.0, 2.0 / 3.0, -1.0 / 3.0);
        Self { d, c: (1.0 / 3.0) / d.sqrt() }
    }

    /// Takes a [`Bits::normal`] and a unit.
    #[inline(always)]
    pub fn attempt(self, [z, unit]: [u64; 2]) -> Outcome {
        // On a CPU a logarithm is quicker than the 64-bit exponential quantile.
        let (z, allowance) = (normal_float(z), -ln(uniform(unit)));
        let r = 1.0 + self.c * z;
        let t = r - 1.0;
        // The direct form cancels when t is small, which it always is for a large shape.
        let series = (z * t) * (z * t) * polynomial(&SERIES, t);
        let direct = self.d * (t * (3.0 + t * (t - 1.5)) - 3.0 * ln(r));
        let excess = choose(t.abs() < 1.0 / 128.0, series, direct);
        // An r that is not positive makes the excess infinite or a NaN.
        let passed = excess < allowance;
        let r = choose(passed, r, 1.0);
        Outcome {
            value: self.d * (r * r * r),
            leftover: choose(passed, allowance - excess, 0.0),
            passed: passed.into(),
        }
    }
}

impl Arithmetic for u64 {
    type Side = Side;
    type Outcome = Outcome;

    const INPUTS: &[Input] = &[Input::Normal(0), Input::Unit(1), Input::Normal(2), Input::Unit(3)];
    const LOOPS: [u32; 2] = [WIDE_LOOPS + 2 * LN_LOOPS + SERIES.len() as u32, EXP_LOOPS];
    const SQUEEZES: bool = true;

    #[inline(always)]
    fn side(shape: u64) -> Side {
        Side::new(shape.float())
    }

    #[inline(always)]
    fn attempt(side: Side, inputs: [u64; 2]) -> Outcome {
        side.attempt(inputs)
    }

    /// The excess is (zt)² / 3 times the integral of s³ / (1 + ts) from 0 to 1. That integrand is
    /// convex in its denominator, which puts the integral between 1 / (4 + 3.2t) and (1 + t/5) / 4r.
    /// And −ln u lies between 2(1 − u) / (1 + u) and (1 − u²) / 2u.
    #[inline(always)]
    fn squeeze(side: Side, [z, unit]: [u64; 2]) -> (Outcome, bool) {
        /// Far more than the rounding errors of the test.
        const SLACK: f64 = 1e-9;
        let (z, u) = (normal_float(z), uniform(unit));
        let r = 1.0 + side.c * z;
        let t = r - 1.0;
        let square = (z * t) * (z * t);
        let passed =
            (r > 0.0) & (square * (1.0 + 0.2 * t) * (1.0 + u) < 24.0 * r * (1.0 - SLACK - u));
        let failed = (r <= 0.0) | (square * u > (6.0 + 4.8 * t) * (1.0 + SLACK - u * u));
        let r = choose(passed, r, 1.0);
        (
            Outcome { value: side.d * (r * r * r), leftover: 0.0, passed: passed.into() },
            passed | failed,
        )
    }

    #[inline(always)]
    fn gamma(shape: u64, scale: u64, x: Outcome, boosts: bool) -> (u64, bool) {
        let (shape, mut value) = (shape.float(), x.value * scale.float());
        if boosts {
            // In two halves, because a large scale can make up for a boost that would underflow.
            let half = choose(shape < 1.0, exp(-0.5 * (x.leftover / shape)), 1.0);
            value = value * half * half;
        }
        (value.to_bits(), x.passed != 0)
    }

    #[inline(always)]
    fn beta([a, b]: [u64; 2], [x, y]: [Outcome; 2], boosts: bool) -> (u64, bool) {
        let (a, b) = (a.float(), b.float());
        // Halved, so that their sum is finite.
        let (mut first, mut second) = (0.5 * x.value, 0.5 * y.value);
        if boosts {
            // Both powers can overflow, so their difference is taken in units of the lesser shape.
            let swapped = b < a;
            let (least, most) = (choose(swapped, b, a), choose(swapped, a, b));
            let weight = choose(most < 1.0, least / most, 0.0);
            let (own, other) =
                (choose(swapped, y.leftover, x.leftover), choose(swapped, x.leftover, y.leftover));
            let power = choose(least < 1.0, (own - other * weight) / least, 0.0);
            let (boost, lowers_first) = (exp(-power.abs()), (power < 0.0) == swapped);
            first *= choose(lowers_first, boost, 1.0);
            second *= choose(lowers_first, 1.0, boost);
        }
        ((first / (first + second)).to_bits(), x.passed & y.passed != 0)
    }
}
