//! The PCG generators with SIMD along one stream.
//!
//! Sixteen steps of an LCG are one step of another. So sixteen lanes take sixteen consecutive
//! states, and each then leaps over the others. That needs no jump, and no other stream.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16, u64x8};

use crate::arithmetic::simd::{self, LANES, mul_low_halves};
use crate::arithmetic::{halves, joined, put};
use crate::generators::pcg::pcg64::{WAITING, WidePcg, numbers, permuted, set_x, stepped};
use crate::generators::pcg::{Pcg32, pcg32, pcg64};
use crate::generators::{Stepper, Tuned};

const LOW: u64 = 0xFFFF_FFFF;

/// Fewer steps than this do not repay the sixteen scalar steps that start the lanes.
const LEAST_STEPS: usize = 3 * LANES;

/// The factors of the state and of the addend in [`LANES`] steps, modulo 2^128.
const fn leap(multiplier: u128) -> [u128; 2] {
    let (mut factor, mut sum, mut steps) = (1u128, 0u128, 0);
    while steps < LANES {
        (factor, sum) = (factor.wrapping_mul(multiplier), sum.wrapping_add(factor));
        steps += 1;
    }
    [factor, sum]
}

/// Whether shifts by a different count in each lane are single instructions. Without them the
/// scalar code is faster.
fn shifts_each_lane(level: Level) -> bool {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    return level.as_avx2().is_some();
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    {
        _ = level;
        false
    }
}

/// Cuts the words of some steps into those for the lanes, and those for the scalar code.
fn share(level: Level, out: &mut [u32], words_per_step: usize) -> (&mut [u32], &mut [u32]) {
    let pays = out.len() >= LEAST_STEPS * words_per_step && shifts_each_lane(level);
    let block = LANES * words_per_step;
    out.split_at_mut(if pays { out.len() / block * block } else { 0 })
}

impl Tuned for Pcg32 {
    fn words(&self, level: Level, state: &mut [u32], out: &mut [u32]) {
        let (mut x, addend) = (joined(state), joined(&state[2..]));
        let (blocks, rest) = share(level, out, 1);
        if !blocks.is_empty() {
            x = dispatch!(level, simd => narrow_blocks(simd, x, addend, blocks));
        }
        rest.fill_with(|| pcg32::next(&mut x, addend));
        put(state, x);
    }
}

/// Fills whole blocks of sixteen draws of `pcg32`, and returns the state after them.
#[inline(always)]
fn narrow_blocks<S: Simd>(simd: S, mut x: u64, addend: u64, out: &mut [u32]) -> u64 {
    let [factor, sum] = const { leap(pcg32::MULTIPLIER as u128) };
    let (factor, gain) = (factor as u64, addend.wrapping_mul(sum as u64));
    // The even steps have one vector and the odd steps another, so their words interleave.
    let mut starts = [[0; LANES / 2]; 2];
    for lane in 0..LANES {
        starts[lane % 2][lane / 2] = x;
        pcg32::next(&mut x, addend);
    }
    let (mut even, mut odd) =
        (u64x8::from_slice(simd, &starts[0]), u64x8::from_slice(simd, &starts[1]));
    for block in out.as_chunks_mut::<LANES>().0 {
        let bits = (((even ^ (even >> 18)) >> 27) & LOW) | (((odd ^ (odd >> 18)) << 5) & !LOW);
        let turns = (even >> 59) | ((odd >> 27) & !LOW);
        let (bits, turns): (u32x16<S>, u32x16<S>) = (bits.bitcast(), turns.bitcast());
        ((bits >> turns) | (bits << ((32 - turns) & 31))).store_slice(block);
        (even, odd) = (even * factor + gain, odd * factor + gain);
    }
    even[0]
}

/// Eight states of `pcg64`.
#[derive(Clone, Copy)]
struct Eight<S: Simd> {
    low: u64x8<S>,
    high: u64x8<S>,
}

impl<S: Simd> Eight<S> {
    /// The outputs of these states, which then become x·factor + gain.
    #[inline(always)]
    fn next(&mut self, factor: u128, gain: u128) -> u64x8<S> {
        let Self { low, high } = *self;
        let (folded, turns) = (low ^ high, high >> 58);
        let [a0, a1] = halves(factor as u64);
        let (a0, a1) = (u64x8::splat(low.token(), a0.into()), u64x8::splat(low.token(), a1.into()));
        let [c0, c1] = halves(gain as u64);
        // The low halves multiply in 32-bit digits. No sum can overflow, so there are no carries.
        let first = mul_low_halves(low, a0) + u64::from(c0);
        let second = mul_low_halves(low >> 32, a0) + u64::from(c1) + (first >> 32);
        let third = mul_low_halves(low, a1) + (second & LOW);
        let carried = mul_low_halves(low >> 32, a1) + (second >> 32) + (third >> 32);
        self.low = (third << 32) | (first & LOW);
        self.high = low * (factor >> 64) as u64 + high * factor as u64;
        self.high += carried + (gain >> 64) as u64;
        (folded >> turns) | (folded << ((64 - turns) & 63))
    }
}

/// Fills whole blocks of sixteen outputs of `pcg64`, and returns the state after them.
#[inline(always)]
fn wide_blocks<S: Simd>(simd: S, [x, addend]: [u128; 2], width: usize, out: &mut [u32]) -> u128 {
    let [factor, sum] = const { leap(pcg64::MULTIPLIER) };
    let gain = addend.wrapping_mul(sum);
    let (mut lows, mut highs, mut x) = ([0; LANES], [0; LANES], x);
    for lane in 0..LANES {
        x = stepped(x, addend);
        (lows[lane], highs[lane]) = (x as u64, (x >> 64) as u64);
    }
    let (lows, highs) = (lows.split_at(LANES / 2), highs.split_at(LANES / 2));
    let mut first =
        Eight { low: u64x8::from_slice(simd, lows.0), high: u64x8::from_slice(simd, highs.0) };
    let mut second =
        Eight { low: u64x8::from_slice(simd, lows.1), high: u64x8::from_slice(simd, highs.1) };
    // The state behind the last output that was stored is in the last lane of this.
    let mut last = second;
    for block in out.chunks_exact_mut(LANES * width) {
        last = second;
        let early: u32x16<S> = first.next(factor, gain).bitcast();
        let late: u32x16<S> = second.next(factor, gain).bitcast();
        if width == 1 {
            early.unzip_high(late).store_slice(&mut block[..LANES]);
        } else {
            early.store_slice(&mut block[..LANES]);
            late.store_slice(&mut block[LANES..][..LANES]);
        }
    }
    u128::from(last.high[7]) << 64 | u128::from(last.low[7])
}

/// Fills `out` with outputs of `pcg64`: their high halves if `width` is 1, and both if it is 2.
fn wide_outputs(level: Level, state: &mut [u32], width: usize, out: &mut [u32]) {
    let [mut x, addend] = numbers(state);
    let (blocks, rest) = share(level, out, width);
    if !blocks.is_empty() {
        x = dispatch!(level, simd => wide_blocks(simd, [x, addend], width, blocks));
    }
    let mut next = || {
        x = stepped(x, addend);
        halves(permuted(x))
    };
    if width == 1 {
        rest.fill_with(|| next()[1]);
    } else {
        rest.as_chunks_mut().0.fill_with(next);
    }
    set_x(state, x);
}

impl<const HALVES: bool> Tuned for WidePcg<HALVES> {
    fn draws(&self, state: &mut [u32], out: &mut [u64]) {
        if HALVES {
            return out.fill_with(|| self.step(state));
        }
        wide_outputs(simd::level(), state, 2, bytemuck::cast_slice_mut(out));
    }

    fn words(&self, level: Level, state: &mut [u32], out: &mut [u32]) {
        if !HALVES {
            return wide_outputs(level, state, 1, out);
        }
        let (waiting, out) = out.split_at_mut(out.len().min(state[WAITING] as usize));
        let (pairs, odd) = out.split_at_mut(out.len() / 2 * 2);
        waiting.fill_with(|| self.step(state) as u32);
        wide_outputs(level, state, 2, pairs);
        odd.fill_with(|| self.step(state) as u32);
    }
}
