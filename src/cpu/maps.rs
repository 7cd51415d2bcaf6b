//! Fills runs and rows for a distribution that maps each unit to one value.

use super::draws::{Draws, TILE_WORDS, segment_of, strips};
use super::supply::Supply;
use crate::arithmetic::simd::{Cells, LANES, Scratch, prefetch_lines, words_to_line};

/// How many words of a long row are written at once.
pub(super) const STRIP_WORDS: usize = 256;

/// Makes units where their values belong, and maps each block of them while it is in the cache.
pub(super) struct Mapper<'a> {
    pub map: &'a dyn Fn(&mut [u32]),
    pub state_words: usize,
    pub width: usize,
}

impl Mapper<'_> {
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
        &self,
        supply: &mut Supply<'_>,
        mut states: &mut [u32],
        mut out: &mut [u32],
        pitch: usize,
        length: usize,
    ) {
        while !states.is_empty() {
            let (left, fitting) = (states.len() / self.state_words, TILE_WORDS / length);
            let (streams, piece) = if left >= LANES && supply.prefers_lanes(length) {
                ((fitting.min(left) / LANES).max(1) * LANES, TILE_WORDS / 2)
            } else {
                (fitting.clamp(1, left), supply.run_words())
            };
            let group = states.split_off_mut(..streams * self.state_words).expect("they are left");
            let aligns = match streams {
                1 => length >= 2 * TILE_WORDS,
                _ => length >= TILE_WORDS / 4 && pitch.is_multiple_of(LANES),
            };
            let head = if aligns { self.head(out) } else { 0 };
            for piece in strips(0..length, piece, head) {
                let out = &mut out[piece.start..(streams - 1) * pitch + piece.end];
                supply.runs(group, out, pitch, piece.len());
                self.finish(out, pitch, piece.len(), streams);
            }
            let done = out.len().min(streams * pitch);
            out = &mut out[done..];
        }
    }

    /// As `Worker::rows`, for sixteen streams or more.
    pub fn rows(
        &self,
        draws: &mut Draws<'_>,
        states: &mut [u32],
        out: &mut [u32],
        pitch: usize,
        count: usize,
    ) {
        let Self { state_words, width, .. } = *self;
        let all = states.len() / state_words;
        let aligns = all * width > 2 * STRIP_WORDS && pitch.is_multiple_of(LANES);
        let head = if aligns { self.head(out) / width } else { 0 };
        let strip = if all * width > 2 * STRIP_WORDS { STRIP_WORDS / width } else { all };
        // The height of a band repays the loading and storing of the states.
        let height =
            (TILE_WORDS / (strip * width) / 8 * 8).max(4 * state_words).min(TILE_WORDS / LANES);
        let later = if strip == all { height * pitch } else { 4 * LANES };
        // The states of one part stay in the second-level cache from band to band.
        for part in strips(0..all, LANES * STRIP_WORDS, head) {
            for row in (0..count).step_by(height) {
                let rows = height.min(count - row);
                for streams in strips(part.clone(), strip, 0) {
                    let states =
                        &mut states[streams.start * state_words..streams.end * state_words];
                    let out = &mut out[row * pitch + streams.start * width..];
                    draws.rows(states, out, pitch, rows, later);
                    self.finish(out, pitch, streams.len() * width, rows);
                }
            }
        }
    }

    /// Fills most of `count` rows of a few streams, which lie one after another, and returns how many.
    /// It does nothing if they are too few to repay the jumps.
    ///
    /// Each stream is cut into sixteen segments, which fill the lanes. The streams' rows take turns
    /// in a tile, so each column of the tile is a stretch of the output.
    pub fn segmented_rows(
        &self,
        draws: &mut Draws<'_>,
        tile: &mut Scratch,
        states: &mut [u32],
        out: &mut [u32],
        count: usize,
    ) -> Option<usize> {
        let (state_words, cell, segment) = (self.state_words, self.width, segment_of(count));
        if (segment as u64) < draws.stepper.jump_cost()?.saturating_mul(4).max(4 * LANES as u64) {
            return None;
        }
        let (mut segments, group) = (draws.segments(states, segment)?, LANES * state_words);
        let (streams, line) = (states.len() / state_words, LANES * cell);
        let (pitch, height) =
            (segment * streams * cell, (8 * state_words).clamp(2 * LANES, TILE_WORDS / LANES));
        for row in (0..segment).step_by(height) {
            let (height, out) = (height.min(segment - row), &mut out[row * streams * cell..]);
            let words = tile.take(height * streams * line);
            for (stream, states) in segments.chunks_mut(group).enumerate() {
                for lane in 0..LANES {
                    prefetch_lines(
                        out,
                        lane * pitch + (streams + stream) * height * cell,
                        height * cell / LANES,
                    );
                }
                draws.rows(states, &mut words[stream * line..], streams * line, height, 0);
            }
            (self.map)(words);
            Cells { words, pitch: line, rows: height * streams, columns: LANES, cell }.transpose(
                draws.level,
                out,
                pitch,
            );
        }
        for (state, segments) in states.chunks_mut(state_words).zip(segments.chunks(group)) {
            state.copy_from_slice(&segments[group - state_words..]);
        }
        Some(LANES * segment)
    }
}
