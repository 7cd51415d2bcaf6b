//! The arithmetic of `gamma.rs` for `f32` values. It is fixed point, which costs a GPU a fraction
//! of what reproducing floats would. The twin of `gamma32.wgsl`.

use bytemuck::{Pod, Zeroable};

use super::bits::{Bits, LOG2_E, ROOTS, Root, choose, product_over, reciprocal};
use super::curves::{self, LEAST_RATIO, QUARTIC, curve_at};
use super::gamma::Arithmetic;
use super::method::Input;
use crate::distributions::fixed::{exp2, f32_bits, product, product_high};
use crate::distributions::quantile;
use crate::distributions::real::Real;
use crate::linker::Module;

pub(in crate::distributions) static SHADER: Module =
    Module::new(shader!("varying/gamma32")).using(&[&ROOTS, &curves::SHADER, &quantile::SHADER]);

/// 1/3 in Q32, which is also 2/3 in Q31.
const THIRD: u32 = 0x5555_5555;

/// `significand` / 2^32 × 2^`exponent`. The significand need not have its top bit set.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::distributions) struct Short {
    pub significand: u32,
    pub exponent: i32,
}

impl Short {
    /// The magnitude of an `f32`, from its bits.
    #[inline(always)]
    fn of(bits: u32) -> Self {
        let (significand, exponent) = bits.parts();
        Self { significand: (significand >> 32) as u32, exponent }
    }

    #[inline(always)]
    fn normalised(self) -> Self {
        let zeros = (self.significand | 1).leading_zeros();
        Self { significand: self.significand << zeros, exponent: self.exponent - zeros as i32 }
    }

    /// Multiplies by 2 to a power, if `boosted`.
    #[inline(always)]
    fn boost(self, power: Real, boosted: bool) -> Self {
        let power = power.fixed(32);
        let significand = product_high(self.significand, exp2(power as u32));
        let doublings = ((power >> 32) as i32).clamp(-4096, 4096) + 1;
        Self {
            significand: choose(boosted, significand, self.significand),
            exponent: self.exponent + choose(boosted, doublings, 0),
        }
    }
}

/// The constants of one gamma.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::distributions) struct Side {
    pub d: Short,
    /// c, with `point` + 1 fraction bits.
    pub c: u32,
    pub point: u32,
}

/// One attempt at a gamma whose scale is 1.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::distributions) struct Outcome {
    /// The value before its boost.
    pub value: Short,
    /// In Q27.
    pub leftover: u32,
    /// 1 if it passed, and else 0.
    pub passed: u32,
}

impl Side {
    /// Takes the bits of a positive, finite shape.
    #[inline(always)]
    pub fn new(shape: u32) -> Self {
        let shape = Short::of(shape);
        let shift = shape.exponent.unsigned_abs().min(31);
        let raised = (shape.significand >> 1 >> shift) + THIRD;
        let significand = choose(shape.exponent <= 0, raised, shape.significand - (THIRD >> shift));
        let d = Short { significand, exponent: shape.exponent.max(1) };
        let root = Root::of(d.significand, d.exponent as u32);
        let c = product_high(root.inverse, 2 * THIRD + 1);
        Self { d, c, point: (30 + root.exponent).min(63) }
    }

    /// Takes a [`Bits::normal`] and a [`Bits::exponential`].
    #[inline(always)]
    pub fn attempt(self, [z, allowance]: [u32; 2]) -> Outcome {
        let (z, negative) = z.size_and_sign();
        // Both t and r = 1 + t are in Q30. An r below the tables gives values below 2^-39.
        let t = product_over(z, self.c, self.point);
        let inside = !negative | (t <= (1 << 30) - 4 * LEAST_RATIO);
        let t = choose(inside, t, 0);
        let r = choose(negative, (1u32 << 30).wrapping_sub(t), (1 << 30) + t);
        let zt = product_high(z, t);
        let excess = product(product_over(zt, curve_at(&QUARTIC, r >> 2), 30), zt) >> 27;
        let passed = inside & (excess < allowance.into());
        let base = Short { significand: r, exponent: 2 }.normalised();
        let square = product_high(base.significand, base.significand);
        let significand = product_high(square, product_high(base.significand, self.d.significand));
        let value = Short { significand, exponent: self.d.exponent + 3 * base.exponent };
        Outcome {
            value,
            leftover: choose(passed, allowance.wrapping_sub(excess as u32), 0),
            passed: passed.into(),
        }
    }
}

/// The logarithm to base 2 of the boost, or of one over it. It is 0 for a shape of 1 or more.
#[inline(always)]
pub(in crate::distributions) fn power(shape: u32, leftover: u32, divides: bool) -> Real {
    let shape = Short::of(shape);
    let factor = product_over(reciprocal(shape.significand), LOG2_E, 31);
    let leftover = choose(shape.exponent <= 0, leftover, 0);
    Real::new(product(leftover, factor), -56 - shape.exponent, !divides)
}

/// The bits of X / (X + Y). It works out the smaller share, so that values near 1 round rightly too.
#[inline(always)]
fn share(x: Short, y: Short) -> u32 {
    let (x, y) = (x.normalised(), y.normalised());
    let (gap, larger) = (x.exponent.abs_diff(y.exponent), x.exponent > y.exponent);
    let small = choose(larger, y.significand, x.significand);
    let sum = (choose(larger, x.significand, y.significand) >> 1) + (small >> 1 >> gap.min(31));
    let share = product(small, reciprocal(sum));
    let magnitude = choose(larger, (1 << 62) - (share >> gap.min(63)), share);
    f32_bits(magnitude, choose(larger, 0, -(gap as i32)) - 62, true)
}

impl Arithmetic for u32 {
    type Side = Side;
    type Outcome = Outcome;

    const INPUTS: &[Input] =
        &[Input::Normal(0), Input::Exponential(1), Input::Normal(2), Input::Exponential(3)];
    const LOOPS: [u32; 2] = [0, 0];

    #[inline(always)]
    fn side(shape: u32) -> Side {
        Side::new(shape)
    }

    #[inline(always)]
    fn attempt(side: Side, inputs: [u32; 2]) -> Outcome {
        side.attempt(inputs)
    }

    #[inline(always)]
    fn gamma(shape: u32, scale: u32, mut x: Outcome, boosts: bool) -> (u32, bool) {
        if boosts {
            x.value = x.value.boost(power(shape, x.leftover, false), shape.float() < 1.0);
        }
        let scale = Short::of(scale);
        let exponent = x.value.exponent + scale.exponent - 64;
        (f32_bits(product(x.value.significand, scale.significand), exponent, true), x.passed != 0)
    }

    #[inline(always)]
    fn beta([a, b]: [u32; 2], [mut x, y]: [Outcome; 2], boosts: bool) -> (u32, bool) {
        if boosts {
            // Both powers can be huge, so only their difference is cut to size.
            let power = power(a, x.leftover, false) + power(b, y.leftover, true);
            x.value = x.value.boost(power, a.min(b).float() < 1.0);
        }
        (share(x.value, y.value), x.passed & y.passed != 0)
    }
}
