//! The normal distribution from points in the plane. Each function mirrors the one in
//! `distributions/box_muller.rs` of the same name.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::fixed::{exp2, finish_log2, start_log2};
use super::floats::nearest;
use super::lanes::{
    BLOCK, Block, ROWS, Words, deal_pairs, load, product_high, signed, signs, splat,
};
use super::long::{Long, LongRow};
use super::quantile::{centred_of, tail_of};
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::box_muller::{ATTEMPTS, LOG_LN4, SINE};
use crate::distributions::fixed::ONE;
use crate::distributions::{Attempts, Normal, NormalMethod, Reading, Unit};
use crate::generators::Output;

/// Turns each first word into a signed sine, and starts the logarithm of each second word.
fn trigonometric(level: Level, firsts: &mut [Row], seconds: &[Row], logs: &mut [LongRow]) {
    dispatch!(level, simd => for ((first, second), log) in firsts.iter_mut().zip(seconds).zip(logs) {
        let (turn, word) = (load(simd, first) + (1 << 30), load(simd, second));
        let x = tail_of(turn << 1);
        let (square, mut sum) = (product_high(x, x), splat(simd, SINE[6]));
        for term in (0..6).rev() {
            sum = splat(simd, SINE[term]) - product_high(square, sum);
        }
        *first = (product_high(x, sum).min(u32::MAX >> 1) << 1 | !turn >> 31).into();
        *log = start_log2(Long { low: word << 1 | 1, high: word >> 31 });
    });
}

/// Turns each first word into a signed coordinate, and starts the logarithm of each squared radius.
fn polar(
    level: Level,
    firsts: &mut [Row],
    seconds: &[Row],
    logs: &mut [LongRow],
    inside: &mut [u16],
) {
    #[inline(always)]
    fn half_square<S: Simd>(x: Words<S>) -> Long<S> {
        let Long { low, high } = Long::product(x | 1, x | 1);
        Long { low: low >> 1 | high << 31, high: high >> 1 }
    }
    let rows = firsts.iter_mut().zip(seconds).zip(logs.iter_mut().zip(inside));
    dispatch!(level, simd => for ((first, second), (log, inside)) in rows {
        let x = centred_of(load(simd, first));
        let square = half_square(x).plus(half_square(centred_of(load(simd, second))));
        *inside = signed(square.high).simd_ge(0).to_bitmask() as u16;
        (*first, *log) = (x.into(), start_log2(Long { low: square.low | 1, ..square }));
    });
}

/// For the methods other than inversion.
impl Attempts for Normal {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::Word, count: 2 }
    }

    fn limit(&self) -> u32 {
        if self.method == NormalMethod::Polar { ATTEMPTS } else { 1 }
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let is_polar = self.method == NormalMethod::Polar;
        let (mut seconds, mut logs, mut powers) =
            (<Block>::new(), Block::<LongRow>::new(), Block::<LongRow>::new());
        let values = values.as_chunks_mut::<LANES>().0.chunks_mut(ROWS);
        let blocks = units.as_chunks().0.chunks(BLOCK).zip(values).zip(passed.chunks_mut(ROWS));
        for ((pairs, xs), passed) in blocks {
            let rows = passed.len();
            let (xs, logs, powers) = (&mut xs[..rows], &mut logs[..rows], &mut powers[..rows]);
            deal_pairs(level, pairs, [xs, &mut seconds]);
            output.midpoints(xs.as_flattened_mut());
            output.midpoints(seconds.as_flattened_mut());
            if is_polar {
                polar(level, xs, &seconds, logs, passed);
            } else {
                trigonometric(level, xs, &seconds, logs);
                passed.fill(u16::MAX);
            }
            finish_log2(level, logs);
            let point = if is_polar { 63 * ONE } else { 33 * ONE };
            dispatch!(level, simd => for (log, power) in logs.iter_mut().zip(powers.iter_mut()) {
                let minus_log = Long::splat(simd, point).minus(Long::load(simd, log));
                let (Long { low, high }, positive) = (minus_log, !signs(minus_log.high));
                *power = start_log2(Long { low: low & positive | 1, high: high & positive });
                *log = minus_log.halved().row();
            });
            finish_log2(level, powers);
            dispatch!(level, simd => for (log, power) in logs.iter().zip(powers.iter_mut()) {
                let constant = Long::splat(simd, i64::from(LOG_LN4) - 32 * ONE);
                let radius = Long::load(simd, power).plus(constant).halved();
                *power = if is_polar { radius.plus(Long::load(simd, log)) } else { radius }.row();
            });
            exp2(level, powers);
            dispatch!(level, simd => for (row, power) in xs.iter_mut().zip(&*powers) {
                let (x, power) = (load(simd, row), Long::load(simd, power));
                // A coordinate is odd, and a sine is even.
                let product = Long::product(x & !1 | u32::from(is_polar), power.low);
                let z = product.shifted_right(splat(simd, 34) - power.high);
                let z = z.high.simd_eq(0).select(z.low, splat(simd, u32::MAX));
                *row = (z & !1 | x & 1).into();
            });
            nearest(level, self.line, xs);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn normals_from_the_plane_equal_the_reference() {
        assert_agree(&["normal:method=box-muller", "normal:mean=-3,sd=0.1,method=polar"]);
    }
}
