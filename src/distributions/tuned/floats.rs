//! The distributions that map one word to one `f32` by a formula.

use fearless_simd::{Level, dispatch};

use super::fixed::{exp2_f32_bits, fixed_f32_bits};
use super::lanes::{Block, in_blocks, load, product_high, splat};
use super::long::{Lines, Long, LongRow};
use super::quantile::{exponential_q27, magnitude_and_sign, normal_f32, normal_q29};
use crate::arithmetic::halves;
use crate::arithmetic::simd::Row;
use crate::distributions::affine::Affine;
use crate::distributions::fixed::SIGN_BIT;
use crate::distributions::{Exponential, LogNormal, Normal, TunedMap, Uniform};
use crate::generators::Output;

/// Replaces each Q32 fraction, less the bits that `mask` clears, with the `f32` at or below its
/// image.
pub(super) fn floor(level: Level, line: Affine, mask: u32, rows: &mut [Row]) {
    dispatch!(level, simd => {
        let line = Lines::splat(simd, line.quad());
        for row in rows {
            *row = line.floor(load(simd, row) & mask).into();
        }
    });
}

/// Replaces each signed deviate in Q29 with the `f32` nearest to it, or to its image.
pub(super) fn nearest(level: Level, line: Option<Affine>, rows: &mut [Row]) {
    match line {
        None => dispatch!(level, simd => for row in rows {
            let (z, negative) = magnitude_and_sign(load(simd, row));
            *row = (fixed_f32_bits(z, 29) | (negative & SIGN_BIT)).into();
        }),
        Some(line) => dispatch!(level, simd => {
            let line = Lines::splat(simd, line.quad());
            for row in rows {
                let (z, negative) = magnitude_and_sign(load(simd, row));
                *row = line.nearest(z, negative).into();
            }
        }),
    }
}

impl TunedMap for Uniform {
    fn map(&self, level: Level, _: Output, words: &mut [u32]) {
        in_blocks(words, |rows| floor(level, self.line, 0xFFFF_FF00, rows));
    }
}

impl TunedMap for Normal {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        in_blocks(words, |rows| {
            if self.line.is_none() {
                return normal_f32(level, rows);
            }
            normal_q29(level, rows);
            nearest(level, self.line, rows);
        });
    }
}

impl TunedMap for Exponential {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        in_blocks(words, |rows| {
            exponential_q27(level, rows);
            match self.mean {
                None => dispatch!(level, simd => for row in rows {
                    *row = fixed_f32_bits(load(simd, row), 27).into();
                }),
                Some((significand, exponent)) => dispatch!(level, simd => for row in rows {
                    let product = Long::product(splat(simd, significand), load(simd, row));
                    *row = product.f32_bits(splat(simd, exponent as u32), true).into();
                }),
            }
        });
    }
}

impl TunedMap for LogNormal {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        let (offset, [fine, coarse]) = (self.offset, halves(self.scale));
        let mut powers = Block::<LongRow>::new();
        in_blocks(words, |rows| {
            normal_q29(level, rows);
            dispatch!(level, simd => for (row, power) in rows.iter().zip(&mut *powers) {
                let (z, negative) = magnitude_and_sign(load(simd, row));
                let below = Long::from_words(product_high(splat(simd, fine), z));
                let spread = Long::product(splat(simd, coarse), z).plus(below);
                *power = Long::splat(simd, offset).plus(spread.negate_if(negative)).row();
            });
            exp2_f32_bits(level, &powers, rows);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn floats_equal_the_reference_in_every_octave_and_on_subnormals() {
        assert_agree(&[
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
            "exponential:scale=0",
            "lognormal:mu=-103,sigma=30",
            "lognormal:mu=88,sigma=0.1",
        ]);
    }
}
