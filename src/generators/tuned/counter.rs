//! The counter-based generators: across the blocks of one stream, and across streams.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use super::ciphers::{Blocks, GROUP, Group, VectorCipher};
use crate::arithmetic::halves;
use crate::arithmetic::simd::{LANES, Rows, gather, scatter};
use crate::generators::counter::{INDEX, advance, counter_and_key, part_of_block};
use crate::generators::identity::Identity;
use crate::generators::{Lanes, Tuned};

/// Fewer words than this take less time a block at a time than as part of a group.
const FEW_WORDS: usize = 9;

impl<C: VectorCipher> Tuned for C {
    fn words(&self, level: Level, state: &mut [u32], mut out: &mut [u32]) {
        while !out.is_empty() {
            let (index, (counter, key)) = (state[INDEX] as usize, counter_and_key(state));
            // A group's block numbers must differ only in their low word.
            let groups = (u32::MAX - counter[0]) as usize / GROUP;
            let length = if out.len() < FEW_WORDS || groups == 0 {
                let length = out.len().min(4 - index);
                part_of_block::<C>(state, &mut out[..length]);
                length
            } else if index != 0 || out.len() < 4 * GROUP {
                let (mut group, length) = ([[0; 4 * GROUP]], out.len().min(4 * GROUP - index));
                along::<C>(level, counter, key, &mut group);
                out[..length].copy_from_slice(&group[0][index..][..length]);
                advance(state, length as u64 / 4, length as u32 % 4);
                length
            } else {
                let groups = groups.min(out.len() / (4 * GROUP));
                along::<C>(level, counter, key, &mut out.as_chunks_mut().0[..groups]);
                advance(state, (groups * GROUP) as u64, 0);
                groups * 4 * GROUP
            };
            out = &mut out[length..];
        }
    }

    fn lanes(&self) -> Option<&dyn Lanes> {
        Some(self)
    }

    /// A last group that is not full takes as long as one that is.
    fn is_fast_along(&self, length: usize) -> bool {
        length >= 16 * GROUP || length.is_multiple_of(4 * GROUP)
    }

    fn open_in_turn(&self, _: Level, first: Identity, states: &mut [u32]) -> bool {
        let [key_low, key_high] = halves(first.seed);
        for (offset, state) in (0..).zip(states.as_chunks_mut().0) {
            let [low, high] = halves(first.later(offset).stream);
            *state = [0, 0, low, high, key_low, key_high, 0, 0];
        }
        true
    }
}

/// Fills groups of consecutive blocks, the first of which has this counter.
fn along<C: VectorCipher>(level: Level, counter: [u32; 4], key: [u32; 2], out: &mut [Group]) {
    dispatch!(level, simd => C::groups(simd, counter, key, out));
}

impl<C: VectorCipher> Lanes for C {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        dispatch!(level, simd => across::<_, C>(simd, states, rows));
    }
}

#[inline(always)]
fn across<S: Simd, C: VectorCipher>(simd: S, states: &mut [u32], mut rows: Rows<'_>) {
    let states = &mut states[..8 * LANES];
    let [low, high, stream_low, stream_high, key_low, key_high, index, padding] =
        gather(simd, states);
    let (count, zero) = (rows.left(), u32x16::splat(simd, 0));
    // The rows still need this many blocks of the stream that is furthest into its block.
    let furthest = index.reduce_max() as usize;
    let mut blocks = (furthest + count).div_ceil(4);
    let (mut number, mut last) = ([low, high], None);
    while blocks > 0 {
        let second = add(number, u32x16::splat(simd, 1));
        let counters = [
            [number[0], number[1], stream_low, stream_high],
            [second[0], second[1], stream_low, stream_high],
        ];
        let [first, second] = C::blocks(counters, [[key_low, key_high]; 2]);
        if furthest == 0 {
            store(first, &mut rows);
            store(second, &mut rows);
        } else {
            if let Some(last) = last.replace(second) {
                store(from_index(last, first, index), &mut rows);
            }
            store(from_index(first, second, index), &mut rows);
        }
        (number, blocks) = (add(number, u32x16::splat(simd, 2)), blocks.saturating_sub(2));
    }
    if let Some(last) = last {
        store(from_index(last, [zero; 4], index), &mut rows);
    }
    let (whole, index) = (halves(count as u64 / 4), index + count as u32 % 4);
    let [low, high] = add(add([low, high + whole[1]], zero + whole[0]), index >> 2);
    scatter([low, high, stream_low, stream_high, key_low, key_high, index & 3, padding], states);
}

/// Adds a word to a 64-bit number, which is a vector of low halves and one of high halves.
#[inline(always)]
pub(super) fn add<S: Simd>([low, high]: [u32x16<S>; 2], addend: u32x16<S>) -> [u32x16<S>; 2] {
    let sum = low + addend;
    [sum, sum.simd_lt(low).select(high + 1, high)]
}

/// In each lane, the four words of two consecutive blocks that start at that lane's index.
#[inline(always)]
fn from_index<S: Simd>(first: Blocks<S>, second: Blocks<S>, index: u32x16<S>) -> Blocks<S> {
    let mut words = [first[0], first[1], first[2], first[3], second[0], second[1], second[2]];
    let (by_two, by_one) = ((index & 2).simd_eq(2), (index & 1).simd_eq(1));
    for word in 0..5 {
        words[word] = by_two.select(words[word + 2], words[word]);
    }
    for word in 0..4 {
        words[word] = by_one.select(words[word + 1], words[word]);
    }
    [words[0], words[1], words[2], words[3]]
}

/// Fills the next four rows, or as many as are left.
#[inline(always)]
fn store<S: Simd>(words: Blocks<S>, rows: &mut Rows<'_>) {
    for word in &words {
        if let Some(row) = rows.next() {
            word.store_slice(row);
        }
    }
}
