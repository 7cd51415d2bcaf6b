//! Uniform `f64` values.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::lanes::{Block, in_blocks, load64, product64, row64, set_bits, signs64};
use super::real::Reals;
use crate::arithmetic::simd::{Row, mul_low_halves};
use crate::arithmetic::{joined, put};
use crate::distributions::real::Real;
use crate::distributions::wide::Wide;

/// Replaces each 64-bit number with its top 53 bits, in [0, 1).
pub(super) fn unit_f64(level: Level, units: &mut [u32]) {
    in_blocks(units, |rows| {
        dispatch!(level, simd => for row in rows {
            let top: f64x8<_> = (load64(simd, row) >> 11).to_float();
            *row = row64((top * (f64::EPSILON / 2.0)).bitcast());
        });
    });
}

/// Replaces each 64-bit number with the value of a uniform distribution whose ends differ.
pub(super) fn uniform(level: Level, wide: &Wide, units: &mut [u32]) {
    let Some(line) = wide.line else { return unit_f64(level, units) };
    match Grid::new(line) {
        Some(grid) => in_blocks(units, |rows| grid.uniform(level, wide, rows)),
        None => in_blocks(units, |rows| step_by_step(level, line, rows)),
    }
}

/// Follows the reference, for any ends.
fn step_by_step(level: Level, (offset, scale): (Real, Real), rows: &mut [Row]) {
    let mut exponents = <Block>::new();
    dispatch!(level, simd => for (row, exponent) in rows.iter_mut().zip(&mut *exponents) {
        let (point, positive) = (u64x8::splat(simd, -53i64 as u64), u64x8::splat(simd, 0));
        let u = Reals::new(load64(simd, row) >> 11, point, positive);
        let (sum, unit) = u.times(Reals::splat(simd, scale)).sum(Reals::splat(simd, offset));
        (*row, *exponent) = (row64(sum), row64(unit));
    });
    dispatch!(level, simd => for (row, exponent) in rows.iter_mut().zip(&*exponents) {
        *row = row64(Reals::of_signed(load64(simd, row), load64(simd, exponent)).f64_bits(false));
    });
}

/// A shorter way to a uniform number, if the lower end is a multiple of the largest unit in which
/// the reference adds. Most ends are: those that are not are tiny beside the width.
///
/// The reference then rounds the exact sum down twice, to its unit and to an `f64`. That is the
/// same as rounding down once, unless the value is so near 0 that an `f64` is finer than the unit.
#[derive(Clone, Copy)]
struct Grid {
    unit: f64,
    /// The lower end, in units.
    offset: i64,
    /// The width is this many units, once it is shifted right by `shift`.
    width: u64,
    shift: u32,
    /// The width over 2^53, if an `f64` holds it exactly.
    step: Option<f64>,
    /// Values up to this size are left to the reference.
    near_zero: f64,
}

impl Grid {
    fn new((offset, scale): (Real, Real)) -> Option<Self> {
        let exponent = offset.exponent.max(scale.exponent) + 2;
        let shift = (exponent - scale.exponent) as u32;
        let exact = offset == Real::ZERO
            || offset.significand.trailing_zeros() as i32 >= exponent - offset.exponent;
        // The limits keep every step far from underflow and overflow.
        (exact && shift < 64 && exponent.abs() < 880).then(|| {
            let unit = Real::ONE.to_f64(exponent);
            let step = (scale.significand.trailing_zeros() >= 11).then(|| scale.to_f64(-53));
            let never_rounds = scale.significand.trailing_zeros() >= 53 + shift;
            let near_zero = if never_rounds { 0.0 } else { unit * (1u64 << 53) as f64 };
            let offset = offset.fixed(-exponent);
            Self { unit, offset, width: scale.significand, shift, step, near_zero }
        })
    }

    /// Replaces each row with `floor` of it, and has the reference redo the values near 0.
    #[inline(always)]
    fn each<S: Simd>(
        self,
        simd: S,
        wide: &Wide,
        rows: &mut [Row],
        floor: impl Fn(u64x8<S>) -> f64x8<S>,
    ) {
        #[cold]
        fn mend(wide: &Wide, lanes: u64, mut values: Row, row: &mut Row) {
            for lane in set_bits(lanes) {
                put(&mut values[2 * lane..], wide.value(joined(&row[2 * lane..])));
            }
            *row = values;
        }
        for row in rows {
            let values = floor(load64(simd, row));
            match values.abs().simd_le(self.near_zero).to_bitmask() {
                0 => *row = row64(values.bitcast()),
                lanes => mend(wide, lanes, row64(values.bitcast()), row),
            }
        }
    }

    fn uniform(self, level: Level, wide: &Wide, rows: &mut [Row]) {
        dispatch!(level, simd => {
            let Self { unit, offset, width, shift, .. } = self;
            match self.step {
                #[cfg(target_arch = "x86_64")]
                Some(step) if let Some(avx512) = simd.level().as_avx512() => {
                    let low = offset as f64 * unit;
                    self.each(simd, wide, rows, #[inline(always)] move |bits| {
                        let values = super::x86::floor_line64(avx512, low, step, row64(bits));
                        load64(simd, &values).bitcast()
                    });
                }
                // Widths such as 10 and 2.5 have no low half, which saves two multiplications.
                _ if width as u32 == 0 => self.each(simd, wide, rows, #[inline(always)] move |bits| {
                    let width = u64x8::splat(simd, width >> 32);
                    let below = mul_low_halves(bits & !0x7FF, width) >> 32;
                    let product = mul_low_halves(bits >> 32, width) + below;
                    floor_f64((product >> shift) + offset as u64) * unit
                }),
                _ => self.each(simd, wide, rows, #[inline(always)] move |bits| {
                    let [_, product] = product64(bits & !0x7FF, u64x8::splat(simd, width));
                    floor_f64((product >> shift) + offset as u64) * unit
                }),
            }
        });
    }
}

/// The `f64` at or below a signed integer.
#[inline(always)]
fn floor_f64<S: Simd>(x: u64x8<S>) -> f64x8<S> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = x.simd.level().as_avx512() {
        return load64(x.simd, &super::x86::floor_f64(avx512, row64(x))).bitcast();
    }
    // Each half of x becomes an exact `f64` when it is put in the last bits of a power of two.
    let (low_base, high_base) = ((1u64 << 52) as f64, (1u128 << 84) as f64);
    let low = (x & 0xFFFF_FFFF | low_base.to_bits()).bitcast::<f64x8<S>>() - low_base;
    let high = (x >> 32 ^ (high_base.to_bits() | 1 << 31)).bitcast::<f64x8<S>>();
    let high = high - (high_base + (1u64 << 63) as f64);
    let nearest = high + low;
    let bits: u64x8<S> = nearest.bitcast();
    (nearest - high).simd_gt(low).select(bits - (signs64(bits) | 1), bits).bitcast()
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn uniform_doubles_equal_the_reference() {
        assert_agree(&[
            "uniform:bits=64",
            "uniform:low=-1,high=3,bits=64",
            "uniform:low=-0.7,high=0.7,bits=64",
            "uniform:low=-0.1,high=0.9,bits=64",
            "uniform:low=0,high=0.3,bits=64",
            "uniform:low=-1e15,high=-999999999999999,bits=64",
            "uniform:low=-0.001,high=1000,bits=64",
            "uniform:low=-1e-320,high=3e-308,bits=64",
            "uniform:low=-1.7e308,high=1.7e308,bits=64",
            "uniform:low=2,high=2,bits=64",
        ]);
    }
}
