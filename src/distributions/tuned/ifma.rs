//! The 64-bit polynomials of `distributions/quantile.rs`, with AVX-512's 52-bit multiplications.
//!
//! Each step of Horner's rule is term + ⌊sum × x⌋ for a fraction x of 60 bits, and every rounding
//! can reach the value. So the steps are exact, in one of three ways by the size of the sum.

use std::arch::x86_64::*;

use fearless_simd::kernel;
use fearless_simd::prelude::*;

use super::lanes::{Block, set_bits};
use super::x86::{register, row_of, side_by_side};
use crate::arithmetic::simd::Row;
use crate::arithmetic::{joined, put};
use crate::distributions::quantile::{LN_2_Q58, exponential_q58, wide_polynomial_at};
use crate::distributions::tables::{EXP2_64, EXPONENTIAL64, NORMAL64, Quad, Table};

/// A table of eight polynomials, with a row for each term.
const fn by_term(table: &Table<40>) -> [Row; 10] {
    let (mut rows, mut i) = ([[0; 16]; 10], 0);
    while i < 160 {
        rows[i % 20 / 2][i / 20 * 2 + i % 2] = table.0[i / 4][i % 4];
        i += 1;
    }
    rows
}

static EXPONENTIAL_TERMS: [Row; 10] = by_term(&EXPONENTIAL64);
static EXP2_TERMS: [Row; 10] = by_term(&EXP2_64);

kernel!(
    /// term + ⌊sum × x⌋, for a sum below 2^52. The low 52 bits of `coarse` are the first 52 of x,
    /// and those of `fine` are the next. `rest` is added before rounding, in units of 2^-52.
    #[inline(always)]
    fn step(
        avx512: Avx512,
        term: __m512i,
        sum: __m512i,
        x: [__m512i; 2],
        rest: __m512i,
    ) -> __m512i {
        let [coarse, fine] = x;
        let below = _mm512_madd52lo_epu64(_mm512_madd52hi_epu64(rest, sum, fine), sum, coarse);
        _mm512_add_epi64(_mm512_madd52hi_epu64(term, sum, coarse), _mm512_srli_epi64::<52>(below))
    }
);

kernel!(
    /// The low and the high half of `factor` × each of eight numbers, for a factor below 2^52.
    #[inline(always)]
    pub(super) fn product(avx512: Avx512, factor: u64, row: Row) -> [Row; 2] {
        let (factor, bits) = (_mm512_set1_epi64(factor as i64), register(avx512, row));
        let x = [_mm512_srli_epi64::<12>(bits), _mm512_slli_epi64::<40>(bits)];
        let high = step(avx512, _mm512_setzero_si512(), factor, x, _mm512_setzero_si512());
        [row_of(avx512, _mm512_mullo_epi64(bits, factor)), row_of(avx512, high)]
    }
);

kernel!(
    /// The first six steps, at the low 60 bits of `place`, and the lanes where they may be wrong.
    ///
    /// Their sums are below 2^45, so the last 8 bits of x seldom count. A sum never falls as x
    /// rises, so if it is the same with x rounded down and up to 52 bits, it is right.
    #[inline(always)]
    fn small_steps(avx512: Avx512, terms: &[__m512i; 10], place: __m512i) -> (__m512i, u8) {
        let down = _mm512_srli_epi64::<8>(place);
        let up = _mm512_add_epi64(down, _mm512_set1_epi64(1));
        let (mut least, mut most) = (terms[0], terms[0]);
        for &term in &terms[1..7] {
            least = _mm512_madd52hi_epu64(term, least, down);
            most = _mm512_madd52hi_epu64(term, most, up);
        }
        (least, _mm512_cmpneq_epu64_mask(least, most))
    }
);

kernel!(
    /// The last three steps. Only the very last has a sum of more than 52 bits.
    #[inline(always)]
    fn large_steps(avx512: Avx512, terms: &[__m512i; 10], place: __m512i, sum: __m512i) -> __m512i {
        let x @ [coarse, fine] = [_mm512_srli_epi64::<8>(place), _mm512_slli_epi64::<44>(place)];
        let zero = _mm512_setzero_si512();
        let sum = step(avx512, terms[8], step(avx512, terms[7], sum, x, zero), x, zero);
        let top = _mm512_srli_epi64::<52>(sum);
        let coarse = _mm512_and_si512(coarse, _mm512_set1_epi64((1 << 52) - 1));
        let term = _mm512_add_epi64(terms[9], _mm512_mullo_epi64(top, coarse));
        let rest = _mm512_madd52lo_epu64(zero, top, fine);
        step(avx512, _mm512_madd52hi_epu64(term, top, fine), sum, x, rest)
    }
);

/// Replaces the numbers in some lanes of `row` with `exact` of the lane and its number in `inputs`.
#[cold]
fn mend(row: &mut Row, lanes: u8, inputs: Row, exact: impl Fn(usize, u64) -> u64) {
    for lane in set_bits(lanes.into()) {
        put(&mut row[2 * lane..], exact(lane, joined(&inputs[2 * lane..])));
    }
}

kernel!(
    /// Replaces each 64-bit number with its exponential deviate, in Q58.
    pub(super) fn exponential(avx512: Avx512, rows: &mut [Row]) {
        for row in rows {
            let bits = register(avx512, *row);
            let octave = _mm512_lzcnt_epi64(_mm512_xor_si512(bits, _mm512_set1_epi64(-1)));
            let place = _mm512_shldv_epi64(bits, _mm512_set1_epi64(i64::MAX), octave);
            let (piece, mut terms) = (_mm512_srli_epi64::<60>(place), [bits; 10]);
            for (i, term) in terms.iter_mut().enumerate() {
                *term = _mm512_permutexvar_epi64(piece, register(avx512, EXPONENTIAL_TERMS[i]));
            }
            let whole = _mm512_mullo_epi64(octave, _mm512_set1_epi64(LN_2_Q58 as i64));
            terms[9] = _mm512_add_epi64(terms[9], whole);
            // A number that is all ones would need a shift by 64. It gets an x that is all ones,
            // which wraps when it is rounded up, so that lane is in doubt too.
            let (sum, doubts) = small_steps(avx512, &terms, place);
            let x = large_steps(avx512, &terms, place, sum);
            *row = row_of(avx512, _mm512_or_si512(x, _mm512_set1_epi64(1)));
            if doubts != 0 {
                mend(row, doubts, row_of(avx512, bits), |_, bits| exponential_q58(bits));
            }
        }
    }
);

kernel!(
    /// The ten terms of eight polynomials. `starts` numbers them, as 64-bit integers.
    #[inline(always)]
    fn normal_terms(avx512: Avx512, starts: &Row) -> [__m512i; 10] {
        let mut pieces: [&[Quad]; 8] = [&[]; 8];
        for (lane, piece) in pieces.iter_mut().enumerate() {
            *piece = &NORMAL64.0[starts[2 * lane] as usize % 512 * 5..][..5];
        }
        let mut terms = [_mm512_setzero_si512(); 10];
        for pair in 0..5 {
            let two =
                |lane: usize| side_by_side(avx512, pieces[lane][pair], pieces[lane + 2][pair]);
            let (even, odd) = (two(0).combine(two(4)).into(), two(1).combine(two(5)).into());
            terms[2 * pair] = _mm512_unpacklo_epi64(even, odd);
            terms[2 * pair + 1] = _mm512_unpackhi_epi64(even, odd);
        }
        terms
    }
);

kernel!(
    /// Replaces each 64-bit number with its signed normal deviate, in Q60.
    pub(super) fn normal(avx512: Avx512, rows: &mut [Row]) {
        let (one, mut pieces) = (_mm512_set1_epi64(1), Block::<Row, 16>::new());
        for rows in rows.chunks_mut(pieces.len()) {
            for (row, piece) in rows.iter_mut().zip(&mut *pieces) {
                let bits = register(avx512, *row);
                let half = _mm512_xor_si512(bits, _mm512_srai_epi64::<63>(bits));
                let tail = _mm512_or_si512(_mm512_add_epi64(half, half), one);
                let octave = _mm512_lzcnt_epi64(tail);
                let place =
                    _mm512_xor_si512(_mm512_sllv_epi64(tail, octave), _mm512_set1_epi64(-1));
                // The top bit of a place is 0, so the sign is kept there.
                let sign = _mm512_and_si512(bits, _mm512_set1_epi64(i64::MIN));
                *row = row_of(avx512, _mm512_or_si512(place, sign));
                *piece =
                    row_of(avx512, _mm512_shldi_epi64::<3>(octave, _mm512_add_epi64(place, place)));
            }
            for (row, piece) in rows.iter_mut().zip(&*pieces) {
                let (place, terms) = (register(avx512, *row), normal_terms(avx512, piece));
                let (sum, doubts) = small_steps(avx512, &terms, place);
                let z = large_steps(avx512, &terms, place, sum);
                *row = row_of(avx512, _mm512_shldi_epi64::<1>(_mm512_srli_epi64::<1>(z), place));
                if doubts != 0 {
                    mend(row, doubts, row_of(avx512, place), |lane, place| {
                        let octave = &NORMAL64.0[piece[2 * lane] as usize / 8 * 40..];
                        wide_polynomial_at(octave, place << 1) & !1 | place >> 63
                    });
                }
            }
        }
    }
);

kernel!(
    /// Replaces each fraction of 51 bits, at the top of its number, with 2 to its power in Q62.
    /// Here x has only 48 bits, so one multiplication is exact for the low 52 bits of a sum.
    pub(super) fn exp2(avx512: Avx512, rows: &mut [Row]) {
        for row in rows {
            let place = register(avx512, *row);
            let piece = _mm512_srli_epi64::<61>(place);
            let term = |i: usize| _mm512_permutexvar_epi64(piece, register(avx512, EXP2_TERMS[i]));
            let (x, mut sum) = (_mm512_srli_epi64::<12>(_mm512_slli_epi64::<3>(place)), term(0));
            for i in 1..8 {
                sum = _mm512_madd52hi_epu64(term(i), sum, x);
            }
            for i in 8..10 {
                let top = _mm512_mullo_epi64(_mm512_srli_epi64::<52>(sum), x);
                sum = _mm512_add_epi64(_mm512_madd52hi_epu64(term(i), sum, x), top);
            }
            *row = row_of(avx512, sum);
        }
    }
);
