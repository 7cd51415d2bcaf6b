//! Inverse distribution functions in fixed point. The twin of `quantile.wgsl`.
//!
//! n random bits b stand for the probability (b + ½) / 2^n. The leading zeros of its distance from
//! the end pick an octave, the next bits a polynomial, and the rest are its argument. Results are
//! odd, so never zero, and never fall as the tail is approached.

use super::fixed::{SIGN_BIT, product_high};
use super::real::{self, Real, product_high64};
use super::tables::{EXP2_64, EXPONENTIAL32, EXPONENTIAL64, NORMAL32, NORMAL64, Quad};
use crate::arithmetic::joined;
use crate::wgsl::Module;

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

/// Where a word falls in a table of cubics.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub piece: u32,
    /// In Q32.
    pub x: u32,
    /// What to add to the cubic.
    pub base: u32,
}

/// A deviate that is one cubic in each of `N` pieces.
pub(super) trait Cubics<const N: usize> {
    /// The deviate's fraction bits.
    const POINT: u32;

    fn table() -> &'static [Quad; N];

    fn place(word: u32) -> Place;

    /// The terms have `POINT`, 35, 41 and 25 fraction bits, so that only one product is wide.
    #[inline(always)]
    fn finish(c: Quad, x: u32, base: u32) -> u32 {
        let coarse = x >> 16;
        let curve = c[2].wrapping_add(coarse.wrapping_mul(c[3])) >> 16;
        let rise = product_high(x, c[1].wrapping_add((coarse * curve) >> 6));
        base.wrapping_add(c[0]).wrapping_add(rise >> (35 - Self::POINT)) | 1
    }

    #[inline(always)]
    fn of(word: u32) -> u32 {
        let Place { piece, x, base } = Self::place(word);
        Self::finish(Self::table()[piece as usize], x, base)
    }
}

/// |z| in Q29.
pub(super) struct NormalQ29;

impl Cubics<512> for NormalQ29 {
    const POINT: u32 = 29;

    #[inline(always)]
    fn table() -> &'static [Quad; 512] {
        &NORMAL32.0
    }

    #[inline(always)]
    fn place(word: u32) -> Place {
        let tail = tail_of(word);
        let octave = tail.leading_zeros();
        let place = !tail.wrapping_shl(octave);
        Place { piece: octave << 4 | place >> 27, x: place << 5, base: 0 }
    }
}

/// −ln(1 − u) in Q27.
pub(super) struct ExponentialQ27;

impl Cubics<16> for ExponentialQ27 {
    const POINT: u32 = 27;

    #[inline(always)]
    fn table() -> &'static [Quad; 16] {
        &EXPONENTIAL32.0
    }

    #[inline(always)]
    fn place(word: u32) -> Place {
        const LN_2: u32 = 93_032_640;
        let upper = word >> 31;
        let tail = !word << upper | upper;
        let zeros = tail.leading_zeros();
        let place = !tail.wrapping_shl(zeros);
        Place { piece: place >> 27, x: place << 5, base: (zeros + upper).wrapping_mul(LN_2) }
    }
}

/// One of eight polynomials of degree 9, chosen by the top three bits of `place`, at the rest of them.
#[inline(always)]
fn wide_polynomial_at(table: &[Quad], place: u64) -> u64 {
    let terms = table[(place >> 61) as usize * 5..][..5].as_flattened().chunks_exact(2);
    terms.fold(0, |sum, term| joined(term) + product_high64(sum, place << 3))
}

#[inline(always)]
pub(super) fn normal_real(bits: u64) -> Real {
    let tail = (bits ^ (bits as i64 >> 63) as u64) << 1 | 1;
    let octave = tail.leading_zeros();
    let z = wide_polynomial_at(&NORMAL64.0[octave as usize * 40..], !(tail << octave) << 1);
    Real::new(z | 1, -60, bits >> 63 == 0)
}

#[inline(always)]
pub(super) fn exponential_real(bits: u64) -> Real {
    const LN_2: u64 = 0x02C5_C85F_DF47_3DE0;
    let upper = bits >> 63;
    let tail = !bits << upper | upper;
    let zeros = u64::from(tail.leading_zeros());
    let within = wide_polynomial_at(&EXPONENTIAL64.0, !(tail << zeros) << 1);
    Real::new(((zeros + upper) * LN_2 + within) | 1, -58, false)
}

/// 2 to a power. One of 4096 or more in magnitude counts as at least 2048.
#[inline(always)]
pub(super) fn exp2_real(power: Real) -> Real {
    let bits = power.fixed(51);
    Real::new(wide_polynomial_at(&EXP2_64.0, (bits << 13) as u64), (bits >> 51) as i32 - 62, false)
}
