//! The ziggurat method. Vectors take the points that are within the layer above, and the reference
//! takes the others, of which there are about one in 200.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

use super::elementary::{self, GROUP};
use super::lanes::{Block, ROWS, load64, marked, quads_from, row64, twos};
use crate::arithmetic::simd::Row;
use crate::arithmetic::{joined, put};
use crate::distributions::ziggurat::{Curve, MOST_LOGARITHM, Ziggurat};

/// Replaces each 64-bit number with its value, in at most [`ROWS`] rows.
pub(super) fn values(level: Level, ziggurat: &Ziggurat, rows: &mut [Row]) {
    let (layers, mut edges) = (ziggurat.curve.layers(), [0u64; ROWS / 8]);
    dispatch!(level, simd => {
        let Ziggurat { curve, offset, scale, .. } = *ziggurat;
        // With the table's length hidden, `quads_from` keeps its test, and the indices stay scalar.
        let widths: &[u32] = std::hint::black_box(bytemuck::cast_slice(&layers.widths));
        let sign = u64::from(curve == Curve::Normal) << 63;
        for (row, edges) in rows.iter_mut().zip(bytemuck::cast_slice_mut(&mut edges)) {
            let [width, above] = twos(simd, #[inline(always)] |lane| {
                quads_from::<1>(widths, 2 * (row[2 * lane + 1] >> 22))[0]
            });
            let bits = load64(simd, row);
            let unit = f64x8::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits()) - 1f64.next_down();
            let x = unit * f64x8::from_bits(width);
            let value = f64x8::from_bits(x.to_bits() | bits << 11 & sign) * scale + offset;
            // The lanes that are left to the reference keep their bits.
            let beyond = x.simd_ge(f64x8::from_bits(above));
            (*row, *edges) = (row64(beyond.select(bits, value.to_bits())), beyond.to_bitmask() as u8);
        }
    });
    let linear = Ziggurat { is_lognormal: false, ..*ziggurat };
    for index in marked(&edges) {
        let number = &mut rows.as_flattened_mut()[2 * index..];
        put(number, linear.value(joined(number)).to_bits());
    }
    if ziggurat.is_lognormal {
        exponentiate(level, rows);
    }
}

fn exponentiate(level: Level, rows: &mut [Row]) {
    let mut groups = Block::<[f64; GROUP], { 8 * ROWS / GROUP }>::new();
    let (numbers, _) = rows.as_flattened_mut().as_chunks_mut::<2>();
    let groups = &mut groups[..numbers.len().div_ceil(GROUP)];
    dispatch!(level, _ => for (power, bits) in groups.as_flattened_mut().iter_mut().zip(&*numbers) {
        *power = f64::from_bits(joined(bits)).min(MOST_LOGARITHM);
    });
    elementary::exp(level, groups);
    numbers.copy_from_slice(bytemuck::cast_slice(&groups.as_flattened()[..numbers.len()]));
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn ziggurats_equal_the_reference() {
        assert_agree(&[
            "normal:mean=0.1,sd=0.7,bits=64,method=ziggurat",
            "exponential:bits=64,method=ziggurat",
            "lognormal:bits=64,method=ziggurat",
            "lognormal:mu=-744,sigma=158.6,bits=64,method=ziggurat",
            "lognormal:mu=709,sigma=0.07,bits=64,method=ziggurat",
        ]);
    }
}
