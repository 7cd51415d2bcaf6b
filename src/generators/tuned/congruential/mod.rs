//! The congruential family. This file has what its SIMD code across streams shares.
//!
//! Products need 64-bit lanes, so the even streams and the odd streams have vectors of their own.

mod combined;
mod inversive;
mod lcg;
mod recursive;
mod registers;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16, u64x8};

use crate::arithmetic::simd::{Destination, gather, mul_low_halves, scatter};

const LOW: u64 = 0xFFFF_FFFF;

/// A generator on eight streams, with a vector for each of the first `WORDS` words of their states.
trait LaneStep<const WORDS: usize>: Copy {
    /// How many 64-bit numbers a state starts with. Each is whole in the vector of its low word.
    const PAIRS: usize;

    /// One step. The words are in the low halves of the lanes, whose high halves are zero.
    fn next<S: Simd>(self, state: &mut [u64x8<S>; WORDS]) -> u64x8<S>;

    fn fill(self, level: Level, states: &mut [u32], to: impl Destination) {
        dispatch!(level, simd => fill(simd, self, states, to));
    }
}

#[inline(always)]
fn fill<S: Simd, K: LaneStep<WORDS>, const WORDS: usize>(
    simd: S,
    kernel: K,
    states: &mut [u32],
    to: impl Destination,
) {
    let mut words: [u32x16<S>; WORDS] = gather(simd, states);
    let [mut even, mut odd] = [[u64x8::splat(simd, 0); WORDS]; 2];
    for word in 0..WORDS {
        let both: u64x8<S> = words[word].bitcast();
        (even[word], odd[word]) = (both & LOW, both >> 32);
    }
    for low in (0..K::PAIRS).map(|pair| 2 * pair) {
        even[low] |= even[low + 1] << 32;
        odd[low] |= odd[low + 1] << 32;
    }
    to.fill(
        simd,
        #[inline(always)]
        || (kernel.next(&mut even) | (kernel.next(&mut odd) << 32)).bitcast(),
    );
    for low in (0..K::PAIRS).map(|pair| 2 * pair) {
        (even[low + 1], odd[low + 1]) = (even[low] >> 32, odd[low] >> 32);
    }
    for word in 0..WORDS {
        words[word] = ((even[word] & LOW) | (odd[word] << 32)).bitcast();
    }
    scatter(words, states);
}

/// The low half of each lane, times a factor below 2^32.
#[inline(always)]
fn times<S: Simd>(x: u64x8<S>, factor: u64) -> u64x8<S> {
    mul_low_halves(x, u64x8::splat(x.token(), factor))
}

/// x modulo m, for x below 2m.
#[inline(always)]
fn reduce_once<S: Simd>(x: u64x8<S>, m: u64) -> u64x8<S> {
    x.min(x - m)
}

/// The word of a draw below a narrow modulus with this reciprocal, as `Output::modulus` makes it.
#[inline(always)]
fn word_of<S: Simd>(draw: u64x8<S>, reciprocal: u64) -> u64x8<S> {
    (times(draw, reciprocal & LOW) >> 32) + times(draw, reciprocal >> 32)
}

/// x − y modulo `top`, from 1 to `top`.
#[inline(always)]
fn difference<S: Simd>(x: u64x8<S>, y: u64x8<S>, top: u64) -> u64x8<S> {
    reduce_once(x - y + (top - 1), top) + 1
}
