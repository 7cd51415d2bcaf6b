//! Vector operations on sixteen 32-bit lanes, for every SIMD level.
//!
//! A function that takes vectors must be `#[inline(always)]`, so that it is compiled with the
//! instruction set of the `dispatch!` that reaches it.

mod cells;
mod compact;
mod rows;
mod transpose;

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{Level, u32x16, u64x8};

pub(crate) use self::cells::Cells;
pub(crate) use self::compact::compact;
pub(crate) use self::rows::{Destination, Rows, Runs, prefetch_lines};
use self::transpose::unzip;
pub(crate) use self::transpose::{transpose_in_quads, zip, zip_pairs_in_quads};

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

/// Scratch memory that starts on a cache line, and grows when more is asked of it.
#[derive(Debug, Default)]
pub(crate) struct Scratch(Vec<u32>);

/// A clone starts empty, since nobody relies on what scratch memory holds.
impl Clone for Scratch {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Scratch {
    /// So many words, which hold what was left in them unless they are more than ever before.
    pub fn take(&mut self, words: usize) -> &mut [u32] {
        if self.0.len() < words + LANES {
            self.0 = vec![0; words + LANES];
        }
        let start = words_to_line(&self.0);
        &mut self.0[start..][..words]
    }
}

/// The words from the start of a slice to the next cache line.
pub(crate) fn words_to_line(words: &[u32]) -> usize {
    words.as_ptr().addr().wrapping_neg() % 64 / 4
}

/// Rounds a row's length up to an odd number of cache lines. Rows that are a power of two apart
/// would compete for the same few sets of the cache.
pub(crate) fn padded(words: usize) -> usize {
    words.next_multiple_of(LANES) | LANES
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

/// The high half of each lane's 64-bit product.
#[inline(always)]
pub(crate) fn product_high<S: Simd>(a: u32x16<S>, b: u32x16<S>) -> u32x16<S> {
    let (a, b): (u64x8<S>, u64x8<S>) = (a.bitcast(), b.bitcast());
    let (even, odd) = (mul_low_halves(a, b), mul_low_halves(a >> 32, b >> 32));
    ((even >> 32) | (odd & 0xFFFF_FFFF_0000_0000)).bitcast()
}

/// The first `N` words of [`LANES`] states that lie one after another, a vector for each word.
#[inline(always)]
pub(crate) fn gather<S: Simd, const N: usize>(simd: S, states: &[u32]) -> [u32x16<S>; N] {
    let words = states.len() / LANES;
    let mut vectors = [u32x16::splat(simd, 0); N];
    if (N == 4 || N == 8) && words == N {
        for index in 0..N {
            vectors[index] = u32x16::from_slice(simd, &states[index * LANES..][..LANES]);
        }
        return unzip(vectors);
    }
    let mut rows = [[0; LANES]; N];
    for lane in 0..LANES {
        let state = &states[lane * words..][..N];
        for word in 0..N {
            rows[word][lane] = state[word];
        }
    }
    for word in 0..N {
        vectors[word] = u32x16::from_slice(simd, &rows[word]);
    }
    vectors
}

/// Writes back what [`gather`] read.
#[inline(always)]
pub(crate) fn scatter<S: Simd, const N: usize>(vectors: [u32x16<S>; N], states: &mut [u32]) {
    let words = states.len() / LANES;
    if (N == 4 || N == 8) && words == N {
        let vectors = zip::<S, N, 1>(vectors);
        for index in 0..N {
            vectors[index].store_slice(&mut states[index * LANES..][..LANES]);
        }
        return;
    }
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
