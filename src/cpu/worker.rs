//! What one thread does: fills whole rows or columns of the output.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use crate::arithmetic::simd::{LANES, Row, transpose};
use crate::distributions::{Pending, Sampler, Source};
use crate::generators::Stepper;
use crate::generators::algorithm::Lanes;
use crate::streams::Request;

/// Rows in a tile. Its 16 KiB stay in the first-level cache between generating and storing.
const TILE_ROWS: usize = 256;

/// The size of a panel of interleaved output: 256 KiB, which stay in the second-level cache.
const PANEL_WORDS: usize = 512;
const PANEL_ROWS: usize = 128;

#[repr(align(64))]
struct Tile([Row; TILE_ROWS]);

impl Tile {
    fn new() -> Self {
        Self([[0; LANES]; TILE_ROWS])
    }
}

pub(super) struct Worker<'a> {
    pub algorithm: &'a dyn Stepper,
    sampler: &'a dyn Sampler,
    level: Level,
    /// The size of a state, in words.
    pub state_words: usize,
    /// The size of a value, in words.
    pub width: usize,
    /// The values are a map of the generator's words, so tuned code makes them.
    maps: bool,
    /// The draws that a value is sure to take.
    least_draws: usize,
    pub lanes: Option<&'a dyn Lanes>,
}

impl<'a> Worker<'a> {
    pub fn new(
        algorithm: &'a dyn Stepper,
        sampler: &'a dyn Sampler,
        request: &Request,
        level: Level,
    ) -> Self {
        let maps = request.shape.maps_words(request.output);
        Self {
            algorithm,
            sampler,
            level,
            state_words: algorithm.state_words(),
            width: request.shape.words(),
            maps,
            least_draws: request.fixed_draws().unwrap_or(1) as usize,
            lanes: algorithm.lanes().filter(|_| maps),
        }
    }

    /// Fills equal, consecutive runs of `out`, one from each state.
    pub fn runs(&self, states: &mut [u32], out: &mut [u32]) {
        let run = out.len() / (states.len() / self.state_words);
        let mut tile = None;
        let groups = states.chunks_mut(LANES * self.state_words).zip(out.chunks_mut(LANES * run));
        for (states, out) in groups {
            match self.lanes.filter(|_| out.len() == LANES * run) {
                Some(lanes) => {
                    let tile = tile.get_or_insert_with(Tile::new);
                    self.runs_side_by_side(lanes, states, tile, out);
                }
                None => (states.chunks_mut(self.state_words).zip(out.chunks_mut(run)))
                    .for_each(|(state, out)| self.run(state, out)),
            }
        }
    }

    fn runs_side_by_side(
        &self,
        lanes: &dyn Lanes,
        states: &mut [u32],
        tile: &mut Tile,
        out: &mut [u32],
    ) {
        let run = out.len() / LANES;
        // A short first tile puts the stores of the others on whole cache lines.
        let aligns = run.is_multiple_of(LANES) && run > TILE_ROWS;
        let head = if aligns {
            (out.as_ptr().addr().wrapping_neg() % 64 / 4) / self.width * self.width
        } else {
            0
        };
        let tiles = (head..run).step_by(TILE_ROWS).map(|start| (start, TILE_ROWS.min(run - start)));
        for (start, length) in [(0, head)].into_iter().filter(|_| head > 0).chain(tiles) {
            let rows = &mut tile.0[..length];
            lanes.rows(self.level, states, rows);
            if self.width == 1 {
                self.sampler.map(self.level, rows.as_flattened_mut());
            }
            dispatch!(self.level, simd => rows_to_runs(simd, rows, &mut out[start..], run));
            if self.width == 2 {
                for out in out.chunks_mut(run) {
                    self.sampler.map(self.level, &mut out[start..][..rows.len()]);
                }
            }
        }
    }

    /// Fills `out` from one stream.
    pub fn run(&self, state: &mut [u32], out: &mut [u32]) {
        if self.maps {
            for chunk in out.chunks_mut(LANES * TILE_ROWS) {
                self.algorithm.words(self.level, state, chunk);
                self.sampler.map(self.level, chunk);
            }
            return;
        }
        let output = self.algorithm.output();
        let mut source = Source {
            algorithm: self.algorithm,
            output,
            state,
            pending: &mut Pending::new(),
            level: Some(self.level),
            ahead: 0,
            needs_draws: self.sampler.reads_draws(output),
        };
        let mut left = out.len() / self.width;
        for value in out.chunks_exact_mut(self.width) {
            // A refill in the middle of this value can count only on the values after it.
            left -= 1;
            source.ahead = left * self.least_draws;
            self.sampler.sample(&mut source, value);
        }
    }

    /// Fills rows in which the states take turns, each with `cell` words.
    pub fn columns(&self, states: &mut [u32], rows: &mut [&mut [u32]], cell: usize) {
        let (mut tile, mut scratch) = (Tile::new(), Vec::new());
        let streams = PANEL_WORDS / cell / LANES * LANES;
        if streams == 0 || rows[0].len() < PANEL_WORDS || rows.len() <= LANES {
            return self.narrow_columns(states, rows, cell, &mut tile, &mut scratch);
        }
        // Long rows are far apart, and a tile would touch a new page with every store. So tiles go
        // to a panel in the cache, and that goes out in long runs.
        let pitch = PANEL_WORDS + LANES;
        let mut panel = vec![0; pitch * rows.len().min(PANEL_ROWS) + LANES];
        let aligned = panel.as_ptr().addr().wrapping_neg() % 64 / 4;
        let mut panel: Vec<&mut [u32]> = panel[aligned..].chunks_exact_mut(pitch).collect();
        for (index, states) in states.chunks_mut(streams * self.state_words).enumerate() {
            let (start, words) = (index * streams * cell, states.len() / self.state_words * cell);
            for rows in rows.chunks_mut(PANEL_ROWS) {
                self.narrow_columns(
                    states,
                    &mut panel[..rows.len()],
                    cell,
                    &mut tile,
                    &mut scratch,
                );
                for (row, made) in rows.iter_mut().zip(&panel) {
                    row[start..][..words].copy_from_slice(&made[..words]);
                }
            }
        }
    }

    fn narrow_columns(
        &self,
        states: &mut [u32],
        rows: &mut [&mut [u32]],
        cell: usize,
        tile: &mut Tile,
        scratch: &mut Vec<u32>,
    ) {
        for (index, states) in states.chunks_mut(LANES * self.state_words).enumerate() {
            let (start, streams) = (index * LANES * cell, states.len() / self.state_words);
            for rows in rows.chunks_mut(TILE_ROWS) {
                let tile = &mut tile.0[..rows.len()];
                let side_by_side = streams == LANES && cell == 1;
                if let Some(lanes) = self.lanes.filter(|_| side_by_side) {
                    lanes.rows(self.level, states, tile);
                    self.sampler.map(self.level, tile.as_flattened_mut());
                } else {
                    scratch.resize(streams * rows.len() * cell, 0);
                    self.runs(states, scratch);
                    if !side_by_side {
                        deal(scratch, rows, start, cell);
                        continue;
                    }
                    dispatch!(self.level, simd => runs_to_rows(simd, scratch, tile));
                }
                dispatch!(self.level, _ => for (row, words) in rows.iter_mut().zip(&*tile) {
                    row[start..][..LANES].copy_from_slice(words);
                });
            }
        }
    }
}

/// Copies consecutive runs into columns of `cell` words, from word `start` of each row.
fn deal(runs: &[u32], rows: &mut [&mut [u32]], start: usize, cell: usize) {
    for (stream, run) in runs.chunks(rows.len() * cell).enumerate() {
        let at = start + stream * cell;
        for (row, words) in rows.iter_mut().zip(run.chunks_exact(cell)) {
            match words {
                [word] => row[at] = *word,
                [low, high] => row[at..][..2].copy_from_slice(&[*low, *high]),
                _ => row[at..][..cell].copy_from_slice(words),
            }
        }
    }
}

/// Writes lane l of the rows to `out`, from word `l * run` on.
#[inline(always)]
fn rows_to_runs<S: Simd>(simd: S, rows: &[Row], out: &mut [u32], run: usize) {
    let (squares, rest) = rows.as_chunks::<LANES>();
    for (index, square) in squares.iter().enumerate() {
        let mut vectors = [u32x16::splat(simd, 0); LANES];
        for lane in 0..LANES {
            vectors[lane] = u32x16::from_slice(simd, &square[lane]);
        }
        let vectors = transpose(vectors);
        for lane in 0..LANES {
            vectors[lane].store_slice(&mut out[lane * run + index * LANES..][..LANES]);
        }
    }
    for (index, row) in (squares.len() * LANES..).zip(rest) {
        for (lane, &word) in row.iter().enumerate() {
            out[lane * run + index] = word;
        }
    }
}

/// Makes rows of sixteen consecutive runs, each as long as there are rows.
#[inline(always)]
fn runs_to_rows<S: Simd>(simd: S, runs: &[u32], rows: &mut [Row]) {
    let run = rows.len();
    let (squares, rest) = rows.as_chunks_mut::<LANES>();
    for (index, square) in squares.iter_mut().enumerate() {
        let mut vectors = [u32x16::splat(simd, 0); LANES];
        for lane in 0..LANES {
            vectors[lane] = u32x16::from_slice(simd, &runs[lane * run + index * LANES..][..LANES]);
        }
        let vectors = transpose(vectors);
        for lane in 0..LANES {
            vectors[lane].store_slice(&mut square[lane]);
        }
    }
    for (index, row) in (squares.len() * LANES..).zip(rest) {
        for (lane, word) in row.iter_mut().enumerate() {
            *word = runs[lane * run + index];
        }
    }
}
