//! Units in bulk, from one stream or from many: what tuned distributions turn into values.
//!
//! SIMD code across streams makes rows, and code along one stream makes runs, so whichever does not
//! match what is asked for is transposed. That happens in registers, or in a *tile* of rows that
//! stays in the first-level cache.

use std::ops::Range;

use fearless_simd::{Level, dispatch};

use crate::arithmetic::halves;
use crate::arithmetic::simd::{Cells, LANES, Rows, Runs, Scratch};
use crate::distributions::Unit;
use crate::generators::{Lanes, Stepper, Tuned, WideLanes};

/// The words that are worked on at once. Their 16 KiB stay in the first-level cache.
pub(super) const TILE_WORDS: usize = 4096;

/// States up to this size are cheap enough to load and store for every few rows.
pub(super) const SMALL_STATE_WORDS: usize = 8;

/// The most words of one stream that are made at once so that jumps pay.
const MOST_RUN_WORDS: usize = 1 << 18;

/// Cuts a range into parts of `size`. If `head` is not zero, a first part of sixteen more than that
/// comes before them. The last part takes in a rest of fewer than sixteen, since SIMD code needs as many.
pub(super) fn strips(
    all: Range<usize>,
    size: usize,
    head: usize,
) -> impl Iterator<Item = Range<usize>> {
    let from = move |start: usize, size: usize| {
        let end = if start + size + size.min(LANES) > all.end { all.end } else { start + size };
        (start < end).then_some(start..end)
    };
    let first = from(all.start, if head > 0 { LANES + head } else { size });
    std::iter::successors(first, move |last| from(last.end, size))
}

/// SIMD code that makes a word, or a whole draw, of each of sixteen streams.
#[derive(Clone, Copy)]
enum SideBySide<'a> {
    Words(&'a dyn Lanes),
    Draws(&'a dyn WideLanes),
}

impl SideBySide<'_> {
    fn rows(self, level: Level, states: &mut [u32], out: &mut [u32], pitch: usize, count: usize) {
        match self {
            Self::Words(lanes) => lanes.rows(level, states, Rows::new(out, pitch, count)),
            Self::Draws(lanes) => lanes.draw_rows(level, states, Rows::new(out, pitch, count)),
        }
    }
}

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
        let (output, tuned) = (stepper.output(), stepper.tuned());
        let whole = unit == Unit::U64 && output.is_whole();
        let lanes = if whole {
            tuned.and_then(|tuned| tuned.wide_lanes()).map(SideBySide::Draws)
        } else {
            stepper.lanes().map(SideBySide::Words)
        };
        let draws = Draws {
            stepper,
            level,
            state_words: stepper.state_words(),
            cell: if whole { 2 } else { 1 },
            lanes,
            tuned: tuned.filter(|_| !whole),
            tile: Scratch::default(),
        };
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

    /// Whether [`Self::rows`] can give each stream so many words of a row.
    pub fn makes_rows(&self, cell: usize) -> bool {
        self.draws.lanes.is_some() && self.joined == 1 && self.draws.cell == cell
    }

    /// Fills `out` from one stream.
    pub fn run(&mut self, state: &mut [u32], out: &mut [u32]) {
        if self.joined == 1 {
            return self.draws.run(state, out);
        }
        for out in out.chunks_mut(self.run_words().div_ceil(self.joined)) {
            let parts = self.parts.take(out.len() * self.joined);
            self.draws.run(state, parts);
            self.draws.join(parts, out);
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
                    self.draws.join(parts, &mut out[start..][..piece]);
                }
            }
        }
    }

    /// Passes over so many words' worth of units in each stream.
    pub fn discard(&mut self, states: &mut [u32], length: usize) {
        let (words, length) = (self.draws.state_words, length * self.joined);
        if states.len() == words && length < 8 * LANES || length == 0 {
            // The compiler drops the work on draws that nobody reads.
            return self.draws.stepper.plain_skip(states, (length / self.draws.cell) as u64);
        }
        for states in states.chunks_mut(LANES * words) {
            let parts = self.parts.take(states.len() / words * length);
            self.draws.runs(states, parts, length, length);
        }
    }

    /// Gives each of sixteen states or more a cell in each of `count` rows, where
    /// [`Self::makes_rows`] allows it. The rows start `pitch` words apart in `out`.
    pub fn rows(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, count: usize) {
        let Draws { level, state_words, cell, lanes, ref mut tile, .. } = self.draws;
        let (lanes, group) = (lanes.expect("the supply makes rows"), LANES * state_words);
        let (last, rest) = (states.len() - group, states.len() % group);
        if rest > 0 {
            // The last sixteen streams overlap the whole groups, so they run on copies.
            let copies = tile.take(group);
            copies.copy_from_slice(&states[last..]);
            lanes.rows(level, copies, &mut out[last / state_words * cell..], pitch, count);
            states[last + group - rest..].copy_from_slice(&copies[group - rest..]);
        }
        for (index, states) in states.chunks_exact_mut(group).enumerate() {
            lanes.rows(level, states, &mut out[index * LANES * cell..], pitch, count);
        }
    }
}

/// Makes one cell from each draw: its word, or all its 64 bits.
#[derive(Clone)]
struct Draws<'a> {
    stepper: &'a dyn Stepper,
    level: Level,
    state_words: usize,
    /// The words in a cell.
    cell: usize,
    lanes: Option<SideBySide<'a>>,
    /// Present if the cells are words, and there is tuned code for them.
    tuned: Option<&'a dyn Tuned>,
    tile: Scratch,
}

impl Draws<'_> {
    fn prefers_lanes(&self, length: usize) -> bool {
        self.lanes.is_some() && !self.tuned.is_some_and(|tuned| tuned.is_fast_along(length))
    }

    /// The words from which a segment repays its jump, if one stream needs segments to use SIMD.
    fn shortest_segment(&self) -> Option<usize> {
        let cost = self.prefers_lanes(usize::MAX).then(|| self.stepper.jump_cost())??;
        Some(2 * cost.min(1 << 20) as usize * self.cell)
    }

    fn run(&mut self, state: &mut [u32], mut out: &mut [u32]) {
        // An odd number of cache lines keeps the segments in different sets of the cache.
        let segment = (out.len() / (LANES * LANES)).saturating_sub(1) / 2 * 2 * LANES + LANES;
        if segment > LANES
            && self.shortest_segment().is_some_and(|shortest| segment >= shortest)
            && let Ok(plan) = self.stepper.plan_jump(&(segment / self.cell).into())
        {
            let mut states = Vec::with_capacity(LANES * state.len());
            states.extend_from_slice(state);
            for _ in 1..LANES {
                self.stepper.jump(state, &plan);
                states.extend_from_slice(state);
            }
            self.runs(&mut states, &mut out[..LANES * segment], segment, segment);
            state.copy_from_slice(&states[(LANES - 1) * state.len()..]);
            out = &mut out[LANES * segment..];
        }
        if self.cell == 1 {
            self.stepper.words(self.level, state, out);
        } else if let Ok(draws) = bytemuck::try_cast_slice_mut(out) {
            self.stepper.draws(state, draws);
        } else {
            for pairs in out.as_chunks_mut().0.chunks_mut(256) {
                let draws = &mut [0; 256][..pairs.len()];
                self.stepper.draws(state, draws);
                pairs.iter_mut().zip(draws).for_each(|(pair, draw)| *pair = halves(*draw));
            }
        }
    }

    fn runs(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, length: usize) {
        let (words, mut together) = (self.state_words, 0);
        if let Some(lanes) = self.lanes.filter(|_| self.prefers_lanes(length)) {
            let streams = states.len() / words;
            together = streams / LANES * LANES;
            if together > 0 {
                let out = &mut out[..(together - 1) * pitch + length];
                self.side_by_side(lanes, &mut states[..together * words], out, pitch, length);
            }
            if self.pads(streams - together, length) {
                let out = &mut out[together * pitch..(streams - 1) * pitch + length];
                return self.padded(lanes, &mut states[together * words..], out, pitch, length);
            }
        }
        for (stream, state) in states.chunks_mut(words).enumerate().skip(together) {
            self.run(state, &mut out[stream * pitch..][..length]);
        }
    }

    /// Whether fewer than sixteen runs are made sooner with some lanes idle than one by one.
    fn pads(&self, streams: usize, length: usize) -> bool {
        streams >= LANES / 4
            && length >= 2 * LANES
            && self.state_words <= SMALL_STATE_WORDS
            && self.prefers_lanes(usize::MAX)
            && self.shortest_segment().is_none_or(|segment| length < 2 * LANES * segment)
    }

    /// Fills the runs of fewer than sixteen streams. The other lanes repeat the first of them.
    fn padded(
        &mut self,
        lanes: SideBySide<'_>,
        states: &mut [u32],
        out: &mut [u32],
        pitch: usize,
        length: usize,
    ) {
        let Self { level, state_words, cell, .. } = *self;
        let group = &mut [0; LANES * SMALL_STATE_WORDS][..LANES * state_words];
        group.chunks_mut(state_words).for_each(|lane| lane.copy_from_slice(&states[..state_words]));
        group[..states.len()].copy_from_slice(states);
        for piece in strips(0..length, TILE_WORDS / LANES, 0) {
            let (rows, words) = (piece.len() / cell, self.tile.take(LANES * piece.len()));
            lanes.rows(level, group, words, LANES * cell, rows);
            let columns = states.len() / state_words;
            Cells { words, pitch: LANES * cell, rows, columns, cell }.transpose(
                level,
                &mut out[piece.start..],
                pitch,
            );
        }
        states.copy_from_slice(&group[..states.len()]);
    }

    /// Fills the runs of whole groups of sixteen streams. `out` ends with the last run.
    fn side_by_side(
        &mut self,
        lanes: SideBySide<'_>,
        states: &mut [u32],
        out: &mut [u32],
        pitch: usize,
        length: usize,
    ) {
        let Self { level, state_words, cell, .. } = *self;
        let (group, mut done) = (LANES * state_words, 0);
        if let SideBySide::Words(lanes) = lanes
            && let Some(lanes) = lanes.transposing()
            && (length.is_multiple_of(LANES) || length > 4 * LANES)
        {
            // What is left is nothing, or enough for a whole square.
            done = if length.is_multiple_of(LANES) { length } else { (length / LANES - 1) * LANES };
            for (states, out) in states.chunks_mut(group).zip(out.chunks_mut(LANES * pitch)) {
                lanes.runs(level, states, Runs::new(out, pitch, done));
            }
        }
        if let SideBySide::Draws(lanes) = lanes
            && length >= LANES
        {
            done = length / LANES * LANES;
            for (states, out) in states.chunks_mut(group).zip(out.chunks_mut(LANES * pitch)) {
                lanes.draw_runs(level, states, out, pitch, done);
            }
        }
        for piece in strips(done..length, TILE_WORDS / LANES, 0) {
            // A tile of short runs holds several groups.
            let (rows, streams) =
                (piece.len() / cell, (TILE_WORDS / LANES / piece.len()).clamp(1, LANES) * LANES);
            let tile_pitch = (streams * cell) | if streams > LANES { LANES } else { 0 };
            let tile = self.tile.take(rows * tile_pitch);
            for (index, states) in states.chunks_mut(streams * state_words).enumerate() {
                let mut columns = 0;
                for states in states.chunks_mut(group) {
                    lanes.rows(level, states, &mut tile[columns * cell..], tile_pitch, rows);
                    columns += LANES;
                }
                let out = &mut out[index * streams * pitch + piece.start..];
                Cells { words: tile, pitch: tile_pitch, rows, columns, cell }
                    .transpose(level, out, pitch);
            }
        }
    }

    /// Makes each word of `out` from the top bits of several words, as `DrawSource::u32` does.
    fn join(&self, parts: &[u32], out: &mut [u32]) {
        let output = self.stepper.output();
        let bits = output.bits_per_draw();
        if output.draws_per_u32() == 2 {
            return dispatch!(self.level, _ => for (word, [high, low]) in out.iter_mut().zip(parts.as_chunks().0) {
                *word = high & 0xFFFF_0000 | low >> 16;
            });
        }
        let top = u32::MAX << (32 - bits);
        for (word, parts) in out.iter_mut().zip(parts.chunks(output.draws_per_u32() as usize)) {
            *word = (0..).zip(parts).fold(0, |sum, (i, part)| sum | (part & top) >> (i * bits));
        }
    }
}
