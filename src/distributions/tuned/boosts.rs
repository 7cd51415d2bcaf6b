//! The factors u^(1/shape) that take a gamma deviate to a shape below 1.
//!
//! The reference finds the logarithm of u to 64 bits, and then keeps 33 fraction bits of the boost.
//! An `f64` logarithm almost always settles those, and the reference does the rest.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::lanes::{Block, ROWS, Words, load, load64, row64, set_bits};
use super::long::{Long, LongRow};
use crate::arithmetic::simd::Row;
use crate::arithmetic::{halves, joined};
use crate::distributions::elementary::ln;
use crate::distributions::gamma::Gammas;
use crate::distributions::quantile::exponential_real;
use crate::distributions::real::Real;

/// The most rows of values. A value with a boost takes at least two pairs of a block.
const HEIGHT: usize = ROWS / 2;

/// The reference's exponential deviate x is within 2^-48 × max(1, x) of exact. Twice that share of
/// 1 + x covers the roundings here too.
const ERROR: f64 = 1.0 / (1u64 << 47) as f64;

/// A boost of more than 2^12 in size, in Q33, makes the value 0 or 1 whatever the other parts are.
const HUGE: f64 = (1u64 << 45) as f64;

/// Adding this to a small integer leaves the integer in the low bits of the sum.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// The 64-bit numbers for each side's boosts, in rows of eight.
type Bits = Block<[Row; 2], { 2 * HEIGHT }>;

/// The boosts of a block of values.
pub(super) struct Boosts {
    level: Level,
    factors: [Option<Real>; 2],
    bits: Option<Bits>,
}

impl Boosts {
    #[inline(always)]
    pub fn new(level: Level, gammas: &Gammas) -> Self {
        Self { level, factors: [gammas.x.boost, gammas.y.and_then(|y| y.boost)], bits: None }
    }

    /// Takes the low and the high halves of the bits for one side.
    pub fn take(&mut self, side: usize, lows: &[Row], highs: &[Row]) {
        let bits = &mut self.bits.get_or_insert_with(Block::new)[side * HEIGHT..];
        dispatch!(self.level, simd => for ((bits, low), high) in bits.iter_mut().zip(lows).zip(highs) {
            let (front, back) = load(simd, low).interleave(load(simd, high));
            *bits = [front.into(), back.into()];
        });
    }

    /// The boosts of one value in Q33, as the reference has them.
    #[cold]
    fn exact(&self, bits: &[Row], index: usize) -> i64 {
        let of_side = |sum, (side, factor): (usize, &Option<Real>)| {
            let bits = joined(&bits[2 * side * HEIGHT + index / 8][2 * (index % 8)..]);
            factor.map_or(sum, |factor| sum + factor * exponential_real(bits))
        };
        self.factors.iter().enumerate().fold(Real::ZERO, of_side).fixed(33)
    }

    /// Adds the boosts to the logarithms of the values.
    pub fn add_to(&self, totals: &mut [LongRow]) {
        let Some(bits) = &self.bits else { return };
        let (bits, rows) = (bits.as_flattened(), 2 * totals.len());
        // The sum of the boosts in Q33, and the sum of their errors.
        let mut sums = Block::<[[f64; 8]; 2], { 2 * HEIGHT }>::new();
        for (side, factor) in self.factors.iter().enumerate() {
            let Some(factor) = factor else { continue };
            let size = libm::scalbn(factor.significand as f64, factor.exponent + 33);
            let (factor, error) = (if factor.negative { -size } else { size }, size * ERROR);
            let rows = sums.iter_mut().zip(&bits[2 * side * HEIGHT..][..rows]);
            dispatch!(self.level, simd => for ([sum, errors], bits) in rows {
                let tail: f64x8<_> = (!load64(simd, bits)).to_float();
                let mut log = (tail + 0.5) * 0.5f64.powi(64);
                for lane in 0..8 {
                    log[lane] = ln(log[lane]);
                }
                *sum = log.mul_add(-factor, *sum).into();
                *errors = (log - 1.0).mul_add(-error, *errors).into();
            });
        }
        dispatch!(self.level, simd => for (row, total) in totals.iter_mut().enumerate() {
            let mut boosts = [[0; 16]; 2];
            for half in 0..2 {
                let [sum, error] = sums[2 * row + half];
                let (sum, error) = (f64x8::load_array(simd, sum), f64x8::load_array(simd, error));
                let (least, most) = ((sum - error).trunc(), (sum + error).trunc());
                // These comparisons are false where a factor has overflowed an `f64`.
                let huge = least.simd_gt(HUGE) | most.simd_lt(-HUGE);
                let sure = (least.simd_eq(most) & error.simd_lt(1.0)) | huge;
                let whole = (least.max(-HUGE).min(HUGE) + ROUNDER).bitcast::<u64x8<_>>();
                boosts[half] = row64(whole - ROUNDER.to_bits());
                for lane in set_bits((!sure).to_bitmask()) {
                    let boost = self.exact(bits, 16 * row + 8 * half + lane);
                    [boosts[half][2 * lane], boosts[half][2 * lane + 1]] = halves(boost as u64);
                }
            }
            let (low, high): (Words<_>, _) = load(simd, &boosts[0]).deinterleave(load(simd, &boosts[1]));
            *total = Long::load(simd, total).plus(Long { low, high }.halved()).row();
        });
    }
}
