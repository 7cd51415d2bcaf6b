//! The counter-based generators, across the blocks of one stream.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16, u64x8};

use crate::arithmetic::simd::{LANES, mul_low_halves, rotate_left};
use crate::arithmetic::{halves, joined};
use crate::generators::counter::Cipher;
use crate::generators::philox4x32::{KEY_STEPS, MULTIPLIERS, ROUNDS};
use crate::generators::threefry4x32::{ROTATIONS, key_schedule};
use crate::generators::{Philox4x32, Threefry4x32};

type Block = [u32; 4];

pub(crate) fn philox_blocks(level: Level, counter: Block, key: [u32; 2], out: &mut [Block]) {
    dispatch!(level, simd => blocks::<_, Philox4x32>(simd, counter, key, out));
}

pub(crate) fn threefry_blocks(level: Level, counter: Block, key: [u32; 2], out: &mut [Block]) {
    dispatch!(level, simd => blocks::<_, Threefry4x32>(simd, counter, key, out));
}

/// A cipher on sixteen consecutive blocks, whose numbers differ only in their low word.
trait Wide: Cipher {
    fn sixteen<S: Simd>(simd: S, counter: Block, key: [u32; 2], out: &mut [u32]);
}

#[inline(always)]
fn blocks<S: Simd, C: Wide>(simd: S, counter: Block, key: [u32; 2], out: &mut [Block]) {
    let mut number = joined(&counter);
    let counter_at = |number: u64| [halves(number)[0], halves(number)[1], counter[2], counter[3]];
    for group in out.chunks_mut(LANES) {
        if group.len() == LANES && number as u32 <= u32::MAX - LANES as u32 {
            C::sixteen(simd, counter_at(number), key, group.as_flattened_mut());
        } else {
            for (offset, block) in (0..).zip(group.iter_mut()) {
                *block = C::block(counter_at(number.wrapping_add(offset)), key);
            }
        }
        number = number.wrapping_add(LANES as u64);
    }
}

impl Wide for Philox4x32 {
    /// Each word has a 64-bit lane, whose top half is ignored, so a product needs no shuffle.
    #[inline(always)]
    fn sixteen<S: Simd>(simd: S, counter: Block, mut key: [u32; 2], out: &mut [u32]) {
        let offsets = u64x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7]);
        let first = [
            offsets + u64::from(counter[0]),
            u64x8::splat(simd, counter[1].into()),
            u64x8::splat(simd, counter[2].into()),
            u64x8::splat(simd, counter[3].into()),
        ];
        let mut halves = [first, [first[0] + 8, first[1], first[2], first[3]]];
        for _ in 0..ROUNDS {
            let k0: u64x8<S> = u32x16::splat(simd, key[0]).bitcast();
            let k1: u64x8<S> = u32x16::splat(simd, key[1]).bitcast();
            for x in &mut halves {
                let p0 = mul_low_halves(x[0], u64x8::splat(simd, MULTIPLIERS[0].into()));
                let p1 = mul_low_halves(x[2], u64x8::splat(simd, MULTIPLIERS[1].into()));
                *x = [(p1 >> 32) ^ x[1] ^ k0, p1, (p0 >> 32) ^ x[3] ^ k1, p0];
            }
            key = [key[0].wrapping_add(KEY_STEPS[0]), key[1].wrapping_add(KEY_STEPS[1])];
        }
        for (half, x) in halves.into_iter().enumerate() {
            let front = (x[0] & 0xFFFF_FFFF) | (x[1] << 32);
            let back = (x[2] & 0xFFFF_FFFF) | (x[3] << 32);
            let out = &mut out[32 * half..][..32];
            front.zip_low(back).bitcast::<u32x16<S>>().store_slice(&mut out[..16]);
            front.zip_high(back).bitcast::<u32x16<S>>().store_slice(&mut out[16..]);
        }
    }
}

impl Wide for Threefry4x32 {
    #[inline(always)]
    fn sixteen<S: Simd>(simd: S, counter: Block, key: [u32; 2], out: &mut [u32]) {
        let schedule = key_schedule(key);
        let mut x = [u32x16::from_fn(simd, |lane| lane as u32) + counter[0]; 4];
        for word in 1..4 {
            x[word] = u32x16::splat(simd, counter[word]);
        }
        x = add_key(x, &schedule, 0);
        x = add_key(four_rounds::<S, 0>(x), &schedule, 1);
        x = add_key(four_rounds::<S, 4>(x), &schedule, 2);
        x = add_key(four_rounds::<S, 0>(x), &schedule, 3);
        x = add_key(four_rounds::<S, 4>(x), &schedule, 4);
        x = add_key(four_rounds::<S, 0>(x), &schedule, 5);
        let ((even0, even1), (odd0, odd1)) = (x[0].interleave(x[2]), x[1].interleave(x[3]));
        let ((a, b), (c, d)) = (even0.interleave(odd0), even1.interleave(odd1));
        for (quarter, words) in [a, b, c, d].into_iter().enumerate() {
            words.store_slice(&mut out[LANES * quarter..][..LANES]);
        }
    }
}

#[inline(always)]
fn add_key<S: Simd>(x: [u32x16<S>; 4], schedule: &[u32; 5], turn: usize) -> [u32x16<S>; 4] {
    let key = |word: usize| schedule[(turn + word) % 5];
    [x[0] + key(0), x[1] + key(1), x[2] + key(2), x[3] + key(3).wrapping_add(turn as u32)]
}

#[inline(always)]
fn four_rounds<S: Simd, const FIRST: usize>(mut x: [u32x16<S>; 4]) -> [u32x16<S>; 4] {
    for &[left, right] in &ROTATIONS[FIRST..FIRST + 4] {
        let (a, c) = (x[0] + x[1], x[2] + x[3]);
        x = [a, rotate_left(x[3], right) ^ c, c, rotate_left(x[1], left) ^ a];
    }
    x
}
