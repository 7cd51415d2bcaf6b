//! Vector forms of the distributions that map one word to one `f32`.
//!
//! Each function here mirrors the plain one of the same name, which defines the values. A 64-bit
//! number is a vector of low halves and one of high halves, as in WGSL.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16, mask32x16, u32x4};

use super::lanes::{Words, product_high};
use crate::arithmetic::halves;
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::fixed::SIGN_BIT;
use crate::distributions::quantile::LN_2_Q27;
use crate::distributions::tables::{EXP2, EXPONENTIAL32, NORMAL32, Quad};

/// This many rows look up their table entries before any is evaluated, so that the loads overlap.
const BLOCK: usize = 8;

#[inline(always)]
fn splat<S: Simd>(simd: S, word: u32) -> Words<S> {
    Words::splat(simd, word)
}

#[inline(always)]
fn signed<S: Simd>(x: Words<S>) -> i32x16<S> {
    x.bitcast()
}

/// All ones where the top bit is set.
#[inline(always)]
fn signs<S: Simd>(x: Words<S>) -> Words<S> {
    (signed(x) >> 31).bitcast()
}

#[inline(always)]
fn one_if<S: Simd>(simd: S, mask: mask32x16<S>) -> Words<S> {
    mask.select(splat(simd, 1), splat(simd, 0))
}

/// The leading zeros of each lane, taking its lowest bit as set.
#[inline(always)]
fn leading_zeros<S: Simd>(x: Words<S>) -> Words<S> {
    // AVX-512 has an instruction for it.
    if S::u32s::LEN == LANES {
        let mut lanes: Row = (x | 1).into();
        for lane in &mut lanes {
            *lane = lane.leading_zeros();
        }
        return Words::from_slice(x.simd, &lanes);
    }
    // A cleared bit below the leading one keeps the conversion from rounding up to a power of two.
    let half = x >> 1;
    let float: f32x16<S> = signed(half & !(half >> 8)).to_float();
    splat(x.simd, 157) - (float.bitcast::<Words<S>>() >> 23).max(splat(x.simd, 126))
}

/// The four terms of each lane's cubic. `index` counts words and not quads, which saves a shift in
/// every lane.
#[inline(always)]
fn pieces<S: Simd, const N: usize>(simd: S, table: &[Quad; N], index: &Row) -> [Words<S>; 4] {
    let mut quads = [u32x4::splat(simd, 0); LANES];
    for lane in 0..LANES {
        quads[lane] = u32x4::from_slice(
            simd,
            &table.as_flattened()[index[lane] as usize & (4 * N - 4)..][..4],
        );
    }
    let mut fours = [splat(simd, 0); 4];
    for (four, q) in fours.iter_mut().zip(quads.as_chunks::<4>().0) {
        *four = q[0].combine(q[1]).combine(q[2].combine(q[3]));
    }
    let ((a, b), (c, d)) = (fours[0].deinterleave(fours[1]), fours[2].deinterleave(fours[3]));
    let ((c0, c2), (c1, c3)) = (a.deinterleave(c), b.deinterleave(d));
    [c0, c1, c2, c3]
}

#[derive(Clone, Copy)]
struct Long<S: Simd> {
    low: Words<S>,
    high: Words<S>,
}

impl<S: Simd> Long<S> {
    #[inline(always)]
    fn splat(simd: S, [low, high]: [u32; 2]) -> Self {
        Self { low: splat(simd, low), high: splat(simd, high) }
    }

    #[inline(always)]
    fn product(a: u32, b: Words<S>) -> Self {
        Self { low: b * a, high: product_high(splat(b.simd, a), b) }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let low = self.low + other.low;
        Self { low, high: self.high + other.high + one_if(low.simd, low.simd_lt(self.low)) }
    }

    /// Negates the lanes where `signs` is all ones.
    #[inline(always)]
    fn negate_if(self, signs: Words<S>) -> Self {
        let carry = one_if(signs.simd, self.low.simd_eq(0)) & signs;
        Self { low: (self.low ^ signs) - signs, high: (self.high ^ signs) + carry }
    }

    #[inline(always)]
    fn f32_bits(self, exponent: u32, nearest: bool) -> Words<S> {
        let (simd, short) = (self.low.simd, self.high.simd_eq(0));
        let zero = splat(simd, 0);
        let (top, rest) = (short.select(self.low, self.high), short.select(zero, self.low));
        let zeros = leading_zeros(top);
        let field = short.select(splat(simd, 157), splat(simd, 189)) + exponent - zeros;
        let bits = rounded((top << zeros) | (rest >> 1 >> (zeros ^ 31)), signed(field), nearest);
        top.simd_eq(0).select(zero, bits)
    }
}

/// The end of `f32_bits`, for a significand whose top bit is set.
#[inline(always)]
fn rounded<S: Simd>(significand: Words<S>, field: i32x16<S>, nearest: bool) -> Words<S> {
    let under: Words<S> = (-field).max(0).min(31).bitcast();
    let field: Words<S> = field.max(0).min(254).bitcast();
    let halves = (significand >> 7 >> under) + u32::from(nearest);
    ((halves >> 1) + (field << 23)).min(f32::MAX.to_bits())
}

/// For an odd magnitude.
#[inline(always)]
fn fixed_f32_bits<S: Simd>(magnitude: Words<S>, point: u32) -> Words<S> {
    // The conversion rounds ties to even, and the reference rounds them up. An odd magnitude is a
    // tie only if it has 25 bits, so those get one added.
    let float: f32x16<S> =
        (magnitude + one_if(magnitude.simd, (magnitude >> 24).simd_eq(1))).to_float();
    float.bitcast::<Words<S>>() - (point << 23)
}

/// Runs `rows` over the words, the last few padded to a row.
#[inline(always)]
fn padded(words: &mut [u32], rows: impl Fn(&mut [Row])) {
    let (whole, rest) = words.as_chunks_mut();
    let mut last = [[0; LANES]];
    last[0][..rest.len()].copy_from_slice(rest);
    for part in [whole, &mut last[..rest.len().min(1)]] {
        rows(part);
    }
    rest.copy_from_slice(&last[0][..rest.len()]);
}

/// Replaces each word with `value(deviate, word)`, for `normal_q29` or else `exponential_q27`.
#[inline(always)]
fn invert<S: Simd, const NORMAL: bool>(
    simd: S,
    words: &mut [u32],
    value: impl Fn(Words<S>, Words<S>) -> Words<S>,
) {
    padded(
        words,
        #[inline(always)]
        |rows| {
            let mut index = [[0; LANES]; BLOCK];
            let (mut xs, mut bases) = ([splat(simd, 0); BLOCK], [splat(simd, 0); BLOCK]);
            for block in rows.chunks_mut(BLOCK) {
                for (i, row) in block.iter().enumerate() {
                    let word = Words::from_slice(simd, row);
                    let tail = if NORMAL {
                        (word ^ signs(word)) << 1 | 1
                    } else {
                        !word + (signs(word) & (!word + 1))
                    };
                    let zeros = leading_zeros(tail);
                    let place = !(tail << zeros);
                    let piece = if NORMAL { zeros << 6 | place >> 25 } else { place >> 25 };
                    piece.store_slice(&mut index[i]);
                    xs[i] = place << 5;
                    if !NORMAL {
                        bases[i] = (zeros + (word >> 31)) * LN_2_Q27;
                    }
                }
                for (i, row) in block.iter_mut().enumerate() {
                    let ([c0, c1, c2, c3], shift) = if NORMAL {
                        (pieces(simd, &NORMAL32.0, &index[i]), 35 - 29)
                    } else {
                        (pieces(simd, &EXPONENTIAL32.0, &index[i]), 35 - 27)
                    };
                    let coarse = xs[i] >> 16;
                    let slope = c1 + ((coarse * ((c2 + coarse * c3) >> 16)) >> 6);
                    let deviate = (bases[i] + c0 + (product_high(xs[i], slope) >> shift)) | 1;
                    value(deviate, Words::from_slice(simd, row)).store_slice(row);
                }
            }
        },
    );
}

/// `line` is an `Affine` as a quad.
pub(super) fn uniform(level: Level, [low, high, scale, exponent]: Quad, words: &mut [u32]) {
    dispatch!(level, simd => padded(words, #[inline(always)] |rows| for row in rows {
        let fraction = Words::from_slice(simd, row) & 0xFFFF_FF00;
        let sum = Long::splat(simd, [low, high]).plus(Long::product(scale, fraction));
        let sign = signs(sum.high);
        let bits = Long { low: sum.low ^ sign, high: sum.high ^ sign }.f32_bits(exponent, false);
        (bits + (sign & (SIGN_BIT + 1))).store_slice(row);
    }));
}

pub(super) fn normal(level: Level, line: Option<Quad>, words: &mut [u32]) {
    let Some([low, high, scale, exponent]) = line else {
        return dispatch!(level, simd => invert::<_, true>(simd, words, #[inline(always)] |z, word| {
            fixed_f32_bits(z, 29) | (!word & SIGN_BIT)
        }));
    };
    dispatch!(level, simd => invert::<_, true>(simd, words, #[inline(always)] |z, word| {
        let sum = Long::splat(simd, [low, high]).plus(Long::product(scale, z).negate_if(signs(!word)));
        sum.negate_if(signs(sum.high)).f32_bits(exponent, true) | (sum.high & SIGN_BIT)
    }));
}

pub(super) fn exponential(level: Level, mean: Option<(u32, i32)>, words: &mut [u32]) {
    let Some((significand, exponent)) = mean else {
        return dispatch!(level, simd => invert::<_, false>(simd, words, #[inline(always)] |x, _| {
            fixed_f32_bits(x, 27)
        }));
    };
    dispatch!(level, simd => invert::<_, false>(simd, words, #[inline(always)] |x, _| {
        Long::product(significand, x).f32_bits(exponent as u32, true)
    }));
}

pub(super) fn lognormal(level: Level, offset: i64, scale: u64, words: &mut [u32]) {
    let [fine, coarse] = halves(scale);
    dispatch!(level, simd => invert::<_, true>(simd, words, #[inline(always)] |z, word| {
        let below = Long { low: product_high(splat(simd, fine), z), high: splat(simd, 0) };
        let spread = Long::product(coarse, z).plus(below).negate_if(signs(!word));
        let power = Long::splat(simd, halves(offset as u64)).plus(spread);
        // No term of this table is negative.
        let ([c0, c1, c2, c3], t) = (pieces(simd, &EXP2.0, &(power.low >> 24).into()), power.low << 6);
        let significand = c0 + product_high(t, c1 + product_high(t, c2 + product_high(t, c3)));
        rounded(significand, signed(power.high + 126), true)
    }));
}

#[cfg(test)]
mod tests {
    use crate::Streams;
    use crate::arithmetic::simd::levels;
    use crate::distributions::{AnyDistribution, Sealed};
    use crate::generators::{Forced, Output};

    #[test]
    fn every_level_equals_the_reference_in_every_octave_and_on_subnormals() {
        let spread = (0..20_001u32).map(|i| i.wrapping_mul(0x9E37_79B9) >> (i % 32));
        let edges = (0..32).flat_map(|bit| [1 << bit, (1 << bit) - 1]);
        let words: Vec<u32> =
            spread.chain(edges).flat_map(|w| [w, !w, w ^ 1 << 31, !w ^ 1 << 31]).collect();
        let streams = Streams::new(Forced::new(&words).unwrap(), 0);
        for name in [
            "uniform",
            "uniform:low=-1,high=1",
            "uniform:low=-1e-42,high=3e-38",
            "uniform:low=-1e-12,high=3e38",
            "normal",
            "normal:sd=1e-38",
            "normal:mean=-1e37,sd=1e37",
            "normal:mean=1,sd=1e-6",
            "exponential",
            "exponential:rate=1e36",
            "lognormal:mu=-103,sigma=30",
            "lognormal:mu=88,sigma=0.1",
        ] {
            let distribution: AnyDistribution = name.parse().unwrap();
            let mut expected = vec![0; words.len()];
            streams.reference(0).unwrap().fill(&mut expected, &distribution).unwrap();
            for level in levels() {
                let mut found = words.clone();
                distribution.sampler().tuned().unwrap().map(level, Output::FULL, &mut found);
                assert!(found == expected, "{name} at {level:?}");
            }
        }
    }
}
