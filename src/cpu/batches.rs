//! Drives a distribution's [`Batches`] from a supply of units, for a group of streams at a time.
//!
//! A round gives each stream as many units as its missing values take if nothing more is rejected, so
//! none is wasted and its state ends exactly at its position. Those rounds get shorter and shorter.
//! So a round may add a *guess*: copies of the states make somewhat more units than seem needed, and
//! each state then passes over those that its values took.

use fearless_simd::{Level, dispatch};

use super::draws::{SMALL_STATE_WORDS, TILE_WORDS};
use super::supply::Supply;
use crate::arithmetic::simd::{LANES, Scratch, compact, prefetch_lines};
use crate::distributions::{Attempts, Batches, Passes, Scan};
use crate::generators::{Output, Stepper};

/// Fewer words than this from each stream are not worth gathering the states for.
const FEW_WORDS: usize = 4;

/// From this many attempts for each value, the rounds after the first are too many.
const MANY_ATTEMPTS: f32 = 1.15;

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
            && !self.rejects_much()
            && target.pitch == target.count * self.width
        {
            // Short runs are often finished in one round, with no need to keep count of each.
            let all = streams * target.count;
            let units = self.units.take(all.next_multiple_of(LANES) * self.reading);
            self.supply.runs(states, units, length, length);
            let words = &mut target.words[..all * self.width];
            if all.is_multiple_of(LANES) {
                let units = &units[..all * self.reading];
                if self.passes.attempt(attempts, self.level, self.output, units, words, all) {
                    return;
                }
                self.values.take(words.len()).copy_from_slice(words);
            } else {
                self.attempt(attempts, all);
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
            if streams > 1 {
                // The values go to many runs in turn, which the processor does not foresee.
                for progress in &self.active {
                    let lines = progress.missing.min(most / self.reading) * self.width / LANES;
                    prefetch_lines(target.rest(progress), 0, lines);
                }
            }
            let (words, sure) = self.draw(states, most);
            match self.batches {
                Batches::Attempts(attempts)
                    if streams == 1 && words.is_multiple_of(LANES * self.reading) =>
                {
                    self.attempt_in_place(attempts, target);
                }
                Batches::Attempts(attempts) => {
                    self.attempt(attempts, words / self.reading);
                    self.keep(attempts, target);
                }
                Batches::Scan(scan) => self.scan(scan, words, target),
            }
            match sure {
                Some(sure) => self.catch_up(states, sure),
                None => {
                    let exact = self.active.iter().all(|progress| progress.spent == progress.share);
                    assert!(exact, "no value reads less than it says");
                }
            }
            self.finish_round();
        }
    }

    /// Passes over what each stream spent of a guess, which started after its `sure` words.
    fn catch_up(&mut self, states: &mut [u32], mut sure: usize) {
        if self.active.len() * self.state_words == states.len() {
            let least = self.active.iter().map(|progress| progress.spent - sure).min();
            let together = least.unwrap_or(0);
            self.supply.discard(states, together);
            sure += together;
        }
        for &Progress { stream, spent, .. } in &self.active {
            let state = &mut states[stream * self.state_words..][..self.state_words];
            self.supply.discard(state, spent - sure);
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

    /// Makes the units of one round, and returns the words that they take up. If they end in a guess,
    /// it also returns the words before that. There is room before each stream's units for those
    /// that it holds.
    fn draw(&mut self, states: &mut [u32], most: usize) -> (usize, Option<usize>) {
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
        let (streams, size, squares) = (self.active.len(), self.state_words, LANES * self.reading);
        let guess = self.guess().filter(|&guess| guess <= 2 * most);
        // The words that every stream makes side by side. Whole squares of them are made soonest.
        let sure = match guess {
            _ if streams * size < states.len() => 0,
            None if least < 2 * squares || streams == 1 => least,
            _ => least / squares * squares,
        };
        if guess.is_none() && sure < FEW_WORDS {
            // Attempts are made sixteen at a time, so the slice is longer than the units.
            let units = self.units.take(words + squares);
            for &Progress { stream, start, share, .. } in &self.active {
                self.supply.run(&mut states[stream * size..][..size], &mut units[start..][..share]);
            }
            return (words, None);
        }
        let (share, margin) = (guess.unwrap_or(sure), margin.next_multiple_of(LANES));
        let pitch = margin + share;
        for (index, progress) in self.active.iter_mut().enumerate() {
            (progress.start, progress.share) = (index * pitch + margin, share);
        }
        // Lanes that would be left over repeat some of the streams.
        let pads =
            guess.is_some() && streams >= LANES / 4 && self.supply.prefers_lanes(share - sure);
        let lanes = if pads { streams.next_multiple_of(LANES) } else { streams };
        let units = &mut self.units.take(lanes * pitch + squares)[margin..];
        if sure > 0 {
            self.supply.runs(states, units, pitch, sure);
        }
        if share > sure {
            let copies = self.copies.take(lanes * size);
            for (copy, progress) in copies.chunks_mut(size).zip(self.active.iter().cycle()) {
                copy.copy_from_slice(&states[progress.stream * size..][..size]);
            }
            self.supply.runs(copies, &mut units[sure..], pitch, share - sure);
        }
        (streams * pitch, guess.map(|_| sure))
    }

    /// The readings for each value so far, on average.
    fn readings(&self) -> Option<f32> {
        let (spent, kept) = self.tally;
        (kept > 0).then(|| (spent as f32 / (kept * self.reading) as f32).max(1.0))
    }

    fn rejects_much(&self) -> bool {
        self.readings().is_some_and(|readings| readings > MANY_ATTEMPTS)
    }

    /// How many words should finish nearly every stream, if a guess would save time. Each round
    /// costs a scan a call for every stream, so for a scan it always does.
    fn guess(&self) -> Option<usize> {
        let pays = matches!(self.batches, Batches::Scan(_))
            || self.rejects_much() && self.active.len() >= LANES / 4;
        let readings = self.readings().filter(|_| pays && self.state_words <= SMALL_STATE_WORDS)?;
        let longest = self.active.iter().map(|progress| progress.missing).max()?;
        if longest > TILE_WORDS {
            return None;
        }
        // The readings of n values have a negative binomial distribution, with this variance.
        let variance = longest as f32 * readings * (readings - 1.0);
        let guess = (longest as f32 * readings + 2.5 * variance.sqrt()) as usize + 1;
        let step = if guess > LANES { LANES / self.reading.min(LANES) } else { 1 };
        Some(guess.next_multiple_of(step) * self.reading)
    }

    /// Makes so many attempts from the units.
    fn attempt(&mut self, attempts: &dyn Attempts, count: usize) {
        let padded = count.next_multiple_of(LANES);
        let (units, values) =
            (self.units.take(padded * self.reading), self.values.take(padded * self.width));
        self.passes.attempt(attempts, self.level, self.output, units, values, count);
    }

    /// Makes a round of one stream's attempts where their values belong. They are a multiple of sixteen.
    fn attempt_in_place(&mut self, attempts: &dyn Attempts, target: &mut Target<'_>) {
        let Self { level, output, reading, width, ref mut active, ref mut passes, .. } = *self;
        let (units, count) = (self.units.take(active[0].share), active[0].share / reading);
        let values = &mut target.rest(&active[0])[..count * width];
        passes.attempt(attempts, level, output, units, values, count);
        settle(level, passes, active, reading, attempts.limit());
        compact(level, values, width, passes.bits());
    }

    /// Gives each stream the values of its attempts that stand, or as many as it misses.
    fn keep(&mut self, attempts: &dyn Attempts, target: &mut Target<'_>) {
        let Self { level, reading, width, ref mut active, ref mut passes, .. } = *self;
        let count = settle(level, passes, active, reading, attempts.limit());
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
fn settle(
    level: Level,
    passes: &mut Passes,
    active: &mut [Progress],
    reading: usize,
    limit: u32,
) -> usize {
    // Most levels count bits in one instruction.
    dispatch!(level, _ => settle_each(passes, active, reading, limit))
}

#[inline(always)]
fn settle_each(passes: &mut Passes, active: &mut [Progress], reading: usize, limit: u32) -> usize {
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
