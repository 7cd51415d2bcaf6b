//! Where the words of sixteen streams go: into rows, or into runs.
//!
//! A *row* has one word from each of several streams, and a *run* has consecutive words of one.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::transpose::{transpose_across_quads, transpose_in_quads};
use super::{LANES, Row};

/// Asks for the cache line so many words after this one, which need not exist. The processor foresees
/// stores that run straight on, but not those that go to many rows or to short runs in turn.
#[inline(always)]
fn prefetch(word: &u32, later: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = fearless_simd::Level::baseline().as_sse2() {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn ask(_token: Sse2, line: *const u32) {
                _mm_prefetch::<_MM_HINT_T1>(line.cast());
            }
        );
        ask(token, std::ptr::from_ref(word).wrapping_add(later));
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (word, later);
}

/// Takes the rows that a generator makes, with one stream in each lane.
pub(crate) trait Destination {
    /// Calls `next` for one row after another. The closure must be `#[inline(always)]`.
    fn fill<S: Simd>(self, simd: S, next: impl FnMut() -> u32x16<S>);
}

/// Rows of `WORDS` words that start `pitch` words apart.
pub(crate) struct Rows<'a, const WORDS: usize = LANES> {
    words: &'a mut [u32],
    pitch: usize,
    /// Where the next row starts.
    start: usize,
    left: usize,
}

impl<'a, const WORDS: usize> Rows<'a, WORDS> {
    /// The first `count` rows of `words`. The pitch is at least `WORDS`.
    #[inline]
    pub fn new(words: &'a mut [u32], pitch: usize, count: usize) -> Self {
        Self { words, pitch, start: 0, left: count }
    }

    /// How many rows are left.
    #[inline(always)]
    pub fn left(&self) -> usize {
        self.left
    }
}

impl<'a> Rows<'a> {
    pub fn packed(rows: &'a mut [Row]) -> Self {
        let count = rows.len();
        Self::new(rows.as_flattened_mut(), LANES, count)
    }
}

impl<'a, const WORDS: usize> Iterator for Rows<'a, WORDS> {
    type Item = &'a mut [u32; WORDS];

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.left = self.left.checked_sub(1)?;
        let words = &mut std::mem::take(&mut self.words)[self.start..];
        let (row, rest) = words.split_first_chunk_mut().expect("the rows lie within the slice");
        (self.words, self.start) = (rest, self.pitch - WORDS);
        prefetch(&row[0], 4 * WORDS);
        Some(row)
    }
}

impl Destination for Rows<'_> {
    #[inline(always)]
    fn fill<S: Simd>(self, _: S, mut next: impl FnMut() -> u32x16<S>) {
        for row in self {
            next().store_slice(row);
        }
    }
}

/// Sixteen runs of one length, which is a multiple of sixteen.
pub(crate) struct Runs<'a> {
    words: &'a mut [u32],
    pitch: usize,
    length: usize,
}

impl<'a> Runs<'a> {
    /// Runs that start `pitch` words apart.
    #[inline]
    pub fn new(words: &'a mut [u32], pitch: usize, length: usize) -> Self {
        assert!(length.is_multiple_of(LANES) && length <= pitch);
        Self { words, pitch, length }
    }
}

impl Destination for Runs<'_> {
    #[inline(always)]
    fn fill<S: Simd>(self, simd: S, mut next: impl FnMut() -> u32x16<S>) {
        // Slices of one known length leave the loop with no bounds to check.
        let (squares, mut rest) = (self.length / LANES, self.words);
        let mut runs: [&mut [Row]; LANES] = Default::default();
        for run in &mut runs {
            let (own, later) = rest.split_at_mut(self.pitch.min(rest.len()));
            (*run, rest) = (&mut own.as_chunks_mut().0[..squares], later);
        }
        // What follows short runs is the next sixteen of them.
        let later = if self.pitch <= 64 * LANES { LANES * self.pitch } else { 4 * LANES };
        let mut fours = [[u32x16::splat(simd, 0); 4]; 4];
        for square in 0..squares {
            // Only the widest level has the registers for a whole square.
            if const { S::u32s::LEN == LANES } {
                fours = [four(&mut next), four(&mut next), four(&mut next), four(&mut next)];
            } else {
                for rows in &mut fours {
                    *rows = four(&mut next);
                }
            }
            store_lanes::<S, 0>(&fours, &mut runs, square, later);
            store_lanes::<S, 1>(&fours, &mut runs, square, later);
            store_lanes::<S, 2>(&fours, &mut runs, square, later);
            store_lanes::<S, 3>(&fours, &mut runs, square, later);
        }
    }
}

/// The next four rows, half transposed.
#[inline(always)]
fn four<S: Simd>(next: &mut impl FnMut() -> u32x16<S>) -> [u32x16<S>; 4] {
    transpose_in_quads([next(), next(), next(), next()])
}

/// Finishes the transposition of lanes `FIRST`, `FIRST + 4` and so on, and stores them.
#[inline(always)]
fn store_lanes<S: Simd, const FIRST: usize>(
    [a, b, c, d]: &[[u32x16<S>; 4]; 4],
    runs: &mut [&mut [Row]; LANES],
    square: usize,
    later: usize,
) {
    let lanes = transpose_across_quads([a[FIRST], b[FIRST], c[FIRST], d[FIRST]]);
    for (quad, lane) in lanes.iter().enumerate() {
        let line = &mut runs[4 * quad + FIRST][square];
        prefetch(&line[0], later);
        lane.store_slice(line);
    }
}
