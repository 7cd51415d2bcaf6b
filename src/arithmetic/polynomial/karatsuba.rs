//! Karatsuba's multiplication. It needs no division, so it works modulo a power of two.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::arithmetic::simd;

use super::Word;

/// A factor of up to this many vectors is multiplied term by term, without being split further.
const VECTORS: usize = 4;

/// The product of two polynomials with n coefficients each, as 2n coefficients.
pub(super) fn product<W: Word>(a: &[W], b: &[W]) -> Vec<W> {
    let length = a.len().next_multiple_of(VECTORS * W::LANES);
    // A half is at most two thirds of a factor, and each level keeps four halves.
    let (mut out, mut space) = (vec![W::low(0); 2 * length], vec![W::low(0); 10 * length]);
    let (factors, scratch) = space.split_at_mut(2 * length);
    factors[..a.len()].copy_from_slice(a);
    factors[length..][..b.len()].copy_from_slice(b);
    multiply(simd::level(), &factors[..length], &factors[length..], &mut out, scratch);
    out.truncate(2 * a.len());
    out
}

/// (a0 + a1·t)(b0 + b1·t) = a0·b0 + ((a0 + a1)(b0 + b1) − a0·b0 − a1·b1)·t + a1·b1·t².
fn multiply<W: Word>(level: Level, a: &[W], b: &[W], out: &mut [W], scratch: &mut [W]) {
    let block = VECTORS * W::LANES;
    if a.len() == block {
        return dispatch!(level, simd => directly(simd, a, b, out));
    }
    let half = (a.len() / block).div_ceil(2) * block;
    let ((a0, a1), (b0, b1)) = (a.split_at(half), b.split_at(half));
    let (low, high) = out.split_at_mut(2 * half);
    multiply(level, a0, b0, low, scratch);
    multiply(level, a1, b1, high, scratch);

    let (sums, scratch) = scratch.split_at_mut(2 * half);
    let (middle, scratch) = scratch.split_at_mut(2 * half);
    let (a_sum, b_sum) = sums.split_at_mut(half);
    dispatch!(level, simd => {
        add_halves(simd, a0, a1, a_sum);
        add_halves(simd, b0, b1, b_sum);
    });
    multiply(level, a_sum, b_sum, middle, scratch);
    dispatch!(level, simd => join(simd, middle, out));
}

/// The vector at `place`, or zeros past the end.
#[inline(always)]
fn load<S: Simd, W: Word>(simd: S, words: &[W], place: usize) -> W::Vector<S> {
    match words.get(place..place + W::LANES) {
        Some(words) => W::Vector::from_slice(simd, words),
        None => W::Vector::splat(simd, W::low(0)),
    }
}

#[inline(always)]
fn add_halves<S: Simd, W: Word>(simd: S, low: &[W], high: &[W], sum: &mut [W]) {
    for (index, sum) in sum.chunks_exact_mut(W::LANES).enumerate() {
        (load(simd, low, index * W::LANES) + load(simd, high, index * W::LANES)).store_slice(sum);
    }
}

/// Adds the middle product, less the outer two, to the second and third quarters of `out`.
#[inline(always)]
fn join<S: Simd, W: Word>(simd: S, middle: &[W], out: &mut [W]) {
    let half = middle.len() / 2;
    for i in (0..half).step_by(W::LANES) {
        let shared = load(simd, out, half + i) - load(simd, out, 2 * half + i);
        let second = load(simd, middle, i) - load(simd, out, i) + shared;
        let third = load(simd, middle, half + i) - load(simd, out, 3 * half + i) - shared;
        second.store_slice(&mut out[half + i..][..W::LANES]);
        third.store_slice(&mut out[2 * half + i..][..W::LANES]);
    }
}

/// The whole product stays in registers: `b` is loaded once at each offset within a vector.
#[inline(always)]
fn directly<S: Simd, W: Word>(simd: S, a: &[W], b: &[W], out: &mut [W]) {
    let lanes = W::LANES;
    let (a, out) = (&a[..VECTORS * lanes], &mut out[..2 * VECTORS * lanes]);
    let mut padded = [W::low(0); (VECTORS + 2) * <u16 as Word>::LANES];
    padded[lanes..][..VECTORS * lanes].copy_from_slice(b);
    let mut sums = [W::Vector::splat(simd, W::low(0)); 2 * VECTORS];
    for offset in 0..lanes {
        let shifted = &padded[lanes - offset..][..(VECTORS + 1) * lanes];
        for j in 0..VECTORS + 1 {
            let part = W::Vector::from_slice(simd, &shifted[j * lanes..][..lanes]);
            for i in 0..VECTORS {
                sums[i + j] += part * a[i * lanes + offset];
            }
        }
    }
    for (sum, out) in sums.iter().zip(out.chunks_exact_mut(lanes)) {
        sum.store_slice(out);
    }
}
