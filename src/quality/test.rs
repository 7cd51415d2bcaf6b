//! What a statistical test is given, and what it gives back.

use super::View;
use super::tails::Tails;

/// The form of the blocks that a test will be fed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shape<'a> {
    /// The top bits of a word that come from the source. The rest are sound filler, so a test may
    /// read them, but learns nothing there.
    pub bits: u32,
    pub streams: usize,
    /// Words of each stream in a block.
    pub length: usize,
    pub blocks: u64,
    /// Distinct offsets between streams, each less than half of `length`.
    pub offsets: &'a [usize],
}

impl Shape<'_> {
    pub fn block_words(&self) -> usize {
        self.streams * self.length
    }

    pub fn total_words(&self) -> u64 {
        self.block_words() as u64 * self.blocks
    }

    pub fn total_length(&self) -> u64 {
        self.length as u64 * self.blocks
    }
}

/// The next words of every stream.
#[derive(Debug, Clone, Copy)]
pub(super) struct Block<'a> {
    /// In the order of the view.
    pub words: &'a [u32],
    /// One stream after another.
    pub rows: &'a [u32],
}

/// Gathers totals over blocks, so that its power grows with the data and its memory does not.
pub(super) trait Tally: Send {
    /// Returns how many of the block's words it read.
    fn feed(&mut self, block: Block<'_>) -> usize;

    /// Its statistics, by name. One that had too little data is left out.
    fn finish(&self) -> Vec<(String, Tails)>;
}

pub(super) type Tallies = Vec<Box<dyn Tally>>;

/// A test that has a name.
pub(super) struct Test {
    pub name: &'static str,
    pub summary: &'static str,
    pub views: &'static [View],
    /// Gives nothing if the blocks do not suit it.
    pub start: fn(&Shape<'_>) -> Tallies,
}

pub(super) fn tallies<T: Tally + 'static>(each: impl IntoIterator<Item = T>) -> Tallies {
    each.into_iter().map(|tally| Box::new(tally) as Box<dyn Tally>).collect()
}

/// A single statistic, if there is one.
pub(super) fn named(
    name: impl Into<String>,
    tails: impl Into<Option<Tails>>,
) -> Vec<(String, Tails)> {
    tails.into().map(|tails| (name.into(), tails)).into_iter().collect()
}

/// The top `bits` of a word, from 1 to 32.
#[inline]
pub(super) fn top(word: u32, bits: u32) -> usize {
    (word >> (32 - bits)) as usize
}

/// The top `bits` of each word, joined with the first on top. The last 64 bits are kept.
#[inline]
pub(super) fn cell(words: &[u32], bits: u32) -> u64 {
    words.iter().fold(0, |cell, &word| cell << bits | top(word, bits) as u64)
}

/// The middle of a word's share of (0, 1).
#[inline]
pub(super) fn unit(word: u32) -> f64 {
    (f64::from(word) + 0.5) / 4_294_967_296.0
}

/// Words as numbers with mean 0 and variance 1.
pub(super) fn standardised(words: &[u32]) -> impl Iterator<Item = f32> {
    let scale = 12f32.sqrt() / 4_294_967_296.0;
    words.iter().map(move |&word| ((word ^ 1 << 31) as i32 as f32 + 0.5) * scale)
}

/// Σ aᵢbᵢ over the shorter slice. Sums in `f32` stay short, and lie side by side for SIMD.
pub(super) fn dot(a: &[f32], b: &[f32]) -> f64 {
    let length = a.len().min(b.len());
    let piece = |(a, b): (&[f32], &[f32])| {
        let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
        let mut sums = [0f32; 16];
        for (a, b) in a.iter().zip(b) {
            sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
        }
        let rest = a_rest.iter().zip(b_rest).map(|(a, b)| a * b);
        sums.into_iter().chain(rest).map(f64::from).sum::<f64>()
    };
    a[..length].chunks(4096).zip(b[..length].chunks(4096)).map(piece).sum()
}
