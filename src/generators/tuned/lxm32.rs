//! `lxm32` with SIMD: across streams, and across sixteen segments of one stream.

use std::array;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use super::ciphers::{GROUP, VectorCipher};
use super::counter::add;
use crate::arithmetic::halves;
use crate::arithmetic::simd::{Destination, LANES, Rows, Runs, gather, rotate_left, scatter};
use crate::generators::identity::{Identity, SEEDING};
use crate::generators::lxm32::{DOMAIN, Lxm32, MIXER, MULTIPLIER, POLYNOMIAL};
use crate::generators::lxm32::{next, quad, xoroshiro};
use crate::generators::{LaneRuns, Lanes, Philox4x32, Tuned};

/// Fewer words than this are made sooner one by one than by jumping.
const FEW_WORDS: usize = 128;

/// The most words that are cut into segments at once.
const MOST_WORDS: usize = 8192;

/// Entry i is the plan of a jump over 16i draws, as `plan_jump` makes it.
static JUMPS: [[u32; 4]; MOST_WORDS / LANES] = {
    let mut jumps = [[0; 4]; MOST_WORDS / LANES];
    let (mut factor, mut sum, mut power, mut draws) = (1u32, 0u32, 1u64, 0);
    while draws < MOST_WORDS {
        if draws % LANES == 0 {
            jumps[draws / LANES] = [factor, sum, halves(power)[0], halves(power)[1]];
        }
        (factor, sum) = (factor.wrapping_mul(MULTIPLIER), sum.wrapping_add(factor));
        power = (power << 1) ^ ((power >> 63) * POLYNOMIAL);
        draws += 1;
    }
    jumps
};

impl Lanes for Lxm32 {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        dispatch!(level, simd => fill(simd, states, rows));
    }

    fn transposing(&self) -> Option<&dyn LaneRuns> {
        Some(self)
    }
}

impl LaneRuns for Lxm32 {
    fn runs(&self, level: Level, states: &mut [u32], runs: Runs<'_>) {
        dispatch!(level, simd => fill(simd, states, runs));
    }
}

#[inline(always)]
fn fill<S: Simd>(simd: S, states: &mut [u32], to: impl Destination) {
    let states = &mut states[..4 * LANES];
    let [a, mut s, mut x0, mut x1] = gather(simd, states);
    to.fill(
        simd,
        #[inline(always)]
        || {
            let mut z = s + x0;
            z = (z ^ (z >> 16)) * MIXER;
            z = (z ^ (z >> 16)) * MIXER;
            s = s * MULTIPLIER + a;
            let mixed = x0 ^ x1;
            x0 = rotate_left(x0, 26) ^ mixed ^ (mixed << 9);
            x1 = rotate_left(mixed, 13);
            z ^ (z >> 16)
        },
    );
    scatter([a, s, x0, x1], states);
}

impl Tuned for Lxm32 {
    fn words(&self, level: Level, state: &mut [u32], out: &mut [u32]) {
        for out in out.chunks_mut(MOST_WORDS) {
            let whole = if out.len() < FEW_WORDS { 0 } else { out.len() / LANES * LANES };
            let (head, tail) = out.split_at_mut(whole);
            if whole > 0 {
                in_segments(level, quad(state), head);
            }
            let mut registers = *quad(state);
            tail.fill_with(|| next(&mut registers));
            *quad(state) = registers;
        }
    }

    fn lanes(&self) -> Option<&dyn Lanes> {
        Some(self)
    }

    fn long_run(&self) -> Option<usize> {
        Some(MOST_WORDS / 2)
    }

    fn open_in_turn(&self, level: Level, first: Identity, states: &mut [u32]) -> bool {
        let (groups, rest) = states.as_chunks_mut();
        let whole = (groups.len() * GROUP) as u64;
        open(level, first, groups);
        if !rest.is_empty() {
            let mut last = [[0; 4 * GROUP]];
            open(level, Identity { stream: first.stream.wrapping_add(whole), ..first }, &mut last);
            rest.copy_from_slice(&last[0][..rest.len()]);
        }
        true
    }
}

/// Fills `out`, whose length is a multiple of sixteen, with a segment from each lane. The last
/// segments overlap, so that the last lane ends exactly where `out` does.
fn in_segments(level: Level, state: &mut [u32; 4], out: &mut [u32]) {
    let length = out.len().div_ceil(LANES).next_multiple_of(LANES);
    let starts: [usize; LANES] = array::from_fn(|lane| (lane * length).min(out.len() - length));
    let mut states = starts.map(|start| JUMPS[start / LANES]);
    dispatch!(level, simd => jump(simd, *state, states.as_flattened_mut()));
    Lxm32.runs(level, states.as_flattened_mut(), Runs::at(out, starts, length));
    *state = states[LANES - 1];
}

/// Replaces each of sixteen plans with the state to which it takes this one.
#[inline(always)]
fn jump<S: Simd>(simd: S, [a, s, x0, x1]: [u32; 4], plans: &mut [u32]) {
    let [factor, sum, low, high] = gather(simd, plans);
    let (mut x, mut sums) = ([x0, x1], [u32x16::splat(simd, 0); 2]);
    for mut coefficients in [low, high] {
        for _ in 0..32 {
            let used = (coefficients & 1).simd_eq(1);
            sums = [used.select(sums[0] ^ x[0], sums[0]), used.select(sums[1] ^ x[1], sums[1])];
            (x, coefficients) = (xoroshiro(x), coefficients >> 1);
        }
    }
    scatter([u32x16::splat(simd, a), factor * s + sum * a, sums[0], sums[1]], plans);
}

/// Opens groups of consecutive streams, each from one Philox block.
fn open(level: Level, first: Identity, groups: &mut [[u32; 4 * GROUP]]) {
    dispatch!(level, simd => open_groups(simd, first, groups));
}

#[inline(always)]
fn open_groups<S: Simd>(simd: S, first: Identity, groups: &mut [[u32; 4 * GROUP]]) {
    let ([key_low, key_high, low, high], zero) = (first.words(), u32x16::splat(simd, 0));
    let (key, domain) = ([zero + key_low, zero + key_high], zero + (SEEDING | DOMAIN));
    let mut front = add([zero + low, zero + high], u32x16::from_fn(simd, |lane| lane as u32));
    for group in groups {
        let back = add(front, zero + LANES as u32);
        let counters = [[zero, domain, front[0], front[1]], [zero, domain, back[0], back[1]]];
        let blocks = Philox4x32::blocks(counters, [key; 2]);
        for (&[a, s, x0, x1], states) in blocks.iter().zip(group.as_chunks_mut::<{ 4 * LANES }>().0)
        {
            scatter([a | 1, s, (x0 | x1).simd_eq(0).select(zero + 1, x0), x1], states);
        }
        front = add(back, zero + LANES as u32);
    }
}
