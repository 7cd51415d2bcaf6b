//! The standard Gumbel and Cauchy deviates of a word, in fixed point. The twin of `standard32.wgsl`.
//!
//! As in `quantile.rs`, a word b stands for the probability u = (b + ½) / 2^32, and its distance
//! from the nearer end picks an octave, a cubic and that cubic's argument. No result falls as the
//! word rises.

use super::elementary::IEEE32;
use super::fixed::{SIGN_BIT, product_high};
use super::quantile::{self, is_lower, tail_of};
use super::tables::{CAUCHY32, GUMBEL32, Quad};
use crate::linker::Module;

pub(super) static SHADER: Module =
    Module::new(shader!("standard32")).using(&[&quantile::SHADER, &IEEE32]).with_tables(&[
        ("MS_GUMBEL32_TABLE", || GUMBEL32.words()),
        ("MS_CAUCHY32_TABLE", || CAUCHY32.words()),
    ]);

/// A cubic whose terms have `point`, 35, 40 and 24 fraction bits, at x in Q32. The first and the
/// third may be negative.
#[inline(always)]
fn signed_cubic_at(c: Quad, x: u32, point: u32) -> u32 {
    let coarse = (x >> 16) as i32;
    let curve = (c[2] as i32 + coarse * c[3] as i32) >> 16;
    let slope = c[1].wrapping_add_signed((coarse * curve) >> 5);
    c[0].wrapping_add(product_high(x, slope) >> (35 - point))
}

/// −ln(−ln u) in Q26. It is odd, so never zero.
#[inline(always)]
pub(super) fn gumbel_q26(word: u32) -> i32 {
    let tail = tail_of(word);
    let octave = tail.leading_zeros();
    let place = !(tail << octave);
    let piece = GUMBEL32.0[(word >> 31 << 9 | octave << 4 | place >> 27) as usize];
    // Some of these cubics curve downwards, and their rounding could undo a tiny step of the
    // argument. So the argument takes steps of 2^-20.
    let size = signed_cubic_at(piece, place << 5 & 0xFFFF_F000 | 0x800, 26) as i32 | 1;
    if is_lower(word) { -size } else { size }
}

/// The same as an `f32`.
#[inline(always)]
pub(super) fn gumbel(word: u32) -> f32 {
    gumbel_q26(word) as f32 / (1 << 26) as f32
}

/// tan π(u − ½). The table holds its size in Q30, halved once for each octave.
#[inline(always)]
pub(super) fn cauchy(word: u32) -> f32 {
    let tail = tail_of(word);
    let octave = tail.leading_zeros();
    let place = !(tail << octave);
    let size =
        signed_cubic_at(CAUCHY32.0[(octave << 5 | place >> 26) as usize], place << 6, 30) | 1;
    let bits = (size as f32).to_bits() + (octave << 23) - (30 << 23);
    f32::from_bits(bits | !word & SIGN_BIT)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_rising(words: impl Iterator<Item = u32>) {
        for word in words.filter(|&word| word > 0) {
            assert!(gumbel_q26(word - 1) <= gumbel_q26(word), "gumbel, {word}");
            assert!(cauchy(word - 1) <= cauchy(word), "cauchy, {word}");
        }
    }

    #[test]
    fn no_deviate_falls_where_two_cubics_meet() {
        let starts =
            (0..32).flat_map(|octave| (32..=64u64).map(move |piece| piece << 25 >> octave));
        let near = starts.flat_map(|start| (start as u32).saturating_sub(70)..start as u32 + 70);
        assert_rising(near.flat_map(|word| [word, !word]));
    }

    #[test]
    #[ignore = "it tries every word"]
    fn no_deviate_falls_anywhere() {
        assert_rising(0..=u32::MAX);
    }
}
