//! `xoshiro256pp` in registers along one stream, and with SIMD across streams.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16, u64x8};

use crate::arithmetic::simd::{LANES, Rows, zip};
use crate::generators::shift::xoshiro256pp::{Xoshiro256pp, next, with_words};
use crate::generators::{Lanes, Tuned, WideLanes};

/// The words in the states of eight streams.
const EIGHT_STATES: usize = 64;

/// Eight streams, with the words a, b and d of the reference. Its word c serves only to make the
/// next b, so that is kept in its place. The b after it is then a ⊕ d ⊕ (b << 17), which saves work.
#[derive(Clone, Copy)]
struct Eight<S: Simd> {
    a: u64x8<S>,
    b: u64x8<S>,
    next_b: u64x8<S>,
    d: u64x8<S>,
}

#[inline(always)]
fn rotate_left<S: Simd>(x: u64x8<S>, bits: u32) -> u64x8<S> {
    (x << bits) | (x >> (64 - bits))
}

impl<S: Simd> Eight<S> {
    #[inline(always)]
    fn load(simd: S, states: &[u32]) -> Self {
        let mut pairs = [u64x8::splat(simd, 0); 4];
        for (pair, words) in pairs.iter_mut().zip(states[..EIGHT_STATES].chunks_exact(LANES)) {
            *pair = u32x16::from_slice(simd, words).bitcast();
        }
        let (front, back) = (pairs[0].deinterleave(pairs[1]), pairs[2].deinterleave(pairs[3]));
        let ((a, c), (b, d)) = (front.0.deinterleave(back.0), front.1.deinterleave(back.1));
        Self { a, b, next_b: a ^ b ^ c, d }
    }

    #[inline(always)]
    fn store(self, states: &mut [u32]) {
        let Self { a, b, next_b, d } = self;
        let pairs =
            zip::<S, 4, 2>([a.bitcast(), b.bitcast(), (a ^ b ^ next_b).bitcast(), d.bitcast()]);
        for (pair, words) in pairs.iter().zip(states[..EIGHT_STATES].chunks_exact_mut(LANES)) {
            pair.store_slice(words);
        }
    }

    /// The next draw of each stream, as two words with the low half first.
    #[inline(always)]
    fn next(&mut self) -> u32x16<S> {
        let Self { a, b, next_b, d } = *self;
        let mixed = b ^ d;
        *self =
            Self { a: a ^ mixed, b: next_b, next_b: a ^ d ^ (b << 17), d: rotate_left(mixed, 45) };
        (rotate_left(a + d, 23) + a).bitcast()
    }

    /// Fills sixteen words with the next draws, or eight words with their high halves.
    #[inline(always)]
    fn fill(&mut self, out: &mut [u32]) {
        let draws = self.next();
        if out.len() == LANES {
            draws.store_slice(out);
        } else {
            let (early, late) = draws.split();
            early.unzip_high(late).store_slice(out);
        }
    }
}

/// Fills each row with whole draws of sixteen streams, or with their high halves if it is narrow.
#[inline(always)]
fn fill_rows<S: Simd, const WORDS: usize>(simd: S, states: &mut [u32], mut rows: Rows<'_, WORDS>) {
    let (early, late) = states.split_at_mut(EIGHT_STATES);
    let (mut front, mut back) = (Eight::load(simd, early), Eight::load(simd, late));
    if const { S::u32s::LEN == LANES } {
        for row in rows {
            front.fill(&mut row[..WORDS / 2]);
            back.fill(&mut row[WORDS / 2..]);
        }
    } else {
        // Narrower registers hold only eight streams, so each eight takes a band of rows in turn.
        while rows.left() > 0 {
            let mut band: [_; 16] = std::array::from_fn(|_| rows.next());
            for row in band.iter_mut().map_while(Option::as_mut) {
                front.fill(&mut row[..WORDS / 2]);
            }
            for row in band.into_iter().map_while(|row| row) {
                back.fill(&mut row[WORDS / 2..]);
            }
        }
    }
    front.store(early);
    back.store(late);
}

/// Fills a run of each of eight streams, eight draws at a time.
#[inline(always)]
fn fill_runs<S: Simd>(simd: S, states: &mut [u32], out: &mut [u32], pitch: usize, length: usize) {
    let (mut streams, mut runs) = (Eight::load(simd, states), out.chunks_mut(pitch));
    let mut runs: [&mut [[u32; LANES]]; 8] = std::array::from_fn(|_| {
        &mut runs.next().expect("there is a run for each stream").as_chunks_mut().0
            [..length / LANES]
    });
    for line in 0..length / LANES {
        let mut square = [u32x16::splat(simd, 0); 8];
        for row in &mut square {
            *row = streams.next();
        }
        for (draws, run) in zip::<S, 8, 2>(square).iter().zip(&mut runs) {
            draws.store_slice(&mut run[line]);
        }
    }
    streams.store(states);
}

impl Lanes for Xoshiro256pp {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        dispatch!(level, simd => fill_rows(simd, states, rows));
    }
}

impl WideLanes for Xoshiro256pp {
    fn draw_rows(&self, level: Level, states: &mut [u32], rows: Rows<'_, { 2 * LANES }>) {
        dispatch!(level, simd => fill_rows(simd, states, rows));
    }

    fn draw_runs(
        &self,
        level: Level,
        states: &mut [u32],
        out: &mut [u32],
        pitch: usize,
        length: usize,
    ) {
        for (states, out) in states.chunks_mut(EIGHT_STATES).zip(out.chunks_mut(8 * pitch)) {
            dispatch!(level, simd => fill_runs(simd, states, out, pitch, length));
        }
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
