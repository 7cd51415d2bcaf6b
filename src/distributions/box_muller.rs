//! The normal distribution from a point in the plane (Katzgraber 5.5). The twin of
//! `box_muller.wgsl`.
//!
//! Both methods give |z| in Q29 and a word whose half of the range is its sign. Logarithms are to
//! base 2, in Q32.

use super::DrawSource;
use super::fixed::{ONE, exp2, log2, product, product_high};
use super::quantile::{centred_of, tail_of};
use crate::linker::Piece;

/// (1 − π/4)^37 is below 2^-80.
pub(super) const ATTEMPTS: u32 = 37;

/// (π/2)^k / k! for odd k, in Q31.
pub(super) const SINE: [u32; 7] = [3373259426, 1387197337, 171138612, 10053990, 344545, 7728, 122];

/// log2(2 ln 2).
pub(super) const LOG_LN4: u32 = 0x78A2C459;

/// The logarithm of the radius √(−2 ln u), given −log2 u.
fn radius(minus_log: i64) -> i64 {
    (log2(minus_log.max(0) as u64 | 1) + i64::from(LOG_LN4) - 32 * ONE) >> 1
}

/// x × 2^power, from Q32 to Q29.
fn stretch(x: u32, power: i64) -> u32 {
    let z = product(x, exp2(power as u32)) >> (34 - (power >> 32));
    u32::try_from(z).unwrap_or(u32::MAX) | 1
}

/// sin(xπ/2), in Q32.
fn sine(x: u32) -> u32 {
    let square = product_high(x, x);
    let sum = SINE.iter().rev().fold(0, |sum, term| term - product_high(square, sum));
    product_high(x, sum).min(u32::MAX >> 1) << 1
}

pub(super) fn trigonometric(source: &mut DrawSource<'_>) -> (u32, u32) {
    // A quarter turn on, the cosine is a sine, and is negative in the upper half of the range.
    let turn = source.midpoint().wrapping_add(1 << 30);
    let minus_log = 33 * ONE - log2(u64::from(source.midpoint()) << 1 | 1);
    (stretch(sine(tail_of(turn << 1)), radius(minus_log)), !turn)
}

/// If every attempt is outside the circle, z is next to zero.
pub(super) fn polar(source: &mut DrawSource<'_>) -> (u32, u32) {
    let (mut word, mut square) = (0, 0);
    for _ in 0..ATTEMPTS {
        word = source.midpoint();
        let (x, y) = (centred_of(word), centred_of(source.midpoint()));
        // In Q63.
        square = (product(x, x) >> 1) + (product(y, y) >> 1);
        if square >> 63 == 0 {
            break;
        }
    }
    let minus_log = 63 * ONE - log2(square | 1);
    (stretch(centred_of(word), radius(minus_log) + (minus_log >> 1)), word)
}

pub(super) fn shader(polar: bool) -> Piece {
    Piece::new(shader!("box_muller"))
        .constant("MS_DIST_POLAR", polar)
        .constant("MS_DIST_ATTEMPTS", ATTEMPTS)
        .constant("MS_DIST_SINE", &SINE[..])
        .constant("MS_DIST_LOG_LN4", LOG_LN4)
}
