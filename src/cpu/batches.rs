//! Drives a distribution's [`Batches`] from a supply of units, for a group of streams at a time.
//!
//! A round gives each stream as many units as its missing values take if nothing more is rejected, so
//! none is wasted and its state ends exactly at its position. Those rounds get shorter and shorter.
//! So the last values may come from a *guess*: copies of the states make more units than seem
//! needed, and each state then passes over those that its values took.

use fearless_simd::{Level, dispatch};

use super::supply::{SMALL_STATE_WORDS, Supply, TILE_WORDS};
use crate::arithmetic::simd::{LANES, Scratch, compact};
use crate::distributions::{Attempts, Batches, Passes, Scan};
use crate::generators::{Output, Stepper};

/// Fewer words than this from each stream are not worth gathering the states for.
const FEW_WORDS: usize = 4;

/// From this many readings for each stream, a round that wastes none is better than a guess.
const MANY_READINGS: usize = 48;

/// How far one stream is.
#[derive(Clone, Default)]
struct Progress {
    /// Which stream of the group it is.
    stream: usize,
    /// The values that it still has to give.
    missing: usize,
    /// Where its units of this round start, and their words.
    start: usize,
    share: usize,
    /// The values that they gave, and the words of them that are spent.
    kept: usize,
    spent: usize,
    /// For [`Attempts`], how many have failed since its last value.
    failures: u32,
    /// For a [`Scan`], the units that start its next value.
    held: Vec<u32>,
}

/// The output of a group: `count` values from each stream, in runs `pitch` words apart.
struct Target<'a> {
    words: &'a mut [u32],
    pitch: usize,
    count: usize,
    width: usize,
}

impl Target<'_> {
    /// The part of a stream's run that is not filled yet.
    fn rest(&mut self, progress: &Progress) -> &mut [u32] {
        let start = progress.stream * self.pitch + (self.count - progress.missing) * self.width;
        &mut self.words[start..][..progress.missing * self.width]
    }
}

#[derive(Clone)]
pub(super) struct Batcher<'a> {
    pub supply: Supply<'a>,
    batches: Batches<'a>,
    level: Level,
    output: Output,
    state_words: usize,
    /// The words in a unit, in a reading and in a value.
    unit: usize,
    reading: usize,
    width: usize,
    /// The streams of the group that are not finished.
    active: Vec<Progress>,
    /// The words spent so far, and the values that they gave.
    tally: (usize, usize),
    copies: Scratch,
    units: Scratch,
    values: Scratch,
    passes: Passes,
}

impl<'a> Batcher<'a> {
    pub fn new(stepper: &'a dyn Stepper, batches: Batches<'a>, width: usize, level: Level) -> Self {
        let output = stepper.output();
        let reading = batches.reading(output);
        Self {
            supply: Supply::new(stepper, reading.unit, level),
            batches,
            level,
            output,
            state_words: stepper.state_words(),
            unit: reading.unit.words(),
            reading: reading.words(),
            width,
            active: Vec::new(),
            tally: (0, 0),
            copies: Scratch::default(),
            units: Scratch::default(),
            values: Scratch::default(),
            passes: Passes::new(),
        }
    }

    /// Gives each state a run of `count` values. The runs start `pitch` words apart in `out`.
    pub fn runs(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, count: usize) {
        let words = count.saturating_mul(self.reading);
        let fitting = (TILE_WORDS / words).clamp(1, TILE_WORDS / LANES);
        let together = self.supply.prefers_lanes(words) && states.len() >= LANES * self.state_words;
        let streams = if together { (fitting / LANES).max(1) * LANES } else { fitting };
        for (index, states) in states.chunks_mut(streams * self.state_words).enumerate() {
            let words = &mut out[index * streams * pitch..];
            let mut target = Target { words, pitch, count, width: self.width };
            if together && states.len() < LANES * self.state_words && fitting == 1 {
                self.runs(states, target.words, pitch, count);
            } else {
                self.group(states, &mut target);
            }
        }
    }

    fn group(&mut self, states: &mut [u32], target: &mut Target<'_>) {
        let streams = states.len() / self.state_words;
        let room = match self.batches {
            _ if streams == 1 => self.supply.run_words(),
            Batches::Attempts(_) => 2 * TILE_WORDS / streams,
            // A scan takes one stream at a time.
            Batches::Scan(_) => TILE_WORDS / 2,
        };
        // A round takes at most this many words from a stream: a multiple of sixteen readings.
        let most = (room / self.reading).next_multiple_of(LANES).max(LANES) * self.reading;
        let length = target.count.saturating_mul(self.reading);
        let fresh = |stream| Progress { stream, missing: target.count, ..Progress::default() };
        if let Batches::Attempts(attempts) = self.batches
            && length <= most
            && target.pitch == target.count * self.width
        {
            // Short runs are often finished in one round, with no need to keep count of each.
            let all = streams * target.count;
            let units = self.units.take(all.next_multiple_of(LANES) * self.reading);
            self.supply.runs(states, units, length, length);
            if self.attempt(attempts, all) {
                let words = all * self.width;
                return target.words[..words].copy_from_slice(self.values.take(words));
            }
            let drawn =
                |stream| Progress { start: stream * length, share: length, ..fresh(stream) };
            self.active.extend((0..streams).map(drawn));
            self.keep(attempts, target);
            self.finish_round();
        } else {
            self.active.extend((0..streams).map(fresh));
        }
        while !self.active.is_empty() {
            let (words, guessed) = self.draw(states, most);
            match self.batches {
                Batches::Attempts(attempts) => {
                    self.attempt(attempts, words / self.reading);
                    self.keep(attempts, target);
                }
                Batches::Scan(scan) => self.scan(scan, words, target),
            }
            for &Progress { stream, share, spent, .. } in &self.active {
                if guessed {
                    let state = &mut states[stream * self.state_words..][..self.state_words];
                    self.supply.discard(state, spent);
                } else {
                    assert_eq!(spent, share, "no value reads less than it says");
                }
            }
            self.finish_round();
        }
    }

    fn finish_round(&mut self) {
        self.active.retain_mut(|progress| {
            self.tally = (self.tally.0 + progress.spent, self.tally.1 + progress.kept);
            progress.missing -= progress.kept;
            progress.missing > 0
        });
        if self.tally.0 > 1 << 24 {
            self.tally = (self.tally.0 / 2, self.tally.1 / 2);
        }
    }

    /// Makes the units of one round. It returns the words that they take up, and whether they are a
    /// guess. There is room before each stream's units for those that it holds.
    fn draw(&mut self, states: &mut [u32], most: usize) -> (usize, bool) {
        let (mut least, mut margin, mut words) = (most, 0, 0);
        for progress in &mut self.active {
            let held = progress.held.len();
            let next = self.reading.saturating_sub(held).max(self.unit);
            let later = (progress.missing - 1).saturating_mul(self.reading);
            progress.share = next.saturating_add(later).min(most);
            progress.start = words + held;
            (least, margin) = (least.min(progress.share), margin.max(held));
            words += held + progress.share;
        }
        let everyone = self.active.len() * self.state_words == states.len();
        let guess = self.guess(most).filter(|_| !everyone || least < MANY_READINGS * self.reading);
        // Whole squares of words are made soonest.
        let squares = LANES * self.reading;
        let least = if least >= 2 * squares && self.active.len() > 1 {
            least / squares * squares
        } else {
            least
        };
        let Some(share) = guess.or((everyone && least >= FEW_WORDS).then_some(least)) else {
            // Attempts are made sixteen at a time.
            let units = self.units.take(words + squares);
            for &Progress { stream, start, share, .. } in &self.active {
                let state = &mut states[stream * self.state_words..][..self.state_words];
                self.supply.run(state, &mut units[start..][..share]);
            }
            return (words, false);
        };
        let margin = margin.next_multiple_of(LANES);
        for (index, progress) in self.active.iter_mut().enumerate() {
            (progress.start, progress.share) = (index * (margin + share) + margin, share);
        }
        let streams = self.active.len();
        let (states, streams) = if guess.is_none() {
            (states, streams)
        } else {
            // The lanes that are left over repeat some streams.
            let (size, lanes) = (self.state_words, streams.next_multiple_of(LANES));
            let copies = self.copies.take(lanes * size);
            for (copy, progress) in copies.chunks_mut(size).zip(self.active.iter().cycle()) {
                copy.copy_from_slice(&states[progress.stream * size..][..size]);
            }
            (copies, lanes)
        };
        let units = self.units.take(streams * (margin + share) + squares);
        self.supply.runs(states, &mut units[margin..], margin + share, share);
        (self.active.len() * (margin + share), guess.is_some())
    }

    /// How many words should finish nearly every stream, if a guess would save several rounds.
    fn guess(&self, most: usize) -> Option<usize> {
        let ((spent, kept), streams) = (self.tally, self.active.len());
        if streams < LANES / 4 || kept == 0 || self.state_words > SMALL_STATE_WORDS {
            return None;
        }
        let readings = spent as f32 / (kept * self.reading) as f32;
        let missing = self.active.iter().map(|progress| progress.missing as f32);
        let (all, longest) =
            missing.fold((0.0, 0f32), |(all, most), one| (all + one, most.max(one)));
        let failures = all / streams as f32 * (readings - 1.0);
        // The readings of n values have a negative binomial distribution, with this variance.
        let variance = longest * readings * (readings - 1.0).max(0.0);
        let guess = (longest * readings + 2.0 * variance.sqrt() + 1.0) as usize;
        let words = guess.min(most).next_multiple_of(LANES / 2) * self.reading;
        let pays = failures > 0.4 || matches!(self.batches, Batches::Scan(_));
        (pays
            && longest < (4 * MANY_READINGS) as f32
            && words <= most.max(TILE_WORDS / LANES)
            && self.supply.prefers_lanes(words))
        .then_some(words)
    }

    /// Makes so many attempts from the units, and says whether every one of them stands.
    fn attempt(&mut self, attempts: &dyn Attempts, count: usize) -> bool {
        let padded = count.next_multiple_of(LANES);
        let (units, values) =
            (self.units.take(padded * self.reading), self.values.take(padded * self.width));
        self.passes.attempt(attempts, self.level, self.output, units, values, count)
    }

    /// Gives each stream the values of its attempts that stand, or as many as it misses.
    fn keep(&mut self, attempts: &dyn Attempts, target: &mut Target<'_>) {
        let Self { level, reading, width, ref mut active, ref mut passes, .. } = *self;
        let limit = attempts.limit();
        let count = dispatch!(level, _ => settle(passes, active, reading, limit));
        let values = self.values.take(count.next_multiple_of(LANES) * width);
        compact(level, values, width, passes.bits());
        let mut values = &*values;
        for progress in active {
            let (own, rest) = values.split_at(progress.kept * width);
            progress.kept = progress.kept.min(progress.missing);
            let words = progress.kept * width;
            target.rest(progress)[..words].copy_from_slice(&own[..words]);
            values = rest;
        }
    }

    fn scan(&mut self, scan: &dyn Scan, words: usize, target: &mut Target<'_>) {
        let units = self.units.take(words);
        for progress in &mut self.active {
            let held = progress.held.len();
            let units = &mut units[progress.start - held..progress.start + progress.share];
            units[..held].copy_from_slice(&progress.held);
            let (used, filled) = scan.scan(self.level, self.output, units, target.rest(progress));
            progress.kept = filled / self.width;
            progress.held.clear();
            if progress.kept == progress.missing {
                progress.spent = used - held;
            } else {
                progress.spent = progress.share;
                progress.held.extend_from_slice(&units[used..]);
            }
        }
    }
}

/// Notes how many of each stream's attempts stand, and what it spends until it misses no value.
/// Returns the number of attempts.
#[inline(always)]
fn settle(passes: &mut Passes, active: &mut [Progress], reading: usize, limit: u32) -> usize {
    let mut end = 0;
    for progress in active {
        let start = end;
        end += (progress.share as u32 / reading as u32) as usize;
        progress.kept = passes.settle(start..end, limit, &mut progress.failures);
        progress.spent = if progress.kept < progress.missing {
            progress.share
        } else if progress.kept == end - start {
            progress.missing * reading
        } else {
            (passes.after(start, progress.missing) - start) * reading
        };
    }
    end
}
