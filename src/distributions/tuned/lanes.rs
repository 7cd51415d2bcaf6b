//! Arithmetic on vectors, from which the tuned distributions are built.

use fearless_simd::prelude::*;
use fearless_simd::{u32x16, u64x8};

use crate::arithmetic::simd::mul_low_halves;

/// Sixteen words.
pub(in crate::distributions) type Words<S> = u32x16<S>;

#[inline(always)]
pub(in crate::distributions) fn product_high<S: Simd>(a: Words<S>, b: Words<S>) -> Words<S> {
    let (a, b): (u64x8<S>, u64x8<S>) = (a.bitcast(), b.bitcast());
    let (even, odd) = (mul_low_halves(a, b), mul_low_halves(a >> 32, b >> 32));
    ((even >> 32) | (odd & 0xFFFF_FFFF_0000_0000)).bitcast()
}

/// The low and the high half of each 128-bit product.
#[inline(always)]
pub(in crate::distributions) fn product64<S: Simd>(a: u64x8<S>, b: u64x8<S>) -> [u64x8<S>; 2] {
    let low = mul_low_halves(a, b);
    let first = mul_low_halves(a >> 32, b) + (low >> 32);
    let second = mul_low_halves(a, b >> 32) + (first & 0xFFFF_FFFF);
    let high = mul_low_halves(a >> 32, b >> 32) + (first >> 32) + (second >> 32);
    [(second << 32) | (low & 0xFFFF_FFFF), high]
}
