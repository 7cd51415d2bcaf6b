//! Fills runs and rows for a distribution that maps each unit to one value.

use super::supply::{Supply, TILE_WORDS, strips};
use crate::arithmetic::simd::{LANES, words_to_line};

/// How many words of a long row are written at once.
pub(super) const STRIP_WORDS: usize = 256;

/// Makes units where their values belong, and maps each block of them while it is in the cache.
pub(super) struct Mapper<'a, 'b> {
    pub supply: &'b mut Supply<'a>,
    pub map: &'b dyn Fn(&mut [u32]),
    pub state_words: usize,
    pub width: usize,
}

impl Mapper<'_, '_> {
    /// Maps `count` stretches of `length` words that start `pitch` words apart.
    fn finish(&self, out: &mut [u32], pitch: usize, length: usize, count: usize) {
        if pitch == length {
            return (self.map)(&mut out[..count * length]);
        }
        out.chunks_mut(pitch).take(count).for_each(|out| (self.map)(&mut out[..length]));
    }

    /// The words of whole values before the next cache line. Blocks that start there store whole lines.
    fn head(&self, out: &[u32]) -> usize {
        words_to_line(out) / self.width * self.width
    }

    /// As `Worker::runs`.
    pub fn runs(
        &mut self,
        mut states: &mut [u32],
        mut out: &mut [u32],
        pitch: usize,
        length: usize,
    ) {
        while !states.is_empty() {
            let (left, fitting) = (states.len() / self.state_words, TILE_WORDS / length);
            let (streams, piece) = if left >= LANES && self.supply.prefers_lanes(length) {
                ((fitting.min(left) / LANES).max(1) * LANES, TILE_WORDS / 2)
            } else {
                (fitting.clamp(1, left), self.supply.run_words())
            };
            let group = states.split_off_mut(..streams * self.state_words).expect("they are left");
            let aligns = length >= TILE_WORDS / 4 && (streams == 1 || pitch.is_multiple_of(LANES));
            let head = if aligns { self.head(out) } else { 0 };
            for piece in strips(0..length, piece, head) {
                let out = &mut out[piece.start..(streams - 1) * pitch + piece.end];
                self.supply.runs(group, out, pitch, piece.len());
                self.finish(out, pitch, piece.len(), streams);
            }
            let done = out.len().min(streams * pitch);
            out = &mut out[done..];
        }
    }

    /// As `Worker::rows`, for sixteen streams or more of a supply that makes rows.
    pub fn rows(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, count: usize) {
        let Self { state_words, width, .. } = *self;
        let all = states.len() / state_words;
        let aligns = all * width > 2 * STRIP_WORDS && pitch.is_multiple_of(LANES);
        let head = if aligns { self.head(out) / width } else { 0 };
        let strip = if all * width > 2 * STRIP_WORDS { STRIP_WORDS / width } else { all };
        // The height of a band repays the loading and storing of the states.
        let height =
            (TILE_WORDS / (strip * width) / 8 * 8).max(4 * state_words).min(TILE_WORDS / LANES);
        // The states of one part stay in the second-level cache from band to band.
        for part in strips(0..all, LANES * STRIP_WORDS, head) {
            for row in (0..count).step_by(height) {
                let rows = height.min(count - row);
                for streams in strips(part.clone(), strip, 0) {
                    let states =
                        &mut states[streams.start * state_words..streams.end * state_words];
                    let out = &mut out[row * pitch + streams.start * width..];
                    self.supply.rows(states, out, pitch, rows);
                    self.finish(out, pitch, streams.len() * width, rows);
                }
            }
        }
    }
}
