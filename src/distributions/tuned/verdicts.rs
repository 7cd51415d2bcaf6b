//! Whether attempts at gamma deviates are accepted, from their words alone.
//!
//! An attempt is judged in `f32`, by bounds that allow for every error here and in the reference.
//! The reference settles the close calls, which are at most one in 200.

use std::borrow::Cow;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::lanes::{ROWS, Words, load, marked, signed};
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::gamma::Side;
use crate::generators::Output;

/// The most by which [`rough_normal`] is out, as a share of the deviate.
const ROUGHNESS: f32 = 0.0095;

/// More than the error of [`rough_exponential`] and the 2e-5 of the reference's test together.
const MARGIN: f32 = 1.5e-4;

/// For the roundings of `f32` in proportion to the bounds, which come to less than 3e-5.
const SHARE: f32 = 1e-4;

/// Pairs of words, sixteen at a time. The last few are padded.
pub(super) struct Pairs<'a> {
    pub pairs: Cow<'a, [[u32; 2]]>,
    last: [[u32; 2]; LANES],
}

impl<'a> Pairs<'a> {
    /// Moves the words to their midpoints, if this output has any.
    #[inline]
    pub fn new(output: Output, pairs: &'a [[u32; 2]]) -> Self {
        let (mut pairs, mut last) = (Cow::Borrowed(pairs), [[1 << 31; 2]; LANES]);
        if output.midpoint(0) != 0 {
            output.midpoints(pairs.to_mut().as_flattened_mut());
        }
        let rest = pairs.as_chunks::<LANES>().1;
        last[..rest.len()].copy_from_slice(rest);
        Self { pairs, last }
    }

    pub fn rows(&self) -> usize {
        self.pairs.len().div_ceil(LANES)
    }

    /// A function that gives the first words of a row of pairs, and the second words.
    #[inline(always)]
    pub fn reader<S: Simd>(&self, simd: S) -> impl Fn(usize) -> (Words<S>, Words<S>) {
        let (whole, last) = (self.pairs.as_chunks::<LANES>().0, &self.last);
        #[inline(always)]
        move |row| {
            let [front, back]: &[Row; 2] = bytemuck::cast_ref(whole.get(row).unwrap_or(last));
            load(simd, front).deinterleave(load(simd, back))
        }
    }
}

/// The normal deviate of a word, or NaN if it is beyond ±4.17.
///
/// With y = 2u − 1, z / y is close to a cubic in the logarithm of 1 − y², as in Giles's inverse of
/// the error function. The bits of an `f32` are near enough to its logarithm.
#[inline(always)]
fn rough_normal<S: Simd>(word: Words<S>) -> f32x16<S> {
    let y = signed(word ^ 1 << 31).to_float::<f32x16<S>>() * (1.0 / (1u32 << 31) as f32);
    let rest = y.mul_add(-y, 1.0);
    let log =
        signed(rest.to_bits()).to_float::<f32x16<S>>().mul_add(-1.0 / (1 << 23) as f32, 127.0);
    let ratio = log.mul_add(-2.805_244e-4, 1.797_335_2e-3).mul_add(log, 0.236_267_37);
    let z = y * ratio.mul_add(log, 1.242_104_5);
    log.simd_lt(14.0).select(z, f32x16::splat(word.simd, f32::NAN))
}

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

/// Bounds on the exponential deviate that an attempt needs, each z⁴ times a ratio of polynomials in
/// the rough z.
///
/// With t = cz, the need is (zt)² g(t) / 3, where g(t) is the integral of s³ / (1 + ts) from 0 to 1.
/// The fourth derivative of 1 / (1 + ts) is positive. So for the weight s³, Gauss's rule with two
/// points is a lower bound of g, and Lobatto's with three is an upper bound. The need grows with
/// |z|, so the first is taken at the least z that the rough one allows, and the second at the most.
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
        let ratio = |stretch: f32, [a, b, d]: [f32; 3], [e, f]: [f32; 2]| {
            let (lead, c) = ((c * stretch * stretch).powi(2), c * stretch);
            // Terms in c² are left out where they are too small to count, since they can underflow.
            let square = if c > 1e-6 { c * c } else { 0.0 };
            [[lead * a, lead * c * b, lead * square * d], [1.0, c * e, square * f]]
        };
        let (smaller, larger) = (1.0 / (1.0 + ROUGHNESS), 1.0 / (1.0 - ROUGHNESS));
        Self {
            least: ratio(smaller, [1.0 / 12.0, 11.0 / 210.0, 0.0], [10.0 / 7.0, 10.0 / 21.0]),
            most: ratio(larger, [1.0 / 12.0, 8.0 / 105.0, 1.0 / 1260.0], [12.0 / 7.0, 5.0 / 7.0]),
            floor: -0.96 / c,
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

/// Sets a bit for each pair that passes as an attempt, at each of N sides. It takes at most [`ROWS`]
/// rows.
pub(super) fn judge<const N: usize>(
    level: Level,
    sides: [&Side; N],
    pairs: &Pairs<'_>,
    passed: [&mut [u16]; N],
) {
    let (bounds, mut unsure) = (sides.map(Bounds::new), [[0u64; ROWS / 4]; N]);
    dispatch!(level, simd => {
        let (bounds, read) = (bounds, pairs.reader(simd));
        for row in 0..pairs.rows() {
            let (first, second) = read(row);
            let (z, e) = (rough_normal(first), rough_exponential(second));
            let e = [e.mul_add(1.0 - SHARE, -MARGIN), e.mul_add(1.0 + SHARE, MARGIN)];
            for side in 0..N {
                let (passes, doubts) = bounds[side].judge(z, e);
                passed[side][row] = passes as u16;
                bytemuck::cast_slice_mut(&mut unsure[side])[row] = doubts as u16;
            }
        }
    });
    // The padding passes, so it is never in doubt.
    for side in 0..N {
        for index in marked(&unsure[side]) {
            let passes = sides[side].attempt(pairs.pairs[index]).is_some();
            passed[side][index / LANES] |= u16::from(passes) << (index % LANES);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::simd::levels;
    use crate::distributions::quantile::{exponential_q27, normal_q29};

    /// Words that are evenly spread, and others in every octave of both tails.
    fn words(count: u32) -> Vec<u32> {
        let even = (0..count).map(|i| i.wrapping_mul(0x9E37_79B9));
        even.flat_map(|word| [word, word >> (word % 32), !(word >> (word % 32))]).collect()
    }

    #[test]
    fn the_rough_deviates_are_within_their_bounds() {
        let words = words(1 << 14);
        for (level, row) in levels()
            .into_iter()
            .flat_map(|level| words.as_chunks().0.iter().map(move |row| (level, row)))
        {
            let (zs, es) = dispatch!(level, simd => {
                (*rough_normal(load(simd, row)), *rough_exponential(load(simd, row)))
            });
            for ((&word, z), e) in row.iter().zip(zs).zip(es) {
                let size = normal_q29(word) as f32 / (1 << 29) as f32;
                let exact = if word >> 31 == 0 { -size } else { size };
                assert!(
                    (z - exact).abs() < ROUGHNESS * size + 1e-8 || z.is_nan() && size > 4.1,
                    "{word}"
                );
                assert!(
                    (e - exponential_q27(word) as f32 / (1 << 27) as f32).abs() < 9e-5,
                    "{word}"
                );
            }
        }
    }

    /// Random words seldom come close enough to the boundary to show a margin that is too narrow.
    #[test]
    fn the_words_on_both_sides_of_acceptance_are_judged_as_the_reference_does() {
        for shape in [1.0, 1.3, 2.5, 9.0, 40.0, 300.0, 1100.0, 1e5, 1e12] {
            let side = Side::new(shape, false).0;
            let around = |first: u32| {
                let last_refused = (0..32).rev().fold(0u32, |word, bit| {
                    if side.attempt([first, word | 1 << bit]).is_some() {
                        word
                    } else {
                        word | 1 << bit
                    }
                });
                [[first, last_refused], [first, last_refused.saturating_add(1)]]
            };
            let all: Vec<[u32; 2]> = words(500).into_iter().flat_map(around).collect();
            for (level, pairs) in levels()
                .into_iter()
                .flat_map(|level| all.chunks(500).map(move |pairs| (level, pairs)))
            {
                let mut passed = [0; ROWS];
                judge(level, [&side], &Pairs::new(Output::FULL, pairs), [&mut passed]);
                for (index, &pair) in pairs.iter().enumerate() {
                    let passes = passed[index / LANES] >> (index % LANES) & 1 == 1;
                    assert_eq!(passes, side.attempt(pair).is_some(), "{shape} {pair:?} {level:?}");
                }
            }
        }
    }
}
