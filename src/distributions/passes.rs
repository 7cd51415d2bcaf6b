//! Which of a batch of [`Attempts`] stand: those that pass, and those that are a value's last.

use std::ops::Range;

use fearless_simd::Level;

use super::Attempts;
use crate::arithmetic::simd::LANES;
use crate::generators::Output;

/// A bit for each attempt of the latest batch.
#[derive(Debug, Clone)]
pub(crate) struct Passes {
    bits: Vec<u64>,
    count: usize,
}

impl Passes {
    pub const fn new() -> Self {
        Self { bits: Vec::new(), count: 0 }
    }

    /// Makes `count` attempts, and says whether every one of them stands. The slices are padded to a
    /// multiple of sixteen attempts, and the padding counts as passed.
    pub fn attempt(
        &mut self,
        attempts: &dyn Attempts,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        count: usize,
    ) -> bool {
        self.bits.resize(count / 64 + 1, 0);
        self.count = count;
        let passed = &mut bytemuck::cast_slice_mut(&mut self.bits)[..count.div_ceil(LANES)];
        attempts.attempt(level, output, units, values, passed);
        self.bits[count / 64] |= u64::MAX << (count % 64);
        if attempts.limit() == 1 {
            self.bits.fill(u64::MAX);
        }
        self.bits.iter().fold(u64::MAX, |all, bits| all & bits) == u64::MAX
    }

    /// The bits, as [`Attempts::attempt`] writes them.
    pub fn bits(&self) -> &[u16] {
        &bytemuck::cast_slice(&self.bits)[..self.count.div_ceil(LANES)]
    }

    /// Takes consecutive attempts of one stream, which come after so many `failures` in a row. It
    /// passes each that is a value's last by the `limit`, and returns how many stand.
    #[inline(always)]
    pub fn settle(&mut self, attempts: Range<usize>, limit: u32, failures: &mut u32) -> usize {
        let (mut standing, mut next) = (attempts.len(), attempts.start);
        while next < attempts.end {
            let (bits, first) = (&mut self.bits[next / 64], next % 64);
            let length = (64 - first).min(attempts.end - next);
            let mut failed = !*bits >> first & u64::MAX >> (64 - length);
            next += length;
            if failed == 0 {
                *failures = 0;
                continue;
            }
            if *failures + failed.trailing_ones() >= limit || has_streak(failed, limit) {
                for bit in 0..length {
                    *failures = (*failures + 1) * (failed >> bit & 1) as u32;
                    if *failures == limit {
                        (*bits, failed) = (*bits | 1 << (first + bit), failed ^ 1 << bit);
                        *failures = 0;
                    }
                }
            } else {
                let last = (failed << (64 - length)).leading_ones();
                *failures = if last as usize == length { *failures + last } else { last };
            }
            standing -= failed.count_ones() as usize;
        }
        standing
    }

    /// The attempt after the one that is the `nth` to stand, counting from 1 at attempt `start`.
    #[inline(always)]
    pub fn after(&self, start: usize, mut nth: usize) -> usize {
        let (mut at, mut bits) = (start, self.bits[start / 64] >> (start % 64));
        while (bits.count_ones() as usize) < nth {
            (nth, at) = (nth - bits.count_ones() as usize, (at / 64 + 1) * 64);
            bits = self.bits[at / 64];
        }
        for half in [32, 16, 8, 4, 2, 1] {
            let below = (bits & ((1 << half) - 1)).count_ones() as usize;
            let later = usize::from(below < nth);
            (nth, at, bits) = (nth - later * below, at + later * half, bits >> (later * half));
        }
        at + 1
    }
}

/// Whether so many consecutive bits are set.
#[inline]
fn has_streak(mut bits: u64, length: u32) -> bool {
    // A bit stays set if it starts a streak of `known` bits.
    let mut known = 1;
    while known < length && bits != 0 {
        let step = known.min(length - known).min(32);
        (bits, known) = (bits & bits >> step, known + step);
    }
    bits != 0
}
