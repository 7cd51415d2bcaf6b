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
    rate: u32,
    /// What each count takes off the rate.
    step: u32,
    shift: u32,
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
        Self { probability, rate, step, shift }
    }

    /// The term of the count k + 1, if this is that of k.
    #[inline(always)]
    pub fn next(self, k: u32) -> Self {
        let ratio = product_high(self.rate, RECIPROCALS[(k % TERMS) as usize]);
        let probability = fraction_of(self.probability << 5, ratio) >> self.shift;
        Self { probability, rate: self.rate.saturating_sub(self.step), ..self }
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

/// Searches with the first uniform number of sixteen lanes in step. A lane whose number lies beyond
/// the sum gets [`TERMS`], and one whose centre is not small gets 0.
#[inline(always)]
pub(super) fn find_all<const BINOMIAL: bool>(
    lane_of: impl Fn(usize) -> (Law<BINOMIAL>, [u32; 2]),
) -> [u64; LANES] {
    let [mut probabilities, mut rates, mut steps, mut shifts, mut counts] = [[0u64; LANES]; 5];
    let mut rests = [0i64; LANES];
    for lane in 0..LANES {
        let (law, words) = lane_of(lane);
        let term = Term::first(law);
        (probabilities[lane], rates[lane]) =
            (choose(law.is_small(), term.probability, 0), term.rate.into());
        (steps[lane], shifts[lane]) = (term.step.into(), term.shift.into());
        rests[lane] = choose(law.is_small(), uniform(words), -1);
    }
    for k in 0..TERMS {
        let mut found = -1;
        for lane in 0..LANES {
            rests[lane] = rests[lane].wrapping_sub(probabilities[lane] as i64);
            counts[lane] += !rests[lane] as u64 >> 63;
            found &= rests[lane];
            let step = if BINOMIAL { steps[lane] as u32 } else { 0 };
            let (rate, shift) = (rates[lane] as u32, shifts[lane] as u32);
            let next = Term { probability: probabilities[lane], rate, step, shift }.next(k);
            (probabilities[lane], rates[lane]) = (next.probability, next.rate.into());
        }
        if found < 0 {
            break;
        }
    }
    counts
}
