//! The lagged family: along one stream, or across streams where a lag is shorter than a vector.

use std::cell::Cell;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16, u64x8};

use crate::arithmetic::joined;
use crate::arithmetic::simd::{self, LANES, Rows};
use crate::generators::lagged::fibonacci::{Lagged, MAX_TAPS, Operation, blend};
use crate::generators::lagged::ring::{HEAD, MAX_SLIDING, Ring};
use crate::generators::{Lanes, Stepper, Tuned};

/// The most steps between making words and handing them on, so that they are still in the cache.
const BATCH: usize = 1024;

/// The same for a ring that slides, which is worked on in a copy of this much more length.
const SLIDING_BATCH: usize = 256;

/// A stretch of 32-bit words to make, and the stretches that they are made from.
pub(super) struct Stretch<'a> {
    pub to: usize,
    pub taps: &'a [usize],
    pub length: usize,
}

/// Makes `steps` steps, by calling `make` on runs in which nothing wraps round the ring, and hands
/// the new words to `emit`, a batch at a time.
#[inline(always)]
pub(super) fn advance(
    ring: Ring,
    lags: &[u32],
    state: &mut [u32],
    mut steps: usize,
    mut make: impl FnMut(&mut [u32], Stretch<'_>),
    mut emit: impl FnMut(&[u32]),
) {
    let (width, mut taps) = (ring.width, [0; MAX_TAPS]);
    let (table, taps) = (ring.slots * width, &mut taps[..lags.len()]);
    if ring.slides {
        let mut line = [0; 2 * (MAX_SLIDING + SLIDING_BATCH)];
        line[..table].copy_from_slice(&state[HEAD..]);
        taps.iter_mut().zip(lags).for_each(|(tap, &lag)| *tap = table - lag as usize * width);
        for done in (0..steps).step_by(SLIDING_BATCH) {
            let length = (steps - done).min(SLIDING_BATCH) * width;
            make(&mut line, Stretch { to: table, taps, length });
            emit(&line[table..][..length]);
            line.copy_within(length..length + table, 0);
        }
        return state[HEAD..].copy_from_slice(&line[..table]);
    }
    while steps > 0 {
        let batch = steps.min(BATCH).min(ring.slots - state[0] as usize);
        let start = ring.place(state, 0);
        let (mut to, end) = (start, start + batch * width);
        while to < end {
            taps.iter_mut()
                .zip(lags)
                .for_each(|(tap, &lag)| *tap = ring.place(state, lag as usize));
            let length = taps.iter().fold(end - to, |length, tap| length.min(HEAD + table - tap));
            make(state, Stretch { to, taps, length });
            ring.pass(state, length >> (width - 1));
            to += length;
        }
        emit(&state[start..end]);
        steps -= batch;
    }
}

/// Fills the next places of `out` with a value for every `N` words.
#[inline(always)]
pub(super) fn hand_on<const N: usize, T>(
    level: Level,
    words: &[u32],
    out: &mut &mut [T],
    value: impl Fn([u32; N]) -> T,
) {
    let (now, later) = std::mem::take(out).split_at_mut(words.len() / N);
    dispatch!(level, _ => for (out, &words) in now.iter_mut().zip(words.as_chunks().0) {
        *out = value(words);
    });
    *out = later;
}

fn words(level: Level, lagged: &Lagged, state: &mut [u32], mut out: &mut [u32]) {
    let mask = u32::MAX << (32 - lagged.output().good_bits());
    step(level, lagged, state, out.len(), &mut |new| match (lagged.operation, lagged.ring.width) {
        (Operation::AddHalves, _) => {
            let (now, later) = std::mem::take(&mut out).split_at_mut(new.len() / 4);
            dispatch!(level, simd => blend_alternate(simd, new, now));
            out = later;
        }
        (_, 1) => hand_on(level, new, &mut out, move |[word]| word & mask),
        _ => hand_on(level, new, &mut out, |word: [u32; 2]| {
            (bytemuck::cast::<_, u64>(word) >> 32) as u32
        }),
    });
}

/// Blends every other pair of words.
#[inline(always)]
fn blend_alternate<S: Simd>(simd: S, words: &[u32], out: &mut [u32]) {
    let ((groups, rest), (vectors, singles)) =
        (words.as_chunks::<{ 4 * LANES }>(), out.as_chunks_mut::<LANES>());
    for (group, out) in groups.iter().zip(vectors) {
        let mut pairs = [u32x16::splat(simd, 0); 2];
        for (pairs, words) in pairs.iter_mut().zip(group.chunks(2 * LANES)) {
            let first: u64x8<S> = load(simd, words, 0).bitcast();
            *pairs = first.unzip_low(load(simd, words, LANES).bitcast::<u64x8<S>>()).bitcast();
        }
        let (a, b) = pairs[0].deinterleave(pairs[1]);
        ((a >> 1) ^ (b & !1)).store_slice(out);
    }
    for (&[a, b, _, _], out) in rest.as_chunks().0.iter().zip(singles) {
        *out = blend([a, b]);
    }
}

fn draws(level: Level, lagged: &Lagged, state: &mut [u32], mut out: &mut [u64]) {
    let (shift, mask) = (lagged.draw_shift, lagged.draw_mask);
    let blended = |[a, b, c, d]: [u32; 4]| joined(&[blend([c, d]), blend([a, b])]);
    step(level, lagged, state, out.len(), &mut |new| match (lagged.operation, lagged.ring.width) {
        (Operation::AddHalves, _) => hand_on(level, new, &mut out, blended),
        (_, 1) => hand_on(level, new, &mut out, |[word]| word.into()),
        _ => hand_on(level, new, &mut out, move |word: [u32; 2]| {
            bytemuck::cast::<_, u64>(word) >> shift & mask
        }),
    });
}

fn step(
    level: Level,
    lagged: &Lagged,
    state: &mut [u32],
    draws: usize,
    emit: &mut dyn FnMut(&[u32]),
) {
    let vectors = fills_vectors(lagged);
    // Each arm is compiled for its own constants.
    let make = |words: &mut [u32], run: Stretch<'_>| {
        dispatch!(level, simd => match (lagged.operation, lagged.ring.width) {
            (Operation::Add, _) => combine::<_, 2>(simd, Operation::Add, vectors, words, run),
            (Operation::Multiply, 1) => combine::<_, 1>(simd, Operation::Multiply, vectors, words, run),
            (Operation::Multiply, _) => combine::<_, 2>(simd, Operation::Multiply, vectors, words, run),
            (Operation::Xor, _) => combine::<_, 1>(simd, Operation::Xor, vectors, words, run),
            (Operation::AddHalves, _) => combine::<_, 2>(simd, Operation::AddHalves, vectors, words, run),
        });
    };
    advance(lagged.ring, &lagged.lags, state, draws * lagged.steps_per_draw(), make, emit);
}

/// Whether no word of a vector depends on another.
fn fills_vectors(lagged: &Lagged) -> bool {
    lagged.short_lag() * lagged.ring.width >= LANES
}

#[inline(always)]
fn apply<S: Simd>(operation: Operation, width: usize, a: u32x16<S>, b: u32x16<S>) -> u32x16<S> {
    let (wide_a, wide_b): (u64x8<S>, u64x8<S>) = (a.bitcast(), b.bitcast());
    match operation {
        Operation::Add => (wide_a + wide_b).bitcast(),
        Operation::Multiply if width == 2 => (wide_a * wide_b).bitcast(),
        Operation::Multiply => a * b,
        Operation::Xor => a ^ b,
        Operation::AddHalves => a + b,
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, words: &[u32], place: usize) -> u32x16<S> {
    u32x16::from_slice(simd, &words[place..place + LANES])
}

#[inline(always)]
fn combine<S: Simd, const WIDTH: usize>(
    simd: S,
    operation: Operation,
    vectors: bool,
    words: &mut [u32],
    Stretch { to, taps, length }: Stretch<'_>,
) {
    let (first, second, others) = (taps[0], taps[1], &taps[2..]);
    let whole = if vectors { length / LANES * LANES } else { 0 };
    for i in (0..whole).step_by(LANES) {
        let (a, b) = (load(simd, words, first + i), load(simd, words, second + i));
        let mut new = apply(operation, WIDTH, a, b);
        for tap in others {
            new = apply(operation, WIDTH, new, load(simd, words, tap + i));
        }
        new.store_slice(&mut words[to + i..to + i + LANES]);
    }

    // The words that are read and those that are written overlap, so they cannot be borrowed as
    // separate slices. Slices of cells can, and iterating over them needs no bounds checks.
    let slots = Cell::from_mut(words.as_chunks_mut::<WIDTH>().0).as_slice_of_cells();
    let rest = |start: usize| &slots[(start + whole) / WIDTH..][..(length - whole) / WIDTH];
    let get = |slot: &Cell<[u32; WIDTH]>| match WIDTH {
        1 => slot.get()[0].into(),
        _ => bytemuck::pod_read_unaligned::<u64>(bytemuck::cast_slice(&slot.get())),
    };
    let set = |slot: &Cell<[u32; WIDTH]>, word: u64| {
        slot.set(bytemuck::pod_read_unaligned(&word.to_le_bytes()[..4 * WIDTH]));
    };
    let triples = rest(to).iter().zip(rest(first)).zip(rest(second));
    if others.is_empty() {
        for ((new, a), b) in triples {
            set(new, operation.apply(get(a), get(b)));
            // The compiler would use short vectors here, whose loads stall on the last stores.
            std::hint::black_box(());
        }
    } else {
        for (i, ((new, a), b)) in triples.enumerate() {
            let others = others.iter().map(|&tap| get(&rest(tap)[i]));
            set(new, others.fold(operation.apply(get(a), get(b)), |a, b| operation.apply(a, b)));
        }
    }
}

fn prefers_lanes(lagged: &Lagged) -> bool {
    lagged.ring.slides && lagged.lags.len() == 2 && !fills_vectors(lagged)
}

impl Lanes for Lagged {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        dispatch!(level, simd => match self.operation {
            Operation::Add => across(simd, self, Operation::Add, states, rows),
            Operation::AddHalves => across(simd, self, Operation::AddHalves, states, rows),
            _ => across(simd, self, Operation::Multiply, states, rows),
        });
    }
}

/// Slot i holds a 64-bit word of each stream, as two vectors.
#[repr(align(64))]
struct Slots([[[[u32; 2]; LANES / 2]; 2]; MAX_SLIDING]);

#[inline(always)]
fn across<S: Simd>(
    simd: S,
    lagged: &Lagged,
    operation: Operation,
    states: &mut [u32],
    rows: Rows<'_>,
) {
    let (long, short, words) = (lagged.long_lag(), lagged.short_lag(), lagged.state_words());
    let Slots(slots) = &mut Slots([[[[0; 2]; LANES / 2]; 2]; MAX_SLIDING]);
    for (lane, state) in states.chunks_exact(words).enumerate().take(LANES) {
        for (slot, word) in slots.iter_mut().zip(state[HEAD..].as_chunks().0) {
            slot.as_flattened_mut()[lane] = *word;
        }
    }
    let mut next = lagged.ring.slots;
    for row in rows {
        for step in 0..if operation == Operation::AddHalves { 2 } else { 1 } {
            let mut new = [u32x16::splat(simd, 0); 2];
            for half in 0..2 {
                let a = load(simd, slots[(next - long) % MAX_SLIDING][half].as_flattened(), 0);
                let b = load(simd, slots[(next - short) % MAX_SLIDING][half].as_flattened(), 0);
                new[half] = apply(operation, 2, a, b);
                new[half].store_slice(slots[next % MAX_SLIDING][half].as_flattened_mut());
            }
            next += 1;
            let (low, high) = new[0].deinterleave(new[1]);
            match operation {
                Operation::AddHalves if step == 0 => ((low >> 1) ^ (high & !1)).store_slice(row),
                Operation::AddHalves => {}
                _ => high.store_slice(row),
            }
        }
    }
    for (lane, state) in states.chunks_exact_mut(words).enumerate().take(LANES) {
        for (slot, word) in (next - lagged.ring.slots..).zip(state[HEAD..].as_chunks_mut().0) {
            *word = slots[slot % MAX_SLIDING].as_flattened()[lane];
        }
    }
}

impl Tuned for Lagged {
    fn draws(&self, state: &mut [u32], out: &mut [u64]) {
        draws(simd::level(), self, state, out);
    }

    fn words(&self, level: Level, state: &mut [u32], out: &mut [u32]) {
        words(level, self, state, out);
    }

    fn lanes(&self) -> Option<&dyn Lanes> {
        prefers_lanes(self).then_some(self)
    }
}
