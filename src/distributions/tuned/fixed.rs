//! Logarithms and powers of two over rows. Each function gives the bits of the one in
//! `distributions/fixed.rs` of the same name.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::lanes::{
    Words, leading_zeros, load, one_if, pieces, product_high, quad_at, signed, signs,
};
use super::long::{Long, LongRow, rounded};
use crate::arithmetic::simd::Row;
use crate::distributions::tables::{EXP2, LOG2, Quad, Table};

/// A small table, both piece by piece and term by term.
pub(super) struct SmallTable<const N: usize> {
    quads: &'static [Quad; N],
    /// AVX-512 looks these up in registers.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "there is no AVX-512"))]
    terms: Table<N>,
}

impl<const N: usize> SmallTable<N> {
    pub const fn new(table: &'static Table<N>) -> Self {
        let (mut terms, mut i) = ([[0; 4]; N], 0);
        while i < 4 * N {
            terms[i / 4][i % 4] = table.0[i % N][i / N];
            i += 1;
        }
        Self { quads: &table.0, terms: Table(terms) }
    }

    /// The terms of piece `(row[lane] >> shift) % N` for each lane. The shift is at least 2.
    #[inline(always)]
    pub fn pieces<S: Simd>(&self, simd: S, row: &Row, shift: u32) -> [Words<S>; 4] {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = simd.level().as_avx512() {
            use crate::arithmetic::simd::LANES;
            let (terms, index): (&[Row], _) =
                (bytemuck::cast_slice(&self.terms.0), load(simd, row) >> shift);
            let mut found = [index; 4];
            for (term, found) in found.iter_mut().enumerate() {
                let list = &terms[term * N / LANES..][..N / LANES];
                *found = load(simd, &super::x86::permuted(avx512, list, *index));
            }
            return found;
        }
        pieces(
            simd,
            #[inline(always)]
            |lane| quad_at(self.quads, row[lane] >> (shift - 2)),
        )
    }
}

static LOG2_PIECES: SmallTable<64> = SmallTable::new(&LOG2);
static EXP2_PIECES: SmallTable<64> = SmallTable::new(&EXP2);

/// `may_be_negative` says so of each sum that Horner's rule multiplies by t, from the first.
#[inline(always)]
pub(super) fn cubic_at<S: Simd>(
    terms: [Words<S>; 4],
    t: Words<S>,
    may_be_negative: [bool; 3],
) -> Words<S> {
    let mut sum = terms[3];
    for step in 0..3 {
        let next = terms[2 - step] + product_high(sum, t);
        sum = if may_be_negative[step] { next - (signs(sum) & t) } else { next };
    }
    sum
}

/// The first half of the logarithm of a positive number. [`finish_log2`] does the rest.
///
/// The low row is the argument of the cubic. The high row has the whole part of the logarithm from
/// bit 8, and the piece of the table from bit 2.
#[inline(always)]
pub(super) fn start_log2<S: Simd>(number: Long<S>) -> LongRow {
    let (Long { low, high }, zeros) = number.normalised();
    [(high << 7 | low >> 25).into(), ((zeros ^ 63) << 8 | (high >> 23 & 0xFC)).into()]
}

/// The same for a number that fits a word.
#[inline(always)]
pub(super) fn start_log2_of_word<S: Simd>(number: Words<S>) -> LongRow {
    let zeros = leading_zeros(number);
    let top = number << zeros;
    [(top << 7).into(), ((zeros ^ 31) << 8 | (top >> 23 & 0xFC)).into()]
}

/// Replaces what [`start_log2`] made with the logarithms, in Q32.
pub(super) fn finish_log2(level: Level, rows: &mut [LongRow]) {
    dispatch!(level, simd => for row in rows {
        let terms = LOG2_PIECES.pieces(simd, &row[1], 2);
        let Long { low, high } = Long::load(simd, row);
        *row = Long { low: cubic_at(terms, low, [false, true, false]), high: high >> 8 }.row();
    });
}

#[inline(always)]
fn exp2_of_row<S: Simd>(simd: S, fractions: &Row) -> Words<S> {
    let terms = EXP2_PIECES.pieces(simd, fractions, 26);
    cubic_at(terms, load(simd, fractions) << 6, [false; 3])
}

/// Replaces the fraction of each Q32 number with 2 to its power, in Q31. The whole part stays.
pub(super) fn exp2(level: Level, powers: &mut [LongRow]) {
    dispatch!(level, simd => for [fractions, _] in powers {
        *fractions = exp2_of_row(simd, fractions).into();
    });
}

/// Writes the bits of the `f32` nearest to 2 to the power of each Q32 number.
pub(super) fn exp2_f32_bits(level: Level, powers: &[LongRow], out: &mut [Row]) {
    dispatch!(level, simd => for ([fractions, wholes], out) in powers.iter().zip(out) {
        *out = rounded(exp2_of_row(simd, fractions), signed(load(simd, wholes) + 126), true).into();
    });
}

/// For an odd magnitude.
#[inline(always)]
pub(super) fn fixed_f32_bits<S: Simd>(magnitude: Words<S>, point: u32) -> Words<S> {
    // The conversion rounds ties to even, and the reference rounds them up. An odd magnitude is a
    // tie only if it has 25 bits, so those get one added.
    let float: f32x16<S> =
        (magnitude + one_if(magnitude.simd, (magnitude >> 24).simd_eq(1))).to_float();
    float.bitcast::<Words<S>>() - (point << 23)
}
