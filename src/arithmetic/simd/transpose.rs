//! Transposition of vectors in registers.
//!
//! A *quad* is four words, or 128 bits. Shuffles within quads are the cheapest at every level.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::{u32x4, u32x16, u64x8};

use super::LANES;

/// Defines a function that interleaves the quads of two vectors, each with its counterpart. It
/// gives their low halves and then their high halves.
macro_rules! zip_in_quads {
    ($(#[$doc:meta])* $visibility:vis $name:ident: $vector:ident $half:ident, $wide:ident $wider:ident, $narrow:ident $narrower:ident) => {
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name<S: Simd>(a: $vector<S>, b: $vector<S>) -> ($vector<S>, $vector<S>) {
            let ((a0, a1), (b0, b1)) = (a.split(), b.split());
            #[cfg(target_arch = "x86_64")]
            {
                fearless_simd::kernel!(
                    #[inline(always)]
                    fn whole(_token: Avx512, a: __m512i, b: __m512i) -> [__m512i; 2] {
                        [$wide(a, b), $wider(a, b)]
                    }
                );
                fearless_simd::kernel!(
                    #[inline(always)]
                    fn half(_token: Avx2, a: __m256i, b: __m256i) -> [__m256i; 2] {
                        [$narrow(a, b), $narrower(a, b)]
                    }
                );
                let simd = a.simd;
                if const { S::u32s::LEN == 16 } && let Some(token) = simd.level().as_avx512() {
                    let [low, high] = whole(token, a.into(), b.into());
                    return (low.simd_into(simd), high.simd_into(simd));
                }
                if const { S::u32s::LEN == 8 } && let Some(token) = simd.level().as_avx2() {
                    let front = half(token, a0.into(), b0.into());
                    let back = half(token, a1.into(), b1.into());
                    let low = fearless_simd::$half::simd_from(simd, front[0]);
                    let high = fearless_simd::$half::simd_from(simd, front[1]);
                    let backs: (fearless_simd::$half<S>, fearless_simd::$half<S>) =
                        (back[0].simd_into(simd), back[1].simd_into(simd));
                    return (low.combine(backs.0), high.combine(backs.1));
                }
            }
            let (((a0, a1), (a2, a3)), ((b0, b1), (b2, b3))) =
                ((a0.split(), a1.split()), (b0.split(), b1.split()));
            let zips = [a0.interleave(b0), a1.interleave(b1), a2.interleave(b2), a3.interleave(b3)];
            (
                zips[0].0.combine(zips[1].0).combine(zips[2].0.combine(zips[3].0)),
                zips[0].1.combine(zips[1].1).combine(zips[2].1.combine(zips[3].1)),
            )
        }
    };
}

zip_in_quads!(
    zip_words_in_quads: u32x16 u32x8,
    _mm512_unpacklo_epi32 _mm512_unpackhi_epi32,
    _mm256_unpacklo_epi32 _mm256_unpackhi_epi32
);

zip_in_quads!(
    /// The even lanes of `a` and `b` in turn, and then their odd lanes.
    pub(crate) zip_pairs_in_quads: u64x8 u64x4,
    _mm512_unpacklo_epi64 _mm512_unpackhi_epi64,
    _mm256_unpacklo_epi64 _mm256_unpackhi_epi64
);

/// Transposes the four squares of words that the quads of four vectors make.
#[inline(always)]
pub(crate) fn transpose_in_quads<S: Simd>([a, b, c, d]: [u32x16<S>; 4]) -> [u32x16<S>; 4] {
    let (front, back) = (zip_words_in_quads(a, b), zip_words_in_quads(c, d));
    let (a, b) = zip_pairs_in_quads::<S>(front.0.bitcast(), back.0.bitcast());
    let (c, d) = zip_pairs_in_quads::<S>(front.1.bitcast(), back.1.bitcast());
    [a.bitcast(), b.bitcast(), c.bitcast(), d.bitcast()]
}

/// Transposes the square of quads that four vectors make.
#[inline(always)]
pub(super) fn transpose_across_quads<S: Simd>([a, b, c, d]: [u32x16<S>; 4]) -> [u32x16<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if const { S::u32s::LEN == 16 }
        && let Some(token) = a.simd.level().as_avx512()
    {
        fearless_simd::kernel!(
            #[inline(always)]
            fn unzip(_token: Avx512, a: __m512i, b: __m512i) -> [__m512i; 2] {
                [_mm512_shuffle_i32x4::<0x88>(a, b), _mm512_shuffle_i32x4::<0xDD>(a, b)]
            }
        );
        let (front, back) = (unzip(token, a.into(), b.into()), unzip(token, c.into(), d.into()));
        let (even, odd) = (unzip(token, front[0], back[0]), unzip(token, front[1], back[1]));
        let simd = a.simd;
        return [
            even[0].simd_into(simd),
            odd[0].simd_into(simd),
            even[1].simd_into(simd),
            odd[1].simd_into(simd),
        ];
    }
    let (rows, mut columns) = ([quads(a), quads(b), quads(c), quads(d)], [a; 4]);
    for (quad, column) in columns.iter_mut().enumerate() {
        *column =
            rows[0][quad].combine(rows[1][quad]).combine(rows[2][quad].combine(rows[3][quad]));
    }
    columns
}

#[inline(always)]
fn quads<S: Simd>(words: u32x16<S>) -> [u32x4<S>; 4] {
    let (front, back) = words.split();
    let ((a, b), (c, d)) = (front.split(), back.split());
    [a, b, c, d]
}

/// Takes a cell from each of `N` vectors in turn, until they are used up. `N` is a power of two, and
/// a cell is one word or two.
#[inline(always)]
pub(crate) fn zip<S: Simd, const N: usize, const CELL: usize>(
    mut vectors: [u32x16<S>; N],
) -> [u32x16<S>; N] {
    if const { N * CELL == LANES } {
        return transpose_square::<S, N, CELL>(vectors);
    }
    for _ in 0..N.ilog2() {
        let before = vectors;
        for i in 0..N / 2 {
            let (a, b) = (before[i], before[i + N / 2]);
            (vectors[2 * i], vectors[2 * i + 1]) = if CELL == 1 {
                a.interleave(b)
            } else {
                let (low, high) = a.bitcast::<u64x8<S>>().interleave(b.bitcast::<u64x8<S>>());
                (low.bitcast(), high.bitcast())
            };
        }
    }
    vectors
}

/// [`zip`] for as many vectors as one has cells.
#[inline(always)]
fn transpose_square<S: Simd, const N: usize, const CELL: usize>(
    mut rows: [u32x16<S>; N],
) -> [u32x16<S>; N] {
    let (mut columns, side) = (rows, 4 / CELL);
    for square in rows.chunks_exact_mut(side) {
        if const { CELL == 1 } {
            square
                .copy_from_slice(&transpose_in_quads([square[0], square[1], square[2], square[3]]));
        } else {
            let (a, b) = zip_pairs_in_quads::<S>(square[0].bitcast(), square[1].bitcast());
            (square[0], square[1]) = (a.bitcast(), b.bitcast());
        }
    }
    for i in 0..side {
        let parts = [rows[i], rows[side + i], rows[2 * side + i], rows[3 * side + i]];
        [columns[i], columns[side + i], columns[2 * side + i], columns[3 * side + i]] =
            transpose_across_quads(parts);
    }
    columns
}

/// Undoes [`zip`] for cells of one word.
#[inline(always)]
pub(super) fn unzip<S: Simd, const N: usize>(mut vectors: [u32x16<S>; N]) -> [u32x16<S>; N] {
    for _ in 0..N.ilog2() {
        let before = vectors;
        for i in 0..N / 2 {
            (vectors[i], vectors[i + N / 2]) = before[2 * i].deinterleave(before[2 * i + 1]);
        }
    }
    vectors
}
