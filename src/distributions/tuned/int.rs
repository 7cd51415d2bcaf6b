//! Integers in a range.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u64x8};

use super::counts::map_u64;
use super::lanes::{Words, load64, product_high, product64, row64};
use crate::arithmetic::simd::{LANES, Row};
use crate::arithmetic::{halves, joined};
use crate::distributions::int::Span;
use crate::distributions::{Attempts, Reading, TunedMap, Unit};
use crate::generators::Output;

/// The low and the high half of `length` × each of eight 64-bit numbers.
#[inline(always)]
fn product<S: Simd>(simd: S, length: u64, row: &Row) -> [u64x8<S>; 2] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512()
        && length >> 52 == 0
    {
        let [low, high] = super::ifma::product(avx512, length, *row);
        return [load64(simd, &low), load64(simd, &high)];
    }
    product64(load64(simd, row), u64x8::splat(simd, length))
}

/// For a length that is a power of two.
impl TunedMap for Span {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        let (low, last) = (self.low as u64, self.last);
        let shift = last.leading_zeros();
        if self.is_wide() {
            dispatch!(level, _ => for bits in units.as_chunks_mut().0 {
                *bits = halves(low.wrapping_add(joined(bits).wrapping_shr(shift) & last));
            });
        } else {
            dispatch!(level, _ => for bits in units {
                *bits = (low as u32).wrapping_add(bits.wrapping_shr(shift) & last as u32);
            });
        }
    }
}

impl Attempts for Span {
    fn reading(&self, output: Output) -> Reading {
        let unit = if self.is_wide() || self.inverts(output) { Unit::U64 } else { Unit::U32 };
        Reading { unit, count: 1 }
    }

    fn limit(&self) -> u32 {
        if self.inversion { 1 } else { self.attempts() }
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let (low, length, excess) = (self.low as u64, self.last.wrapping_add(1), self.excess);
        if self.inverts(output) {
            let span = *self;
            passed.fill(u16::MAX);
            return map_u64(units, values, self.is_wide(), |bits| {
                low.wrapping_add(span.invert(bits, output))
            });
        }
        let (units, values) = (units.as_chunks::<LANES>().0, values.as_chunks_mut::<LANES>().0);
        if self.is_wide() {
            let rows = units.as_chunks::<2>().0.iter().zip(values.as_chunks_mut::<2>().0);
            dispatch!(level, simd => for ((units, values), passed) in rows.zip(passed) {
                let mut stands = 0;
                for half in 0..2 {
                    let [rest, offset] = product(simd, length, &units[half]);
                    values[half] = row64(offset + low);
                    stands |= rest.simd_ge(excess).to_bitmask() << (8 * half);
                }
                *passed = stands as u16;
            });
        } else {
            let rows = units.iter().zip(values).zip(passed);
            dispatch!(level, simd => for ((units, values), passed) in rows {
                let (bits, length) = (Words::from_slice(simd, units), length as u32);
                (product_high(bits, Words::splat(simd, length)) + low as u32).store_slice(values);
                *passed = (bits * length).simd_ge(excess as u32).to_bitmask() as u16;
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn integers_equal_the_reference() {
        assert_agree(&[
            "int:high=1000",
            "int:low=-3,high=5",
            "int:low=-2^30,high=2^30+1",
            "int:high=1000,type=i64",
            "int:low=7,high=2^40+7",
            "int:high=2^51+1",
            "int:low=-2^62,high=2^62+1",
            "int:low=-3,high=12,method=inversion",
            "int:high=2^64,method=inversion",
            "int:low=-2^62,high=2^62+1,method=inversion",
        ]);
    }
}
