//! The arithmetic of [`Real`](crate::distributions::real::Real) in a form that vectorises well.
//!
//! It leaves out subnormals, and sums that cancel almost wholly. A result says whether it met one of
//! those, and if it did not, it has the bits that `Real` gives.

use super::bits::{Bits, choose, long_product_high};
use crate::distributions::elementary::ROUNDER;

/// ±significand × 2^exponent. The significand's top bit is set, unless the number is zero.
#[derive(Clone, Copy)]
pub(super) struct Quick {
    significand: u64,
    exponent: i64,
    /// All ones for a negative number.
    sign: u64,
    sure: bool,
}

impl Quick {
    /// Takes all ones as the sign of a negative number.
    #[inline(always)]
    pub fn new(magnitude: u64, exponent: i64, sign: u64) -> Self {
        // AVX2 cannot count leading zeros, but they show in the exponent of a float.
        let float = f64::from_bits(magnitude >> 12 | (1075 << 52)) - (1u64 << 52) as f64;
        let zeros = (1074 - (float.to_bits() >> 52)) & 63;
        let (significand, sure) = (magnitude << zeros, magnitude >> 12 != 0);
        Self { significand, exponent: exponent - zeros as i64, sign, sure }
    }

    /// A finite `f64`, from its bits.
    #[inline(always)]
    pub fn of(bits: u64) -> Self {
        let field = (bits.magnitude() >> 52) as i64;
        Self {
            significand: choose(field == 0, 0, bits << 11 | 1 << 63),
            exponent: choose(field == 0, -0x10000, field - 1086),
            sign: (bits >> 63).wrapping_neg(),
            sure: (field != 0) | (bits << 1 == 0),
        }
    }

    /// One over a positive `f64`, from its bits.
    ///
    /// For a significand m of 53 bits, that is ⌊2^115 / m⌋. One float division gives its top 53 bits,
    /// and the remainder gives the other ten.
    #[inline(always)]
    pub fn reciprocal(bits: u64) -> Self {
        let (fraction, field) = (bits & ((1 << 52) - 1), (bits >> 52) as i64);
        let (m, inverse) = (fraction | 1 << 52, 1.0 / f64::from_bits(fraction | 1f64.to_bits()));
        let top = inverse.to_bits() - 0.25f64.to_bits();
        // This is 2^105 − top × m, which is less than m / 2 in magnitude.
        let rest = top.wrapping_mul(m).wrapping_neg();
        let half =
            f64::from_bits(ROUNDER.to_bits() - (1 << 51) + (rest.wrapping_add(1 << 52) >> 1))
                - ROUNDER;
        // The last ten bits, with 20 more after them. Only near a whole number is their floor in doubt.
        let fine = (half * inverse * (1.0 / (1 << 21) as f64) + ROUNDER)
            .to_bits()
            .wrapping_sub(ROUNDER.to_bits());
        let quotient =
            (top << 10).wrapping_add(fine.wrapping_add(1 << 30) >> 20).wrapping_sub(1 << 10);
        let power = u64::from(fraction == 0);
        Self {
            significand: quotient << (1 - power),
            exponent: 959 + power as i64 - field,
            sign: 0,
            sure: ((fine & 0xF_FFFF != 0) | (fraction == 0)) & (field != 2047),
        }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        let product = long_product_high(self.significand, other.significand);
        let short = !product >> 63;
        Self {
            significand: product << short,
            exponent: self.exponent + other.exponent + 64 - short as i64,
            sign: self.sign ^ other.sign,
            sure: self.sure & other.sure,
        }
    }

    /// As a signed number of units of 2^exponent, which is at least two above its own.
    #[inline(always)]
    fn units(self, exponent: i64) -> u64 {
        let shift = exponent - self.exponent;
        (choose(shift < 64, self.significand >> (shift & 63), 0) ^ self.sign)
            .wrapping_sub(self.sign)
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent) + 2;
        let sum = self.units(exponent).wrapping_add(other.units(exponent));
        let sign = (sum >> 63).wrapping_neg();
        let sum = Self::new((sum ^ sign).wrapping_sub(sign), exponent, sign);
        Self { sure: sum.sure & self.sure & other.sure, ..sum }
    }

    /// The bits of the nearest `f64` or of the one at or below, and whether they are sure.
    #[inline(always)]
    pub fn f64_bits(self, nearest: bool) -> (u64, bool) {
        let (field, outward) = (self.exponent + 1085, self.sign & u64::from(!nearest));
        let halves = self.significand.wrapping_sub(outward) >> 10;
        let size =
            (((halves + u64::from(nearest)) >> 1) + outward).wrapping_add((field as u64) << 52);
        (size | self.sign << 63, self.sure & (field >= 0))
    }
}
