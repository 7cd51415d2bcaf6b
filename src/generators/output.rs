//! How a draw becomes a raw value and a word, and how many draws fill 32 or 64 bits.

use crate::wgsl::Piece;

/// The form of a generator's draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Output {
    /// The word is the top half of draw × scale, modulo 2^64 …
    scale: Scale,
    /// … with all but this many top bits cleared.
    word_bits: u32,
    /// The top bits of a word that count as random.
    good_bits: u32,
    /// The raw value is the draw, shifted right by this.
    raw_shift: u32,
    raw_bits: u32,
    /// A draw has 64 good bits, so `u64` and `f64` take one.
    whole: bool,
    /// `f64` takes one draw and rounds it, as SPRNG does.
    rounded: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Scale {
    /// By 2 to this power.
    Shift(u32),
    /// By `factor` = ⌊2^64 / m⌋, after dropping `drop` low bits from the draw and from m.
    Modulus { drop: u32, factor: u64 },
}

impl Output {
    /// 32 good bits.
    pub const FULL: Self = Self::bits(32, 32);

    /// 64 good bits. The word is the top half.
    pub const WHOLE: Self = Self { whole: true, ..Self::bits(64, 32) };

    /// A binary fraction with 64 good bits, which `f64` rounds to nearest.
    pub const FRACTION: Self = Self { rounded: true, ..Self::WHOLE };

    /// A binary fraction of 64 bits, as in SPRNG: the raw value is its top 31 bits, and `f64` is
    /// the fraction rounded to nearest.
    pub const SPRNG: Self =
        Self { raw_shift: 33, raw_bits: 31, rounded: true, ..Self::bits(64, 32) };

    /// A draw of `width` bits, of which the top `good`, at most 32, make the word.
    pub const fn bits(width: u32, good: u32) -> Self {
        Self {
            scale: Scale::Shift(64 - width),
            word_bits: good,
            good_bits: good,
            raw_shift: 0,
            raw_bits: width,
            whole: false,
            rounded: false,
        }
    }

    /// A draw below `modulus`, which is at least 2. The word is draw × 2^32 / modulus, rounded
    /// down, or up to four less.
    pub const fn modulus(modulus: u64) -> Self {
        let width = (modulus - 1).ilog2() + 1;
        let good = if modulus.ilog2() < 32 { modulus.ilog2() } else { 32 };
        if modulus.is_power_of_two() {
            return Self::bits(width, good);
        }
        let drop = width.saturating_sub(32);
        let kept = ((modulus - 1) >> drop) as u128 + 1;
        Self {
            scale: Scale::Modulus { drop, factor: ((1 << 64) / kept) as u64 },
            word_bits: 32,
            ..Self::bits(width, good)
        }
    }

    /// The same, with fewer bits counted as random; the word keeps its lower ones.
    pub const fn with_good_bits(self, good_bits: u32) -> Self {
        Self { good_bits, ..self }
    }

    #[inline]
    pub const fn word(self, draw: u64) -> u32 {
        let fraction = match self.scale {
            Scale::Shift(bits) => draw << bits,
            Scale::Modulus { drop, factor } => (draw >> drop).wrapping_mul(factor),
        };
        (fraction >> 32) as u32 & self.word_mask()
    }

    #[inline]
    const fn word_mask(self) -> u32 {
        u32::MAX << (32 - self.word_bits)
    }

    #[inline]
    pub const fn raw(self, draw: u64) -> u64 {
        draw >> self.raw_shift
    }

    pub const fn raw_bits(self) -> u32 {
        self.raw_bits
    }

    #[inline]
    pub const fn good_bits(self) -> u32 {
        self.good_bits
    }

    /// Whether a word holds all of its draw.
    #[inline]
    pub fn word_is_draw(self) -> bool {
        (self.scale, self.word_bits) == (Scale::Shift(32), 32)
    }

    #[inline]
    pub const fn is_whole(self) -> bool {
        self.whole
    }

    #[inline]
    pub const fn is_rounded(self) -> bool {
        self.rounded
    }

    #[inline]
    pub const fn draws_per_u32(self) -> u32 {
        32u32.div_ceil(self.good_bits)
    }

    /// The top bits that each of those draws gives.
    #[inline]
    pub const fn bits_per_draw(self) -> u32 {
        32u32.div_ceil(self.draws_per_u32())
    }

    pub const fn draws_per_u64(self) -> u32 {
        if self.whole { 1 } else { 2 * self.draws_per_u32() }
    }

    /// Adds `ms_gen_word` and the constants that describe this form to a generator's shader.
    pub fn describe(self, piece: Piece) -> Piece {
        let (shift, drop, factor) = match self.scale {
            Scale::Shift(bits) => (bits, 0, 0),
            Scale::Modulus { drop, factor } => (0, drop, factor),
        };
        piece
            .text(include_str!("../../shaders/generators/output.wgsl"))
            .constant("MS_GEN_WORD_SHIFT", shift)
            .constant("MS_GEN_WORD_DROP", drop)
            .constant("MS_GEN_WORD_FACTOR", factor)
            .constant("MS_GEN_WORD_MASK", self.word_mask())
            .constant("MS_GEN_RAW_SHIFT", self.raw_shift)
            .constant("MS_GEN_DRAWS_PER_U32", self.draws_per_u32())
            .constant("MS_GEN_BITS_PER_DRAW", self.bits_per_draw())
            .constant("MS_GEN_WHOLE", self.whole)
            .constant("MS_GEN_ROUNDED", self.rounded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_the_draw_as_a_share_of_its_modulus() {
        for modulus in [3, 6075, (1 << 31) - 1, 4_294_967_087, (1 << 61) - 1, u64::MAX - 58] {
            for draw in [0, 1, modulus / 3, modulus - 1] {
                let exact = (u128::from(draw) << 32) / u128::from(modulus);
                let word = u128::from(Output::modulus(modulus).word(draw));
                let slack = if modulus >> 32 == 0 { 1 } else { 4 };
                assert!(word <= exact && exact - word <= slack, "{draw} of {modulus}");
            }
        }
    }
}
