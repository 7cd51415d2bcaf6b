//! Counts whose centre is below 16, by a search through the probabilities from 0 up. The twin of
//! `search.wgsl`.
//!
//! Each probability is the last one times (λ/q − kp/q) / k. The first is made a little too small,
//! so that their sum stays below 1, and a uniform number beyond the sum gives way to a second one.
//! So only the ratios need to be exact, and the tails keep their relative accuracy down to 2^-58.

use super::Law;
use crate::arithmetic::joined;
use crate::arithmetic::simd::LANES;
use crate::distributions::fixed::{exp2, fraction_of, product, product_high};
use crate::distributions::varying::bits::{LOG2_E, choose, product_over, reciprocal};
use crate::distributions::varying::block::BLOCK;
use crate::distributions::varying::curves::{DEVIANCE, curve_at};

/// The counts that are searched. Every later one has a probability below 2^-58.
pub(in super::super) const TERMS: u32 = 64;

/// Entry k is 1 / (k + 1), in Q32.
pub(super) static RECIPROCALS: [u32; TERMS as usize] = {
    let (mut table, mut k) = ([0; TERMS as usize], 0);
    while k < TERMS {
        (table[k as usize], k) = (u32::MAX / (k + 1), k + 1);
    }
    table
};

/// The first probability is smaller than the true one by 2 to the power of this, in Q32. That is
/// more than all the errors of the arithmetic together.
const SLACK: u64 = 1 << 13;

/// The probability of one count, and how to get the next.
#[derive(Debug, Clone, Copy)]
pub(in super::super) struct Term {
    /// In Q58.
    pub probability: u64,
    /// The next ratio times the next count, with 27 + `shift` fraction bits.
    rate: u64,
    /// What each count takes off the rate.
    step: u64,
    shift: u64,
}

impl Term {
    /// The term of the count 0.
    #[inline(always)]
    pub fn first<const BINOMIAL: bool>(law: Law<BINOMIAL>) -> Self {
        let (top, shift) = ((law.centre >> 32) as u32, (4 - law.exponent).clamp(0, 63) as u32);
        let (mut rate, mut step) = (top >> 1, 0);
        // Minus the logarithm of the first probability, in the units of the rate.
        let mut depth = rate;
        if BINOMIAL {
            let (p, inverse) = (law.p(), reciprocal(!law.p()));
            let trials = (law.exponent + law.rarity as i32).clamp(0, 31);
            step = product_over(law.chance, inverse, 30) >> trials;
            rate = product_over(top, inverse, 30).saturating_sub(step);
            // −n ln q is np/q × (1 − p × deviance(q)).
            depth = rate - product_high(rate, product_over(p, curve_at(&DEVIANCE, !p >> 4), 31));
        }
        let power = ((product(depth, LOG2_E) >> 26 >> shift) + SLACK).wrapping_neg() as i64;
        let probability = u64::from(exp2(power as u32)) << 27 >> -(power >> 32);
        Self { probability, rate: rate.into(), step: step.into(), shift: shift.into() }
    }

    /// The term of the count k + 1, if this is that of k.
    #[inline(always)]
    pub fn next(self, k: u32) -> Self {
        let ratio = product_high(self.rate as u32, RECIPROCALS[(k % TERMS) as usize]);
        let probability = fraction_of(self.probability << 5, ratio) >> (self.shift & 63);
        Self { probability, rate: (self.rate as i64 - self.step as i64).max(0) as u64, ..self }
    }
}

/// A uniform number in Q58, from its high and its low word.
#[inline(always)]
fn uniform([high, low]: [u32; 2]) -> i64 {
    (joined(&[low, high]) >> 6) as i64
}

/// The count that three words give. If both uniform numbers lie beyond the sum, which happens
/// about once in 10^11, it is the mode.
pub(super) fn find<const BINOMIAL: bool>(
    law: Law<BINOMIAL>,
    [first, low, second]: [u32; 3],
) -> u64 {
    let start = Term::first(law);
    for high in [first, second] {
        let (mut rest, mut term) = (uniform([high, low]), start);
        for k in 0..=law.n.min(u64::from(TERMS) - 1) {
            rest -= term.probability as i64;
            if rest < 0 {
                return k;
            }
            term = term.next(k as u32);
        }
    }
    law.centre >> 60 >> start.shift
}

/// The searches of a block with their first uniform numbers. Every row has 64 bits, which spares
/// vectors the changes of width.
#[repr(C, align(64))]
pub(super) struct Lanes {
    probabilities: [u64; BLOCK],
    rates: [u64; BLOCK],
    steps: [u64; BLOCK],
    shifts: [u64; BLOCK],
    /// What is left of the uniform number. It is negative once the count is found.
    rests: [u64; BLOCK],
    /// A lane whose number lies beyond the sum ends with [`TERMS`].
    pub counts: [u64; BLOCK],
}

impl Lanes {
    #[inline(always)]
    pub fn new() -> Self {
        let row = [0; BLOCK];
        Self { probabilities: row, rates: row, steps: row, shifts: row, rests: row, counts: row }
    }

    /// A lane whose centre is not small counts as found.
    #[inline(always)]
    pub fn start<const BINOMIAL: bool>(
        &mut self,
        lane: usize,
        law: Law<BINOMIAL>,
        words: [u32; 2],
    ) {
        let term = Term::first(law);
        self.probabilities[lane] = choose(law.is_small(), term.probability, 0);
        self.rests[lane] = choose(law.is_small(), uniform(words), -1) as u64;
        (self.rates[lane], self.steps[lane], self.shifts[lane]) =
            (term.rate, term.step, term.shift);
    }

    /// Takes each group of sixteen lanes through the counts in step, until all have found theirs.
    #[inline(always)]
    pub fn search<const BINOMIAL: bool>(&mut self, groups: usize) {
        for group in 0..groups.min(BLOCK / LANES) {
            for k in 0..TERMS {
                let mut found = u64::MAX;
                for lane in group * LANES..group * LANES + LANES {
                    let (probability, rate) = (self.probabilities[lane], self.rates[lane]);
                    let rest = self.rests[lane].wrapping_sub(probability);
                    self.counts[lane] += !rest >> 63;
                    found &= rest;
                    let step = if BINOMIAL { self.steps[lane] } else { 0 };
                    let next = Term { probability, rate, step, shift: self.shifts[lane] }.next(k);
                    (self.probabilities[lane], self.rates[lane], self.rests[lane]) =
                        (next.probability, next.rate, rest);
                }
                if found >> 63 == 1 {
                    break;
                }
            }
        }
    }
}
