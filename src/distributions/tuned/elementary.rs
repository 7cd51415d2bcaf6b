//! Logarithms and exponentials of many `f64` values, with the bits of `distributions/elementary.rs`.
//!
//! Each step of those functions waits for the one before. Here each step is taken for several
//! vectors before the next, which keeps the processor busy.

use std::f64::consts::{LN_2, LOG2_E};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use crate::distributions::elementary::{EXP_TERMS, LN_2_PARTS, LN_LEAST, LN_TERMS, ROUNDER};

/// The numbers that go through a function together.
pub(super) const GROUP: usize = 32;

/// As `std::array::from_fn`, which is not sure to be inlined.
#[inline(always)]
fn each<T: Copy, const N: usize>(item: impl Fn(usize) -> T) -> [T; N] {
    let mut items = [item(0); N];
    for (i, each) in items.iter_mut().enumerate().skip(1) {
        *each = item(i);
    }
    items
}

#[inline(always)]
fn polynomials<S: Simd, const N: usize, const T: usize>(
    terms: &[f64; T],
    x: [f64x8<S>; N],
) -> [f64x8<S>; N] {
    let mut sums = [f64x8::splat(x[0].simd, terms[0]); N];
    for &term in &terms[1..] {
        sums = each(
            #[inline(always)]
            |i| sums[i] * x[i] + term,
        );
    }
    sums
}

#[inline(always)]
fn ln_of<S: Simd, const N: usize>(x: [f64x8<S>; N]) -> [f64x8<S>; N] {
    let moved: [u64x8<S>; N] = each(
        #[inline(always)]
        |i| x[i].bitcast::<u64x8<S>>() + (1f64.to_bits() - LN_LEAST),
    );
    let f: [_; N] = each(
        #[inline(always)]
        |i| ((moved[i] & ((1 << 52) - 1)) + LN_LEAST).bitcast::<f64x8<S>>() - 1.0,
    );
    let s: [_; N] = each(
        #[inline(always)]
        |i| f[i] / (f[i] + 2.0),
    );
    let square: [_; N] = each(
        #[inline(always)]
        |i| s[i] * s[i],
    );
    let sums = polynomials(&LN_TERMS, square);
    each(
        #[inline(always)]
        |i| {
            let k = (moved[i] >> 52 | ROUNDER.to_bits()).bitcast::<f64x8<S>>() - (ROUNDER + 1023.0);
            k * LN_2 + (f[i] - s[i] * (f[i] - square[i] * sums[i]))
        },
    )
}

#[inline(always)]
fn exp_of<S: Simd, const N: usize>(x: [f64x8<S>; N]) -> [f64x8<S>; N] {
    let x: [_; N] = each(
        #[inline(always)]
        |i| x[i].max(-746.0),
    );
    let rounded: [_; N] = each(
        #[inline(always)]
        |i| x[i] * LOG2_E + ROUNDER,
    );
    let r: [_; N] = each(
        #[inline(always)]
        |i| {
            let k = rounded[i] - ROUNDER;
            x[i] - k * LN_2_PARTS[0] - k * LN_2_PARTS[1]
        },
    );
    let sums = polynomials(&EXP_TERMS, r);
    each(
        #[inline(always)]
        |i| {
            let both = rounded[i].bitcast::<u64x8<S>>() - (ROUNDER.to_bits() - 2046);
            let (first, second) = (both >> 1 << 52, (both - (both >> 1)) << 52);
            (r[i] + r[i] * r[i] * sums[i] + 1.0)
                * first.bitcast::<f64x8<S>>()
                * second.bitcast::<f64x8<S>>()
        },
    )
}

/// Applies `exp`, or else `ln`, to N vectors at a time.
#[inline(always)]
fn together<S: Simd, const EXP: bool, const N: usize>(simd: S, groups: &mut [[f64; GROUP]]) {
    for rows in groups.as_flattened_mut().as_chunks_mut::<8>().0.as_chunks_mut::<N>().0 {
        let x: [_; N] = each(
            #[inline(always)]
            |i| f64x8::load_array(simd, rows[i]),
        );
        let results = if EXP { exp_of(x) } else { ln_of(x) };
        *rows = each(
            #[inline(always)]
            |i| results[i].into(),
        );
    }
}

#[inline(always)]
fn apply<S: Simd, const EXP: bool>(simd: S, groups: &mut [[f64; GROUP]]) {
    // Below AVX-512 a vector takes several registers, and there are fewer of them.
    if S::u32s::LEN == 16 {
        together::<S, EXP, 4>(simd, groups)
    } else {
        together::<S, EXP, 2>(simd, groups)
    }
}

/// Replaces each number with its logarithm. They must be positive, finite and not subnormal.
pub(super) fn ln(level: Level, groups: &mut [[f64; GROUP]]) {
    dispatch!(level, simd => apply::<_, false>(simd, groups));
}

/// Replaces each number, which is at most 710, with e to its power.
pub(super) fn exp(level: Level, groups: &mut [[f64; GROUP]]) {
    dispatch!(level, simd => apply::<_, true>(simd, groups));
}
