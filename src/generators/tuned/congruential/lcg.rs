//! Linear congruential generators across streams.

use fearless_simd::prelude::*;
use fearless_simd::{Level, u64x8};

use super::{LaneStep, difference, reduce_once, times, word_of};
use crate::arithmetic::modular::Modulus;
use crate::arithmetic::simd::{Rows, Runs, mul_low_halves};
use crate::generators::{Ecuyer88, LaneRuns, Lanes, Lcg, SprngLcg, SprngPmlcg, Stepper};

impl Lanes for Lcg {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        let Self { multiplier, addend, modulus, .. } = *self;
        if modulus.is_power_of_two() {
            let word_mask = self.output().word(u64::MAX).into();
            PowerOfTwo { multiplier, addend, modulus, word_mask }.fill(level, states, rows);
        } else {
            Narrow::new(multiplier, addend, modulus).fill(level, states, rows);
        }
    }
}

#[derive(Clone, Copy)]
struct PowerOfTwo {
    multiplier: u64,
    addend: u64,
    modulus: Modulus,
    word_mask: u64,
}

impl LaneStep<2> for PowerOfTwo {
    const PAIRS: usize = 1;

    #[inline(always)]
    fn next<S: Simd>(self, [x, _]: &mut [u64x8<S>; 2]) -> u64x8<S> {
        *x = (*x * self.multiplier + self.addend) & self.modulus.top();
        (*x << (64 - self.modulus.bits()) >> 32) & self.word_mask
    }
}

/// A modulus below 2^32. With a and c as 32-bit fractions of it, one more product gives the
/// quotient or one less (Shoup's method).
#[derive(Clone, Copy)]
struct Narrow {
    map: (u64, u64),
    fractions: (u64, u64),
    modulus: Modulus,
}

impl Narrow {
    const fn new(a: u64, c: u64, modulus: Modulus) -> Self {
        let m = modulus.top() + 1;
        Self { map: (a, c), fractions: ((a << 32) / m, (c << 32) / m), modulus }
    }

    #[inline(always)]
    fn step<S: Simd>(self, x: u64x8<S>) -> u64x8<S> {
        let m = self.modulus.top() + 1;
        let quotient = (times(x, self.fractions.0) + self.fractions.1) >> 32;
        reduce_once(times(x, self.map.0) + self.map.1 - times(quotient, m), m)
    }
}

impl LaneStep<1> for Narrow {
    const PAIRS: usize = 0;

    #[inline(always)]
    fn next<S: Simd>(self, [x]: &mut [u64x8<S>; 1]) -> u64x8<S> {
        *x = self.step(*x);
        word_of(*x, self.modulus.reciprocal())
    }
}

impl Lanes for SprngLcg {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        OwnAddend(self.multiplier).fill(level, states, rows);
    }

    fn transposing(&self) -> Option<&dyn LaneRuns> {
        Some(self)
    }
}

impl LaneRuns for SprngLcg {
    fn runs(&self, level: Level, states: &mut [u32], runs: Runs<'_>) {
        OwnAddend(self.multiplier).fill(level, states, runs);
    }
}

/// Holds the multiplier.
#[derive(Clone, Copy)]
struct OwnAddend(u64);

impl LaneStep<4> for OwnAddend {
    const PAIRS: usize = 2;

    #[inline(always)]
    fn next<S: Simd>(self, [x, _, addend, _]: &mut [u64x8<S>; 4]) -> u64x8<S> {
        *x = *x * self.0 + *addend;
        *x >> 32
    }
}

impl Lanes for SprngPmlcg {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        OwnMultiplier.fill(level, states, rows);
    }
}

#[derive(Clone, Copy)]
struct OwnMultiplier;

impl LaneStep<4> for OwnMultiplier {
    const PAIRS: usize = 2;

    /// Each partial product is folded at 2^61, which is 1.
    #[inline(always)]
    fn next<S: Simd>(self, [x, _, a, _]: &mut [u64x8<S>; 4]) -> u64x8<S> {
        const Q: u64 = SprngPmlcg::MODULUS;
        let (x_high, a_high) = (*x >> 32, *a >> 32);
        let low = mul_low_halves(*x, *a);
        let middle = mul_low_halves(x_high, *a) + mul_low_halves(*x, a_high);
        let high = mul_low_halves(x_high, a_high << 3);
        let sum = (low & Q) + (low >> 61) + high + ((middle << 32) & Q) + (middle >> 29);
        *x = reduce_once((sum & Q) + (sum >> 61), Q);
        *x >> 29
    }
}

impl Lanes for Ecuyer88 {
    fn rows(&self, level: Level, states: &mut [u32], rows: Rows<'_>) {
        Difference.fill(level, states, rows);
    }
}

#[derive(Clone, Copy)]
struct Difference;

impl LaneStep<2> for Difference {
    const PAIRS: usize = 0;

    #[inline(always)]
    fn next<S: Simd>(self, [x, y]: &mut [u64x8<S>; 2]) -> u64x8<S> {
        let [(a, m), (b, n)] = Ecuyer88::LCGS;
        (*x, *y) = (Narrow::new(a, 0, m).step(*x), Narrow::new(b, 0, n).step(*y));
        word_of(difference(*x, *y, m.top()), m.reciprocal())
    }
}
