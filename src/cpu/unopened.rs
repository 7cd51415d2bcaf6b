//! A large set whose states are not written until a second fill needs them.
//!
//! Millions of short streams have about as many words of state as of output, and fresh memory is slow
//! to touch. So a short first fill opens a few streams at a time in the cache, and forgets them.

use fearless_simd::Level;
use rayon::prelude::*;

use super::split::columns;
use super::supply::Supply;
use super::worker::Worker;
use crate::arithmetic::simd::{self, Scratch};
use crate::distributions::Unit;
use crate::generators::Stepper;
use crate::generators::identity::Identity;
use crate::streams::{Order, Request, Streams};

/// The streams that are opened at once.
const PART: usize = 1024;

/// Fewer streams than this keep their states in the cache anyway.
const LEAST_STREAMS: u64 = 1 << 14;

/// A first fill with more draws from each stream outweighs the states, and is too long to repeat.
const MOST_DRAWS: u128 = 32;

#[derive(Clone, Copy)]
pub(super) struct Unopened {
    first: Identity,
    /// The draws that each stream has passed.
    draws: usize,
}

impl Unopened {
    /// For a large set at its start, if its generator opens streams with SIMD.
    pub fn of(streams: &Streams, stepper: &dyn Stepper) -> Option<Self> {
        let tuned = stepper.tuned().filter(|_| streams.len() >= LEAST_STREAMS)?;
        let first = streams.fresh_identity()?;
        tuned.open_in_turn(simd::level(), first, &mut []).then_some(Self { first, draws: 0 })
    }

    /// Writes the states from the one at `offset` in the set on.
    pub fn open(self, stepper: &dyn Stepper, level: Level, offset: usize, states: &mut [u32]) {
        let tuned = stepper.tuned().expect("`of` saw it open streams");
        let mut supply = Supply::new(stepper, Unit::Word, level);
        for (part, states) in states.chunks_mut(PART * stepper.state_words()).enumerate() {
            tuned.open_in_turn(level, self.first.later((offset + part * PART) as u64), states);
            supply.discard(states, self.draws);
        }
    }

    /// Writes every state.
    pub fn open_all(self, worker: &Worker<'_>, threads: usize, states: &mut [u32]) {
        let &Worker { stepper, level, state_words, .. } = worker;
        if threads == 1 {
            return self.open(stepper, level, 0, states);
        }
        (states.par_chunks_mut(PART * state_words).enumerate())
            .for_each(|(part, states)| self.open(stepper, level, part * PART, states));
    }

    /// Carries out a request without keeping any state, unless it is not a short first one.
    pub fn fill(
        &mut self,
        worker: &Worker<'_>,
        request: &Request,
        threads: usize,
        out: &mut [u32],
    ) -> bool {
        if self.draws > 0 || request.fixed_draws().is_none() || request.draws() > MOST_DRAWS {
            return false;
        }
        let (streams, cell) = (request.streams as usize, worker.cell);
        let (run, this) = (out.len() / streams, *self);
        let parts = match request.order {
            Order::Stream => out.chunks_mut(PART * run).map(|runs| vec![runs]).collect(),
            Order::Interleaved => columns(out, streams * cell, PART * cell),
        };
        let fill = |(worker, scratch): &mut (Worker<'_>, Scratch),
                    (part, mut out): (usize, Vec<&mut [u32]>)| {
            let states = scratch.take(PART.min(streams - part * PART) * worker.state_words);
            this.open(worker.stepper, worker.level, part * PART, states);
            match request.order {
                Order::Stream => worker.runs(states, out[0], run, run),
                Order::Interleaved => worker.strip(states, &mut out),
            }
        };
        let mut own = (worker.clone(), Scratch::default());
        if threads == 1 {
            parts.into_iter().enumerate().for_each(|part| fill(&mut own, part));
        } else {
            parts.into_par_iter().enumerate().for_each_with(own, fill);
        }
        self.draws = request.draws() as usize;
        true
    }
}
