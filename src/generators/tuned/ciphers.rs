//! Philox and Threefry on 32 blocks at once.

use fearless_simd::prelude::*;
use fearless_simd::{u32x16, u64x8};

use crate::arithmetic::simd::{
    LANES, mul_low_halves, rotate_left, transpose_in_quads, zip_pairs_in_quads,
};
use crate::generators::counter::Cipher;
use crate::generators::philox4x32::{KEY_STEPS, MULTIPLIERS};
use crate::generators::threefry4x32::{ROTATIONS, key_schedule};
use crate::generators::{Philox4x32, Threefry4x32};

/// Enough independent blocks to hide the latency of a round.
pub(super) const GROUP: usize = 2 * LANES;

/// The words of that many blocks.
pub(super) type Group = [u32; 4 * GROUP];

/// Sixteen blocks or counters, with a vector for each of their words.
pub(super) type Blocks<S> = [u32x16<S>; 4];

/// Sixteen keys, with a vector for each of their words.
type Keys<S> = [u32x16<S>; 2];

pub(super) trait VectorCipher: Cipher {
    /// Groups of consecutive blocks from this counter on, whose numbers differ only in their low word.
    fn groups<S: Simd>(simd: S, counter: [u32; 4], key: [u32; 2], out: &mut [Group]);

    /// Two sets of blocks, each with a counter and a key of its own in every lane.
    fn blocks<S: Simd>(counters: [Blocks<S>; 2], keys: [Keys<S>; 2]) -> [Blocks<S>; 2];
}

/// Eight Philox blocks and their keys. Each word has a 64-bit lane, whose top half is ignored, so a
/// product needs no shuffle.
#[derive(Clone, Copy)]
struct Eight<S: Simd> {
    words: [u64x8<S>; 4],
    key: Keys<S>,
}

impl VectorCipher for Philox4x32 {
    #[inline(always)]
    fn groups<S: Simd>(simd: S, counter: [u32; 4], key: [u32; 2], out: &mut [Group]) {
        // In this order, the blocks of one vector of output lie in four different quads.
        let offsets = u64x8::from_slice(simd, &[0, 4, 1, 5, 2, 6, 3, 7]);
        let words = [
            offsets + u64::from(counter[0]),
            u64x8::splat(simd, counter[1].into()),
            u64x8::splat(simd, counter[2].into()),
            u64x8::splat(simd, counter[3].into()),
        ];
        let mut next =
            Eight { words, key: [u32x16::splat(simd, key[0]), u32x16::splat(simd, key[1])] };
        for group in out {
            let (outs, _) = group.as_chunks_mut::<32>();
            // Narrower levels have the registers for fewer blocks.
            if const { S::u32s::LEN == LANES } {
                consecutive::<S, 4>(&mut next, outs);
            } else {
                for outs in outs.chunks_exact_mut(2) {
                    consecutive::<S, 2>(&mut next, outs);
                }
            }
        }
    }

    /// The even lanes and the odd lanes each make one set of eight.
    #[inline(always)]
    fn blocks<S: Simd>(counters: [Blocks<S>; 2], keys: [Keys<S>; 2]) -> [Blocks<S>; 2] {
        let eights = round(nine_rounds([
            eight(counters[0], keys[0], 0),
            eight(counters[0], keys[0], 32),
            eight(counters[1], keys[1], 0),
            eight(counters[1], keys[1], 32),
        ]));
        let mut blocks = counters;
        for (set, block) in blocks.iter_mut().enumerate() {
            for (word, lanes) in block.iter_mut().enumerate() {
                *lanes = low_halves(eights[2 * set].words[word], eights[2 * set + 1].words[word]);
            }
        }
        blocks
    }
}

/// The even lanes, or with a shift of 32 the odd ones.
#[inline(always)]
fn eight<S: Simd>([a, b, c, d]: Blocks<S>, [low, high]: Keys<S>, shift: u32) -> Eight<S> {
    Eight {
        words: [down(a, shift), down(b, shift), down(c, shift), down(d, shift)],
        key: [down(low, shift).bitcast(), down(high, shift).bitcast()],
    }
}

#[inline(always)]
fn down<S: Simd>(words: u32x16<S>, shift: u32) -> u64x8<S> {
    words.bitcast::<u64x8<S>>() >> shift
}

/// The low halves of `even` in the even lanes, and those of `odd` in the odd lanes.
#[inline(always)]
fn low_halves<S: Simd>(even: u64x8<S>, odd: u64x8<S>) -> u32x16<S> {
    ((even & 0xFFFF_FFFF) | (odd << 32)).bitcast()
}

/// Makes `N` sets of eight blocks, and moves the counters in `next` past them.
#[inline(always)]
fn consecutive<S: Simd, const N: usize>(next: &mut Eight<S>, outs: &mut [[u32; 32]]) {
    let mut eights = [*next; N];
    for eight in &mut eights {
        *eight = *next;
        next.words[0] = (next.words[0].bitcast::<u32x16<S>>() + 8).bitcast();
    }
    for (Eight { words: x, key }, out) in nine_rounds(eights).iter().zip(outs) {
        let front = last_round(x[2], MULTIPLIERS[1], x[1], key[0]);
        let back = last_round(x[0], MULTIPLIERS[0], x[3], key[1]);
        let (even, odd) = zip_pairs_in_quads(front, back);
        even.bitcast::<u32x16<S>>().store_slice(&mut out[..16]);
        odd.bitcast::<u32x16<S>>().store_slice(&mut out[16..]);
    }
}

/// Half of a round, with the two words that it makes side by side.
#[inline(always)]
fn last_round<S: Simd>(x: u64x8<S>, multiplier: u32, y: u64x8<S>, key: u32x16<S>) -> u64x8<S> {
    let product = mul_low_halves(x, u64x8::splat(x.simd, multiplier.into()));
    ((product >> 32) | (product << 32)) ^ ((y ^ key.bitcast::<u64x8<S>>()) & 0xFFFF_FFFF)
}

/// The rounds are written out, so that no vector is copied between them.
#[inline(always)]
fn nine_rounds<S: Simd, const N: usize>(eights: [Eight<S>; N]) -> [Eight<S>; N] {
    round(round(round(round(round(round(round(round(round(eights)))))))))
}

#[inline(always)]
fn round<S: Simd, const N: usize>(mut eights: [Eight<S>; N]) -> [Eight<S>; N] {
    for Eight { words: x, key } in &mut eights {
        let simd = x[0].simd;
        let p0 = mul_low_halves(x[0], u64x8::splat(simd, MULTIPLIERS[0].into()));
        let p1 = mul_low_halves(x[2], u64x8::splat(simd, MULTIPLIERS[1].into()));
        let (k0, k1): (u64x8<S>, u64x8<S>) = (key[0].bitcast(), key[1].bitcast());
        *x = [(p1 >> 32) ^ (x[1] ^ k0), p1, (p0 >> 32) ^ (x[3] ^ k1), p0];
        *key = [key[0] + KEY_STEPS[0], key[1] + KEY_STEPS[1]];
    }
    eights
}

impl VectorCipher for Threefry4x32 {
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
