//! The normal and exponential quantiles of words, over rows. They give the bits of the functions
//! in `distributions/quantile.rs`.
//!
//! A magnitude is always odd. So where a deviate has a sign, the last bit holds it: 1 for positive.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::fixed::{SmallTable, fixed_f32_bits};
use super::lanes::{Block, Words, leading_zeros, load, pieces, product_high, quad_at, signs};
use crate::arithmetic::simd::Row;
use crate::distributions::quantile::LN_2_Q27;
use crate::distributions::tables::{EXPONENTIAL32, NORMAL32};

/// This many rows work out where their pieces are before any is looked up.
const AHEAD: usize = 8;

static EXPONENTIAL_PIECES: SmallTable<16> = SmallTable::new(&EXPONENTIAL32);

/// The magnitude of a signed deviate, and all ones where it is negative.
#[inline(always)]
pub(super) fn magnitude_and_sign<S: Simd>(deviate: Words<S>) -> (Words<S>, Words<S>) {
    (deviate | 1, (deviate & 1) - 1)
}

#[inline(always)]
pub(super) fn tail_of<S: Simd>(word: Words<S>) -> Words<S> {
    (word ^ signs(word)) << 1 | 1
}

/// 2u − 1 in Q32, as a signed deviate.
#[inline(always)]
pub(super) fn centred_of<S: Simd>(word: Words<S>) -> Words<S> {
    !tail_of(word) | word >> 31
}

#[inline(always)]
fn short_cubic_at<S: Simd>([c0, c1, c2, c3]: [Words<S>; 4], x: Words<S>, point: u32) -> Words<S> {
    let coarse = x >> 16;
    let slope = c1 + ((coarse * ((c2 + coarse * c3) >> 16)) >> 6);
    c0 + (product_high(x, slope) >> (35 - point))
}

/// Replaces each word with `value(z, word)`, where z is |z| in Q29 with its last bit not yet set.
#[inline(always)]
fn normal<S: Simd>(simd: S, rows: &mut [Row], value: impl Fn(Words<S>, Words<S>) -> Words<S>) {
    let (mut index, mut xs) = (Block::<Row, AHEAD>::new(), Block::<Row, AHEAD>::new());
    for rows in rows.chunks_mut(AHEAD) {
        for (i, row) in rows.iter().enumerate().take(AHEAD) {
            let tail = tail_of(load(simd, row));
            let octave = leading_zeros(tail);
            let place = !(tail << octave);
            (index[i], xs[i]) = ((octave << 6 | place >> 25).into(), (place << 5).into());
        }
        for (i, row) in rows.iter_mut().enumerate().take(AHEAD) {
            let terms = pieces(
                simd,
                #[inline(always)]
                |lane| quad_at(&NORMAL32.0, index[i][lane]),
            );
            *row = value(short_cubic_at(terms, load(simd, &xs[i]), 29), load(simd, row)).into();
        }
    }
}

/// Replaces each word with its signed normal deviate, in Q29.
pub(super) fn normal_q29(level: Level, rows: &mut [Row]) {
    dispatch!(level, simd => normal(simd, rows, #[inline(always)] |z, word| (z & !1) | word >> 31));
}

/// Replaces each word with its normal deviate, as an `f32`.
pub(super) fn normal_f32(level: Level, rows: &mut [Row]) {
    dispatch!(level, simd => normal(simd, rows, #[inline(always)] |z, word| {
        fixed_f32_bits(z | 1, 29) | (!word & 1 << 31)
    }));
}

/// Replaces each word with its exponential deviate, in Q27.
pub(super) fn exponential_q27(level: Level, rows: &mut [Row]) {
    let mut places = Block::<Row, AHEAD>::new();
    dispatch!(level, simd => for rows in rows.chunks_mut(AHEAD) {
        for (i, row) in rows.iter_mut().enumerate().take(AHEAD) {
            let word = load(simd, row);
            let tail = !word + (signs(word) & (!word + 1));
            let zeros = leading_zeros(tail);
            places[i] = (!(tail << zeros)).into();
            *row = ((zeros + (word >> 31)) * LN_2_Q27).into();
        }
        for (i, row) in rows.iter_mut().enumerate().take(AHEAD) {
            let terms = EXPONENTIAL_PIECES.pieces(simd, &places[i], 27);
            let within = short_cubic_at(terms, load(simd, &places[i]) << 5, 27);
            *row = ((load(simd, row) + within) | 1).into();
        }
    });
}
