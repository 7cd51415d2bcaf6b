//! Philox on 32 blocks at once.

use std::hint::black_box;

use fearless_simd::prelude::*;
use fearless_simd::{u32x16, u64x8};

use super::ciphers::{Blocks, Group, Keys, VectorCipher};
use crate::arithmetic::simd::{LANES, mul_low_halves, zip_pairs_in_quads};
use crate::generators::Philox4x32;
use crate::generators::philox4x32::{KEY_STEPS, MULTIPLIERS};

/// Eight blocks. Each word has a 64-bit lane, whose top half is ignored, so a product needs no shuffle.
type Eight<S> = [u64x8<S>; 4];

/// The key of each round.
type Schedule = [[u32; 2]; 10];

/// Gives sets of eight blocks the keys of each round.
trait RoundKeys<S: Simd>: Copy {
    fn at(self, simd: S, round: usize, eight: usize) -> [u64x8<S>; 2];
}

/// A key comes from memory as an operand, and costs no vector operation.
impl<S: Simd> RoundKeys<S> for &Schedule {
    #[inline(always)]
    fn at(self, simd: S, round: usize, _: usize) -> [u64x8<S>; 2] {
        let [low, high] = self[round];
        [u32x16::splat(simd, low).bitcast(), u32x16::splat(simd, high).bitcast()]
    }
}

/// Each set of sixteen keys serves two sets of eight blocks: the even lanes, and then the odd ones.
impl<S: Simd> RoundKeys<S> for &[Keys<S>] {
    #[inline(always)]
    fn at(self, _: S, round: usize, eight: usize) -> [u64x8<S>; 2] {
        let ([low, high], [low_step, high_step]) = (self[eight / 2], key_steps(round));
        let (low, high): (u32x16<S>, u32x16<S>) =
            (half(low, eight).bitcast(), half(high, eight).bitcast());
        [(low + low_step).bitcast(), (high + high_step).bitcast()]
    }
}

/// What so many rounds add to the key.
#[inline(always)]
fn key_steps(rounds: usize) -> [u32; 2] {
    [KEY_STEPS[0].wrapping_mul(rounds as u32), KEY_STEPS[1].wrapping_mul(rounds as u32)]
}

#[inline(always)]
fn schedule([low, high]: [u32; 2]) -> Schedule {
    let mut schedule = Schedule::default();
    for (round, key) in schedule.iter_mut().enumerate() {
        *key = [low.wrapping_add(key_steps(round)[0]), high.wrapping_add(key_steps(round)[1])];
    }
    schedule
}

impl VectorCipher for Philox4x32 {
    type Schedule = Schedule;

    #[inline(always)]
    fn schedule(key: [u32; 2]) -> Option<Schedule> {
        Some(schedule(key))
    }

    #[inline(always)]
    fn scheduled<S: Simd>(counters: [Blocks<S>; 2], schedule: &Schedule) -> [Blocks<S>; 2] {
        // Otherwise the compiler spreads every key over a vector first, and stores those.
        let schedule = black_box(schedule);
        in_eights(counters, schedule, [schedule; 2])
    }

    #[inline(always)]
    fn blocks<S: Simd>(counters: [Blocks<S>; 2], keys: [Keys<S>; 2]) -> [Blocks<S>; 2] {
        in_eights(counters, &keys[..], [&keys[..1], &keys[1..]])
    }

    #[inline(always)]
    fn groups<S: Simd>(simd: S, counter: [u32; 4], key: [u32; 2], out: &mut [Group]) {
        // In this order, the blocks of one vector of output lie in four different quads.
        let offsets = u64x8::from_slice(simd, &[0, 4, 1, 5, 2, 6, 3, 7]);
        let mut next = [
            offsets + u64::from(counter[0]),
            u64x8::splat(simd, counter[1].into()),
            u64x8::splat(simd, counter[2].into()),
            u64x8::splat(simd, counter[3].into()),
        ];
        let schedule = schedule(key);
        for group in out {
            let (outs, _) = group.as_chunks_mut::<32>();
            // Narrower levels have the registers for fewer blocks.
            if const { S::u32s::LEN == LANES } {
                consecutive::<S, 4>(&mut next, &schedule, outs);
            } else {
                for outs in outs.chunks_exact_mut(2) {
                    consecutive::<S, 2>(&mut next, &schedule, outs);
                }
            }
        }
    }
}

/// Enciphers two sets of sixteen blocks. It takes the keys of both together, and those of each alone.
#[inline(always)]
fn in_eights<S: Simd, K: RoundKeys<S>>(
    mut sets: [Blocks<S>; 2],
    both: K,
    each: [K; 2],
) -> [Blocks<S>; 2] {
    if const { S::u32s::LEN == LANES } {
        let ([a, b], [c, d]) = (even_and_odd(sets[0]), even_and_odd(sets[1]));
        let [a, b, c, d] = round(nine_rounds([a, b, c, d], both), both, 9);
        return [rejoined([a, b]), rejoined([c, d])];
    }
    for (set, &keys) in sets.iter_mut().zip(&each) {
        *set = rejoined(round(nine_rounds(even_and_odd(*set), keys), keys, 9));
    }
    sets
}

/// The even lanes, or for an odd `which` the odd ones.
#[inline(always)]
fn half<S: Simd>(words: u32x16<S>, which: usize) -> u64x8<S> {
    words.bitcast::<u64x8<S>>() >> (32 * (which as u32 % 2))
}

#[inline(always)]
fn even_and_odd<S: Simd>([a, b, c, d]: Blocks<S>) -> [Eight<S>; 2] {
    [
        [half(a, 0), half(b, 0), half(c, 0), half(d, 0)],
        [half(a, 1), half(b, 1), half(c, 1), half(d, 1)],
    ]
}

/// Undoes [`even_and_odd`].
#[inline(always)]
fn rejoined<S: Simd>([even, odd]: [Eight<S>; 2]) -> Blocks<S> {
    let mut blocks = [even[0].bitcast(); 4];
    for (word, lanes) in blocks.iter_mut().enumerate() {
        *lanes = ((even[word] & 0xFFFF_FFFF) | (odd[word] << 32)).bitcast();
    }
    blocks
}

/// Makes `N` sets of eight blocks, and moves the counters in `next` past them.
#[inline(always)]
fn consecutive<S: Simd, const N: usize>(
    next: &mut Eight<S>,
    schedule: &Schedule,
    outs: &mut [[u32; 32]],
) {
    let mut eights = [*next; N];
    for eight in &mut eights {
        *eight = *next;
        next[0] = (next[0].bitcast::<u32x16<S>>() + 8).bitcast();
    }
    let keys = schedule.at(next[0].simd, 9, 0);
    for (x, out) in nine_rounds(eights, schedule).iter().zip(outs) {
        let front = last_round(x[2], MULTIPLIERS[1], x[1] ^ keys[0]);
        let back = last_round(x[0], MULTIPLIERS[0], x[3] ^ keys[1]);
        let (even, odd) = zip_pairs_in_quads(front, back);
        even.bitcast::<u32x16<S>>().store_slice(&mut out[..16]);
        odd.bitcast::<u32x16<S>>().store_slice(&mut out[16..]);
    }
}

/// Half of a round, with the two words that it makes side by side.
#[inline(always)]
fn last_round<S: Simd>(x: u64x8<S>, multiplier: u32, keyed: u64x8<S>) -> u64x8<S> {
    let product = mul_low_halves(x, u64x8::splat(x.simd, multiplier.into()));
    ((product >> 32) | (product << 32)) ^ (keyed & 0xFFFF_FFFF)
}

/// The rounds are written out, so that no vector is copied between them.
#[inline(always)]
fn nine_rounds<S: Simd, const N: usize>(
    x: [Eight<S>; N],
    keys: impl RoundKeys<S>,
) -> [Eight<S>; N] {
    let x = round(round(round(x, keys, 0), keys, 1), keys, 2);
    let x = round(round(round(x, keys, 3), keys, 4), keys, 5);
    round(round(round(x, keys, 6), keys, 7), keys, 8)
}

#[inline(always)]
fn round<S: Simd, const N: usize>(
    mut eights: [Eight<S>; N],
    keys: impl RoundKeys<S>,
    round: usize,
) -> [Eight<S>; N] {
    for (index, x) in eights.iter_mut().enumerate() {
        let simd = x[0].simd;
        let p0 = mul_low_halves(x[0], u64x8::splat(simd, MULTIPLIERS[0].into()));
        let p1 = mul_low_halves(x[2], u64x8::splat(simd, MULTIPLIERS[1].into()));
        let [k0, k1] = keys.at(simd, round, index);
        *x = [(p1 >> 32) ^ (x[1] ^ k0), p1, (p0 >> 32) ^ (x[3] ^ k1), p0];
    }
    eights
}
