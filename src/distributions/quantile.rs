//! Inverse distribution functions in fixed point. The twin of `quantile.wgsl`.
//!
//! n random bits b stand for the probability (b + ½) / 2^n. The leading zeros of its distance from
//! the end pick an octave, the next bits a polynomial, and the rest are its argument. Results are
//! odd, so never zero, and never fall as the tail is approached.

use super::fixed::{SIGN_BIT, product_high};
use super::real::{self, Real, product_high64};
use super::tables::{EXP2_64, EXPONENTIAL32, EXPONENTIAL64, NORMAL32, NORMAL64, Quad};
use crate::arithmetic::joined;
use crate::linker::Module;

pub(super) static SHADER: Module =
    Module::new(shader!("quantile")).using(&[&real::SHADER]).with_tables(&[
        ("MS_NORMAL32_TABLE", || NORMAL32.words()),
        ("MS_EXPONENTIAL32_TABLE", || EXPONENTIAL32.words()),
        ("MS_NORMAL64_TABLE", || NORMAL64.words()),
        ("MS_EXPONENTIAL64_TABLE", || EXPONENTIAL64.words()),
        ("MS_EXP2_64_TABLE", || EXP2_64.words()),
    ]);

/// The loop iterations of one 64-bit polynomial in WGSL.
pub(super) const WIDE_LOOPS: u32 = 6;

/// Above every |z| from one word.
pub(super) const NORMAL_REACH: f64 = 6.34;

pub(super) const LN_2_Q27: u32 = 93_032_640;
pub(super) const LN_2_Q58: u64 = 0x02C5_C85F_DF47_3DE0;

/// The bits as they are in the lower half of the range, and mirrored in the upper; then the half bit.
#[inline(always)]
pub(super) fn tail_of(word: u32) -> u32 {
    (word ^ (word as i32 >> 31) as u32) << 1 | 1
}

/// |2u − 1| in Q32. It is odd.
#[inline(always)]
pub(super) fn centred_of(word: u32) -> u32 {
    tail_of(word).wrapping_neg()
}

/// Whether a word stands for a negative deviate.
#[inline(always)]
pub(super) fn is_lower(word: u32) -> bool {
    word < SIGN_BIT
}

/// A cubic whose terms have `point`, 35, 41 and 25 fraction bits, so that only one product is wide,
/// at x in Q32.
#[inline(always)]
fn short_cubic_at(c: Quad, x: u32, point: u32) -> u32 {
    let coarse = x >> 16;
    let curve = (c[2] + coarse * c[3]) >> 16;
    c[0] + (product_high(x, c[1] + ((coarse * curve) >> 6)) >> (35 - point))
}

/// |z| in Q29.
#[inline(always)]
pub(super) fn normal_q29(word: u32) -> u32 {
    let tail = tail_of(word);
    let octave = tail.leading_zeros();
    let place = !(tail << octave);
    short_cubic_at(NORMAL32.0[(octave << 4 | place >> 27) as usize], place << 5, 29) | 1
}

/// −ln(1 − u) in Q27.
#[inline(always)]
pub(super) fn exponential_q27(word: u32) -> u32 {
    let upper = word >> 31;
    let tail = !word << upper | upper;
    let zeros = tail.leading_zeros();
    let place = !(tail << zeros);
    let within = short_cubic_at(EXPONENTIAL32.0[(place >> 27) as usize], place << 5, 27);
    ((zeros + upper) * LN_2_Q27 + within) | 1
}

/// One of eight polynomials of degree 9, chosen by the top three bits of `place`, at the rest of them.
#[inline(always)]
pub(super) fn wide_polynomial_at(table: &[Quad], place: u64) -> u64 {
    let terms = table[(place >> 61) as usize * 5..][..5].as_flattened().chunks_exact(2);
    terms.fold(0, |sum, term| joined(term) + product_high64(sum, place << 3))
}

/// The octave of a normal deviate's tail, and its place in that octave.
#[inline(always)]
pub(super) fn normal_place(bits: u64) -> (u32, u64) {
    let tail = (bits ^ (bits as i64 >> 63) as u64) << 1 | 1;
    let octave = tail.leading_zeros();
    (octave, !(tail << octave) << 1)
}

#[inline(always)]
pub(super) fn normal_real(bits: u64) -> Real {
    let (octave, place) = normal_place(bits);
    let z = wide_polynomial_at(&NORMAL64.0[octave as usize * 40..], place);
    Real::new(z | 1, -60, bits >> 63 == 0)
}

/// The same for an exponential deviate.
#[inline(always)]
pub(super) fn exponential_place(bits: u64) -> (u64, u64) {
    let upper = bits >> 63;
    let tail = !bits << upper | upper;
    let zeros = u64::from(tail.leading_zeros());
    (zeros + upper, !(tail << zeros) << 1)
}

/// −ln(1 − u) in Q58.
#[inline(always)]
pub(super) fn exponential_q58(bits: u64) -> u64 {
    let (octave, place) = exponential_place(bits);
    (octave * LN_2_Q58 + wide_polynomial_at(&EXPONENTIAL64.0, place)) | 1
}

#[inline(always)]
pub(super) fn exponential_real(bits: u64) -> Real {
    Real::new(exponential_q58(bits), -58, false)
}

/// 2 to a power. One of 4096 or more in magnitude counts as at least 2048.
#[inline(always)]
pub(super) fn exp2_real(power: Real) -> Real {
    let bits = power.fixed(51);
    Real::new(wide_polynomial_at(&EXP2_64.0, (bits << 13) as u64), (bits >> 51) as i32 - 62, false)
}
