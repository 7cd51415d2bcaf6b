//! What one thread does: fills runs or rows of the output, a block that stays in the cache at a time.
//!
//! A *run* is consecutive values of one stream, and a *row* has one value from each of several
//! streams. A *panel* is some rows or runs that wait in the second-level cache.

use fearless_simd::Level;

use super::batches::Batcher;
use super::draws::{SMALL_STATE_WORDS, TILE_WORDS, strips};
use super::maps::{Mapper, STRIP_WORDS};
use super::supply::Supply;
use crate::arithmetic::simd::{Cells, LANES, Scratch, padded, prefetch_lines};
use crate::distributions::{DrawSource, Pending, Reads, Sampler, TunedMap};
use crate::generators::{Output, Stepper};
use crate::streams::Request;

/// The words in a panel.
const PANEL_WORDS: usize = 1 << 16;

/// Fewer streams than this leave so many lanes idle that it pays to cut each into segments.
const SEGMENTED_STREAMS: usize = 24;

/// Rows of interleaved output that are shared among threads at once.
pub(super) const BAND_ROWS: usize = 1024;

/// The fastest way to make a distribution's values.
#[derive(Clone)]
enum Method<'a> {
    /// Units are made first, and turned into values where they lie.
    Map(Supply<'a>, &'a dyn TunedMap),
    Batches(Box<Batcher<'a>>),
    /// One value at a time. Each is sure to take so many draws.
    Plain(&'a dyn Sampler, Box<Pending>, usize),
}

/// One generator and one distribution, with the fastest paths that they have in common. Each thread
/// works with a clone, which has scratch memory of its own.
#[derive(Clone)]
pub(super) struct Worker<'a> {
    pub stepper: &'a dyn Stepper,
    pub level: Level,
    /// The size of a state, in words.
    pub state_words: usize,
    /// The size of a value, in words.
    pub width: usize,
    /// The words of a row that belong to one stream.
    pub cell: usize,
    output: Output,
    method: Method<'a>,
    /// Runs that wait to be transposed.
    runs: Scratch,
    /// Rows that wait to be copied out.
    rows: Scratch,
}

impl<'a> Worker<'a> {
    pub fn new(
        stepper: &'a dyn Stepper,
        sampler: &'a dyn Sampler,
        request: &Request,
        level: Level,
    ) -> Self {
        let (width, output) = (request.shape.words(), request.output);
        let method = if let (Reads::Map(unit), Some(map)) = (request.shape.reads, sampler.tuned()) {
            Method::Map(Supply::new(stepper, unit, level), map)
        } else if let Some(batches) = sampler.batches(output) {
            Method::Batches(Box::new(Batcher::new(stepper, batches, width, level)))
        } else {
            Method::Plain(
                sampler,
                Box::new(Pending::new()),
                request.fixed_draws().unwrap_or(1) as usize,
            )
        };
        Self {
            stepper,
            level,
            state_words: stepper.state_words(),
            width,
            cell: request.group as usize * width,
            output,
            method,
            runs: Scratch::default(),
            rows: Scratch::default(),
        }
    }

    fn supply(&self) -> Option<&Supply<'a>> {
        match &self.method {
            Method::Map(supply, _) => Some(supply),
            Method::Batches(batcher) => Some(&batcher.supply),
            Method::Plain(..) => None,
        }
    }

    /// How many runs of this length are best made at once.
    pub fn side_by_side(&self, length: usize) -> usize {
        if self.supply().is_some_and(|supply| supply.prefers_lanes(length)) { LANES } else { 1 }
    }

    /// Gives each state a run of `length` words. The runs start `pitch` words apart in `out`.
    pub fn runs(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, length: usize) {
        let Self { stepper, level, state_words, width, output, .. } = *self;
        if length == 0 {
            return;
        }
        match &mut self.method {
            Method::Map(supply, map) => {
                let map = &|units: &mut [u32]| map.map(level, output, units);
                Mapper { map, state_words, width }.runs(supply, states, out, pitch, length);
            }
            Method::Batches(batcher) => batcher.runs(states, out, pitch, length / width),
            Method::Plain(sampler, pending, least_draws) => {
                let (level, needs_draws) = (Some(level), sampler.reads_draws(output));
                for (state, out) in states.chunks_mut(state_words).zip(out.chunks_mut(pitch)) {
                    let mut source = DrawSource {
                        stepper,
                        output,
                        state,
                        pending,
                        level,
                        ahead: 0,
                        needs_draws,
                    };
                    let values = out[..length].chunks_exact_mut(width);
                    for (later, value) in (0..values.len()).rev().zip(values) {
                        // Draws are made ahead only as far as the later values are sure to use them,
                        // so that the state ends exactly at the stream's position.
                        source.ahead = later.saturating_mul(*least_draws);
                        sampler.sample(&mut source, value);
                    }
                }
            }
        }
    }

    /// Gives each state a cell in each of `count` rows. The rows start `pitch` words apart in `out`.
    pub fn rows(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, count: usize) {
        let Self { level, state_words, width, cell, output, .. } = *self;
        let streams = states.len() / state_words;
        let Method::Map(supply, map) = &mut self.method else {
            return self.transposed_runs(states, out, pitch, count);
        };
        // A last group of lanes that is not full takes as long as one that is.
        let fills_lanes = streams.is_multiple_of(LANES) || streams > 4 * LANES;
        let keeps_lanes =
            fills_lanes || streams > LANES && supply.prefers_lanes(count.min(BAND_ROWS) | 1);
        let segments =
            !fills_lanes && streams < SEGMENTED_STREAMS && supply.prefers_lanes(BAND_ROWS);
        let Some(draws) = supply.in_rows(cell) else {
            return self.transposed_runs(states, out, pitch, count);
        };
        let mapper = Mapper { map: &|units| map.map(level, output, units), state_words, width };
        if segments
            && pitch == streams * cell
            && let Some(done) = mapper.segmented_rows(draws, &mut self.runs, states, out, count)
        {
            self.rows(states, &mut out[done * pitch..], pitch, count - done);
        } else if !keeps_lanes {
            self.transposed_runs(states, out, pitch, count);
        } else if state_words <= SMALL_STATE_WORDS || streams * cell <= 2 * STRIP_WORDS {
            mapper.rows(draws, states, out, pitch, count);
        } else {
            let mut rows = out.chunks_mut(pitch).take(count);
            for _ in 0..count.div_ceil(BAND_ROWS) {
                self.strip(states, &mut rows.by_ref().take(BAND_ROWS).collect::<Vec<_>>());
            }
        }
    }

    /// Makes [`Self::rows`] from a panel of runs.
    fn transposed_runs(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, count: usize) {
        let Self { level, state_words, cell, .. } = *self;
        let (all, mut panel) = (states.len() / state_words, std::mem::take(&mut self.runs));
        let strip = (STRIP_WORDS / cell / LANES * LANES).max(LANES);
        for streams in strips(0..all, strip, 0) {
            // Code along one stream needs long runs, and code across streams is content with a tile.
            let run = match self.supply() {
                Some(supply) if all >= LANES && supply.prefers_lanes(BAND_ROWS) => {
                    TILE_WORDS / LANES
                }
                Some(supply) if all < LANES && supply.prefers_lanes(BAND_ROWS) => {
                    supply.run_words()
                }
                _ => BAND_ROWS,
            };
            let run = run.min(2 * PANEL_WORDS / streams.len());
            let height = (run / cell / LANES * LANES).max(run / cell % LANES).max(1);
            let states = &mut states[streams.start * state_words..streams.end * state_words];
            for row in (0..count).step_by(height) {
                let columns = height.min(count - row);
                let length = columns * cell;
                let run = if length > 4 * LANES { padded(length) } else { length };
                let words = panel.take(streams.len() * run + LANES);
                let end = (row + columns - 1) * pitch + streams.end * cell;
                let out = &mut out[row * pitch + streams.start * cell..end];
                if pitch == streams.len() * cell
                    && length >= BAND_ROWS
                    && self.side_by_side(length) == 1
                {
                    // The output is fetched a little at a time while the runs are made.
                    for (stream, state) in states.chunks_mut(state_words).enumerate() {
                        prefetch_lines(out, stream * length, length / LANES);
                        self.runs(state, &mut words[stream * run..][..length], length, length);
                    }
                } else {
                    self.runs(states, &mut words[..streams.len() * run], run, length);
                }
                Cells { words, pitch: run, rows: streams.len(), columns, cell }
                    .transpose(level, out, pitch);
            }
        }
        self.runs = panel;
    }

    /// Gives each state a cell in each of these rows, by way of a panel.
    pub fn strip(&mut self, states: &mut [u32], rows: &mut [&mut [u32]]) {
        let Self { state_words, cell, .. } = *self;
        let mut panel = std::mem::take(&mut self.rows);
        let strip = (STRIP_WORDS / cell / LANES * LANES).max(1);
        for streams in strips(0..states.len() / state_words, strip, 0) {
            let (words, pitch) = (streams.len() * cell, padded(streams.len() * cell));
            let states = &mut states[streams.start * state_words..streams.end * state_words];
            let panel_words = PANEL_WORDS * if self.side_by_side(BAND_ROWS) > 1 { 1 } else { 2 };
            for rows in rows.chunks_mut((panel_words / words).max(1)) {
                let made = panel.take(pitch * rows.len());
                self.rows(states, made, pitch, rows.len());
                for (row, made) in rows.iter_mut().zip(made.chunks(pitch)) {
                    row[streams.start * cell..][..words].copy_from_slice(&made[..words]);
                }
            }
        }
        self.rows = panel;
    }
}
