//! Drives a distribution's [`Batches`] from a supply of units, for a group of streams at a time.
//!
//! A stream never makes a unit that it might not use. Each round gives it as many as its missing
//! values take if nothing more is rejected, so its state ends exactly at its position. While every
//! stream of the group misses several values, the rounds make their units side by side.

use fearless_simd::Level;

use super::supply::{Supply, TILE_WORDS};
use crate::arithmetic::simd::{LANES, Scratch, compact};
use crate::distributions::{Attempts, Batches, Passes, Scan};
use crate::generators::{Output, Stepper};

/// Fewer words than this from each stream are not worth gathering the states for.
const FEW_WORDS: usize = 4;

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
            units: Scratch::default(),
            values: Scratch::default(),
            passes: Passes::default(),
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
        let room = if streams == 1 { self.supply.run_words() } else { TILE_WORDS / streams };
        // A round takes at most this many words from a stream: a multiple of sixteen readings.
        let most = (room / self.reading).next_multiple_of(LANES).max(LANES) * self.reading;
        let first = if let Batches::Attempts(attempts) = self.batches
            && target.count * self.reading <= most
            && target.pitch == target.count * self.width
        {
            // Short runs are often finished in one round, with no need to keep count of each.
            let (length, all) = (target.count * self.reading, streams * target.count);
            let units = self.units.take(all.next_multiple_of(LANES) * self.reading);
            self.supply.runs(states, units, length, length);
            if self.attempt(attempts, all) {
                let words = all * self.width;
                return target.words[..words].copy_from_slice(self.values.take(words));
            }
            Some((attempts, length))
        } else {
            None
        };
        let share = first.map_or(0, |(_, length)| length);
        self.active.extend((0..streams).map(|stream| Progress {
            stream,
            missing: target.count,
            start: stream * share,
            share,
            ..Progress::default()
        }));
        if let Some((attempts, _)) = first {
            self.keep(attempts, target);
            self.active.retain(|progress| progress.missing > 0);
        }
        while !self.active.is_empty() {
            let words = self.draw(states, most);
            match self.batches {
                Batches::Attempts(attempts) => {
                    self.attempt(attempts, words / self.reading);
                    self.keep(attempts, target);
                }
                Batches::Scan(scan) => self.scan(scan, words, target),
            }
            self.active.retain(|progress| progress.missing > 0);
        }
    }

    /// Makes the units of one round, and returns the words that they take up. There is room before
    /// each stream's units for those that it holds.
    fn draw(&mut self, states: &mut [u32], most: usize) -> usize {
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
        let streams = self.active.len();
        let together = streams * self.state_words == states.len() && least >= FEW_WORDS;
        let margin = margin.next_multiple_of(LANES);
        if together {
            for progress in &mut self.active {
                (progress.start, progress.share) =
                    (progress.stream * (margin + least) + margin, least);
            }
            words = streams * (margin + least);
        }
        // Attempts are made sixteen at a time.
        let units = self.units.take(words + LANES * self.reading);
        if together {
            self.supply.runs(states, &mut units[margin..], margin + least, least);
        } else {
            for &Progress { stream, start, share, .. } in &self.active {
                let state = &mut states[stream * self.state_words..][..self.state_words];
                self.supply.run(state, &mut units[start..][..share]);
            }
        }
        words
    }

    /// Makes so many attempts from the units, and says whether every one of them stands.
    fn attempt(&mut self, attempts: &dyn Attempts, count: usize) -> bool {
        let padded = count.next_multiple_of(LANES);
        let (units, values) =
            (self.units.take(padded * self.reading), self.values.take(padded * self.width));
        self.passes.attempt(attempts, self.level, self.output, units, values, count)
    }

    /// Gives each stream the values of its attempts that stand.
    fn keep(&mut self, attempts: &dyn Attempts, target: &mut Target<'_>) {
        let (limit, mut end) = (attempts.limit(), 0);
        // From here on, a stream's share counts the values that it keeps.
        for progress in &mut self.active {
            let start = end;
            end += progress.share / self.reading;
            progress.share = self.passes.settle(start..end, limit, &mut progress.failures);
        }
        let values = self.values.take(end.next_multiple_of(LANES) * self.width);
        compact(self.level, values, self.width, self.passes.bits());
        let mut values = &*values;
        for progress in &mut self.active {
            let (own, rest) = values.split_at(progress.share * self.width);
            target.rest(progress)[..own.len()].copy_from_slice(own);
            (values, progress.missing) = (rest, progress.missing - progress.share);
        }
    }

    fn scan(&mut self, scan: &dyn Scan, words: usize, target: &mut Target<'_>) {
        let units = self.units.take(words);
        for progress in &mut self.active {
            let held = progress.held.len();
            let units = &mut units[progress.start - held..progress.start + progress.share];
            units[..held].copy_from_slice(&progress.held);
            let (used, filled) = scan.scan(self.level, self.output, units, target.rest(progress));
            progress.missing -= filled / self.width;
            progress.held.clear();
            progress.held.extend_from_slice(&units[used..]);
            assert!(
                progress.missing > 0 || used == units.len(),
                "no value reads less than it says"
            );
        }
    }
}
