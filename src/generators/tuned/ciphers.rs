//! The counter-based ciphers on 32 blocks at once. Philox has a file of its own.

use std::convert::Infallible;

use fearless_simd::prelude::*;
use fearless_simd::u32x16;

use crate::arithmetic::simd::{LANES, rotate_left, transpose_in_quads};
use crate::generators::Threefry4x32;
use crate::generators::counter::Cipher;
use crate::generators::threefry4x32::{ROTATIONS, key_schedule};

/// Enough independent blocks to hide the latency of a round.
pub(super) const GROUP: usize = 2 * LANES;

/// The words of that many blocks.
pub(super) type Group = [u32; 4 * GROUP];

/// Sixteen blocks or counters, with a vector for each of their words.
pub(super) type Blocks<S> = [u32x16<S>; 4];

/// Sixteen keys, with a vector for each of their words.
pub(super) type Keys<S> = [u32x16<S>; 2];

pub(super) trait VectorCipher: Cipher {
    /// What the rounds need of one key.
    type Schedule;

    /// The schedule of a key, if blocks that share one are made sooner from it.
    fn schedule(key: [u32; 2]) -> Option<Self::Schedule>;

    /// Two sets of blocks with one key, and a counter of their own in every lane.
    fn scheduled<S: Simd>(counters: [Blocks<S>; 2], schedule: &Self::Schedule) -> [Blocks<S>; 2];

    /// Groups of consecutive blocks from this counter on, whose numbers differ only in their low word.
    fn groups<S: Simd>(simd: S, counter: [u32; 4], key: [u32; 2], out: &mut [Group]);

    /// Two sets of blocks, each with a counter and a key of its own in every lane.
    fn blocks<S: Simd>(counters: [Blocks<S>; 2], keys: [Keys<S>; 2]) -> [Blocks<S>; 2];
}

impl VectorCipher for Threefry4x32 {
    type Schedule = Infallible;

    #[inline(always)]
    fn schedule(_: [u32; 2]) -> Option<Infallible> {
        None
    }

    fn scheduled<S: Simd>(_: [Blocks<S>; 2], schedule: &Infallible) -> [Blocks<S>; 2] {
        match *schedule {}
    }

    #[inline(always)]
    fn groups<S: Simd>(simd: S, counter: [u32; 4], key: [u32; 2], out: &mut [Group]) {
        // In this order, the blocks of one vector of output lie in four different quads.
        let offsets = u32x16::from_fn(simd, |lane| (lane % 4 * 4 + lane / 4) as u32);
        let mut first = [offsets + counter[0]; 4];
        for word in 1..4 {
            first[word] = u32x16::splat(simd, counter[word]);
        }
        let key = [u32x16::splat(simd, key[0]), u32x16::splat(simd, key[1])];
        for group in out {
            let second = [first[0] + LANES as u32, first[1], first[2], first[3]];
            let [front, back] = Self::blocks([first, second], [key; 2]);
            let vectors = [transpose_in_quads(front), transpose_in_quads(back)];
            for (words, out) in vectors.as_flattened().iter().zip(group.as_chunks_mut::<LANES>().0)
            {
                words.store_slice(out);
            }
            first[0] += GROUP as u32;
        }
    }

    #[inline(always)]
    fn blocks<S: Simd>(counters: [Blocks<S>; 2], keys: [Keys<S>; 2]) -> [Blocks<S>; 2] {
        let mut x = add_keys(counters, keys, 0);
        x = add_keys(four_rounds::<S, 0>(x), keys, 1);
        x = add_keys(four_rounds::<S, 4>(x), keys, 2);
        x = add_keys(four_rounds::<S, 0>(x), keys, 3);
        x = add_keys(four_rounds::<S, 4>(x), keys, 4);
        add_keys(four_rounds::<S, 0>(x), keys, 5)
    }
}

#[inline(always)]
fn add_keys<S: Simd>(mut both: [Blocks<S>; 2], keys: [Keys<S>; 2], turn: usize) -> [Blocks<S>; 2] {
    for (x, &[low, high]) in both.iter_mut().zip(&keys) {
        let zero = u32x16::splat(low.simd, 0);
        let schedule = [low, high, zero, zero, low ^ high ^ key_schedule([0, 0])[4]];
        *x = [
            x[0] + schedule[turn % 5],
            x[1] + schedule[(turn + 1) % 5],
            x[2] + schedule[(turn + 2) % 5],
            x[3] + (schedule[(turn + 3) % 5] + turn as u32),
        ];
    }
    both
}

/// Four rounds from rotation `FIRST` on.
#[inline(always)]
fn four_rounds<S: Simd, const FIRST: usize>(mut both: [Blocks<S>; 2]) -> [Blocks<S>; 2] {
    for &[left, right] in &ROTATIONS[FIRST..FIRST + 4] {
        for x in &mut both {
            let (a, c) = (x[0] + x[1], x[2] + x[3]);
            *x = [a, rotate_left(x[3], right) ^ c, c, rotate_left(x[1], left) ^ a];
        }
    }
    both
}
