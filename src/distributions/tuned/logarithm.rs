//! `elementary::ln` of uniform numbers, for several rows at once.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::lanes::{load64, row64};
use crate::arithmetic::simd::Row;
use crate::distributions::elementary::{LN_TERMS, ROUNDER};
use crate::distributions::wide::BELOW_ONE;

/// The rows that go through each step together. A step waits several cycles for the one before, and
/// the processor looks too short a way ahead to find the next row by itself.
const TOGETHER: usize = 4;

/// `wide::by_logarithm` of each number.
#[inline(always)]
fn together<S: Simd, const N: usize>(simd: S, mean: f64, rows: &mut [Row; N]) {
    /// Just below the bits of √½.
    const LEAST: u64 = 0x3FE6_A09E << 32;
    let [mut k, mut f, mut s, mut square] = [[f64x8::splat(simd, 0.0); N]; 4];
    for i in 0..N {
        let tail: f64x8<S> = (!load64(simd, &rows[i]) | 1).to_float();
        let tail = tail.min(BELOW_ONE * (1u128 << 64) as f64);
        let moved = tail.bitcast::<u64x8<S>>() + (1f64.to_bits() - LEAST);
        k[i] = (moved >> 52 | ROUNDER.to_bits()).bitcast::<f64x8<S>>() - (ROUNDER + 1023.0 + 64.0);
        f[i] = ((moved & ((1 << 52) - 1)) + LEAST).bitcast::<f64x8<S>>() - 1.0;
        s[i] = f[i] / (f[i] + 2.0);
    }
    for i in 0..N {
        square[i] = s[i] * s[i];
    }
    let mut sum = [f64x8::splat(simd, LN_TERMS[0]); N];
    for &term in &LN_TERMS[1..] {
        for i in 0..N {
            sum[i] = sum[i] * square[i] + term;
        }
    }
    for i in 0..N {
        let log = k[i] * std::f64::consts::LN_2 + (f[i] - s[i] * (f[i] - square[i] * sum[i]));
        rows[i] = row64((log * -mean).bitcast());
    }
}

/// Replaces each 64-bit number with its exponential deviate times `mean`, as an `f64`.
pub(super) fn by_logarithm(level: Level, mean: f64, rows: &mut [Row]) {
    #[inline(always)]
    fn in_groups<S: Simd, const N: usize>(simd: S, mean: f64, rows: &mut [Row]) {
        let (groups, rest) = rows.as_chunks_mut::<N>();
        for group in groups {
            together(simd, mean, group);
        }
        for row in rest {
            together(simd, mean, std::array::from_mut(row));
        }
    }
    // A row takes several registers at the lower levels, which also have fewer.
    dispatch!(level, simd => if super::lanes::row_is_register(simd) {
        in_groups::<_, TOGETHER>(simd, mean, rows);
    } else {
        in_groups::<_, 2>(simd, mean, rows);
    });
}
