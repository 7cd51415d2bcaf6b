//! Shares a fill among threads and SIMD lanes: by streams or, if they are few, by jumping.

use num_bigint::BigUint;
use rayon::prelude::*;

use super::worker::{BAND_ROWS, Worker};
use crate::arithmetic::simd::LANES;
use crate::streams::{Order, Request};

/// Less output than this is not worth handing to another thread.
pub(super) const WORDS_PER_TASK: usize = 1 << 15;

/// Fills `out`, which is not empty, and moves the states on.
pub(super) fn fill(
    worker: &mut Worker<'_>,
    request: &Request,
    threads: usize,
    states: &mut [u32],
    out: &mut [u32],
) {
    let mut split = Split { worker, request, threads };
    match request.order {
        Order::Stream => split.stream_order(states, out),
        Order::Interleaved => split.interleaved(states, out),
    }
}

struct Split<'a, 'b> {
    worker: &'a mut Worker<'b>,
    request: &'a Request,
    threads: usize,
}

impl Split<'_, '_> {
    /// Makes `segments` copies of `states`, each `values` values further on than the one before, so
    /// that parts of one stream can be filled at the same time. It returns `None` if the number of
    /// draws in a value varies, or if jumping would cost more than it saves.
    fn segments(&self, states: &[u32], segments: usize, values: usize) -> Option<Vec<u32>> {
        let stepper = self.worker.stepper;
        let draws = values as u64 * u64::from(self.request.fixed_draws()?);
        // A segment must be long enough to repay its jump. States above 16 MiB in all are not
        // copied: so many streams keep every thread busy as they are.
        if segments < 2 || draws / 2 < stepper.jump_cost()? || states.len() > 1 << 22 {
            return None;
        }
        let plan = stepper.plan_jump(&BigUint::from(draws)).ok()?;
        let mut all = states.to_vec();
        for segment in 1..segments {
            all.extend_from_within((segment - 1) * states.len()..);
            let fresh = &mut all[segment * states.len()..];
            fresh.chunks_mut(self.worker.state_words).for_each(|state| stepper.jump(state, &plan));
        }
        Some(all)
    }

    /// Fills output in which each stream has one run of consecutive values.
    fn stream_order(&mut self, states: &mut [u32], out: &mut [u32]) {
        let words = self.worker.state_words;
        let streams = states.len() / words;
        let run = out.len() / streams;
        let wanted = self.worker.side_by_side(run) * self.threads;
        // A multiple of `wanted` streams keeps every lane of every thread busy. Each stream that is
        // left over is cut into `wanted` segments, if jumping pays.
        let values = run / self.worker.width / wanted / LANES * LANES;
        let mut whole = streams;
        while !whole.is_multiple_of(wanted) {
            let state = &mut states[(whole - 1) * words..][..words];
            let Some(mut segments) = self.segments(state, wanted, values) else { break };
            whole -= 1;
            let (head, tail) =
                out[whole * run..][..run].split_at_mut(wanted * values * self.worker.width);
            self.runs(&mut segments, head);
            state.copy_from_slice(&segments[(wanted - 1) * words..]);
            self.worker.runs(state, tail, tail.len(), tail.len());
        }
        if whole > 0 {
            self.runs(&mut states[..whole * words], &mut out[..whole * run]);
        }
    }

    /// Fills one run from each state, and shares whole runs among the threads.
    fn runs(&mut self, states: &mut [u32], out: &mut [u32]) {
        let words = self.worker.state_words;
        let run = out.len() / (states.len() / words);
        if self.threads == 1 {
            return self.worker.runs(states, out, run, run);
        }
        let task = WORDS_PER_TASK.div_ceil(run).next_multiple_of(self.worker.side_by_side(run));
        (states.par_chunks_mut(task * words).zip(out.par_chunks_mut(task * run)))
            .for_each_with(self.worker.clone(), |worker, (states, out)| {
                worker.runs(states, out, run, run)
            });
    }

    /// Fills output in which each row has the next value, or the next point, of every stream.
    fn interleaved(&mut self, states: &mut [u32], out: &mut [u32]) {
        let (streams, group) = (self.request.streams as usize, self.request.group as usize);
        let row = streams * group * self.worker.width;
        let rows = out.len() / row / self.threads;
        // With few streams, a strip for each thread would be so narrow that threads shared cache
        // lines. Each thread then jumps ahead and takes whole rows.
        let narrow = streams < 16 * LANES * self.threads;
        match narrow.then(|| self.segments(states, self.threads, rows * group)).flatten() {
            Some(mut segments) => {
                let (head, tail) = out.split_at_mut(self.threads * rows * row);
                (segments.par_chunks_mut(states.len()).zip(head.par_chunks_mut(rows * row)))
                    .for_each_with(self.worker.clone(), |worker, (states, out)| {
                        worker.rows(states, out, row, rows)
                    });
                states.copy_from_slice(&segments[(self.threads - 1) * states.len()..]);
                self.bands(states, tail, 1);
            }
            None => self.bands(states, out, self.threads),
        }
    }

    /// Fills interleaved rows a band at a time. Each thread takes a strip of the band, which is the
    /// columns of some neighbouring streams.
    fn bands(&mut self, states: &mut [u32], out: &mut [u32], threads: usize) {
        let (streams, words) = (self.request.streams as usize, self.worker.state_words);
        let cell = self.worker.cell;
        let strip = streams.div_ceil(threads).next_multiple_of(LANES);
        if strip >= streams {
            let pitch = streams * cell;
            return self.worker.rows(states, out, pitch, out.len() / pitch);
        }
        for band in out.chunks_mut(BAND_ROWS.saturating_mul(streams * cell)) {
            let strips = columns(band, streams * cell, strip * cell);
            (states.par_chunks_mut(strip * words).zip(strips))
                .for_each_with(self.worker.clone(), |worker, (states, mut rows)| {
                    worker.strip(states, &mut rows)
                });
        }
    }
}

/// Cuts rows of `pitch` words into strips of `width`, and gives each strip's part of every row.
pub(super) fn columns(rows: &mut [u32], pitch: usize, width: usize) -> Vec<Vec<&mut [u32]>> {
    let mut strips: Vec<Vec<_>> = (0..pitch.div_ceil(width)).map(|_| Vec::new()).collect();
    for row in rows.chunks_mut(pitch) {
        strips.iter_mut().zip(row.chunks_mut(width)).for_each(|(strip, part)| strip.push(part));
    }
    strips
}
