//! The 64-bit polynomials of `distributions/quantile.rs`, with AVX-512's 52-bit multiplications.
//!
//! Each step of Horner's rule is term + ⌊sum × x⌋ for a fraction x of 60 bits, and every rounding
//! can reach the value. So every step must be exact.

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx512, kernel, u64x8};

use super::horner::{entries, pair};
use super::lanes::{Block, ROWS, load64, marked, row64};
use super::quantile64::normal_place;
use super::x86::{register, row_of};
use crate::arithmetic::simd::Row;
use crate::arithmetic::{joined, put};
use crate::distributions::quantile::{LN_2_Q58, exponential_q58, wide_polynomial_at};
use crate::distributions::tables::{EXP2_64, EXPONENTIAL64, NORMAL64, Table};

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

/// A row of polynomials, and their arguments in the low 60 bits of each place.
#[derive(Clone, Copy)]
struct Work {
    terms: [__m512i; 10],
    places: __m512i,
}

/// The same after six steps.
#[derive(Clone, Copy)]
struct HalfDone {
    sum: __m512i,
    terms: [__m512i; 3],
    places: __m512i,
    /// The lanes where the sum may be wrong.
    doubts: u8,
}

kernel!(
    /// The first six steps.
    ///
    /// Their sums are below 2^45, so the last 8 bits of x seldom count. A sum never falls as x
    /// rises, so if it is the same with x rounded down and up to 52 bits, it is right.
    #[inline(always)]
    fn small_steps(avx512: Avx512, work: Work) -> HalfDone {
        let down = _mm512_srli_epi64::<8>(work.places);
        let up = _mm512_add_epi64(down, _mm512_set1_epi64(1));
        let (mut least, mut most) = (work.terms[0], work.terms[0]);
        for &term in &work.terms[1..7] {
            least = _mm512_madd52hi_epu64(term, least, down);
            most = _mm512_madd52hi_epu64(term, most, up);
        }
        let terms = [work.terms[7], work.terms[8], work.terms[9]];
        let doubts = _mm512_cmpneq_epu64_mask(least, most);
        HalfDone { sum: least, terms, places: work.places, doubts }
    }
);

kernel!(
    /// The last three steps. Only the very last has a sum of more than 52 bits.
    #[inline(always)]
    fn large_steps(avx512: Avx512, half_done: HalfDone) -> __m512i {
        let (HalfDone { sum, terms, places, .. }, zero) = (half_done, _mm512_setzero_si512());
        let x @ [coarse, fine] = [_mm512_srli_epi64::<8>(places), _mm512_slli_epi64::<44>(places)];
        let sum = step(avx512, terms[1], step(avx512, terms[0], sum, x, zero), x, zero);
        let top = _mm512_srli_epi64::<52>(sum);
        let coarse = _mm512_and_si512(coarse, _mm512_set1_epi64((1 << 52) - 1));
        let upper = _mm512_madd52hi_epu64(_mm512_mullo_epi64(top, coarse), top, fine);
        let rest = _mm512_madd52lo_epu64(zero, top, fine);
        _mm512_add_epi64(upper, step(avx512, terms[2], sum, x, rest))
    }
);

/// Writes `finish(polynomials, places)` to each of at most [`ROWS`] rows, and marks the numbers that
/// may be wrong. A step waits several cycles for the one before, so each row's first steps run
/// beside the last steps of the row before it.
#[inline(always)]
fn polynomials(
    avx512: Avx512,
    out: &mut [Row],
    prepare: impl Fn(usize) -> Work,
    finish: impl Fn(u64x8<Avx512>, u64x8<Avx512>) -> u64x8<Avx512>,
) -> [u64; ROWS / 8] {
    let (mut doubts, last) = ([0; ROWS], out.len().saturating_sub(1));
    let mut half_done = small_steps(avx512, prepare(0));
    for (i, (row, doubts)) in out.iter_mut().zip(&mut doubts).enumerate() {
        let next = prepare((i + 1).min(last));
        let sums = large_steps(avx512, half_done);
        *row = row64(finish(sums.simd_into(avx512), half_done.places.simd_into(avx512)));
        *doubts = half_done.doubts;
        half_done = small_steps(avx512, next);
    }
    bytemuck::cast(doubts)
}

kernel!(
    #[inline(always)]
    fn exponential_work(avx512: Avx512, row: &Row) -> Work {
        let bits = register(avx512, *row);
        let octave = _mm512_lzcnt_epi64(_mm512_xor_si512(bits, _mm512_set1_epi64(-1)));
        // A number that is all ones would need a shift by 64. It gets an x that is all ones, which
        // wraps when it is rounded up, so that lane is in doubt.
        let places = _mm512_shldv_epi64(bits, _mm512_set1_epi64(i64::MAX), octave);
        let (piece, mut terms) = (_mm512_srli_epi64::<60>(places), [bits; 10]);
        for (i, term) in terms.iter_mut().enumerate() {
            *term = _mm512_permutexvar_epi64(piece, register(avx512, EXPONENTIAL_TERMS[i]));
        }
        let whole = _mm512_mullo_epi64(octave, _mm512_set1_epi64(LN_2_Q58 as i64));
        terms[9] = _mm512_add_epi64(terms[9], whole);
        Work { terms, places }
    }
);

/// Replaces each 64-bit number with its exponential deviate, in Q58.
pub(super) fn exponential(avx512: Avx512, rows: &mut [Row]) {
    let mut inputs = <Block>::new();
    for rows in rows.chunks_mut(ROWS) {
        inputs[..rows.len()].copy_from_slice(rows);
        let doubts = avx512.vectorize(
            #[inline(always)]
            || {
                polynomials(
                    avx512,
                    rows,
                    #[inline(always)]
                    |i| exponential_work(avx512, &inputs[i]),
                    #[inline(always)]
                    |x, _| x | 1,
                )
            },
        );
        for at in marked(&doubts).map(|index| 2 * index) {
            let exact = exponential_q58(joined(&inputs.as_flattened()[at..]));
            put(&mut rows.as_flattened_mut()[at..], exact);
        }
    }
}

#[inline(always)]
fn normal_work(avx512: Avx512, places: &Row, starts: &Row) -> Work {
    let (pieces, places) = (entries(&NORMAL64.0, starts), register(avx512, *places));
    let mut terms = [places; 10];
    for (quad, terms) in terms.as_chunks_mut().0.iter_mut().enumerate() {
        let [first, second] = pair(avx512, pieces, quad);
        *terms = [first.into(), second.into()];
    }
    Work { terms, places }
}

/// Replaces each 64-bit number with its signed normal deviate, in Q60.
pub(super) fn normal(avx512: Avx512, rows: &mut [Row]) {
    let (mut places, mut starts) = (<Block>::new(), <Block>::new());
    for rows in rows.chunks_mut(ROWS) {
        let doubts = avx512.vectorize(
            #[inline(always)]
            || {
                for (row, (place, start)) in rows.iter().zip(places.iter_mut().zip(&mut *starts)) {
                    let bits = load64(avx512, row);
                    let (within, piece) = normal_place(bits);
                    // The top bit of a place is 0, so the sign is kept there.
                    (*place, *start) = (row64(within | bits & 1 << 63), row64(piece));
                }
                polynomials(
                    avx512,
                    rows,
                    #[inline(always)]
                    |i| normal_work(avx512, &places[i], &starts[i]),
                    #[inline(always)]
                    |z, place| z & !1 | place >> 63,
                )
            },
        );
        for at in marked(&doubts).map(|index| 2 * index) {
            let place = joined(&places.as_flattened()[at..]);
            let octave = &NORMAL64.0[starts.as_flattened()[at] as usize / 160 * 40..];
            let exact = wide_polynomial_at(octave, place << 1) & !1 | place >> 63;
            put(&mut rows.as_flattened_mut()[at..], exact);
        }
    }
}

kernel!(
    /// Replaces each Q51 number with 2 to the power of its fraction, in Q62. Here x has only 48
    /// bits, so one multiplication is exact for the low 52 bits of a sum.
    pub(super) fn exp2(avx512: Avx512, rows: &mut [Row]) {
        for row in rows {
            let power = register(avx512, *row);
            let piece = _mm512_srli_epi64::<48>(power);
            let term = |i: usize| _mm512_permutexvar_epi64(piece, register(avx512, EXP2_TERMS[i]));
            let (x, mut sum) = (_mm512_srli_epi64::<12>(_mm512_slli_epi64::<16>(power)), term(0));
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
