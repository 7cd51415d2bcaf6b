//! Vector operations on sixteen 32-bit lanes, for every SIMD level.
//!
//! A function that takes vectors must be `#[inline(always)]`, so that it is compiled with the
//! instruction set of the `dispatch!` that reaches it.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, u32x16, u64x8};

/// The best SIMD level of this processor. On x86, `MANYSTREAMS_SIMD=avx2` or `sse4.2` caps it, so
/// that one machine can measure what others would get. No level changes a value.
pub(crate) fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| {
        let best = Level::new();
        let capped = match std::env::var("MANYSTREAMS_SIMD").as_deref() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Ok("avx2") => best.as_avx2().map(Level::Avx2),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Ok("sse4.2") => best.as_sse4_2().map(Level::Sse4_2),
            _ => None,
        };
        capped.unwrap_or(best)
    });
    *LEVEL
}

/// How many streams a tuned generator advances side by side.
pub(crate) const LANES: usize = 16;

/// One word of each of [`LANES`] streams.
pub(crate) type Row = [u32; LANES];

/// Rows that start `pitch` words apart.
pub(crate) struct Rows<'a> {
    words: &'a mut [u32],
    pitch: usize,
}

impl<'a> Rows<'a> {
    /// The first `count` rows of `words`; `count` is not zero.
    pub fn new(words: &'a mut [u32], pitch: usize, count: usize) -> Self {
        Self { words: &mut words[..(count - 1) * pitch + LANES], pitch }
    }

    pub fn packed(rows: &'a mut [Row]) -> Self {
        Self { words: rows.as_flattened_mut(), pitch: LANES }
    }

    /// How many rows are left.
    pub fn left(&self) -> usize {
        self.words.len().div_ceil(self.pitch)
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = &'a mut Row;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let words = std::mem::take(&mut self.words);
        let (row, rest) = words.split_at_mut(self.pitch.min(words.len()));
        self.words = rest;
        row.first_chunk_mut()
    }
}

#[inline(always)]
pub(crate) fn rotate_left<S: Simd>(x: u32x16<S>, bits: u32) -> u32x16<S> {
    (x << bits) | (x >> (32 - bits))
}

/// The 64-bit products of the low halves of each lane: one instruction at every level.
#[inline(always)]
pub(crate) fn mul_low_halves<S: Simd>(a: u64x8<S>, b: u64x8<S>) -> u64x8<S> {
    (a & 0xFFFF_FFFF) * (b & 0xFFFF_FFFF)
}

/// Transposes a square of words.
#[inline(always)]
pub(crate) fn transpose<S: Simd>(mut rows: [u32x16<S>; LANES]) -> [u32x16<S>; LANES] {
    for _ in 0..4 {
        let before = rows;
        for i in 0..LANES / 2 {
            rows[2 * i] = before[i].zip_low(before[i + LANES / 2]);
            rows[2 * i + 1] = before[i].zip_high(before[i + LANES / 2]);
        }
    }
    rows
}

/// The first `N` words of [`LANES`] states that lie one after another, a vector for each word.
#[inline(always)]
pub(crate) fn gather<S: Simd, const N: usize>(simd: S, states: &[u32]) -> [u32x16<S>; N] {
    let words = states.len() / LANES;
    let mut rows = [[0; LANES]; N];
    for lane in 0..LANES {
        let state = &states[lane * words..][..N];
        for word in 0..N {
            rows[word][lane] = state[word];
        }
    }
    let mut vectors = [u32x16::splat(simd, 0); N];
    for word in 0..N {
        vectors[word] = u32x16::from_slice(simd, &rows[word]);
    }
    vectors
}

/// Writes back what [`gather`] read.
#[inline(always)]
pub(crate) fn scatter<S: Simd, const N: usize>(vectors: [u32x16<S>; N], states: &mut [u32]) {
    let words = states.len() / LANES;
    for lane in 0..LANES {
        let state = &mut states[lane * words..][..N];
        for word in 0..N {
            state[word] = vectors[word].as_slice()[lane];
        }
    }
}

/// Every SIMD level that this machine runs.
#[cfg(test)]
pub(crate) fn levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let lower = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let lower = [None];
    [Level::baseline(), best].into_iter().chain(lower.into_iter().flatten()).collect()
}
