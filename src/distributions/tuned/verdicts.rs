//! Whether attempts at gamma deviates are accepted.
//!
//! An attempt is judged in `f32`, with margins wider than the errors here and in the reference
//! together. The reference settles the few close calls.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::lanes::{ROWS, Words, load, marked, signed};
use super::quantile::magnitude_and_sign;
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::gamma::Side;
use crate::distributions::quantile::exponential_q27;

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

/// Bounds on the exponential deviate that an attempt needs, each z⁴ times a ratio of polynomials
/// in z.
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

    /// The lanes that surely pass, and those that are in doubt, for an exponential deviate that
    /// lies from `low` to `high`.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::simd::levels;
    use crate::distributions::quantile;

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
