//! The arithmetic of `gamma.rs` for `f64` values, in IEEE operations. The twin of `gamma64.wgsl`.

use super::bits::{Bits, ROOTS, choose, normal_float};
use super::gamma::Arithmetic;
use crate::distributions::elementary::{self, EXP_LOOPS, LN_LOOPS, exp, ln, polynomial};
use crate::distributions::quantile::{self, WIDE_LOOPS};
use crate::linker::Module;

pub(in crate::distributions) static SHADER: Module = Module::new(shader!("varying/gamma64"))
    .using(&[&ROOTS, &elementary::SHADER, &quantile::SHADER])
    .with_tables(&[("MS_GAMMA64_SERIES", || bytemuck::cast_slice(&SERIES))]);

/// (t − t²/2 + t³/3 − ln(1 + t)) / 3t⁴ for |t| below 2^-7, highest term first.
const SERIES: [f64; 5] = [1.0 / 24.0, -1.0 / 21.0, 1.0 / 18.0, -1.0 / 15.0, 1.0 / 12.0];

/// The constants of one gamma.
#[derive(Clone, Copy)]
pub(in crate::distributions) struct Side {
    pub d: f64,
    pub c: f64,
}

/// One attempt at a gamma whose scale is 1.
#[derive(Clone, Copy)]
pub(in crate::distributions) struct Outcome {
    /// The value before its boost.
    pub value: f64,
    pub leftover: f64,
    pub passed: bool,
}

impl Side {
    /// Takes a positive, finite shape.
    #[inline(always)]
    pub fn new(shape: f64) -> Self {
        let d = shape + choose(shape < 1.0, 2.0 / 3.0, -1.0 / 3.0);
        Self { d, c: (1.0 / 3.0) / d.sqrt() }
    }

    /// Takes a [`Bits::normal`] and a [`Bits::exponential`].
    #[inline(always)]
    pub fn attempt(self, [z, allowance]: [u64; 2]) -> Outcome {
        let (z, allowance) = (normal_float(z), allowance.fraction(58));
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
            passed,
        }
    }
}

impl Arithmetic for u64 {
    const LOOPS: [u32; 2] = [2 * WIDE_LOOPS + LN_LOOPS + SERIES.len() as u32, EXP_LOOPS];

    #[inline(always)]
    fn gamma(shape: u64, scale: u64, deviates: [u64; 2], boosts: bool) -> (u64, bool) {
        let shape = shape.float();
        let Outcome { value, leftover, passed } = Side::new(shape).attempt(deviates);
        let mut value = value * scale.float();
        if boosts {
            // In two halves, because a large scale can make up for a boost that would underflow.
            let half = choose(shape < 1.0, exp(-0.5 * (leftover / shape)), 1.0);
            value = value * half * half;
        }
        (value.to_bits(), passed)
    }

    #[inline(always)]
    fn beta([a, b]: [u64; 2], deviates: [[u64; 2]; 2], boosts: bool) -> (u64, bool) {
        let (a, b) = (a.float(), b.float());
        let (x, y) = (Side::new(a).attempt(deviates[0]), Side::new(b).attempt(deviates[1]));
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
        ((first / (first + second)).to_bits(), x.passed & y.passed)
    }
}
