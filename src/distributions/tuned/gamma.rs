//! Attempts at gamma deviates over rows, and the gamma and beta values that follow from them. The
//! steps are those of `distributions/gamma.rs`, and `verdicts.rs` decides which attempts pass.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x16};

use super::fixed::{exp2, exp2_f32_bits, finish_log2, start_log2, start_log2_of_word};
use super::lanes::{Block, ROWS, deal_pairs, load, product_high, signs, splat};
use super::long::{Long, LongRow};
use super::quantile::{magnitude_and_sign, normal_q29};
use super::verdicts::judge;
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::fixed::ONE;
use crate::distributions::gamma::{ATTEMPTS, Gammas, Side};
use crate::distributions::{Attempts, Reading, Unit};
use crate::generators::Output;

/// The most rows of values in a block. A value in stages takes at least two pairs of words.
pub(super) const HEIGHT: usize = ROWS / 2;

/// The deviate next to 0, whose (1 + t)³ is 1, which is what a side gives when every attempt fails.
pub(super) const CENTRE: u32 = 1;

/// The logarithms of up to half a block of values, as they are added up from their parts.
pub(super) struct Logarithms<'a> {
    level: Level,
    gammas: &'a Gammas,
    pub totals: Block<LongRow, HEIGHT>,
    scratch: Block<LongRow, HEIGHT>,
}

impl<'a> Logarithms<'a> {
    #[inline(always)]
    pub fn new(level: Level, gammas: &'a Gammas) -> Self {
        Self { level, gammas, totals: Block::new(), scratch: Block::new() }
    }

    /// Takes in the accepted deviates of the first side, which starts a block, or of the second.
    pub fn add_side(&mut self, side: &Side, second: bool, deviates: &[Row]) {
        let (level, logs) = (self.level, &mut self.scratch[..deviates.len()]);
        let (c, slope, start) = (side.c, side.slope, self.gammas.log);
        if slope == 0 {
            dispatch!(level, simd => for (log, row) in logs.iter_mut().zip(deviates) {
                let (z, negative) = magnitude_and_sign(load(simd, row));
                let t = product_high(z, splat(simd, c));
                *log = start_log2_of_word((t ^ negative) - negative + (1 << 30));
            });
            finish_log2(level, logs);
        }
        let rows = self.totals.iter_mut().zip(&*logs).zip(deviates);
        dispatch!(level, simd => for ((total, log), row) in rows {
            let cube = if slope == 0 {
                let log = Long::load(simd, log);
                // 3 × (log − 30), since 1 + t has 30 fraction bits.
                let twice = Long { low: log.low << 1, high: log.high << 1 | log.low >> 31 };
                twice.plus(Long { high: log.high - 90, ..log })
            } else {
                let (z, negative) = magnitude_and_sign(load(simd, row));
                Long::from_words(product_high(z, splat(simd, slope)) >> 13).negate_if(negative)
            };
            *total = if second {
                Long::load(simd, total).minus(cube).row()
            } else {
                Long::splat(simd, start).plus(cube).row()
            };
        });
    }

    /// Writes the block's values.
    pub fn finish(&mut self, values: &mut [Row]) {
        if self.gammas.y.is_some() {
            self.share(values.len());
        }
        exp2_f32_bits(self.level, &self.totals, values);
    }

    /// Replaces each logarithm of X / Y with that of X / (X + Y).
    fn share(&mut self, rows: usize) {
        let (level, ratios, parts) = (self.level, &mut self.totals, &mut self.scratch[..rows]);
        dispatch!(level, simd => for (part, ratio) in parts.iter_mut().zip(ratios.iter()) {
            let ratio = Long::load(simd, ratio);
            *part = ratio.negate_if(!signs(ratio.high)).row();
        });
        exp2(level, parts);
        dispatch!(level, simd => for part in parts.iter_mut() {
            let Long { low: power, high: whole } = Long::load(simd, part);
            let smaller = Long { low: power << 31, high: power >> 1 };
            let smaller = smaller.shifted_right((splat(simd, 0) - whole).min(63));
            *part = start_log2(Long { high: smaller.high + (1 << 30), ..smaller });
        });
        finish_log2(level, parts);
        dispatch!(level, simd => for (part, ratio) in parts.iter().zip(ratios.iter_mut()) {
            let Long { low, high } = Long::load(simd, ratio);
            let below = Long { low: low & signs(high), high: high & signs(high) };
            *ratio = below.plus(Long::splat(simd, 62 * ONE)).minus(Long::load(simd, part)).row();
        });
    }
}

/// Makes an attempt at one side from each pair of words, and writes their `deviates`. That of a
/// failed attempt is the centre. `words` is room to work in.
pub(super) fn attempt_side(
    (level, output): (Level, Output),
    side: &Side,
    pairs: &[[u32; 2]],
    [deviates, words]: [&mut [Row]; 2],
    passed: &mut [u16],
) {
    let (deviates, words) = (&mut deviates[..passed.len()], &mut words[..passed.len()]);
    deal_pairs(level, pairs, [deviates, words]);
    output.midpoints(deviates.as_flattened_mut());
    output.midpoints(words.as_flattened_mut());
    normal_q29(level, deviates);
    judge(level, [side], deviates, words, [&mut *passed]);
    dispatch!(level, simd => for (row, &passed) in deviates.iter_mut().zip(&*passed) {
        let passes = mask32x16::from_bitmask(simd, passed.into());
        *row = passes.select(load(simd, row), splat(simd, CENTRE)).into();
    });
}

/// For a gamma whose shape is at least 1.
impl Attempts for Gammas {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::Word, count: 2 }
    }

    fn limit(&self) -> u32 {
        ATTEMPTS
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let (mut logarithms, mut words) =
            (Logarithms::new(level, self), Block::<Row, HEIGHT>::new());
        let values = values.as_chunks_mut::<LANES>().0.chunks_mut(HEIGHT);
        let blocks =
            units.as_chunks().0.chunks(HEIGHT * LANES).zip(values).zip(passed.chunks_mut(HEIGHT));
        for ((pairs, values), passed) in blocks {
            let values = &mut values[..passed.len()];
            attempt_side((level, output), &self.x, pairs, [values, &mut words], passed);
            logarithms.add_side(&self.x, false, values);
            logarithms.finish(values);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn gammas_equal_the_reference() {
        assert_agree(&[
            "gamma:shape=1",
            "gamma:shape=2.5,scale=1e-40",
            "gamma:shape=1000",
            "gamma:shape=1e12",
            "gamma:shape=3,scale=0",
        ]);
    }
}
