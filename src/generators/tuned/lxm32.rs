//! `lxm32` with SIMD: across streams, and across sixteen segments of one stream.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use super::ciphers::{GROUP, VectorCipher};
use super::counter::add;
use crate::arithmetic::halves;
use crate::arithmetic::simd::{Destination, LANES, Row, Rows, Runs, gather, rotate_left, scatter};
use crate::generators::identity::{Identity, SEEDING};
use crate::generators::lxm32::{DOMAIN, Lxm32, MIXER, MULTIPLIER, POLYNOMIAL};
use crate::generators::lxm32::{next, quad};
use crate::generators::{LaneRuns, Lanes, Philox4x32, Tuned};

/// Fewer words than this are made sooner one by one than by jumping.
const FEW_WORDS: usize = 128;

/// One square of words: sixteen from each of sixteen segments.
const SQUARE: usize = LANES * LANES;

/// The most squares that are made after one jump.
const MOST_SQUARES: usize = 32;

/// Entry n − 1 cuts n squares into segments. It has a row for each word of a plan, as `plan_jump`
/// makes it, and lane l jumps over 16·n·l draws.
static JUMPS: [[Row; 4]; MOST_SQUARES] = {
    let mut jumps = [[[0; LANES]; 4]; MOST_SQUARES];
    let (mut factor, mut sum, mut power, mut draws) = (1u32, 0u32, 1u64, 0);
    while draws < MOST_SQUARES * SQUARE {
        let mut squares = 1;
        while draws % LANES == 0 && squares <= MOST_SQUARES {
            let (lane, plan) = (draws / (LANES * squares), &mut jumps[squares - 1]);
            if draws % (LANES * squares) == 0 && lane < LANES {
                (plan[0][lane], plan[1][lane]) = (factor, sum);
                [plan[2][lane], plan[3][lane]] = halves(power);
            }
            squares += 1;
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
            [x0, x1] = xoroshiro([x0, x1]);
            z ^ (z >> 16)
        },
    );
    scatter([a, s, x0, x1], states);
}

#[inline(always)]
fn xoroshiro<S: Simd>([x0, x1]: [u32x16<S>; 2]) -> [u32x16<S>; 2] {
    let mixed = x0 ^ x1;
    [rotate_left(x0, 26) ^ mixed ^ (mixed << 9), rotate_left(mixed, 13)]
}

impl Tuned for Lxm32 {
    fn words(&self, level: Level, state: &mut [u32], mut out: &mut [u32]) {
        let mut registers = *quad(state);
        while out.len() >= FEW_WORDS {
            let squares = (out.len() / SQUARE).min(MOST_SQUARES);
            let lanes = if squares > 0 { LANES } else { out.len() / LANES };
            let (head, tail) = out.split_at_mut(squares.max(1) * LANES * lanes);
            registers = if squares > 0 {
                in_segments(level, registers, head)[LANES - 1]
            } else {
                let mut square = [0; SQUARE];
                let ends = in_segments(level, registers, &mut square);
                head.copy_from_slice(&square[..head.len()]);
                ends[lanes - 1]
            };
            out = tail;
        }
        out.fill_with(|| next(&mut registers));
        *quad(state) = registers;
    }

    fn lanes(&self) -> Option<&dyn Lanes> {
        Some(self)
    }

    fn is_fast_along(&self, length: usize) -> bool {
        length >= MOST_SQUARES * SQUARE
    }

    fn open_in_turn(&self, level: Level, first: Identity, states: &mut [u32]) -> bool {
        let (groups, rest) = states.as_chunks_mut();
        let whole = (groups.len() * GROUP) as u64;
        open(level, first, groups);
        if !rest.is_empty() {
            let mut last = [[0; 4 * GROUP]];
            open(level, first.later(whole), &mut last);
            rest.copy_from_slice(&last[0][..rest.len()]);
        }
        true
    }
}

/// Fills whole squares with a segment from each lane, and returns the states where those end.
fn in_segments(level: Level, state: [u32; 4], out: &mut [u32]) -> [[u32; 4]; LANES] {
    let (mut states, length) = ([state; LANES], out.len() / LANES);
    let (plans, lanes) = (&JUMPS[length / LANES - 1], states.as_flattened_mut());
    dispatch!(level, simd => scatter(jump(simd, state, plans), &mut lanes[..4 * LANES]));
    Lxm32.runs(level, lanes, Runs::new(out, length, length));
    states
}

/// The states to which sixteen plans take one.
#[inline(always)]
fn jump<S: Simd>(simd: S, [a, s, x0, x1]: [u32; 4], plans: &[Row; 4]) -> [u32x16<S>; 4] {
    let zero = u32x16::splat(simd, 0);
    let (mut x, mut sums) = ([zero + x0, zero + x1], [zero; 2]);
    for coefficients in &plans[2..] {
        let coefficients = u32x16::from_slice(simd, coefficients);
        for bit in 0..32 {
            let used = (coefficients & (1 << bit)).simd_eq(1 << bit);
            sums = [used.select(sums[0] ^ x[0], sums[0]), used.select(sums[1] ^ x[1], sums[1])];
            x = xoroshiro(x);
        }
    }
    let s = u32x16::from_slice(simd, &plans[0]) * s + u32x16::from_slice(simd, &plans[1]) * a;
    [zero + a, s, sums[0], sums[1]]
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
