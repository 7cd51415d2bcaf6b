//! Many elements of a permutation at once.

use fearless_simd::{Level, dispatch};

use crate::arithmetic::halves;
use crate::arrays::permutation::{Network, Ordering};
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
            for (step, number) in (0..).zip(&mut numbers[done..][..run.len]) {
                *number = run.first + step * run.stride;
            }
            done += run.len;
        }
        if dispatch!(level, _ => encipher(network, &mut numbers)) {
            numbers[..done].iter_mut().for_each(|number| *number = network.walk(*number));
        }
        if width == 1 {
            now.iter_mut().zip(&numbers).for_each(|(word, &number)| *word = number as u32);
        } else {
            now.as_chunks_mut()
                .0
                .iter_mut()
                .zip(&numbers)
                .for_each(|(pair, &number)| *pair = halves(number));
        }
    }
}

/// Enciphers each number once, and returns whether any then lies outside the range.
#[inline(always)]
fn encipher(network: Network, numbers: &mut [u64; BLOCK]) -> bool {
    let (mut rows, mut columns, mut outside) = ([0; BLOCK], [0; BLOCK], false);
    for at in 0..BLOCK {
        [rows[at], columns[at]] = network.split(numbers[at]);
    }
    for pair in 0..network.pairs {
        let keys = network.keys(pair);
        for at in 0..BLOCK {
            [rows[at], columns[at]] = network.two_rounds([rows[at], columns[at]], keys);
        }
    }
    for at in 0..BLOCK {
        numbers[at] = network.join([rows[at], columns[at]]);
        outside |= numbers[at] >= network.n;
    }
    outside
}
