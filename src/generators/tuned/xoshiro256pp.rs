//! `xoshiro256pp` in registers along one stream, and with SIMD across streams.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16, u64x8};

use crate::arithmetic::simd::{LANES, Rows, gather, scatter};
use crate::generators::shift::xoshiro256pp::{Xoshiro256pp, next, with_words};
use crate::generators::{Lanes, Tuned, WideLanes};

/// The four words of eight streams.
type Eight<S> = [u64x8<S>; 4];

#[inline(always)]
fn rotate_left<S: Simd>(x: u64x8<S>, bits: u32) -> u64x8<S> {
    (x << bits) | (x >> (64 - bits))
}

/// The next draw of each stream, as two words with the low half first.
#[inline(always)]
fn draws<S: Simd>(streams: &mut Eight<S>) -> u32x16<S> {
    let [a, b, c, d] = *streams;
    *streams = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), rotate_left(b ^ d, 45)];
    (rotate_left(a + d, 23) + a).bitcast()
}

/// Fills each row with whole draws of sixteen streams, or with their high halves if it is narrow.
#[inline(always)]
fn fill<S: Simd, const WORDS: usize>(simd: S, states: &mut [u32], rows: Rows<'_, WORDS>) {
    let states = &mut states[..8 * LANES];
    let mut words: [u32x16<S>; 8] = gather(simd, states);
    let [mut front, mut back] = [[u64x8::splat(simd, 0); 4]; 2];
    for i in 0..4 {
        let (early, late) = words[2 * i].interleave(words[2 * i + 1]);
        (front[i], back[i]) = (early.bitcast(), late.bitcast());
    }
    for row in rows {
        let (early, late) = (draws(&mut front), draws(&mut back));
        if WORDS == LANES {
            early.unzip_high(late).store_slice(row);
        } else {
            early.store_slice(&mut row[..LANES]);
            late.store_slice(&mut row[LANES..]);
        }
    }
    for i in 0..4 {
        let early: u32x16<S> = front[i].bitcast();
        (words[2 * i], words[2 * i + 1]) = early.deinterleave(back[i].bitcast::<u32x16<S>>());
    }
    scatter(words, states);
}

impl Lanes for Xoshiro256pp {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        dispatch!(level, simd => fill(simd, states, rows));
    }
}

impl WideLanes for Xoshiro256pp {
    fn draw_rows(&self, level: Level, states: &mut [u32], rows: Rows<'_, { 2 * LANES }>) {
        dispatch!(level, simd => fill(simd, states, rows));
    }
}

impl Tuned for Xoshiro256pp {
    fn draws(&self, state: &mut [u32], out: &mut [u64]) {
        with_words(state, |words| out.fill_with(|| next(words)));
    }

    fn words(&self, _: Level, state: &mut [u32], out: &mut [u32]) {
        with_words(state, |words| out.fill_with(|| (next(words) >> 32) as u32));
    }

    fn lanes(&self) -> Option<&dyn Lanes> {
        Some(self)
    }

    fn wide_lanes(&self) -> Option<&dyn WideLanes> {
        Some(self)
    }
}
