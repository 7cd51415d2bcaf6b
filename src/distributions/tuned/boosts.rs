//! The factors u^(1/shape) that take a gamma deviate to a shape below 1.
//!
//! The reference finds the logarithm of u to 64 bits, and then keeps 33 fraction bits of the boost.
//! An `f64` logarithm almost always settles those, and the reference does the rest.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::gamma::HEIGHT;
use super::lanes::{Block, load, load64, marked, row64};
use super::long::{Long, LongRow};
use crate::arithmetic::simd::{LANES, Row};
use crate::arithmetic::{halves, joined};
use crate::distributions::elementary::{LN_TERMS, ROUNDER};
use crate::distributions::gamma::Gammas;
use crate::distributions::quantile::exponential_real;
use crate::distributions::real::Real;

/// The reference's exponential deviate x is within 2^-48 × max(1, x) of exact. Twice that share of
/// 1 + x covers the roundings here too.
const ERROR: f64 = 1.0 / (1u64 << 47) as f64;

/// The logarithm takes the last of 64 bits as set, where the reference adds a half. Up to this
/// deviate, that changes it by less than 2^-49. The reference does the 3 in 100,000 that are larger.
const DEEP: f64 = 10.3;

/// A boost of more than 2^12 in size, in Q33, makes the value 0 or 1 whatever the other parts are.
const HUGE: f64 = (1u64 << 45) as f64;

/// Replaces each 64-bit number with −ln(1 − u) as an `f64`, by the formula of `elementary::ln`. Two
/// rows go through each step together, since a step waits several cycles for the one before.
#[inline(always)]
fn exponentials<S: Simd>(simd: S, rows: &mut [Row; 2]) {
    /// Just below the bits of √½.
    const LEAST: u64 = 0x3FE6_A09E << 32;
    let [mut whole, mut s, mut sum] = [[f64x8::splat(simd, LN_TERMS[0]); 2]; 3];
    for i in 0..2 {
        let tail: f64x8<S> = (!load64(simd, &rows[i]) | 1).to_float();
        let moved = tail.to_bits() + (1f64.to_bits() - LEAST);
        let k = f64x8::from_bits(moved >> 52 | ROUNDER.to_bits()) - (ROUNDER + 1023.0 + 64.0);
        let near_one = f64x8::from_bits((moved & ((1 << 52) - 1)) + LEAST);
        (whole[i], s[i]) = (k * -std::f64::consts::LN_2, (near_one - 1.0) / (near_one + 1.0));
    }
    for &term in &LN_TERMS[1..] {
        for i in 0..2 {
            sum[i] = sum[i].mul_add(s[i] * s[i], term);
        }
    }
    for i in 0..2 {
        rows[i] = row64(sum[i].mul_add(s[i] * s[i], 2.0).mul_add(-s[i], whole[i]).to_bits());
    }
}

/// The boosts of up to half a block of values.
pub(super) struct Boosts {
    level: Level,
    /// What takes each side's deviate to its boost.
    factors: [Option<Real>; 2],
    /// Each side's 64-bit numbers, which become its deviates.
    deviates: Block<[Row; 2 * HEIGHT], 2>,
}

impl Boosts {
    #[inline(always)]
    pub fn new(level: Level, gammas: &Gammas) -> Self {
        let factors = [gammas.x.boost, gammas.y.and_then(|y| y.boost)];
        Self { level, factors, deviates: Block::new() }
    }

    /// Where a side's 64-bit numbers go, one for each value.
    #[inline(always)]
    pub fn bits(&mut self, side: usize) -> &mut [[u32; 2]] {
        bytemuck::cast_slice_mut(&mut self.deviates[side])
    }

    /// Adds the boosts to the logarithms of `count` values. `bits` takes a side and a value, and
    /// gives their 64-bit number again.
    pub fn add_to(
        &mut self,
        totals: &mut [LongRow],
        count: usize,
        bits: impl Fn(usize, usize) -> [u32; 2],
    ) {
        if self.factors == [None; 2] {
            return;
        }
        let unsure = self.add_sure(totals);
        for value in marked(&unsure).take_while(|&value| value < count) {
            let of_side = |sum, (side, factor): (usize, Option<Real>)| {
                factor.map_or(sum, |factor| {
                    sum + factor * exponential_real(joined(&bits(side, value)))
                })
            };
            let boost = self.factors.into_iter().enumerate().fold(Real::ZERO, of_side);
            let ([low, high], lane) = (&mut totals[value / LANES], value % LANES);
            let total = joined(&[low[lane], high[lane]]).wrapping_add_signed(boost.fixed(33) >> 1);
            [low[lane], high[lane]] = halves(total);
        }
    }

    /// Adds the boosts that are sure, and marks the others.
    fn add_sure(&mut self, totals: &mut [LongRow]) -> [u64; HEIGHT / 4] {
        let mut unsure = [0; HEIGHT / 4];
        let factors = self.factors.map(|factor| factor.map_or(0.0, |factor| factor.to_f64(33)));
        for (rows, _) in self.deviates.iter_mut().zip(factors).filter(|(_, factor)| *factor != 0.0)
        {
            let pairs = &mut rows.as_chunks_mut().0[..totals.len()];
            dispatch!(self.level, simd => for pair in pairs {
            exponentials(simd, pair);
            });
        }
        let [xs, ys] = [0, 1].map(|side| self.deviates[side].as_chunks::<2>().0);
        let rows = totals
            .iter_mut()
            .zip(bytemuck::cast_slice_mut::<_, u16>(&mut unsure))
            .zip(xs.iter().zip(ys));
        dispatch!(self.level, simd => {
            let [a, b] = factors;
            let (a_error, b_error) = (a.abs() * ERROR, b.abs() * ERROR);
            for ((total, unsure), (x, y)) in rows {
                let mut boosts = [[0; 16]; 2];
                for half in 0..2 {
                    let x: f64x8<_> = load64(simd, &x[half]).bitcast();
                    let y: f64x8<_> = load64(simd, &y[half]).bitcast();
                    let sum = x.mul_add(a, y * b);
                    let error = x.mul_add(a_error, y.mul_add(b_error, a_error + b_error));
                    let least = (sum - error).max(-HUGE).min(HUGE).trunc();
                    let most = (sum + error).max(-HUGE).min(HUGE).trunc();
                    // The last test is false where a factor has overflowed an `f64`.
                    let sure = least.simd_eq(most) & x.max(y).simd_lt(DEEP) & error.simd_lt(f64::MAX);
                    *unsure |= ((!sure).to_bitmask() as u16) << (8 * half);
                    let boost = sure.select(least, f64x8::splat(simd, 0.0));
                    boosts[half] = row64((boost + ROUNDER).bitcast::<u64x8<_>>() - ROUNDER.to_bits());
                }
                let (low, high) = load(simd, &boosts[0]).deinterleave(load(simd, &boosts[1]));
                *total = Long::load(simd, total).plus(Long { low, high }.halved()).row();
            }
        });
        unsure
    }
}
