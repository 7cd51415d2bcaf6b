//! The normal and exponential quantiles of 64 bits, and powers of two, over rows of eight numbers.
//! They give the bits of the functions in `distributions/quantile.rs`.
//!
//! A magnitude is always odd. So where a deviate has a sign, the last bit holds it: 1 for positive.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::horner::{EXP2, EXPONENTIAL, NORMAL, polynomials, start_of};
use super::lanes::{Block, ROWS, leading_zeros64, load64, row64, signs64};
use crate::arithmetic::simd::{Row, mul_low_halves};
use crate::distributions::quantile::LN_2_Q58;

/// The argument of a normal deviate's polynomial in the low 60 bits, and where that starts.
#[inline(always)]
pub(super) fn normal_place<S: Simd>(bits: u64x8<S>) -> (u64x8<S>, u64x8<S>) {
    let tail = (bits ^ signs64(bits)) << 1 | 1;
    let octave = leading_zeros64(tail);
    let place = !(tail << octave);
    (place, start_of(octave << 3 | place >> 60))
}

/// Replaces each number with its signed normal deviate, in Q60.
pub(super) fn normal_q60(level: Level, rows: &mut [Row]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = level.as_avx512() {
        return super::ifma::normal(avx512, rows);
    }
    let mut pieces = <Block>::new();
    for rows in rows.chunks_mut(ROWS) {
        dispatch!(level, simd => for (row, piece) in rows.iter_mut().zip(&mut *pieces) {
            let bits = load64(simd, row);
            let (place, start) = normal_place(bits);
            (*row, *piece) = (row64(place), row64(start | bits & 1 << 63));
        });
        polynomials(level, &NORMAL, &pieces, rows);
        dispatch!(level, simd => for (row, piece) in rows.iter_mut().zip(&*pieces) {
            *row = row64(load64(simd, row) & !1 | load64(simd, piece) >> 63);
        });
    }
}

/// Replaces each number with its exponential deviate, in Q58.
pub(super) fn exponential_q58(level: Level, rows: &mut [Row]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = level.as_avx512() {
        return super::ifma::exponential(avx512, rows);
    }
    let mut pieces = <Block>::new();
    for rows in rows.chunks_mut(ROWS) {
        dispatch!(level, simd => for (row, piece) in rows.iter_mut().zip(&mut *pieces) {
            let bits = load64(simd, row);
            let upper = bits >> 63;
            let tail = !bits << upper | upper;
            let zeros = leading_zeros64(tail);
            let place = !(tail << zeros);
            (*row, *piece) = (row64(place), row64((zeros + upper) << 32 | start_of(place >> 60)));
        });
        polynomials(level, &EXPONENTIAL, &pieces, rows);
        dispatch!(level, simd => for (row, piece) in rows.iter_mut().zip(&*pieces) {
            let (octave, ln_2) = (load64(simd, piece) >> 32, u64x8::splat(simd, LN_2_Q58));
            let whole = mul_low_halves(octave, ln_2) + (mul_low_halves(octave, ln_2 >> 32) << 32);
            *row = row64((whole + load64(simd, row)) | 1);
        });
    }
}

/// Replaces each Q51 number with 2 to the power of its fraction, in Q62.
pub(super) fn exp2_q62(level: Level, rows: &mut [Row]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = level.as_avx512() {
        return super::ifma::exp2(avx512, rows);
    }
    let mut pieces = <Block>::new();
    for rows in rows.chunks_mut(ROWS) {
        dispatch!(level, simd => for (row, piece) in rows.iter_mut().zip(&mut *pieces) {
            let place = load64(simd, row) << 13;
            (*row, *piece) = (row64(place >> 1), row64(start_of(place >> 61)));
        });
        polynomials(level, &EXP2, &pieces, rows);
    }
}

/// The nearest `f64` (halves away from zero) to a signed deviate with `point` fraction bits.
#[inline(always)]
pub(super) fn deviate_f64<S: Simd>(deviate: u64x8<S>, point: u64) -> f64x8<S> {
    // The conversion rounds ties to even. An odd magnitude is a tie only if it has 54 bits.
    let magnitude = deviate | 1;
    let float: f64x8<S> = (magnitude >> 53).simd_eq(1).select(magnitude + 1, magnitude).to_float();
    ((float.bitcast::<u64x8<S>>() - (point << 52)) | !deviate << 63).bitcast()
}
