//! Units in bulk, from one stream or from many: what tuned distributions turn into values.

use fearless_simd::{Level, dispatch};

use super::draws::{Draws, TILE_WORDS};
use crate::arithmetic::simd::{LANES, Scratch};
use crate::distributions::Unit;
use crate::generators::Stepper;

/// The most words of one stream that are made at once so that jumps pay.
const MOST_RUN_WORDS: usize = 1 << 18;

/// Makes one kind of unit from one generator. Lengths count words, of which a [`Unit::U64`] has two.
/// Every state moves on by exactly the draws in its units.
#[derive(Clone)]
pub(crate) struct Supply<'a> {
    draws: Draws<'a>,
    /// How many words are joined to make 32 bits of a unit.
    joined: usize,
    /// Words that wait to be joined.
    parts: Scratch,
}

impl<'a> Supply<'a> {
    pub fn new(stepper: &'a dyn Stepper, unit: Unit, level: Level) -> Self {
        let output = stepper.output();
        let draws = Draws::new(stepper, unit == Unit::U64 && output.is_whole(), level);
        let joined = if unit == Unit::Word { 1 } else { output.draws_per_u32() as usize };
        Self { draws, joined, parts: Scratch::default() }
    }

    /// Whether runs of this length are made sooner sixteen at a time than one by one.
    pub fn prefers_lanes(&self, length: usize) -> bool {
        self.draws.prefers_lanes(length.saturating_mul(self.joined))
    }

    /// How many words to ask of [`Self::run`] at once.
    pub fn run_words(&self) -> usize {
        let segment = self.draws.shortest_segment().unwrap_or(0);
        let words = segment.saturating_mul(4 * LANES).next_multiple_of(TILE_WORDS);
        let least = if self.prefers_lanes(TILE_WORDS) { 2 * TILE_WORDS } else { TILE_WORDS };
        if words > MOST_RUN_WORDS { least } else { words.max(least) }
    }

    /// What makes the units in rows, if SIMD code gives each stream just so many words of a row.
    pub(super) fn in_rows(&mut self, cell: usize) -> Option<&mut Draws<'a>> {
        let fits = self.joined == 1 && self.draws.cell == cell;
        (fits && self.draws.has_lanes()).then_some(&mut self.draws)
    }

    /// Fills `out` from one stream.
    pub fn run(&mut self, state: &mut [u32], out: &mut [u32]) {
        if self.joined == 1 {
            return self.draws.run(state, out);
        }
        for out in out.chunks_mut(self.run_words().div_ceil(self.joined)) {
            let parts = self.parts.take(out.len() * self.joined);
            self.draws.run(state, parts);
            join(&self.draws, parts, out);
        }
    }

    /// Gives each state a run of `length` words. The runs start `pitch` words apart in `out`.
    pub fn runs(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, length: usize) {
        let words = self.draws.state_words;
        if self.joined == 1 {
            return self.draws.runs(states, out, pitch, length);
        }
        for (states, out) in states.chunks_mut(LANES * words).zip(out.chunks_mut(LANES * pitch)) {
            for start in (0..length).step_by(TILE_WORDS / LANES) {
                let piece = (length - start).min(TILE_WORDS / LANES);
                let run = piece * self.joined;
                let parts = self.parts.take(states.len() / words * run);
                self.draws.runs(states, parts, run, run);
                for (parts, out) in parts.chunks(run).zip(out.chunks_mut(pitch)) {
                    join(&self.draws, parts, &mut out[start..][..piece]);
                }
            }
        }
    }

    /// Passes over so many words' worth of units in each stream.
    pub fn discard(&mut self, states: &mut [u32], length: usize) {
        if length == 0 {
            return;
        }
        let (group, length) = (LANES * self.draws.state_words, length * self.joined);
        let draws = length / self.draws.cell;
        let together = if self.draws.has_lanes() { states.len() / group * group } else { 0 };
        let (groups, rest) = states.split_at_mut(together);
        for states in groups.chunks_mut(group) {
            let pitch = LANES * self.draws.cell;
            self.draws.rows(states, self.parts.take(LANES * length), pitch, draws, 0);
        }
        for state in rest.chunks_mut(self.draws.state_words) {
            if draws < 8 * LANES {
                // The compiler drops the work on draws that nobody reads.
                self.draws.stepper.plain_skip(state, draws as u64);
            } else {
                self.draws.run(state, self.parts.take(length));
            }
        }
    }
}

/// Makes each word of `out` from the top bits of several words, as `DrawSource::u32` does.
fn join(draws: &Draws<'_>, parts: &[u32], out: &mut [u32]) {
    let output = draws.stepper.output();
    let bits = output.bits_per_draw();
    if output.draws_per_u32() == 2 {
        return dispatch!(draws.level, _ => for (word, [high, low]) in out.iter_mut().zip(parts.as_chunks().0) {
            *word = high & 0xFFFF_0000 | low >> 16;
        });
    }
    let top = u32::MAX << (32 - bits);
    for (word, parts) in out.iter_mut().zip(parts.chunks(output.draws_per_u32() as usize)) {
        *word = (0..).zip(parts).fold(0, |sum, (i, part)| sum | (part & top) >> (i * bits));
    }
}
