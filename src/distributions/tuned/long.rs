//! Sixteen 64-bit numbers as a vector of low halves and one of high halves, as in WGSL, and their
//! rounding to `f32`. Each function mirrors the one in `fixed.rs` or `affine.rs` of the same name.

use fearless_simd::i32x16;
use fearless_simd::prelude::*;

use super::lanes::{Words, leading_zeros, load, one_if, product_high, signed, signs, splat};
use crate::arithmetic::halves;
use crate::arithmetic::simd::Row;
use crate::distributions::fixed::SIGN_BIT;

/// A [`Long`] in memory: the low halves, then the high halves.
pub(super) type LongRow = [Row; 2];

#[derive(Clone, Copy)]
pub(super) struct Long<S: Simd> {
    pub low: Words<S>,
    pub high: Words<S>,
}

impl<S: Simd> Long<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: i64) -> Self {
        let [low, high] = halves(value as u64);
        Self { low: splat(simd, low), high: splat(simd, high) }
    }

    #[inline(always)]
    pub fn load(simd: S, [low, high]: &LongRow) -> Self {
        Self { low: load(simd, low), high: load(simd, high) }
    }

    #[inline(always)]
    pub fn row(self) -> LongRow {
        [self.low.into(), self.high.into()]
    }

    #[inline(always)]
    pub fn from_words(low: Words<S>) -> Self {
        Self { low, high: splat(low.simd, 0) }
    }

    #[inline(always)]
    pub fn product(a: Words<S>, b: Words<S>) -> Self {
        Self { low: a * b, high: product_high(a, b) }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let low = self.low + other.low;
        Self { low, high: self.high + other.high + one_if(low.simd, low.simd_lt(self.low)) }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        let borrow = one_if(self.low.simd, self.low.simd_lt(other.low));
        Self { low: self.low - other.low, high: self.high - other.high - borrow }
    }

    /// Negates the lanes where `signs` is all ones.
    #[inline(always)]
    pub fn negate_if(self, signs: Words<S>) -> Self {
        let carry = one_if(signs.simd, self.low.simd_eq(0)) & signs;
        Self { low: (self.low ^ signs) - signs, high: (self.high ^ signs) + carry }
    }

    /// Half of a signed number, rounded down.
    #[inline(always)]
    pub fn halved(self) -> Self {
        Self { low: self.low >> 1 | self.high << 31, high: (signed(self.high) >> 1).bitcast() }
    }

    /// An unsigned number shifted right by at most 63 bits.
    #[inline(always)]
    pub fn shifted_right(self, bits: Words<S>) -> Self {
        let (far, bits) = (signed(bits).simd_gt(31), bits & 31);
        let high = far.select(splat(bits.simd, 0), self.high);
        Self {
            low: far.select(self.high, self.low) >> bits | high << 1 << (bits ^ 31),
            high: high >> bits,
        }
    }

    /// A number that is not zero, shifted left until its top bit is set, and its leading zeros.
    #[inline(always)]
    pub fn normalised(self) -> (Self, Words<S>) {
        let short = self.high.simd_eq(0);
        let top = short.select(self.low, self.high);
        let (rest, zeros) = (short.select(splat(top.simd, 0), self.low), leading_zeros(top));
        let high = (top << zeros) | (rest >> 1 >> (zeros ^ 31));
        (Self { low: rest << zeros, high }, short.select(zeros + 32, zeros))
    }

    /// The result must not be too large for an `f32`, and the exponent must be above −900.
    #[inline(always)]
    pub fn f32_bits(self, exponent: Words<S>, nearest: bool) -> Words<S> {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = exponent.simd.level().as_avx512().filter(|_| nearest) {
            return load(
                exponent.simd,
                &super::x86::nearest::<false>(avx512, self.row(), *exponent),
            );
        }
        let (Self { high, .. }, zeros) = self.normalised();
        rounded(high, signed(exponent + 189 - zeros), nearest) & signs(high)
    }
}

/// The end of `f32_bits`, for a significand whose top bit is set.
#[inline(always)]
pub(super) fn rounded<S: Simd>(significand: Words<S>, field: i32x16<S>, nearest: bool) -> Words<S> {
    let under: Words<S> = (-field).max(0).min(31).bitcast();
    let field: Words<S> = field.max(0).min(254).bitcast();
    let halves = (significand >> 7 >> under) + u32::from(nearest);
    ((halves >> 1) + (field << 23)).min(f32::MAX.to_bits())
}

/// An `Affine` in each lane, as the words of its quad.
#[derive(Clone, Copy)]
pub(super) struct Lines<S: Simd>(pub [Words<S>; 4]);

impl<S: Simd> Lines<S> {
    #[inline(always)]
    pub fn splat(simd: S, [a, b, c, d]: [u32; 4]) -> Self {
        Self([splat(simd, a), splat(simd, b), splat(simd, c), splat(simd, d)])
    }

    /// `negative` is all ones in the lanes that take −x.
    #[inline(always)]
    pub fn nearest(self, x: Words<S>, negative: Words<S>) -> Words<S> {
        let [low, high, scale, exponent] = self.0;
        let sum = Long { low, high }.plus(Long::product(scale, x).negate_if(negative));
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = x.simd.level().as_avx512() {
            return load(x.simd, &super::x86::nearest::<true>(avx512, sum.row(), *exponent));
        }
        sum.negate_if(signs(sum.high)).f32_bits(exponent, true) | (sum.high & SIGN_BIT)
    }

    #[inline(always)]
    pub fn floor(self, x: Words<S>) -> Words<S> {
        let [low, high, scale, exponent] = self.0;
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = x.simd.level().as_avx512() {
            return load(x.simd, &super::x86::floor(avx512, [*low, *high, *scale, *exponent], *x));
        }
        let sum = Long { low, high }.plus(Long::product(scale, x));
        let sign = signs(sum.high);
        let bits = Long { low: sum.low ^ sign, high: sum.high ^ sign }.f32_bits(exponent, false);
        bits + (sign & (SIGN_BIT + 1))
    }
}
