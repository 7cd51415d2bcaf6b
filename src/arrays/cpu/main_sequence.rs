//! The first draws of many elements at once.

use std::ops::Range;

use fearless_simd::Level;

use crate::arithmetic::simd::{LANES, Scratch};
use crate::arrays::draws::{Draws, STATE_WORDS};
use crate::arrays::walk::Walk;
use crate::cpu::Supply;
use crate::distributions::Unit;

/// The draws of a batch, which stay in the first-level cache. Sixteen chunks have as many.
const BATCH_DRAWS: u32 = 4096;

/// The chunks that are opened at once in a long run, so that their seeding uses SIMD too.
const OPENED: u64 = 128;

pub(super) struct MainSequence<'a> {
    draws: Draws<'a>,
    level: Level,
    supply: Supply<'a>,
    /// The chunks whose states wait at the end of `states`, unused.
    opened: Range<u64>,
    states: Scratch,
}

impl<'a> MainSequence<'a> {
    pub fn new(draws: Draws<'a>, level: Level) -> Self {
        let supply = Supply::new(draws.generator, Unit::Word, level);
        Self { draws, level, supply, opened: 0..0, states: Scratch::default() }
    }

    /// The elements in a batch: a power of two, and at least sixteen. Long elements get up to
    /// four times the draws, so that their retries still fill vectors.
    pub fn batch(&self) -> usize {
        let fitting = (BATCH_DRAWS / self.draws.first.next_power_of_two()) as usize;
        fitting.max((4 * fitting).min(512)).max(LANES)
    }

    /// Fills `out` with the first draws of the elements from offset `first` on.
    pub fn fill(&mut self, walk: &Walk, first: u64, mut out: &mut [u32]) {
        let each = self.draws.first as usize;
        for run in walk.runs(first, out.len() / each) {
            let now;
            (now, out) = out.split_at_mut(run.len * each);
            if run.stride == 1 {
                self.consecutive(run.first, now);
            } else {
                for (step, now) in (0..).zip(now.chunks_mut(each)) {
                    self.in_one_stream(run.first + step * run.stride, now);
                }
            }
        }
    }

    fn in_one_stream(&self, index: u64, out: &mut [u32]) {
        let generator: &dyn crate::generators::Stepper = self.draws.generator;
        let state = &mut [0; STATE_WORDS][..generator.state_words()];
        self.draws.open_main(index, state);
        generator.words(self.level, state, out);
    }

    /// The first draws of the elements from this index on.
    fn consecutive(&mut self, mut index: u64, mut out: &mut [u32]) {
        let Some(bits) = self.draws.chunk_bits() else { return self.in_one_stream(index, out) };
        let each = self.draws.first as usize;
        while !out.is_empty() {
            let (before, length) = ((index % (1 << bits)) as usize * each, each << bits);
            let (abreast, now) = (before == 0 && out.len() >= LANES * length, out.len());
            let now = if abreast { LANES * length } else { now.min(length - before) };
            let (now, rest) = out.split_at_mut(now);
            if abreast {
                self.sixteen_chunks(index >> bits, now);
            } else {
                self.in_one_stream(index, now);
            }
            (index, out) = (index + (now.len() / each) as u64, rest);
        }
    }

    fn sixteen_chunks(&mut self, first: u64, out: &mut [u32]) {
        let (generator, lanes) = (self.draws.generator, LANES as u64);
        let words = generator.state_words();
        let states = self.states.take(OPENED as usize * words);
        if self.opened.is_empty() || self.opened.start != first {
            states.fill(0);
            let (level, identity) = (self.level, self.draws.chunk(first));
            if !generator.tuned().is_some_and(|tuned| tuned.open_in_turn(level, identity, states)) {
                for (chunk, state) in (first..).zip(states.chunks_mut(words)) {
                    generator.open(self.draws.chunk(chunk), state);
                }
            }
            self.opened = first..first + OPENED;
        }
        let used = OPENED - (self.opened.end - first);
        let (states, length) =
            (&mut states[used as usize * words..][..LANES * words], out.len() / LANES);
        self.supply.runs(states, out, length, length);
        self.opened.start += lanes;
    }
}
