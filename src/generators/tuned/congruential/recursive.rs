//! Generators of a higher order across streams.

use fearless_simd::prelude::*;
use fearless_simd::{Level, u64x8};

use super::{LOW, LaneStep, difference, reduce_once, times, word_of};
use crate::arithmetic::modular::Modulus;
use crate::arithmetic::simd::{Rows, Runs};
use crate::generators::{LaneRuns, Lanes, Mrg32k3a, Mwc, SprngCmrg};

impl Lanes for Mrg32k3a {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        TwoRecurrences.fill(level, states, rows);
    }
}

#[derive(Clone, Copy)]
struct TwoRecurrences;

/// Shrinks n without changing its residue, for a modulus just below 2^32: it subtracts the modulus
/// times the high word of n.
#[inline(always)]
fn fold<S: Simd>(n: u64x8<S>, modulus: u64) -> u64x8<S> {
    n - times(n >> 32, modulus)
}

impl LaneStep<7> for TwoRecurrences {
    const PAIRS: usize = 0;

    #[inline(always)]
    fn next<S: Simd>(self, state: &mut [u64x8<S>; 7]) -> u64x8<S> {
        type G = Mrg32k3a;
        let [x1, x2, x3, padding, y1, y2, y3] = *state;
        let x = times(x2, G::A12) + G::A13 * G::M1 - times(x3, G::A13);
        let y = times(y1, G::A21) + G::A23 * G::M2 - times(y3, G::A23);
        let x = reduce_once(fold(x, G::M1), G::M1);
        let y = reduce_once(fold(fold(y, G::M2), G::M2), G::M2);
        *state = [x, x1, x2, padding, y, y1, y2];
        word_of(difference(x, y, G::M1), const { Modulus::new(G::M1 as u128 + 1).reciprocal() })
    }
}

impl Lanes for SprngCmrg {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        LcgAndRecurrence(self.lcg.multiplier).fill(level, states, rows);
    }

    fn transposing(&self) -> Option<&dyn LaneRuns> {
        Some(self)
    }
}

impl LaneRuns for SprngCmrg {
    fn runs(&self, level: Level, states: &mut [u32], runs: Runs<'_>) {
        LcgAndRecurrence(self.lcg.multiplier).fill(level, states, runs);
    }
}

/// Holds the multiplier.
#[derive(Clone, Copy)]
struct LcgAndRecurrence(u64);

impl LaneStep<8> for LcgAndRecurrence {
    const PAIRS: usize = 1;

    #[inline(always)]
    fn next<S: Simd>(self, state: &mut [u64x8<S>; 8]) -> u64x8<S> {
        const M: u64 = (1 << 31) - 1;
        let [x, unused, addend, y1, y2, y3, y4, y5] = *state;
        let x = x * self.0 + addend;
        let sum = times(y1, SprngCmrg::FACTORS.0) + times(y5, SprngCmrg::FACTORS.1);
        let folded = (sum & M) + (sum >> 31);
        let y = (folded & M) + (folded >> 31);
        *state = [x, unused, addend, y, y1, y2, y3, y4];
        ((x >> 32) + y) & LOW
    }
}

impl Lanes for Mwc {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        Carry(self.factors).fill(level, states, rows);
        // The kernel keeps four digits, whatever the lag.
        states.chunks_mut(8).for_each(|state| state[self.lags..4].fill(0));
    }
}

/// Holds the factors, in base 2^32.
#[derive(Clone, Copy)]
struct Carry([u32; 4]);

impl LaneStep<5> for Carry {
    const PAIRS: usize = 0;

    #[inline(always)]
    fn next<S: Simd>(self, state: &mut [u64x8<S>; 5]) -> u64x8<S> {
        let ([x1, x2, x3, x4, carry], [a1, a2, a3, a4]) = (*state, self.0.map(u64::from));
        let t = times(x4, a4) + times(x3, a3) + times(x2, a2) + carry + times(x1, a1);
        *state = [t, x1, x2, x3, t >> 32];
        t & LOW
    }
}
