//! Eight `Real` numbers at once. Each function gives the bits of the one in
//! `distributions/real.rs` of the same name.

use fearless_simd::prelude::*;
use fearless_simd::{i32x16, u64x8};

use super::lanes::{leading_zeros64, product64, signs64};
use crate::distributions::real::Real;

#[derive(Clone, Copy)]
pub(super) struct Reals<S: Simd> {
    significand: u64x8<S>,
    /// In two's complement.
    exponent: u64x8<S>,
    /// All ones in the lanes that are negative.
    negative: u64x8<S>,
}

/// The larger of two signed numbers that fit 32 bits. Their halves can be compared separately,
/// which AVX2 does far faster.
#[inline(always)]
fn larger<S: Simd>(a: u64x8<S>, b: u64x8<S>) -> u64x8<S> {
    a.bitcast::<i32x16<S>>().max(b.bitcast::<i32x16<S>>()).bitcast()
}

/// A signed number that fits 32 bits, brought into the range from 0 to 63.
#[inline(always)]
fn as_shift<S: Simd>(bits: u64x8<S>) -> u64x8<S> {
    bits.bitcast::<i32x16<S>>().max(0).min(63).bitcast::<u64x8<S>>() & 63
}

/// What [`Reals::sum`] made, with `point` fraction bits, if that is below 2^63.
#[inline(always)]
pub(super) fn fixed_of_signed<S: Simd>(sum: u64x8<S>, exponent: u64x8<S>, point: i32) -> u64x8<S> {
    let (negative, unit) = (signs64(sum), u64x8::splat(sum.simd, -point as u64));
    let size =
        ((sum ^ negative) - negative) >> as_shift(unit - exponent) << as_shift(exponent - unit);
    (size ^ negative) - negative
}

impl<S: Simd> Reals<S> {
    #[inline(always)]
    pub fn splat(simd: S, real: Real) -> Self {
        Self {
            significand: u64x8::splat(simd, real.significand),
            exponent: u64x8::splat(simd, real.exponent as u64),
            negative: u64x8::splat(simd, u64::from(real.negative).wrapping_neg()),
        }
    }

    /// For significands whose top bit is set.
    #[inline(always)]
    pub fn positive(significand: u64x8<S>, exponent: u64x8<S>) -> Self {
        Self { significand, exponent, negative: u64x8::splat(exponent.simd, 0) }
    }

    /// A signed deviate with `point` fraction bits.
    #[inline(always)]
    pub fn of_deviate(deviate: u64x8<S>, point: i32) -> Self {
        Self::of_positive(deviate | 1, u64x8::splat(deviate.simd, -point as u64), (deviate & 1) - 1)
    }

    /// For magnitudes that are not zero.
    #[inline(always)]
    fn of_positive(magnitude: u64x8<S>, exponent: u64x8<S>, negative: u64x8<S>) -> Self {
        let zeros = leading_zeros64(magnitude);
        Self { significand: magnitude << zeros, exponent: exponent - zeros, negative }
    }

    /// `negative` must be 0 where the magnitude is.
    #[inline(always)]
    pub fn new(magnitude: u64x8<S>, exponent: u64x8<S>, negative: u64x8<S>) -> Self {
        let of_zero = u64x8::splat(magnitude.simd, Real::ZERO.exponent as u64);
        Self::of_positive(magnitude, magnitude.simd_eq(0).select(of_zero, exponent), negative)
    }

    /// The signed number of units of 2^exponent.
    #[inline(always)]
    fn units(self, exponent: u64x8<S>) -> u64x8<S> {
        let units = self.significand >> 1 >> as_shift(exponent - self.exponent - 1);
        (units ^ self.negative) - self.negative
    }

    #[inline(always)]
    pub fn f64_bits(self, nearest: bool) -> u64x8<S> {
        let (field, zero) = (self.exponent + 1085, u64x8::splat(self.exponent.simd, 0));
        let outward = if nearest { zero } else { self.negative >> 63 };
        let halves = (self.significand - outward) >> 10 >> as_shift(zero - field);
        let high = larger(field, zero) << 52 | self.negative << 63;
        ((halves + u64::from(nearest)) >> 1) + outward + high
    }

    /// The product with a number that is not negative. If this one is zero, it must not be negative.
    /// A product of zero keeps an exponent far below that of any other number.
    #[inline(always)]
    pub fn times(self, scale: Self) -> Self {
        let [_, product] = product64(self.significand, scale.significand);
        // The product has its top bit set, or the next.
        let short = !product >> 63;
        let exponent = self.exponent + scale.exponent + 64 - short;
        Self { significand: product << short, exponent, negative: self.negative }
    }

    /// The first half of an addition: the sum as a signed integer, and the exponent of its unit.
    #[inline(always)]
    pub fn sum(self, other: Self) -> (u64x8<S>, u64x8<S>) {
        let exponent = larger(self.exponent, other.exponent) + 2;
        (self.units(exponent) + other.units(exponent), exponent)
    }

    /// The second half.
    #[inline(always)]
    pub fn of_signed(sum: u64x8<S>, exponent: u64x8<S>) -> Self {
        let negative = signs64(sum);
        Self::new((sum ^ negative) - negative, exponent, negative)
    }
}
