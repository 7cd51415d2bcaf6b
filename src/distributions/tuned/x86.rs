//! The steps that have much faster forms in x86 instructions which portable vectors lack. Each
//! caller has the portable form beside the call.

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx2, Avx512, kernel, u32x4, u32x8, u32x16};

use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::tables::Quad;

/// The mode that rounds towards −∞.
const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;

/// The mode that rounds towards zero.
const INWARDS: i32 = _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC;

#[inline(always)]
pub(super) fn register(avx512: Avx512, row: Row) -> __m512i {
    u32x16::load_array(avx512, row).into()
}

#[inline(always)]
pub(super) fn row_of(avx512: Avx512, register: __m512i) -> Row {
    u32x16::simd_from(avx512, register).into()
}

/// Two quads in one register.
#[inline(always)]
fn side_by_side<S: Simd>(simd: S, low: Quad, high: Quad) -> u32x8<S> {
    u32x4::load_array(simd, low).combine(u32x4::load_array(simd, high))
}

#[inline(always)]
fn joined_row(avx2: Avx2, low: __m256i, high: __m256i) -> Row {
    u32x8::simd_from(avx2, low).combine(u32x8::simd_from(avx2, high)).into()
}

kernel!(
    /// Four rows from sixteen quads. No shuffle crosses the middle of a register.
    #[inline(always)]
    pub(super) fn transposed(avx2: Avx2, quads: &[Quad; LANES]) -> [Row; 4] {
        let mut terms = [[_mm256_setzero_si256(); 2]; 4];
        for half in 0..2 {
            let pair = |i: usize| side_by_side(avx2, quads[8 * half + i], quads[8 * half + i + 4]);
            let (a, b, c, d) = (pair(0).into(), pair(1).into(), pair(2).into(), pair(3).into());
            let (front, back) = (_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
            terms[0][half] = _mm256_unpacklo_epi64(front, back);
            terms[1][half] = _mm256_unpackhi_epi64(front, back);
            let (front, back) = (_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d));
            terms[2][half] = _mm256_unpacklo_epi64(front, back);
            terms[3][half] = _mm256_unpackhi_epi64(front, back);
        }
        let row = |term: usize| joined_row(avx2, terms[term][0], terms[term][1]);
        [row(0), row(1), row(2), row(3)]
    }
);

kernel!(
    /// The same in wider registers.
    #[inline(always)]
    pub(super) fn transposed512(avx512: Avx512, quads: &[Quad; LANES]) -> [Row; 4] {
        let pair = |i: usize| side_by_side(avx512, quads[i], quads[i + 4]);
        let four = |i: usize| -> __m512i { pair(i).combine(pair(i + 8)).into() };
        let (a, b, c, d) = (four(0), four(1), four(2), four(3));
        let (low, high) = (_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b));
        let (next_low, next_high) = (_mm512_unpacklo_epi32(c, d), _mm512_unpackhi_epi32(c, d));
        [
            row_of(avx512, _mm512_unpacklo_epi64(low, next_low)),
            row_of(avx512, _mm512_unpackhi_epi64(low, next_low)),
            row_of(avx512, _mm512_unpacklo_epi64(high, next_high)),
            row_of(avx512, _mm512_unpackhi_epi64(high, next_high)),
        ]
    }
);

kernel!(
    /// The first and the second 64-bit numbers of eight quads.
    #[inline(always)]
    pub(super) fn unzipped(avx2: Avx2, quads: &[Quad; 8]) -> [Row; 2] {
        let pair = |i: usize| -> __m256i { side_by_side(avx2, quads[i], quads[i + 2]).into() };
        let (a, b, c, d) = (pair(0), pair(1), pair(4), pair(5));
        let first = joined_row(avx2, _mm256_unpacklo_epi64(a, b), _mm256_unpacklo_epi64(c, d));
        [first, joined_row(avx2, _mm256_unpackhi_epi64(a, b), _mm256_unpackhi_epi64(c, d))]
    }
);

kernel!(
    /// The same in wider registers.
    #[inline(always)]
    pub(super) fn unzipped512(avx512: Avx512, quads: &[Quad; 8]) -> [Row; 2] {
        let pair = |i: usize| side_by_side(avx512, quads[i], quads[i + 2]);
        let (even, odd) = (pair(0).combine(pair(4)).into(), pair(1).combine(pair(5)).into());
        let first = row_of(avx512, _mm512_unpacklo_epi64(even, odd));
        [first, row_of(avx512, _mm512_unpackhi_epi64(even, odd))]
    }
);

kernel!(
    /// An entry of a list of one row or of four, by the low bits of each index.
    #[inline(always)]
    pub(super) fn permuted(avx512: Avx512, list: &[Row], index: Row) -> Row {
        let (index, part) = (register(avx512, index), |i: usize| register(avx512, list[i]));
        if list.len() == 1 {
            return row_of(avx512, _mm512_permutexvar_epi32(index, part(0)));
        }
        // The lanes that the first lookup leaves alone keep their index for the second.
        let upper = _mm512_test_epi32_mask(index, _mm512_set1_epi32(32));
        let half = _mm512_mask2_permutex2var_epi32(part(0), index, !upper, part(1));
        row_of(avx512, _mm512_mask2_permutex2var_epi32(part(2), half, upper, part(3)))
    }
);

kernel!(
    /// The `f32` nearest to each 64-bit number times 2^exponent, with halves away from zero.
    #[inline(always)]
    pub(super) fn nearest<const SIGNED: bool>(
        avx512: Avx512,
        number: [Row; 2],
        exponent: Row,
    ) -> Row {
        let (low, high) = (register(avx512, number[0]), register(avx512, number[1]));
        let exponent = register(avx512, exponent);
        // The first rounding is towards zero, and setting the last bit then leaves no ties.
        let narrowed = |number: __m512i, exponent: __m512i| {
            let float = if SIGNED {
                _mm512_cvt_roundepi64_pd::<INWARDS>(number)
            } else {
                _mm512_cvt_roundepu64_pd::<INWARDS>(number)
            };
            let power =
                _mm512_add_epi64(_mm512_slli_epi64::<52>(exponent), _mm512_set1_epi64(1023 << 52));
            let scaled = _mm512_castpd_si512(_mm512_mul_pd(float, _mm512_castsi512_pd(power)));
            _mm512_cvtpd_ps(_mm512_castsi512_pd(_mm512_or_si512(scaled, _mm512_set1_epi64(1))))
        };
        let even = narrowed(_mm512_mask_shuffle_epi32::<0xA0>(low, 0xAAAA, high), exponent);
        let odd = _mm512_mask_shuffle_epi32::<0xF5>(high, 0x5555, low);
        let odd = narrowed(odd, _mm512_srli_epi64::<32>(exponent));
        row_of(avx512, _mm512_castps_si512(alternated(avx512, even, odd)))
    }
);

kernel!(
    #[inline(always)]
    fn alternated(avx512: Avx512, even: __m256, odd: __m256) -> __m512 {
        let order = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
        _mm512_permutex2var_ps(_mm512_castps256_ps512(even), order, _mm512_castps256_ps512(odd))
    }
);

kernel!(
    /// `Affine::floor`, with each lane's own line.
    #[inline(always)]
    pub(super) fn floor(avx512: Avx512, line: [Row; 4], x: Row) -> Row {
        let word = |i: usize| register(avx512, line[i]);
        let (low, high, scale, x) = (word(0), word(1), word(2), register(avx512, x));
        let even = _mm512_add_epi64(
            _mm512_mask_shuffle_epi32::<0xA0>(low, 0xAAAA, high),
            _mm512_mul_epu32(scale, x),
        );
        let odd = _mm512_add_epi64(
            _mm512_mask_shuffle_epi32::<0xF5>(high, 0x5555, low),
            _mm512_mul_epu32(_mm512_srli_epi64::<32>(scale), _mm512_srli_epi64::<32>(x)),
        );
        let sum = alternated(
            avx512,
            _mm512_cvt_roundepi64_ps::<DOWN>(even),
            _mm512_cvt_roundepi64_ps::<DOWN>(odd),
        );
        let scaled = _mm512_scalef_round_ps::<DOWN>(sum, _mm512_cvtepi32_ps(word(3)));
        row_of(avx512, _mm512_castps_si512(scaled))
    }
);

kernel!(
    /// offset + scale × (bits >> 11) for eight 64-bit numbers, as the `f64` at or below it.
    #[inline(always)]
    pub(super) fn floor_line64(avx512: Avx512, offset: f64, scale: f64, bits: Row) -> Row {
        let u = _mm512_cvtepi64_pd(_mm512_srli_epi64::<11>(register(avx512, bits)));
        let sum = _mm512_fmadd_round_pd::<DOWN>(u, _mm512_set1_pd(scale), _mm512_set1_pd(offset));
        row_of(avx512, _mm512_castpd_si512(sum))
    }
);

kernel!(
    /// The `f64` at or below each of eight signed integers.
    #[inline(always)]
    pub(super) fn floor_f64(avx512: Avx512, numbers: Row) -> Row {
        let floats = _mm512_cvt_roundepi64_pd::<DOWN>(register(avx512, numbers));
        row_of(avx512, _mm512_castpd_si512(floats))
    }
);
