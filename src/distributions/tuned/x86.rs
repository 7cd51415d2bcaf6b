//! The steps that have much faster forms in x86 instructions which portable vectors lack. Each
//! caller has the portable form beside the call.

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{Avx2, Avx512, kernel, u32x4, u32x8, u32x16};

use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::tables::Quad;

/// The mode that rounds towards −∞.
const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;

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
pub(super) fn side_by_side<S: Simd>(simd: S, low: Quad, high: Quad) -> u32x8<S> {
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
    /// Entry `index % N` of each of four lists that lie one after another. N is 16 or 64.
    #[inline(always)]
    pub(super) fn permuted<const N: usize>(avx512: Avx512, lists: &[Row], index: Row) -> [Row; 4] {
        let (index, mut found) = (register(avx512, index), [[0; LANES]; 4]);
        let upper = _mm512_test_epi32_mask(index, _mm512_set1_epi32(32));
        for (list, found) in found.iter_mut().enumerate() {
            let part = |i: usize| register(avx512, lists[list * N / LANES + i]);
            let entries = if N == LANES {
                _mm512_permutexvar_epi32(index, part(0))
            } else {
                // The lanes that the first lookup leaves alone keep their index for the second.
                let half = _mm512_mask2_permutex2var_epi32(part(0), index, !upper, part(1));
                _mm512_mask2_permutex2var_epi32(part(2), half, upper, part(3))
            };
            *found = row_of(avx512, entries);
        }
        found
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
        let sum = _mm512_permutex2var_ps(
            _mm512_castps256_ps512(_mm512_cvt_roundepi64_ps::<DOWN>(even)),
            _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23),
            _mm512_castps256_ps512(_mm512_cvt_roundepi64_ps::<DOWN>(odd)),
        );
        let scaled = _mm512_scalef_round_ps::<DOWN>(sum, _mm512_cvtepi32_ps(word(3)));
        row_of(avx512, _mm512_castps_si512(scaled))
    }
);

kernel!(
    /// offset + scale × (bits >> 11) for eight 64-bit numbers, as the `f64` at or below it.
    #[inline(always)]
    pub(super) fn floor64(avx512: Avx512, offset: f64, scale: f64, bits: Row) -> Row {
        let u = _mm512_cvtepi64_pd(_mm512_srli_epi64::<11>(register(avx512, bits)));
        let sum = _mm512_fmadd_round_pd::<DOWN>(u, _mm512_set1_pd(scale), _mm512_set1_pd(offset));
        row_of(avx512, _mm512_castpd_si512(sum))
    }
);
