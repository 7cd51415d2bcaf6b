//! The ziggurat method. Vectors take the points that are within the layer above, and the reference
//! takes the others, of which there are about one in 200.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

use super::lanes::{ROWS, load64, marked, quads_from, row64, twos};
use crate::arithmetic::simd::{LANES, Row};
use crate::arithmetic::{halves, joined};
use crate::distributions::ziggurat::{ATTEMPTS, Curve, Ziggurat};
use crate::distributions::{Attempts, Reading, Unit};
use crate::generators::Output;

impl Attempts for Ziggurat {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::U64, count: 1 }
    }

    fn limit(&self) -> u32 {
        ATTEMPTS
    }

    fn attempt(
        &self,
        level: Level,
        _: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let widths: &[u32] = bytemuck::cast_slice(&self.curve.layers().widths);
        let units: &[Row] = &units.as_chunks().0[..2 * passed.len()];
        let blocks = units.chunks(2 * ROWS).zip(values.as_chunks_mut().0.chunks_mut(2 * ROWS));
        for ((units, values), passed) in blocks.zip(passed.chunks_mut(ROWS)) {
            let mut edges = [0u64; ROWS / 4];
            let rows =
                units.iter().zip(values.iter_mut()).zip(bytemuck::cast_slice_mut(&mut edges));
            dispatch!(level, simd => {
                let (Self { curve, offset, scale }, widths) = (*self, widths);
                let sign = u64::from(curve == Curve::Normal) << 63;
                for ((row, value), edges) in rows {
                    let [width, above] = twos(simd, #[inline(always)] |lane| {
                        quads_from::<1>(widths, 2 * (row[2 * lane + 1] >> 22))[0]
                    });
                    let bits = load64(simd, row);
                    let unit: f64x8<_> = (bits & ((1 << 52) - 1) | 1f64.to_bits()).bitcast();
                    let x = (unit - 1f64.next_down()) * width.bitcast::<f64x8<_>>();
                    *edges = x.simd_ge(above.bitcast::<f64x8<_>>()).to_bitmask() as u8;
                    let deviate = f64x8::from_bits(x.to_bits() | bits << 11 & sign);
                    *value = row64((deviate * scale + offset).bitcast());
                }
            });
            passed.fill(u16::MAX);
            for index in marked(&edges) {
                let (value, passes) = self.try_bits(joined(&units.as_flattened()[2 * index..]));
                values.as_flattened_mut().as_chunks_mut().0[index] = halves(value.to_bits());
                passed[index / LANES] ^= u16::from(!passes) << (index % LANES);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn ziggurats_equal_the_reference() {
        assert_agree(&[
            "normal:mean=0.1,sd=0.7,bits=64,method=ziggurat",
            "exponential:bits=64,method=ziggurat",
        ]);
    }
}
