//! Standard deviates of 64 bits, in IEEE arithmetic. The twin of `standard64.wgsl`.
//!
//! The bits b stand for the probability u = (b + ½) / 2^64. No result falls as the bits rise,
//! although a logarithm or a quotient of polynomials can be a few units in the last place wrong
//! either way. That holds because the argument of each is first cut to 49 significant bits, so its
//! least step moves the exact result by more than twice the error.

use std::f64::consts::PI;

use super::elementary::{self, LN_LOOPS, ln, polynomial};
use crate::linker::Module;

pub(super) static SHADER: Module =
    Module::new(shader!("standard64")).using(&[&elementary::SHADER]).with_tables(&[
        ("MS_TANGENT_ABOVE", || bytemuck::cast_slice(&TANGENT_ABOVE)),
        ("MS_TANGENT_BELOW", || bytemuck::cast_slice(&TANGENT_BELOW)),
    ]);

/// Above every [`exponential`] deviate, which is at most 65 ln 2.
pub(super) const EXPONENTIAL_REACH: f64 = 45.06;

/// For bits whose top word is below [`ROUGH_LIMIT`], the 32-bit exponential deviate of that word is
/// within this of the 64-bit one: 2^-18, in Q27. The deviate is then below 8.4, so its error is at
/// most 8.4 × 2^-22, and the low word moves it by at most 2^-21.
pub(super) const ROUGH_MARGIN: u32 = 512;
pub(super) const ROUGH_LIMIT: u32 = 0xFFF0_0000;

/// The loop iterations of each function in WGSL. A loop of n rounds counts n + 1.
pub(super) const EXPONENTIAL_LOOPS: u32 = 2 * (LN_LOOPS + 1);
pub(super) const GUMBEL_LOOPS: u32 = 3 * (LN_LOOPS + 1);
pub(super) const CAUCHY_LOOPS: u32 = 2 * TANGENT_ABOVE.len() as u32;

/// tan(x) / x as a quotient of polynomials in x², highest term first, from Lambert's continued
/// fraction. Up to π / 4 it is right to 2^-59.
const TANGENT_ABOVE: [f64; 5] = [1.0, -990.0, 135_135.0, -4_729_725.0, 34_459_425.0];
const TANGENT_BELOW: [f64; 5] = [45.0, -13_860.0, 945_945.0, -16_216_200.0, 34_459_425.0];

/// The middle of the numbers that share a positive number's first 49 significant bits.
#[inline(always)]
pub(super) fn coarse(x: f64) -> f64 {
    f64::from_bits(x.to_bits() & !15 | 8)
}

/// The distance of u from the nearer end of the range, in Q65.
#[inline(always)]
pub(super) fn tail_of(bits: u64) -> u64 {
    (bits ^ (bits as i64 >> 63) as u64) << 1 | 1
}

/// A number that is not 0 and has `point` fraction bits, made [`coarse`].
#[inline(always)]
fn fraction(number: u64, point: u64) -> f64 {
    // The subtraction keeps the conversion from rounding up to a power of two.
    coarse(f64::from_bits(((number - (number >> 52)) as f64).to_bits() - (point << 52)))
}

/// 1 − u as the sum of an `f64` and what that lost to rounding.
#[inline(always)]
pub(super) fn complement(bits: u64) -> (f64, f64) {
    let tail = fraction(tail_of(bits), 65);
    let rounded = 1.0 - tail;
    if bits >> 63 == 0 { (rounded, 1.0 - rounded - tail) } else { (tail, 0.0) }
}

/// −ln(1 − u), within 2^-48 of itself.
#[inline(always)]
pub(super) fn exponential(bits: u64) -> f64 {
    let (rounded, lost) = complement(bits);
    -(ln(rounded) + lost)
}

/// −ln(−ln u).
#[inline(always)]
pub(super) fn gumbel(bits: u64) -> f64 {
    -ln(coarse(exponential(!bits)))
}

/// tan π(u − ½). Its size is the tangent of an angle below π / 4, or else one over such a tangent.
#[inline(always)]
pub(super) fn cauchy(bits: u64) -> f64 {
    let tail = tail_of(bits);
    let central = tail >> 63 == 1;
    let angle = PI * fraction(if central { tail.wrapping_neg() } else { tail }, 65);
    let square = angle * angle;
    let (above, below) =
        (angle * polynomial(&TANGENT_ABOVE, square), polynomial(&TANGENT_BELOW, square));
    let (above, below) = if central { (above, below) } else { (below, above) };
    f64::from_bits((above / below).to_bits() | !bits >> 63 << 63)
}
