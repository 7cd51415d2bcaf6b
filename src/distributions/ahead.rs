//! Values that are made ahead for a reader who takes one at a time, from draws that are pending.
//!
//! The draws stay where they are, so the values are only a view of them. Value i of a map belongs to
//! word i, and taking it moves the reader's place among the words. Any other values take an unknown
//! share of the draws. While the reader takes those, its place is [`HIDDEN`] plus the words of values
//! taken. No draw lies there, so a reader who wants one falls to a slow path that finds the true place.

use fearless_simd::Level;

use super::remembered::Remembered;
use super::sampler::Signature;
use super::{Batches, Passes, Reading, Reads, Sampler, Unit};
use crate::arithmetic::simd::{LANES, compact};
use crate::generators::Output;

/// A place beyond all pending draws.
pub(super) const HIDDEN: usize = 1 << 24;

/// How often a distribution must come before it is remembered, and then before values are made ahead.
const PATIENCE: usize = 16;

/// The most values that are made at once.
const MOST_VALUES: usize = 1024;

/// A map is worth making ahead while at most so many other words lie between its values.
const MOST_GAP: usize = 6;

/// How a distribution's values are made ahead.
#[derive(Debug, Clone)]
struct Method {
    level: Level,
    output: Output,
    /// What a value reads if nothing is rejected.
    reading: Reading,
    /// The words in a value.
    width: usize,
    is_map: bool,
}

impl Method {
    /// If the distribution has tuned code, and its units are the pending words or draws as they are.
    fn of(sampler: &dyn Sampler, level: Level, output: Output) -> Option<Self> {
        let shape = sampler.shape(output).ok()?;
        let (reading, is_map) = match (shape.reads, sampler.tuned()) {
            (Reads::Map(unit), Some(_)) => (Reading { unit, count: 1 }, true),
            _ => (sampler.batches(output)?.reading(output), false),
        };
        let fits = reading.unit == Unit::Word || output.good_bits() == 32;
        fits.then_some(Self { level, output, reading, width: shape.words(), is_map })
    }

    /// The words that each draw has among the units.
    fn words_per_draw(&self) -> usize {
        if self.reading.unit == Unit::U64 && self.output.is_whole() { 2 } else { 1 }
    }

    /// The units from this draw on.
    fn units<'a>(&self, first: usize, words: &'a [u32], draws: &'a [u64]) -> &'a [u32] {
        let units = match self.words_per_draw() {
            1 => &words[first..],
            _ => bytemuck::cast_slice(&draws[first..]),
        };
        &units[..units.len() - units.len() % self.reading.unit.words()]
    }

    /// Whether each value lies at the place of its words.
    fn is_in_place(&self) -> bool {
        self.is_map && self.words_per_draw() == 1
    }
}

#[derive(Debug, Clone)]
pub(super) struct ValuesAhead {
    sampler: Option<Remembered>,
    signature: Option<Signature>,
    /// Present if values of that distribution can be made ahead.
    method: Option<Method>,
    values: Vec<u32>,
    /// The reader's place at which the values start.
    start: usize,
    /// The draws that they were made from start and end here.
    first: usize,
    end: usize,
    passes: Passes,
    /// The values that the distribution has given in close succession, and where the last one ended.
    streak: usize,
    last: usize,
    /// The values that other distributions have given since this one last had none ready.
    others: usize,
}

impl ValuesAhead {
    pub const fn new() -> Self {
        Self {
            sampler: None,
            signature: None,
            method: None,
            values: Vec::new(),
            start: 0,
            first: 0,
            end: 0,
            passes: Passes::new(),
            streak: 0,
            last: 0,
            others: 0,
        }
    }

    /// Whether this is the distribution that it remembers.
    #[inline(always)]
    fn knows(&self, sampler: &dyn Sampler) -> bool {
        match sampler.signature() {
            None => self.sampler.as_ref().is_some_and(|known| sampler.is(known)),
            signature => signature == self.signature,
        }
    }

    /// Gives the value at the reader's place and moves that on, if there is one for this distribution.
    #[inline(always)]
    pub fn take(&self, sampler: &dyn Sampler, place: &mut usize, out: &mut [u32]) -> bool {
        if self.knows(sampler)
            && let at = place.wrapping_sub(self.start)
            && at.is_multiple_of(out.len())
            && let Some(value) = self.values.get(at..at.wrapping_add(out.len()))
        {
            out.copy_from_slice(value);
            *place += out.len();
            return true;
        }
        false
    }

    /// The first unused draw, for a reader at this place.
    pub fn position(&self, place: usize, words: &[u32], draws: &[u64]) -> usize {
        let (Some(taken), Some(method), Some(sampler)) = (
            place.checked_sub(HIDDEN),
            &self.method,
            self.sampler.as_ref().map(Remembered::sampler),
        ) else {
            return place;
        };
        if taken == self.values.len() {
            return self.end;
        }
        let used = match sampler.batches(method.output).filter(|_| !method.is_map) {
            None => taken,
            Some(Batches::Attempts(_)) => {
                self.passes.after(0, taken / method.width) * method.reading.words()
            }
            Some(Batches::Scan(scan)) => {
                let units = method.units(self.first, words, draws);
                scan.scan(method.level, method.output, units, &mut vec![0; taken]).0
            }
        };
        self.first + used / method.words_per_draw()
    }

    /// Forgets the values, for a reader who is now at this draw.
    pub fn drop_values(&mut self, place: usize) {
        if self.start == HIDDEN && place != self.end && !self.values.is_empty() {
            // Something else came between, so the next values may be wasted too.
            self.streak = 0;
        }
        self.values.clear();
        self.last = place;
    }

    /// Notes that a value of this distribution was not ready at this draw. Says whether it is the
    /// one that values are made for.
    pub fn note(
        &mut self,
        sampler: &dyn Sampler,
        level: Level,
        output: Output,
        place: usize,
    ) -> bool {
        let is_ready = place.wrapping_sub(self.start) < self.values.len();
        if !self.knows(sampler) {
            self.others += 1;
            if self.others < PATIENCE || is_ready {
                return false;
            }
            (self.sampler, self.method) =
                (Some(Remembered::new(sampler)), Method::of(sampler, level, output));
            (self.signature, self.streak) = (sampler.signature(), 0);
            self.values.clear();
        }
        self.others = 0;
        let Some(method) = &self.method else { return false };
        let gap = if method.is_in_place() { MOST_GAP } else { 0 };
        // Values that are ready but do not start here are out of step with the reader.
        let close = place.saturating_sub(self.last) <= gap && !is_ready;
        self.streak = if close { self.streak.saturating_add(1) } else { 0 };
        true
    }

    /// Notes the draw at which a value of the distribution ended.
    pub fn note_end(&mut self, place: usize) {
        self.last = place;
    }

    /// Makes as many values from the reader's place on as its streak warrants, and says whether
    /// there are any. The reader must then take the first.
    pub fn make(&mut self, place: &mut usize, words: &[u32], draws: &[u64]) -> bool {
        let (Some(method), Some(sampler), PATIENCE..) =
            (&self.method, self.sampler.as_ref().map(Remembered::sampler), self.streak)
        else {
            return false;
        };
        let Method { level, output, width, .. } = *method;
        let (units, reading) = (method.units(*place, words, draws), method.reading.words());
        let count = self.streak.min(MOST_VALUES).min(units.len() / reading) / LANES * LANES;
        if count == 0 {
            return false;
        }
        self.values.resize(count * width, 0);
        let used = match sampler.batches(output).filter(|_| !method.is_map) {
            None => {
                self.values.copy_from_slice(&units[..count * width]);
                sampler.tuned().expect("it is a tuned map").map(level, output, &mut self.values);
                count * width
            }
            Some(Batches::Attempts(attempts)) => {
                let (units, passes) = (&units[..count * reading], &mut self.passes);
                passes.attempt(attempts, level, output, units, &mut self.values, count);
                let kept = passes.settle(0..count, attempts.limit(), &mut 0);
                compact(level, &mut self.values, width, passes.bits());
                self.values.truncate(kept * width);
                if kept == 0 { 0 } else { passes.after(0, kept) * reading }
            }
            Some(Batches::Scan(scan)) => {
                let (used, filled) = scan.scan(level, output, units, &mut self.values);
                self.values.truncate(filled);
                used
            }
        };
        if self.values.is_empty() {
            return false;
        }
        (self.first, self.end) = (*place, *place + used / method.words_per_draw());
        (self.streak, self.last) = (self.streak.saturating_add(count), self.end);
        if !method.is_in_place() {
            *place = HIDDEN;
        }
        self.start = *place;
        true
    }
}
