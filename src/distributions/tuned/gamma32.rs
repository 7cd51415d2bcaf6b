//! Attempts of `varying/gamma32.rs` at one shape, over rows.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::lanes::{Block, Words, leading_zeros, load, pieces, product_high, quad_at, splat};
use crate::arithmetic::simd::Row;
use crate::distributions::fixed::SIGN_BIT;
use crate::distributions::varying::curves::{LEAST_RATIO, QUARTIC, UNITY};
use crate::distributions::varying::gamma32::Side;

/// Each product, shifted right by 1 to 63 bits and cut to a word.
#[inline(always)]
fn product_over<S: Simd>(a: Words<S>, b: Words<S>, shift: u32) -> Words<S> {
    match shift.checked_sub(32) {
        Some(more) => product_high(a, b) >> more,
        None => product_high(a, b) << (32 - shift) | (a * b) >> shift,
    }
}

/// Takes rows of normal and of exponential deviates, at most [`ROWS`](super::lanes::ROWS) of each.
/// It replaces the first with the `f32` values of the attempts, negated where they failed, and the
/// second with their leftovers times `rate`.
pub(super) fn attempts(
    level: Level,
    (side, rate): (Side, f32),
    deviates: &mut [Row],
    allowances: &mut [Row],
) {
    let (mut products, mut places, mut starts) = (<Block>::new(), <Block>::new(), <Block>::new());
    dispatch!(level, simd => {
        let (Side { d, c, point }, one) = (side, splat(simd, 1 << 30));
        for (i, row) in deviates.iter_mut().enumerate() {
            let signed = load(simd, row);
            let (z, negative) = (signed | 1, (signed & 1).simd_eq(0));
            let t = product_over(z, splat(simd, c), point);
            let outside = negative & t.simd_gt((1 << 30) - 4 * LEAST_RATIO);
            let t = outside.select(splat(simd, 0), t);
            let r = negative.select(one - t, one + t);
            let ratio = (r >> 2).max(LEAST_RATIO).min(8 * (UNITY - 1));
            let zeros = leading_zeros(ratio);
            let place = !(ratio << zeros);
            // The bits of a place that are not used mark the lanes outside.
            places[i] = (place << 5 | outside.select(splat(simd, 1), splat(simd, 0))).into();
            starts[i] = (((zeros - 1) << 4 | place >> 27) << 2).into();
            (*row, products[i]) = (r.into(), product_high(z, t).into());
        }
        for (i, row) in allowances.iter_mut().enumerate() {
            let [c0, c1, c2, c3] =
                pieces(simd, #[inline(always)] |lane| quad_at(&QUARTIC.0, starts[i][lane]));
            let (place, zt) = (load(simd, &places[i]), load(simd, &products[i]));
            let x = place & !1;
            let curve = c0 + product_high(x, c1 + product_high(x, c2 + (((x >> 17) * c3) >> 15)));
            let part = product_over(zt, curve, 30);
            let high = product_high(part, zt);
            let (excess, allowance) = (high << 5 | (part * zt) >> 27, load(simd, row));
            let passed = (high >> 27 | place & 1).simd_eq(0) & excess.simd_lt(allowance);
            let leftover: f32x16<_> = passed.select(allowance - excess, splat(simd, 0)).to_float();
            *row = (leftover * (1.0 / (1 << 27) as f32) * rate).to_bits().into();
            places[i] = passed.select(splat(simd, 0), splat(simd, SIGN_BIT)).into();
        }
        for (row, sign) in deviates.iter_mut().zip(&*places) {
            let r = load(simd, row);
            let zeros = leading_zeros(r);
            let base = r << zeros;
            let scaled = product_high(base, splat(simd, d.significand));
            let value: f32x16<_> = product_high(product_high(base, base), scaled).to_float();
            let exponent = splat(simd, (d.exponent + 6 - 32) as u32) - zeros - (zeros << 1);
            *row = ((value.to_bits() + (exponent << 23)) ^ load(simd, sign)).into();
        }
    });
}
