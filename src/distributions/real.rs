//! Floating point in integers, with 64 significant bits. The twin of `real.wgsl`.

use std::ops::{Add, Mul};

use super::fixed::{self, negate_if};
use super::tables::Quad;
use crate::arithmetic::halves;
use crate::linker::Module;

pub(super) static SHADER: Module = Module::new(shader!("real")).using(&[&fixed::SHADER]);

/// ±significand × 2^exponent. The significand's top bit is set, unless the number is zero.
/// Operations truncate, and neither overflow nor underflow.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Real {
    pub significand: u64,
    pub exponent: i32,
    pub negative: bool,
}

/// The upper half of the 128-bit product.
#[inline(always)]
pub(super) fn product_high64(a: u64, b: u64) -> u64 {
    ((u128::from(a) * u128::from(b)) >> 64) as u64
}

impl Real {
    pub const ZERO: Self = Self { significand: 0, exponent: -0x10000, negative: false };
    pub const ONE: Self = Self::new(1, 0, false);
    /// 1 / ln 2.
    pub const LOG2_E: Self = Self::new(0xB8AA_3B29_5C17_F0BC, -63, false);

    #[inline(always)]
    pub const fn new(magnitude: u64, exponent: i32, negative: bool) -> Self {
        if magnitude == 0 {
            return Self::ZERO;
        }
        let zeros = magnitude.leading_zeros();
        Self { significand: magnitude << zeros, exponent: exponent - zeros as i32, negative }
    }

    /// A finite number, exactly.
    pub fn from_f64(value: f64) -> Self {
        let (fraction, exponent) = libm::frexp(value.abs());
        Self::new(libm::scalbn(fraction, 64) as u64, exponent - 64, value < 0.0)
    }

    /// One over a number that is not zero.
    pub fn reciprocal(self) -> Self {
        let quotient = (1 << 126) / u128::from(self.significand);
        Self::new(quotient as u64, -126 - self.exponent, self.negative)
    }

    /// The magnitude in units of 2^exponent, rounded down, where that is below 2^63.
    #[inline(always)]
    fn units(self, exponent: i32) -> i64 {
        (self.significand >> 1 >> (exponent - self.exponent - 1).clamp(0, 63)) as i64
    }

    /// With `point` fraction bits. A number too large for that becomes at least 2^62.
    #[inline(always)]
    pub fn fixed(self, point: i32) -> i64 {
        negate_if(self.units(-point), self.negative)
    }

    /// The bits of the nearest `f64` (halves away from zero), or of the one at or below. It must be
    /// finite.
    #[inline(always)]
    pub fn f64_bits(self, nearest: bool) -> u64 {
        // One less than the exponent field, to which the significand's leading bit adds one.
        let field = self.exponent + 1085;
        let outward = u64::from(self.negative & !nearest);
        let halves = (self.significand - outward) >> 10 >> (-field).clamp(0, 63);
        let high = (field.max(0) as u64) << 52 | u64::from(self.negative) << 63;
        ((halves + u64::from(nearest)) >> 1) + outward + high
    }

    /// About this number times 2^shift, or infinity if that is too large.
    #[inline]
    pub fn to_f64(self, shift: i32) -> f64 {
        let shifted = Self { exponent: self.exponent + shift, ..self };
        if shifted.exponent > 959 { f64::INFINITY } else { f64::from_bits(shifted.f64_bits(true)) }
    }

    pub fn quad(self) -> Quad {
        let [low, high] = halves(self.significand);
        [low, high, self.exponent as u32, self.negative.into()]
    }
}

impl Mul for Real {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = product_high64(self.significand, other.significand);
        Self::new(product, self.exponent + other.exponent + 64, self.negative != other.negative)
    }
}

impl Add for Real {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent) + 2;
        let sum = self.fixed(-exponent) + other.fixed(-exponent);
        Self::new(sum.unsigned_abs(), exponent, sum < 0)
    }
}
