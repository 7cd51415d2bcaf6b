//! Where the words of sixteen streams go: into rows, or into runs.
//!
//! A *row* has one word from each of several streams, and a *run* has consecutive words of one.

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use super::transpose::{transpose_across_quads, transpose_in_quads};
use super::{LANES, Row};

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
    starts: [usize; LANES],
    length: usize,
}

impl<'a> Runs<'a> {
    /// Runs that start `pitch` words apart.
    #[inline]
    pub fn new(words: &'a mut [u32], pitch: usize, length: usize) -> Self {
        Self::at(words, std::array::from_fn(|lane| lane * pitch), length)
    }

    /// Runs that start at these places.
    #[inline]
    pub fn at(words: &'a mut [u32], starts: [usize; LANES], length: usize) -> Self {
        assert!(length.is_multiple_of(LANES));
        Self { words, starts, length }
    }
}

impl Destination for Runs<'_> {
    #[inline(always)]
    fn fill<S: Simd>(self, simd: S, mut next: impl FnMut() -> u32x16<S>) {
        let mut fours = [[u32x16::splat(simd, 0); 4]; 4];
        for done in (0..self.length).step_by(LANES) {
            // Only the widest level has the registers for a whole square.
            if const { S::u32s::LEN == LANES } {
                fours = [four(&mut next), four(&mut next), four(&mut next), four(&mut next)];
            } else {
                for rows in &mut fours {
                    *rows = four(&mut next);
                }
            }
            let words = &mut self.words[done..];
            store_lanes::<S, 0>(&fours, words, &self.starts);
            store_lanes::<S, 1>(&fours, words, &self.starts);
            store_lanes::<S, 2>(&fours, words, &self.starts);
            store_lanes::<S, 3>(&fours, words, &self.starts);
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
    words: &mut [u32],
    starts: &[usize; LANES],
) {
    let runs = transpose_across_quads([a[FIRST], b[FIRST], c[FIRST], d[FIRST]]);
    for (quad, run) in runs.iter().enumerate() {
        run.store_slice(&mut words[starts[4 * quad + FIRST]..][..LANES]);
    }
}
