//! Attempts at gamma deviates over rows, and the gamma and beta values that follow from them.
//!
//! Values are worked out as in the reference. Whether an attempt is accepted is first judged in
//! `f32`, with margins far wider than the errors of both, and the few close calls go to the
//! reference.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, mask32x16};

use super::fixed::{exp2, exp2_f32_bits, finish_log2, start_log2, start_log2_of_word};
use super::lanes::{Block, ROWS, Words, deal_pairs, load, marked, product_high, signed};
use super::lanes::{signs, splat};
use super::long::{Long, LongRow};
use super::quantile::{magnitude_and_sign, normal_q29};
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::fixed::ONE;
use crate::distributions::gamma::{ATTEMPTS, Gammas, Side};
use crate::distributions::quantile::exponential_q27;
use crate::distributions::{Attempts, Reading, Unit};
use crate::generators::Output;

/// The most rows of values in a block. A value in stages takes at least two pairs of words.
pub(super) const HEIGHT: usize = ROWS / 2;

/// A deviate whose cube is 1, which is what a side gives when every attempt fails.
pub(super) const CENTRE: u32 = 1;

/// −ln(1 − u) for a word, within 9e-5.
#[inline(always)]
fn rough_exponential<S: Simd>(word: Words<S>) -> f32x16<S> {
    let bits: Words<S> = ((!word).to_float::<f32x16<S>>() + 0.5).bitcast();
    let m: f32x16<S> = (bits & 0x007F_FFFF | 1f32.to_bits()).bitcast();
    let field: f32x16<S> = signed(bits >> 23).to_float();
    // A least-squares fit of −ln m from 1 to 2.
    let sum = m.mul_add(0.055_459_313, -0.440_502_73).mul_add(m, 1.455_194_8);
    let sum = sum.mul_add(m, -2.806_980_6).mul_add(m, 1.736_759_8);
    // The exponent's bias is 127, and the word has 32 bits.
    (field - 159.0).mul_add(-std::f32::consts::LN_2, sum)
}

/// Bounds on the exponential deviate that an attempt needs, each z⁴ times a ratio of polynomials in z.
///
/// With t = cz, the need is (zt)² g(t) / 3, where g(t) is the integral of s³ / (1 + ts) from 0 to 1.
/// The fourth derivative of 1 / (1 + ts) is positive. So for the weight s³, Gauss's rule with two
/// points is a lower bound of g, and Lobatto's with three is an upper bound.
#[derive(Clone, Copy)]
struct Bounds {
    /// The numerator and the denominator, lowest term first.
    least: [[f32; 3]; 2],
    most: [[f32; 3]; 2],
    /// The upper bound holds for z above this, which keeps t clear of −1.
    floor: f32,
}

impl Bounds {
    #[inline(always)]
    fn new(side: &Side) -> Self {
        let c = side.c as f32 / (1u64 << 33) as f32;
        // The terms in c² are left out where they are too small to count, or they would underflow.
        let square = if c > 1e-6 { c * c } else { 0.0 };
        let ratio = |[a, b, d]: [f32; 3], [e, f]: [f32; 2]| {
            [[c * c * a, c * c * c * b, c * c * square * d], [1.0, c * e, square * f]]
        };
        Self {
            least: ratio([1.0 / 12.0, 11.0 / 210.0, 0.0], [10.0 / 7.0, 10.0 / 21.0]),
            most: ratio([1.0 / 12.0, 8.0 / 105.0, 1.0 / 1260.0], [12.0 / 7.0, 5.0 / 7.0]),
            floor: -0.97 / c,
        }
    }

    /// The lanes that surely pass, and those that are in doubt, for a deviate from `low` to `high`.
    #[inline(always)]
    fn judge<S: Simd>(self, z: f32x16<S>, [low, high]: [f32x16<S>; 2]) -> (u64, u64) {
        let ([over, under], fourth) = (self.most, (z * z) * (z * z));
        let most = fourth * z.mul_add(over[2], over[1]).mul_add(z, over[0]);
        let passes = most.simd_lt(low * z.mul_add(under[2], under[1]).mul_add(z, 1.0));
        let passes = passes & z.simd_gt(self.floor);
        // Where t is −1 or less the attempt fails, so this cannot be wrong there.
        let [over, under] = self.least;
        let least = fourth * z.mul_add(over[1], over[0]);
        let fails = least.simd_gt(high * z.mul_add(under[2], under[1]).mul_add(z, 1.0));
        (passes.to_bitmask(), (!(passes | fails)).to_bitmask())
    }
}

/// Judges the attempts that have these signed deviates and second words, at each of N sides.
/// It takes at most [`ROWS`] rows.
pub(super) fn judge<const N: usize>(
    level: Level,
    sides: [&Side; N],
    deviates: &[Row],
    words: &[Row],
    passed: [&mut [u16]; N],
) {
    /// More than the error of the rough exponential and the 2e-5 of the reference together.
    const MARGIN: f32 = 1.5e-4;
    /// For the roundings of `f32` in proportion to the bounds, which come to less than 3e-5.
    const SHARE: f32 = 1e-4;
    let mut unsure = [[0u64; ROWS / 4]; N];
    dispatch!(level, simd => {
        let bounds = sides.map(Bounds::new);
        for (row, (deviates, words)) in deviates.iter().zip(words).enumerate() {
            let (size, negative) = magnitude_and_sign(load(simd, deviates));
            let z = signed(size >> 1 ^ negative).to_float::<f32x16<_>>() * (1.0 / (1 << 28) as f32);
            let e = rough_exponential(load(simd, words));
            let e = [e.mul_add(1.0 - SHARE, -MARGIN), e.mul_add(1.0 + SHARE, MARGIN)];
            for side in 0..N {
                let (passes, doubts) = bounds[side].judge(z, e);
                passed[side][row] = passes as u16;
                bytemuck::cast_slice_mut(&mut unsure[side])[row] = doubts as u16;
            }
        }
    });
    for side in 0..N {
        for (row, lane) in marked(&unsure[side]).map(|at| (at / LANES, at % LANES)) {
            let (z, allowance) = (deviates[row][lane], exponential_q27(words[row][lane]));
            let passes = sides[side].attempt(z | 1, z & 1 == 0, allowance).is_some();
            passed[side][row] |= u16::from(passes) << lane;
        }
    }
}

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

/// Makes an attempt at one side from each pair of words, and leaves their deviates in
/// the first block. A failed attempt's is the centre.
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
    use super::*;
    use crate::arithmetic::simd::levels;
    use crate::distributions::quantile;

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

    /// Random words seldom come close enough to the boundary to show a margin that is too narrow.
    #[test]
    fn the_words_on_both_sides_of_acceptance_are_judged_as_the_reference_does() {
        let tails = (0..128).map(|i| (u32::MAX >> (2 + i / 8 + i / 16)) ^ (i * 0x0101 % 251));
        let firsts = (0..384u32).map(|i| i * 11_184_810).chain(tails.flat_map(|w| [w, !w]));
        for shape in [1.0, 1.3, 2.5, 9.0, 40.0, 300.0, 1100.0, 1e5, 1e12] {
            let side = Side::new(shape, false).0;
            let (mut deviates, mut words, mut expected) = (Vec::new(), Vec::new(), Vec::new());
            for first in firsts.clone() {
                let z = quantile::normal_q29(first);
                let accepts = |word| side.attempt(z, first >> 31 == 0, exponential_q27(word));
                let last_refused = (0..32).rev().fold(0, |word, bit| {
                    if accepts(word | 1 << bit).is_some() { word } else { word | 1 << bit }
                });
                for word in [last_refused, last_refused.saturating_add(1)] {
                    deviates.push(z - 1 + (first >> 31));
                    words.push(word);
                    expected.push(accepts(word).is_some());
                }
            }
            for level in levels() {
                let mut passed = vec![0; words.len() / LANES];
                let rows =
                    deviates.as_chunks().0.chunks(ROWS).zip(words.as_chunks().0.chunks(ROWS));
                for ((deviates, words), passed) in rows.zip(passed.chunks_mut(ROWS)) {
                    judge(level, [&side], deviates, words, [passed]);
                }
                let found = (0..words.len()).map(|i| passed[i / LANES] >> (i % LANES) & 1 == 1);
                assert!(found.eq(expected.iter().copied()), "shape {shape} at {level:?}");
            }
        }
    }
}
