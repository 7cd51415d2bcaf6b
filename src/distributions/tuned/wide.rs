//! The distributions that map 64 bits to one `f64`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i64x8, u64x8};

use super::lanes::{Block, in_blocks, load64, product64, row64};
use super::quantile64::{deviate_f64, exp2_q62, exponential_q58, normal_q60};
use super::real::{Reals, fixed_of_signed};
use super::uniform64::uniform;
use crate::arithmetic::halves;
use crate::arithmetic::simd::Row;
use crate::distributions::TunedMap;
use crate::distributions::real::Real;
use crate::distributions::wide::{Law, Wide};
use crate::generators::Output;

impl TunedMap for Wide {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        if let Some(ziggurat) = &self.ziggurat {
            return in_blocks(units, |rows| super::ziggurat::values(level, ziggurat, rows));
        }
        match (self.law, self.line) {
            // Without a scale, the bits are not needed.
            (_, Some((_, Real::ZERO))) => units.as_chunks_mut().0.fill(halves(self.value(0))),
            (Law::Uniform { .. }, _) => uniform(level, self, units),
            (Law::Normal { .. }, line) => in_blocks(units, |rows| {
                normal_q60(level, rows);
                nearest(level, line, 60, rows);
            }),
            (Law::Exponential { .. }, line) => in_blocks(units, |rows| {
                exponential_q58(level, rows);
                nearest(level, line, 58, rows);
            }),
            (Law::LogNormal { .. }, line) => {
                let (line, mut wholes) = (line.unwrap_or((Real::ZERO, Real::ONE)), Block::new());
                in_blocks(units, |rows| lognormal(level, line, rows, &mut wholes));
            }
        }
    }
}

/// Replaces each signed deviate x, which has `point` fraction bits, with offset + scale × x in units
/// of the powers of two that it writes. The scale is not 0.
fn scale(level: Level, line: (Real, Real), point: i32, rows: &mut [Row], exponents: &mut Block) {
    dispatch!(level, simd => {
        let (offset, scale) = (Reals::splat(simd, line.0), Reals::splat(simd, line.1));
        for (row, exponent) in rows.iter_mut().zip(exponents.iter_mut()) {
            let x = Reals::of_deviate(load64(simd, row), point);
            let (sum, unit) = x.times(scale).sum(offset);
            (*row, *exponent) = (row64(sum), row64(unit));
        }
    });
}

/// Replaces each signed deviate with the `f64` nearest to it, or to its image.
fn nearest(level: Level, line: Option<(Real, Real)>, point: i32, rows: &mut [Row]) {
    match line {
        None => dispatch!(level, simd => for row in rows {
            *row = row64(deviate_f64(load64(simd, row), point as u64).bitcast());
        }),
        // Adding 0 would only drop two bits that no value keeps.
        Some((Real::ZERO, scale)) => dispatch!(level, simd => {
            let scale = Reals::splat(simd, scale);
            for row in rows {
                *row = row64(Reals::of_deviate(load64(simd, row), point).times(scale).f64_bits(true));
            }
        }),
        Some(line) => {
            let mut exponents = Block::new();
            scale(level, line, point, rows, &mut exponents);
            dispatch!(level, simd => for (row, exponent) in rows.iter_mut().zip(&*exponents) {
                let sum = Reals::of_signed(load64(simd, row), load64(simd, exponent));
                *row = row64(sum.f64_bits(true));
            });
        }
    }
}

fn lognormal(level: Level, line: (Real, Real), rows: &mut [Row], wholes: &mut Block) {
    normal_q60(level, rows);
    // Either way, the rows become powers of two in Q51.
    if line.0 == Real::ZERO {
        // The reference rounds the product down three times, and that is the same as doing it once.
        let shift = (-56 - line.1.exponent).clamp(0, 63) as u32;
        dispatch!(level, simd => for row in rows.iter_mut() {
            let (z, scale) = (load64(simd, row), u64x8::splat(simd, line.1.significand));
            let ([_, product], negative) = (product64(z | 1, scale), (z & 1) - 1);
            *row = row64((product >> 1 >> shift ^ negative) - negative);
        });
    } else {
        scale(level, line, 60, rows, wholes);
        dispatch!(level, simd => for (row, exponent) in rows.iter_mut().zip(wholes.iter()) {
            *row = row64(fixed_of_signed(load64(simd, row), load64(simd, exponent), 51));
        });
    }
    wholes[..rows.len()].copy_from_slice(rows);
    exp2_q62(level, rows);
    dispatch!(level, simd => for (row, power) in rows.iter_mut().zip(wholes.iter()) {
        let exponent = (load64(simd, power).bitcast::<i64x8<_>>() >> 51) - 63;
        *row = row64(Reals::positive(load64(simd, row) << 1, exponent.bitcast()).f64_bits(true));
    });
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn doubles_equal_the_reference_in_every_octave_and_on_subnormals() {
        assert_agree(&[
            "normal:bits=64",
            "normal:sd=1e-308,bits=64",
            "normal:mean=0.1,sd=0.7,bits=64",
            "normal:mean=-1e300,sd=1e280,bits=64",
            "normal:mean=-3,sd=0,bits=64",
            "exponential:bits=64",
            "exponential:rate=1e306,bits=64",
            "exponential:scale=0,bits=64",
            "lognormal:bits=64",
            "lognormal:sigma=77,bits=64",
            "lognormal:sigma=1e-30,bits=64",
            "lognormal:mu=1e-30,sigma=1e-20,bits=64",
            "lognormal:mu=-0.3,sigma=2,bits=64",
            "lognormal:mu=-744,sigma=158.6,bits=64",
            "lognormal:mu=709,sigma=0.01,bits=64",
        ]);
    }
}
