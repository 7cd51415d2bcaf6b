//! The distributions that map 64 bits to one `f64`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, i64x8, u64x8};

use super::lanes::{Block, in_blocks, load64, product64, row64, set_bits, signs64};
use super::quantile64::{deviate_f64, exp2_q62, exponential_q58, normal_q60};
use super::real::Reals;
use crate::arithmetic::simd::Row;
use crate::arithmetic::{joined, put};
use crate::distributions::TunedMap;
use crate::distributions::real::Real;
use crate::distributions::wide::{Law, Wide};
use crate::generators::Output;

impl TunedMap for Wide {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        match (self.law, self.line) {
            // Without a scale, the bits are not needed.
            (_, Some((_, Real::ZERO))) => {
                units.as_chunks_mut::<2>().0.iter_mut().for_each(|out| put(out, self.value(0)));
            }
            (Law::Uniform { .. }, None) => unit_f64(level, units),
            (Law::Uniform { .. }, Some(line)) => match Grid::new(line) {
                Some(grid) => in_blocks(units, |rows| grid.uniform(level, self, rows)),
                None => in_blocks(units, |rows| uniform(level, line, rows)),
            },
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

/// Replaces each 64-bit number with its top 53 bits, in [0, 1).
pub(super) fn unit_f64(level: Level, units: &mut [u32]) {
    in_blocks(units, |rows| {
        dispatch!(level, simd => for row in rows {
            let top: f64x8<_> = (load64(simd, row) >> 11).to_float();
            *row = row64((top * (f64::EPSILON / 2.0)).bitcast());
        });
    });
}

/// offset + scale × x, for a signed deviate x with `point` fraction bits and a scale that is not 0.
#[inline(always)]
fn scaled<S: Simd>(deviate: u64x8<S>, point: i32, (offset, scale): (Real, Real)) -> Reals<S> {
    let simd = deviate.simd;
    let x = Reals::of_positive(deviate | 1, u64x8::splat(simd, -point as u64), (deviate & 1) - 1);
    let product = x.times(Reals::splat(simd, scale));
    // Adding 0 would only drop two bits that no value keeps.
    if offset == Real::ZERO { product } else { product.plus(Reals::splat(simd, offset)) }
}

/// Replaces each signed deviate with the `f64` nearest to it, or to its image.
fn nearest(level: Level, line: Option<(Real, Real)>, point: i32, rows: &mut [Row]) {
    match line {
        None => dispatch!(level, simd => for row in rows {
            *row = row64(deviate_f64(load64(simd, row), point as u64).bitcast());
        }),
        Some(line) => dispatch!(level, simd => for row in rows {
            *row = row64(scaled(load64(simd, row), point, line).f64_bits(true));
        }),
    }
}

fn lognormal(level: Level, line: (Real, Real), rows: &mut [Row], wholes: &mut Block) {
    normal_q60(level, rows);
    dispatch!(level, simd => for (row, whole) in rows.iter_mut().zip(wholes.iter_mut()) {
        let power = scaled(load64(simd, row), 60, line).fixed(51);
        (*row, *whole) = (row64(power << 13), row64((power.bitcast::<i64x8<_>>() >> 51).bitcast()));
    });
    exp2_q62(level, rows);
    dispatch!(level, simd => for (row, whole) in rows.iter_mut().zip(wholes.iter()) {
        let (exponent, positive) = (load64(simd, whole) - 62, u64x8::splat(simd, 0));
        *row = row64(Reals::of_positive(load64(simd, row), exponent, positive).f64_bits(true));
    });
}

fn uniform(level: Level, (offset, scale): (Real, Real), rows: &mut [Row]) {
    dispatch!(level, simd => for row in rows {
        let (exponent, positive) = (u64x8::splat(simd, -53i64 as u64), u64x8::splat(simd, 0));
        let u = Reals::new(load64(simd, row) >> 11, exponent, positive);
        let sum = u.times(Reals::splat(simd, scale)).plus(Reals::splat(simd, offset));
        *row = row64(sum.f64_bits(false));
    });
}

/// A shorter way to a uniform number, if the lower end is a multiple of the largest unit in which
/// the reference adds. Most ends are: those that are not are tiny beside the width.
///
/// The reference then rounds the exact sum down twice, to its unit and to an `f64`. That is the
/// same as rounding down once, unless the value is so near 0 that an `f64` is finer than the unit.
struct Grid {
    unit: f64,
    /// The lower end, in units.
    offset: i64,
    /// The width is this many units, once it is shifted right by `shift`.
    width: u64,
    shift: u32,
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
        (exact && shift < 64 && exponent.abs() < 900).then(|| {
            let unit = libm::scalbn(1.0, exponent);
            let never_rounds = scale.significand.trailing_zeros() >= 53 + shift;
            let near_zero = if never_rounds { 0.0 } else { unit * (1u64 << 53) as f64 };
            let offset = offset.fixed(-exponent);
            Self { unit, offset, width: scale.significand, shift, near_zero }
        })
    }

    /// Stores `values`, made from `bits`, and then redoes those that are near 0.
    #[inline(always)]
    fn store<S: Simd>(&self, wide: &Wide, bits: u64x8<S>, values: f64x8<S>, row: &mut Row) {
        #[cold]
        fn mend(wide: &Wide, lanes: u64, bits: Row, row: &mut Row) {
            for lane in set_bits(lanes) {
                put(&mut row[2 * lane..], wide.value(joined(&bits[2 * lane..])));
            }
        }
        *row = row64(values.bitcast());
        let lanes = values.abs().simd_le(self.near_zero).to_bitmask();
        if lanes != 0 {
            mend(wide, lanes, row64(bits), row);
        }
    }

    fn uniform(&self, level: Level, wide: &Wide, rows: &mut [Row]) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = level.as_avx512().filter(|_| self.width.trailing_zeros() >= 11) {
            let step = libm::scalbn(self.width as f64 * self.unit, -53 - self.shift as i32);
            let offset = self.offset as f64 * self.unit;
            return simd.vectorize(
                #[inline(always)]
                || {
                    for row in rows {
                        let values = load64(simd, &super::x86::floor64(simd, offset, step, *row));
                        self.store(wide, load64(simd, row), values.bitcast(), row);
                    }
                },
            );
        }
        dispatch!(level, simd => for row in rows {
            let bits = load64(simd, row);
            let [_, product] = product64(bits & !0x7FF, u64x8::splat(simd, self.width));
            let sum = (product >> self.shift) + self.offset as u64;
            self.store(wide, bits, floor_f64(sum) * self.unit, row);
        });
    }
}

/// The `f64` at or below a signed integer.
#[inline(always)]
fn floor_f64<S: Simd>(x: u64x8<S>) -> f64x8<S> {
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
    fn doubles_equal_the_reference_in_every_octave_and_on_subnormals() {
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
            "lognormal:mu=-744,sigma=150,bits=64",
            "lognormal:mu=709,sigma=0.01,bits=64",
        ]);
    }
}
