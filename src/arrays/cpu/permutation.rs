//! Many elements of a permutation at once.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use crate::arithmetic::simd::{LANES, product_high};
use crate::arrays::permutation::{MIXER, Network, Ordering};
use crate::arrays::task::Task;

/// The numbers that go through the rounds together: enough vectors to hide a round's latency.
const BLOCK: usize = 128;

/// Fills `out` with the elements from offset `first` on.
pub(super) fn fill(
    task: &Task<'_>,
    ordering: Ordering,
    level: Level,
    first: u64,
    mut out: &mut [u32],
) {
    let (key, width) = (ordering.key(task.draws.identity), task.shape.words());
    let count = out.len() / width;
    if ordering.shuffles() {
        let numbers = ordering.shuffled(key, task.walk.place(first + count as u64 - 1) + 1);
        for (offset, out) in (first..).zip(out.chunks_mut(width)) {
            (out[width - 1], out[0]) = (0, numbers[task.walk.place(offset) as usize].into());
        }
        return;
    }
    let network = Network::new(ordering.n, key);
    let mut numbers = [0; BLOCK];
    for first in (first..).step_by(BLOCK).take(count.div_ceil(BLOCK)) {
        let now;
        (now, out) = out.split_at_mut(out.len().min(BLOCK * width));
        let mut done = 0;
        for run in task.walk.runs(first, now.len() / width) {
            dispatch!(level, _ => {
                let mut next = run.first;
                for number in &mut numbers[done..][..run.len] {
                    (*number, next) = (next, next.wrapping_add(run.stride));
                }
            });
            done += run.len;
        }
        if dispatch!(level, simd => encipher(simd, network, &mut numbers)) {
            for number in numbers[..done].iter_mut().filter(|number| **number >= network.n) {
                *number = network.walk(*number);
            }
        }
        if width == 1 {
            dispatch!(level, _ => for (word, &number) in now.iter_mut().zip(&numbers) {
                *word = number as u32;
            });
        } else {
            now.copy_from_slice(bytemuck::cast_slice(&numbers[..done]));
        }
    }
}

/// The network's round function.
#[inline(always)]
fn mix<S: Simd>(half: u32x16<S>, key: u32) -> u32x16<S> {
    let z = half + key;
    let z = (z ^ (z >> 16)) * MIXER;
    (z ^ (z >> 16)) * MIXER
}

/// Enciphers each number once, and returns whether any then lies outside the range.
#[inline(always)]
fn encipher<S: Simd>(simd: S, network: Network, numbers: &mut [u64; BLOCK]) -> bool {
    let (mut rows, mut columns, mut outside) = ([0; BLOCK], [0; BLOCK], false);
    for at in 0..BLOCK {
        [rows[at], columns[at]] = network.split(numbers[at]);
    }
    let (spare, height) = (32 - network.bits, u32x16::splat(simd, network.rows));
    for pair in 0..network.pairs {
        let keys = network.keys(pair);
        // A loop for each round, so that the processor sees many independent ones in a row.
        for (row, column) in rows.chunks_exact(LANES).zip(columns.chunks_exact_mut(LANES)) {
            let along = mix(u32x16::from_slice(simd, row), keys[0]) >> spare;
            ((u32x16::from_slice(simd, column) + along) & (u32::MAX >> spare)).store_slice(column);
        }
        for (row, column) in rows.chunks_exact_mut(LANES).zip(columns.chunks_exact(LANES)) {
            let down = product_high(mix(u32x16::from_slice(simd, column), keys[1]), height);
            let moved = u32x16::from_slice(simd, row) + down;
            moved.min(moved - height).store_slice(row);
        }
    }
    for at in 0..BLOCK {
        numbers[at] = network.join([rows[at], columns[at]]);
        outside |= numbers[at] >= network.n;
    }
    outside
}
