//! A few words from each of many streams whose numbers lie far apart, as arrays need them.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use super::ciphers::{Blocks, GROUP, VectorCipher};
use crate::arithmetic::halves;
use crate::arithmetic::simd::{LANES, rotate_left};
use crate::generators::algorithm::{Apart, Planes};
use crate::generators::identity::SEEDING;
use crate::generators::lxm32::{DOMAIN, MIXER, MULTIPLIER};
use crate::generators::{Lxm32, Philox4x32, Threefry4x32};

/// The blocks of the streams from lane `at` on, whose counters start with the same two words.
#[inline(always)]
fn blocks<S: Simd, C: VectorCipher>(
    simd: S,
    seed: u64,
    start: [u32; 2],
    planes: &Planes,
    at: usize,
) -> [Blocks<S>; 2] {
    let (zero, [low, high]) = (u32x16::splat(simd, 0), halves(seed));
    let mut counters = [[zero + start[0], zero + start[1], zero, zero]; 2];
    for (half, counter) in counters.iter_mut().enumerate() {
        counter[2] = u32x16::from_slice(simd, &planes[0][at + half * LANES..][..LANES]);
        counter[3] = u32x16::from_slice(simd, &planes[1][at + half * LANES..][..LANES]);
    }
    C::blocks(counters, [[zero + low, zero + high]; 2])
}

/// Gives word `word` to each of the sixteen runs of `count` words that `out` starts with.
#[inline(always)]
fn deal<S: Simd>(words: u32x16<S>, word: usize, count: usize, out: &mut [u32]) {
    if count == 1 {
        return words.store_slice(&mut out[..LANES]);
    }
    let out = &mut out[word..][..(LANES - 1) * count + 1];
    for (lane, &number) in words.as_slice().iter().enumerate() {
        out[lane * count] = number;
    }
}

#[inline(always)]
fn counted<S: Simd, C: VectorCipher>(
    simd: S,
    seed: u64,
    planes: &Planes,
    [done, count]: [usize; 2],
    out: &mut [u32],
) {
    for (group, out) in out.chunks_exact_mut(GROUP * count).enumerate() {
        for number in done / 4..(done + count).div_ceil(4) {
            let [front, back] =
                blocks::<S, C>(simd, seed, [number as u32, 0], planes, group * GROUP);
            for draw in done.max(4 * number)..(done + count).min(4 * number + 4) {
                deal(front[draw % 4], draw - done, count, out);
                deal(back[draw % 4], draw - done, count, &mut out[LANES * count..]);
            }
        }
    }
}

impl Apart for Philox4x32 {
    fn words_apart(
        &self,
        level: Level,
        seed: u64,
        planes: &mut Planes,
        draws: [usize; 2],
        out: &mut [u32],
    ) {
        dispatch!(level, simd => counted::<_, Self>(simd, seed, planes, draws, out));
    }
}

impl Apart for Threefry4x32 {
    fn words_apart(
        &self,
        level: Level,
        seed: u64,
        planes: &mut Planes,
        draws: [usize; 2],
        out: &mut [u32],
    ) {
        dispatch!(level, simd => counted::<_, Self>(simd, seed, planes, draws, out));
    }
}

impl Apart for Lxm32 {
    fn words_apart(
        &self,
        level: Level,
        seed: u64,
        planes: &mut Planes,
        draws: [usize; 2],
        out: &mut [u32],
    ) {
        dispatch!(level, simd => stepped(simd, seed, planes, draws, out));
    }
}

/// The planes hold the four words of each state.
#[inline(always)]
fn stepped<S: Simd>(
    simd: S,
    seed: u64,
    planes: &mut Planes,
    [done, count]: [usize; 2],
    out: &mut [u32],
) {
    for (group, out) in out.chunks_exact_mut(GROUP * count).enumerate() {
        let mut states = [[u32x16::splat(simd, 0); 4]; 2];
        if done == 0 {
            states =
                blocks::<S, Philox4x32>(simd, seed, [0, SEEDING | DOMAIN], planes, group * GROUP);
        }
        for (half, state) in states.iter_mut().enumerate() {
            let at = group * GROUP + half * LANES;
            if done > 0 {
                for (word, plane) in state.iter_mut().zip(&*planes) {
                    *word = u32x16::from_slice(simd, &plane[at..][..LANES]);
                }
            }
            // This is how a state is made of its block. It leaves one that has been made as it is.
            let [a, mut s, x0, mut x1] = *state;
            let (a, mut x0) = (a | 1, (x0 | x1).simd_eq(0).select(x0 + 1, x0));
            for word in 0..count {
                let z = s + x0;
                let z = (z ^ (z >> 16)) * MIXER;
                let z = (z ^ (z >> 16)) * MIXER;
                deal(z ^ (z >> 16), word, count, &mut out[half * LANES * count..]);
                let mixed = x0 ^ x1;
                (s, x1) = (s * MULTIPLIER + a, rotate_left(mixed, 13));
                x0 = rotate_left(x0, 26) ^ mixed ^ (mixed << 9);
            }
            for (word, plane) in [a, s, x0, x1].iter().zip(&mut *planes) {
                word.store_slice(&mut plane[at..][..LANES]);
            }
        }
    }
}
