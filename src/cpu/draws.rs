//! A generator's draws in bulk, as rows or as runs.
//!
//! SIMD code across streams makes rows, and code along one stream makes runs, so whichever does not
//! match what is asked for is transposed. That happens in registers, or in a *tile* of rows that
//! stays in the first-level cache.

use std::ops::Range;

use fearless_simd::Level;

use crate::arithmetic::halves;
use crate::arithmetic::simd::{Cells, LANES, Rows, Runs, Scratch, prefetch_lines};
use crate::generators::{Lanes, Stepper, Tuned, WideLanes};

/// The words that are worked on at once. Their 16 KiB stay in the first-level cache.
pub(super) const TILE_WORDS: usize = 4096;

/// States up to this size are cheap enough to load and store for every few rows.
pub(super) const SMALL_STATE_WORDS: usize = 8;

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

/// About a sixteenth of a length. It is an odd multiple of sixteen, so that segments of that length
/// fall in different sets of the cache.
pub(super) fn segment_of(length: usize) -> usize {
    (length / (LANES * LANES)).saturating_sub(1) / 2 * 2 * LANES + LANES
}

/// The words from the start of one slice to that of another, wrapping. It is only for prefetching.
fn words_between(from: &[u32], to: &[u32]) -> usize {
    to.as_ptr().addr().wrapping_sub(from.as_ptr().addr()) / 4
}

/// SIMD code that makes a word, or a whole draw, of each of sixteen streams.
#[derive(Clone, Copy)]
enum SideBySide<'a> {
    Words(&'a dyn Lanes),
    Draws(&'a dyn WideLanes),
}

/// The arguments of [`Rows`].
#[derive(Clone, Copy)]
struct Table {
    pitch: usize,
    count: usize,
    later: usize,
}

impl SideBySide<'_> {
    #[inline(always)]
    fn rows(self, level: Level, states: &mut [u32], out: &mut [u32], table: Table) {
        let Table { pitch, count, later } = table;
        match self {
            Self::Words(lanes) => {
                lanes.rows(level, states, Rows::new(out, pitch, count).before(later))
            }
            Self::Draws(lanes) => {
                lanes.draw_rows(level, states, Rows::new(out, pitch, count).before(later))
            }
        }
    }
}

/// Makes one cell from each draw: its word, or all its 64 bits.
#[derive(Clone)]
pub(super) struct Draws<'a> {
    pub stepper: &'a dyn Stepper,
    pub level: Level,
    pub state_words: usize,
    /// The words in a cell.
    pub cell: usize,
    lanes: Option<SideBySide<'a>>,
    /// Present if the cells are words, and there is tuned code for them.
    tuned: Option<&'a dyn Tuned>,
    tile: Scratch,
}

impl<'a> Draws<'a> {
    /// The cells are words, or with `whole` all 64 bits of each draw.
    pub fn new(stepper: &'a dyn Stepper, whole: bool, level: Level) -> Self {
        let (tuned, state_words) = (stepper.tuned(), stepper.state_words());
        let (cell, lanes, tuned) = if whole {
            (2, tuned.and_then(Tuned::wide_lanes).map(SideBySide::Draws), None)
        } else {
            (1, stepper.lanes().map(SideBySide::Words), tuned)
        };
        Self { stepper, level, state_words, cell, lanes, tuned, tile: Scratch::default() }
    }

    pub fn has_lanes(&self) -> bool {
        self.lanes.is_some()
    }

    /// Sixteen copies of each state, of which each is `draws` draws further on than the one before.
    pub fn segments(&self, states: &[u32], draws: usize) -> Option<Vec<u32>> {
        let (plan, words) = (self.stepper.plan_jump(&draws.into()).ok()?, self.state_words);
        let mut segments = Vec::with_capacity(LANES * states.len());
        for state in states.chunks(words) {
            segments.extend_from_slice(state);
            for _ in 1..LANES {
                let end = segments.len();
                segments.extend_from_within(end - words..);
                self.stepper.jump(&mut segments[end..], &plan);
            }
        }
        Some(segments)
    }

    /// Whether runs of this length are made sooner sixteen at a time than one by one.
    pub fn prefers_lanes(&self, length: usize) -> bool {
        self.lanes.is_some() && !self.tuned.is_some_and(|tuned| tuned.is_fast_along(length))
    }

    /// The words from which a segment repays its jump, if one stream needs segments to use SIMD.
    pub fn shortest_segment(&self) -> Option<usize> {
        let cost = self.prefers_lanes(usize::MAX).then(|| self.stepper.jump_cost())??;
        Some(2 * cost.min(1 << 20) as usize * self.cell)
    }

    /// Fills `out` from one stream.
    pub fn run(&mut self, state: &mut [u32], mut out: &mut [u32]) {
        let segment = segment_of(out.len());
        if segment > LANES
            && self.shortest_segment().is_some_and(|shortest| segment >= shortest)
            && let Some(mut states) = self.segments(state, segment / self.cell)
        {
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

    /// Gives each state a run of `length` words. The runs start `pitch` words apart in `out`.
    pub fn runs(&mut self, states: &mut [u32], out: &mut [u32], pitch: usize, length: usize) {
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
            lanes.rows(level, group, words, Table { pitch: LANES * cell, count: rows, later: 0 });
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
            && length >= 4 * LANES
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
            // A tile of very short runs holds several groups.
            let groups = if piece.len() < 2 * LANES {
                (TILE_WORDS / LANES / piece.len()).min(LANES)
            } else {
                1
            };
            let (rows, streams) = (piece.len() / cell, groups * LANES);
            let tile_pitch = (streams * cell) | if streams > LANES { LANES } else { 0 };
            let tile = self.tile.take(rows * tile_pitch);
            for (index, states) in states.chunks_mut(streams * state_words).enumerate() {
                let (out, mut columns) = (&mut out[index * streams * pitch + piece.start..], 0);
                for states in states.chunks_mut(group) {
                    // The next group's runs are fetched meanwhile, if they lie together.
                    let mut later = 0;
                    if pitch == piece.len() && groups == 1 {
                        later = words_between(tile, out).wrapping_add(LANES * pitch);
                    } else if pitch == piece.len() {
                        prefetch_lines(out, (streams + columns) * pitch, pitch);
                    }
                    let table = Table { pitch: tile_pitch, count: rows, later };
                    lanes.rows(level, states, &mut tile[columns * cell..], table);
                    columns += LANES;
                }
                Cells { words: tile, pitch: tile_pitch, rows, columns, cell }
                    .transpose(level, out, pitch);
            }
        }
    }

    /// Gives each of sixteen states or more a cell in each of `count` rows, with the lanes. The rows
    /// start `pitch` words apart in `out`, and the caller's next ones start `later` words on.
    pub fn rows(
        &mut self,
        states: &mut [u32],
        out: &mut [u32],
        pitch: usize,
        count: usize,
        later: usize,
    ) {
        let Self { level, state_words, cell, lanes, ref mut tile, .. } = *self;
        let (lanes, group) = (lanes.expect("the caller saw lanes"), LANES * state_words);
        let (last, rest) = (states.len() - group, states.len() % group);
        if rest > 0 {
            // The last sixteen streams overlap the whole groups, so they run on copies.
            let copies = tile.take(group);
            copies.copy_from_slice(&states[last..]);
            lanes.rows(
                level,
                copies,
                &mut out[last / state_words * cell..],
                Table { pitch, count, later },
            );
            states[last + group - rest..].copy_from_slice(&copies[group - rest..]);
        }
        for (index, states) in states.chunks_exact_mut(group).enumerate() {
            lanes.rows(
                level,
                states,
                &mut out[index * LANES * cell..],
                Table { pitch, count, later },
            );
        }
    }
}
