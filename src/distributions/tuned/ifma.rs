//! The 64-bit polynomials of `distributions/quantile.rs`, with AVX-512's 52-bit multiplications.
//!
//! Each step of Horner's rule is term + ⌊sum × x⌋ for a fraction x of 60 bits, and every rounding
//! can reach the value. So every step must be exact.

#![expect(clippy::needless_range_loop, reason = "each loop goes through several arrays of rows")]

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, kernel};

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
    /// N rows of polynomials at the low 60 bits of `places`, and the lanes where they may be wrong.
    /// `term` takes a row and a step. The rows go through each step together, since a step waits
    /// several cycles for the one before.
    ///
    /// The first six sums are below 2^45, so the last 8 bits of x seldom count. A sum never falls as
    /// x rises, so if it is the same with x rounded down and up to 52 bits, it is right. The other
    /// steps use all of x, and only the last has a sum of more than 52 bits.
    #[inline(always)]
    fn polynomials<const N: usize>(
        avx512: Avx512,
        places: [__m512i; N],
        term: impl Fn(usize, usize) -> __m512i,
    ) -> ([__m512i; N], [u8; N]) {
        let (zero, mut doubts) = (_mm512_setzero_si512(), [0; N]);
        let [mut down, mut up, mut sums, mut most] = [places; 4];
        for i in 0..N {
            down[i] = _mm512_srli_epi64::<8>(places[i]);
            up[i] = _mm512_add_epi64(down[i], _mm512_set1_epi64(1));
            (sums[i], most[i]) = (term(i, 0), term(i, 0));
        }
        for k in 1..7 {
            for i in 0..N {
                sums[i] = _mm512_madd52hi_epu64(term(i, k), sums[i], down[i]);
                most[i] = _mm512_madd52hi_epu64(term(i, k), most[i], up[i]);
            }
        }
        let x = |i: usize| [down[i], _mm512_slli_epi64::<44>(places[i])];
        for i in 0..N {
            doubts[i] = _mm512_cmpneq_epu64_mask(sums[i], most[i]);
        }
        for k in 7..9 {
            for i in 0..N {
                sums[i] = step(avx512, term(i, k), sums[i], x(i), zero);
            }
        }
        for i in 0..N {
            let (top, [coarse, fine]) = (_mm512_srli_epi64::<52>(sums[i]), x(i));
            let coarse = _mm512_and_si512(coarse, _mm512_set1_epi64((1 << 52) - 1));
            let upper = _mm512_madd52hi_epu64(_mm512_mullo_epi64(top, coarse), top, fine);
            let lower =
                step(avx512, term(i, 9), sums[i], x(i), _mm512_madd52lo_epu64(zero, top, fine));
            sums[i] = _mm512_add_epi64(upper, lower);
        }
        (sums, doubts)
    }
);

/// Replaces the numbers that are in doubt. `exact` takes a row, a word of it, and the input there.
#[cold]
#[inline(never)]
fn mended<const N: usize>(
    mut found: [Row; N],
    doubts: [u8; N],
    inputs: &[Row; N],
    exact: impl Fn(usize, usize, u64) -> u64,
) -> [Row; N] {
    for (i, row) in found.iter_mut().enumerate() {
        for at in set_bits(doubts[i].into()).map(|lane| 2 * lane) {
            put(&mut row[at..], exact(i, at, joined(&inputs[i][at..])));
        }
    }
    found
}

/// Runs `work` on N rows at a time. The last few are padded.
#[inline(always)]
fn in_groups<const N: usize>(rows: &mut [Row], mut work: impl FnMut(&mut [[Row; N]])) {
    let (groups, rest) = rows.as_chunks_mut();
    work(groups);
    if !rest.is_empty() {
        let mut last = [[[0x5555_5555; 16]; N]];
        last[0][..rest.len()].copy_from_slice(rest);
        work(&mut last);
        rest.copy_from_slice(&last[0][..rest.len()]);
    }
}

/// Replaces each 64-bit number with its exponential deviate, in Q58.
pub(super) fn exponential(avx512: Avx512, rows: &mut [Row]) {
    in_groups(rows, |groups| exponential_groups(avx512, groups));
}

/// Replaces each 64-bit number with its signed normal deviate, in Q60.
pub(super) fn normal(avx512: Avx512, rows: &mut [Row]) {
    in_groups(rows, |groups| normal_groups(avx512, groups));
}

/// Replaces each fraction of 51 bits, at the top of its number, with 2 to its power in Q62.
pub(super) fn exp2(avx512: Avx512, rows: &mut [Row]) {
    in_groups(rows, |groups| exp2_groups(avx512, groups));
}

kernel!(
    fn exponential_groups(avx512: Avx512, groups: &mut [[Row; 4]]) {
        for rows in groups {
            let [mut octaves, mut places, mut pieces] = [[_mm512_setzero_si512(); 4]; 3];
            for i in 0..4 {
                let bits = register(avx512, rows[i]);
                octaves[i] = _mm512_lzcnt_epi64(_mm512_xor_si512(bits, _mm512_set1_epi64(-1)));
                // A number that is all ones would need a shift by 64. It gets an x that is all ones,
                // which wraps when it is rounded up, so that lane is in doubt.
                places[i] = _mm512_shldv_epi64(bits, _mm512_set1_epi64(i64::MAX), octaves[i]);
                pieces[i] = _mm512_srli_epi64::<60>(places[i]);
            }
            let (sums, doubts) = polynomials(avx512, places, |i, k| {
                _mm512_permutexvar_epi64(pieces[i], register(avx512, EXPONENTIAL_TERMS[k]))
            });
            let mut found = [[0; 16]; 4];
            for i in 0..4 {
                let whole = _mm512_mullo_epi64(octaves[i], _mm512_set1_epi64(LN_2_Q58 as i64));
                let x = _mm512_add_epi64(whole, sums[i]);
                found[i] = row_of(avx512, _mm512_or_si512(x, _mm512_set1_epi64(1)));
            }
            if doubts != [0; 4] {
                found = mended(found, doubts, rows, |_, _, bits| exponential_q58(bits));
            }
            *rows = found;
        }
    }
);

kernel!(
    /// The ten terms of eight polynomials. `starts` says at which word of the table each begins.
    #[inline(always)]
    fn normal_terms(avx512: Avx512, starts: &Row) -> [__m512i; 10] {
        let mut pieces: [&[u32]; 8] = [&[]; 8];
        for (lane, piece) in pieces.iter_mut().enumerate() {
            *piece = &NORMAL64.words()[starts[2 * lane] as usize..][..20];
        }
        let mut terms = [_mm512_setzero_si512(); 10];
        for pair in 0..5 {
            let quad = |lane: usize| bytemuck::cast_slice::<u32, Quad>(pieces[lane])[pair];
            let two = |lane: usize| side_by_side(avx512, quad(lane), quad(lane + 2));
            let (even, odd) = (two(0).combine(two(4)).into(), two(1).combine(two(5)).into());
            terms[2 * pair] = _mm512_unpacklo_epi64(even, odd);
            terms[2 * pair + 1] = _mm512_unpackhi_epi64(even, odd);
        }
        terms
    }
);

kernel!(
    fn normal_groups(avx512: Avx512, groups: &mut [[Row; 2]]) {
        let mut starts = Block::<[Row; 2], 4>::new();
        for groups in groups.chunks_mut(starts.len()) {
            for (row, start) in groups.as_flattened_mut().iter_mut().zip(starts.as_flattened_mut())
            {
                let bits = register(avx512, *row);
                let half = _mm512_xor_si512(bits, _mm512_srai_epi64::<63>(bits));
                let tail = _mm512_or_si512(_mm512_add_epi64(half, half), _mm512_set1_epi64(1));
                let octave = _mm512_lzcnt_epi64(tail);
                let place =
                    _mm512_xor_si512(_mm512_sllv_epi64(tail, octave), _mm512_set1_epi64(-1));
                // The top bit of a place is 0, so the sign is kept there.
                let sign = _mm512_and_si512(bits, _mm512_set1_epi64(i64::MIN));
                *row = row_of(avx512, _mm512_or_si512(place, sign));
                let piece = _mm512_shldi_epi64::<3>(octave, _mm512_add_epi64(place, place));
                *start = row_of(avx512, _mm512_mul_epu32(piece, _mm512_set1_epi64(20)));
            }
            for (rows, starts) in groups.iter_mut().zip(&*starts) {
                let places = [register(avx512, rows[0]), register(avx512, rows[1])];
                let terms = [normal_terms(avx512, &starts[0]), normal_terms(avx512, &starts[1])];
                let (sums, doubts) = polynomials(avx512, places, |i, k| terms[i][k]);
                let mut found = [[0; 16]; 2];
                for i in 0..2 {
                    let z = _mm512_shldi_epi64::<1>(_mm512_srli_epi64::<1>(sums[i]), places[i]);
                    found[i] = row_of(avx512, z);
                }
                if doubts != [0; 2] {
                    found = mended(found, doubts, rows, |i, at, place| {
                        let octave = &NORMAL64.0[starts[i][at] as usize / 160 * 40..];
                        wide_polynomial_at(octave, place << 1) & !1 | place >> 63
                    });
                }
                *rows = found;
            }
        }
    }
);

kernel!(
    /// Here x has only 48 bits, so one multiplication is exact for the low 52 bits of a sum.
    fn exp2_groups(avx512: Avx512, groups: &mut [[Row; 4]]) {
        for rows in groups {
            let [mut pieces, mut xs, mut sums] = [[_mm512_setzero_si512(); 4]; 3];
            let term =
                |piece, k: usize| _mm512_permutexvar_epi64(piece, register(avx512, EXP2_TERMS[k]));
            for i in 0..4 {
                pieces[i] = _mm512_srli_epi64::<61>(register(avx512, rows[i]));
                xs[i] = _mm512_srli_epi64::<12>(_mm512_slli_epi64::<3>(register(avx512, rows[i])));
                sums[i] = term(pieces[i], 0);
            }
            for k in 1..8 {
                for i in 0..4 {
                    sums[i] = _mm512_madd52hi_epu64(term(pieces[i], k), sums[i], xs[i]);
                }
            }
            for k in 8..10 {
                for i in 0..4 {
                    let top = _mm512_mullo_epi64(_mm512_srli_epi64::<52>(sums[i]), xs[i]);
                    let rest = _mm512_madd52hi_epu64(term(pieces[i], k), sums[i], xs[i]);
                    sums[i] = _mm512_add_epi64(rest, top);
                }
            }
            for i in 0..4 {
                rows[i] = row_of(avx512, sums[i]);
            }
        }
    }
);
