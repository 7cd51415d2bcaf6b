//! The normal and exponential quantiles of 64 bits, and powers of two, over rows of eight numbers.
//! They give the bits of the functions in `distributions/quantile.rs`.
//!
//! A magnitude is always odd. So where a deviate has a sign, the last bit holds it: 1 for positive.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use crate::arithmetic::simd::Row;
use crate::arithmetic::{halves, joined};
use crate::distributions::quantile::{LN_2_Q58, exponential_place, normal_place};
use crate::distributions::real::product_high64;
use crate::distributions::tables::{EXP2_64, EXPONENTIAL64, NORMAL64, Quad};

/// Polynomials that are worked on together, since each step waits for the one before.
const TOGETHER: usize = 4;

/// Replaces each number with `finish(polynomial, number)`. `locate` gives the index of its
/// polynomial in the table, and the argument in Q64.
///
/// A processor without AVX-512 multiplies 64-bit numbers about as fast one at a time as in vectors,
/// and this way needs no shuffles for the terms.
#[inline(always)]
fn polynomials<const N: usize>(
    table: &[Quad; N],
    rows: &mut [Row],
    locate: impl Fn(u64) -> (usize, u64),
    finish: impl Fn(u64, u64) -> u64,
) {
    let table: &[[[u32; 2]; 10]] = bytemuck::cast_slice(table);
    for numbers in bytemuck::cast_slice_mut::<_, [[u32; 2]; TOGETHER]>(rows) {
        let (mut terms, mut xs, mut sums) = ([&table[0]; TOGETHER], [0; TOGETHER], [0; TOGETHER]);
        for i in 0..TOGETHER {
            let (piece, x) = locate(joined(&numbers[i]));
            (terms[i], xs[i]) = (&table[piece % (N / 5)], x);
            sums[i] = joined(&terms[i][0]);
        }
        for term in 1..10 {
            for i in 0..TOGETHER {
                sums[i] = joined(&terms[i][term]) + product_high64(sums[i], xs[i]);
            }
        }
        for i in 0..TOGETHER {
            numbers[i] = halves(finish(sums[i], joined(&numbers[i])));
        }
    }
}

/// Replaces each number with its signed normal deviate, in Q60.
pub(super) fn normal_q60(level: Level, rows: &mut [Row]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = level.as_avx512() {
        return super::ifma::normal(avx512, rows);
    }
    dispatch!(level, _ => polynomials(
        &NORMAL64.0,
        rows,
        #[inline(always)]
        |bits| {
            let (octave, place) = normal_place(bits);
            (8 * octave as usize + (place >> 61) as usize, place << 3)
        },
        |z, bits| z & !1 | bits >> 63,
    ));
}

/// Replaces each number with its exponential deviate, in Q58.
pub(super) fn exponential_q58(level: Level, rows: &mut [Row]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = level.as_avx512() {
        return super::ifma::exponential(avx512, rows);
    }
    dispatch!(level, _ => polynomials(
        &EXPONENTIAL64.0,
        rows,
        #[inline(always)]
        |bits| {
            let place = exponential_place(bits).1;
            ((place >> 61) as usize, place << 3)
        },
        |within, bits| (u64::from(bits.leading_ones()) * LN_2_Q58 + within) | 1,
    ));
}

/// Replaces each fraction of 51 bits, at the top of its number, with 2 to its power in Q62.
pub(super) fn exp2_q62(level: Level, rows: &mut [Row]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = level.as_avx512() {
        return super::ifma::exp2(avx512, rows);
    }
    let locate = |place: u64| ((place >> 61) as usize, place << 3);
    dispatch!(level, _ => polynomials(&EXP2_64.0, rows, locate, |power, _| power));
}

/// The nearest `f64` (halves away from zero) to a signed deviate with `point` fraction bits.
#[inline(always)]
pub(super) fn deviate_f64<S: Simd>(deviate: u64x8<S>, point: u64) -> f64x8<S> {
    // The conversion rounds ties to even. An odd magnitude is a tie only if it has 54 bits.
    let magnitude = deviate | 1;
    let float: f64x8<S> = (magnitude >> 53).simd_eq(1).select(magnitude + 1, magnitude).to_float();
    ((float.bitcast::<u64x8<S>>() - (point << 52)) | !deviate << 63).bitcast()
}
