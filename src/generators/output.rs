//! How a draw becomes a raw value and a word, and how many draws fill 32 or 64 bits.

use crate::linker::Piece;

/// A generator with at least this many different words is read as if it had all 2^32.
const FINE_WORDS: u64 = 1 << 30;

/// The relative accuracy, in bits, that a trial keeps when it compares one word. It is what a
/// generator with [`FINE_WORDS`] gives the least such probability, which is 2^-9.
const TRIAL_BITS: u32 = 21;

/// The form of a generator's draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Output {
    /// The word is the top half of draw × scale, modulo 2^64.
    scale: Scale,
    /// The word keeps this many top bits, and the rest are cleared.
    word_bits: u32,
    /// How many different words there are. They are evenly spaced, starting at zero.
    word_count: u64,
    /// Half of the step from one word to the next, or 0 where words are taken as they are.
    half_step: u32,
    /// The top bits of a word that count as random.
    good_bits: u32,
    /// The raw value is the draw, shifted right by this.
    raw_shift: u32,
    raw_bits: u32,
    /// A draw has 64 good bits, so `u64` and `f64` take one.
    whole: bool,
    /// Two draws are the halves of one 64-bit output of the reference.
    halves: bool,
    /// `f64` takes one draw and rounds it, as SPRNG does.
    rounded: bool,
    draws: Draws,
}

/// What a generator's draws stand for. Distributions choose their method by it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Draws {
    Random,
    /// The coordinates of quasi-random points, each of which is uniform by itself.
    ScrambledPoints,
    /// The coordinates of quasi-random points, which are fractions such as 1/2, 3/4 and 2/9.
    UnscrambledPoints,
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

    /// 32 good bits, which are in turn the low and the high half of the reference's 64.
    pub const HALVES: Self = Self { halves: true, ..Self::FULL };

    /// A binary fraction of 64 bits, as in SPRNG: the raw value is its top 31 bits, and `f64` is
    /// the fraction rounded to nearest.
    pub const SPRNG: Self =
        Self { raw_shift: 33, raw_bits: 31, rounded: true, ..Self::bits(64, 32) };

    /// A coordinate of a quasi-random point, as a binary fraction of 64 bits. `f64` rounds it to
    /// nearest.
    pub const fn points(scrambled: bool) -> Self {
        let draws = if scrambled { Draws::ScrambledPoints } else { Draws::UnscrambledPoints };
        Self { rounded: true, draws, ..Self::WHOLE }
    }

    /// A draw of `width` bits, of which the top `good`, at most 32, make the word.
    pub const fn bits(width: u32, good: u32) -> Self {
        Self {
            scale: Scale::Shift(64 - width),
            word_bits: good,
            word_count: 1 << good,
            half_step: half_step(1 << good),
            good_bits: good,
            raw_shift: 0,
            raw_bits: width,
            whole: false,
            halves: false,
            rounded: false,
            draws: Draws::Random,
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
            word_count: kept as u64,
            half_step: half_step(kept as u64),
            ..Self::bits(width, good)
        }
    }

    /// The same, with fewer bits counted as random; the word keeps its lower ones.
    pub const fn with_good_bits(self, good_bits: u32) -> Self {
        Self { good_bits, ..self }
    }

    /// The same, for a generator that never draws 0. Its words lie evenly about the centre as they
    /// are, so distributions do not move them to the middle of their intervals.
    pub const fn without_zero(self) -> Self {
        Self { half_step: 0, ..self }
    }

    /// The form of the sum, or the exclusive or, of two generators' words. A bit that is uniform in
    /// either of them is uniform in the result.
    pub fn combined(self, other: Self) -> Self {
        let (first, second) = (self.word_count, other.word_count);
        // Words on the same grid, or on a grid and a finer one, stay on it. Others fill the gaps.
        let nested = first == second || first.is_power_of_two() && second.is_power_of_two();
        let word_count =
            if nested { first.max(second) } else { first.saturating_mul(second).min(1 << 32) };
        let good_bits = self.good_bits.max(other.good_bits);
        Self { word_count, half_step: half_step(word_count), good_bits, ..Self::FULL }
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

    /// The middle of the interval that a word stands for. A generator with few words never sets the
    /// low bits, so its word 0 would otherwise be far deeper in a tail than its chance warrants.
    /// The twin of `ms_word_midpoint`.
    #[inline(always)]
    pub const fn midpoint(self, word: u32) -> u32 {
        if self.half_step == 0 {
            return word;
        }
        // The middle lies between two integers. Each half of the range takes the one nearer to the
        // centre, so that the halves mirror each other.
        word.wrapping_add(self.half_step - (word >> 31))
    }

    /// Replaces each word with its [`Self::midpoint`].
    pub fn midpoints(self, words: &mut [u32]) {
        if self.half_step != 0 {
            words.iter_mut().for_each(|word| *word = self.midpoint(*word));
        }
    }

    /// Whether comparing one word with a probability in Q32 is accurate enough. If not, a trial
    /// joins draws. The twin of `ms_word_resolves`.
    #[inline]
    pub fn word_resolves(self, chance: u32) -> bool {
        let (inexact_bits, least) = self.trial_limits();
        chance & inexact_bits == 0 || chance.min(chance.wrapping_neg()) >= least
    }

    /// One word will do for a probability that has none of the first number's bits, or that is at
    /// least the second number away from both 0 and 1.
    #[inline]
    fn trial_limits(self) -> (u32, u32) {
        if self.word_count >= FINE_WORDS {
            (0, 0)
        } else if self.word_count.is_power_of_two() {
            let step = 1 << (32 - self.word_count.ilog2());
            (step - 1, step.saturating_mul(1 << TRIAL_BITS))
        } else {
            // Joined draws are slightly uneven too under such a modulus. They do better than one
            // word only where the first draw's share of the bits cannot decide.
            (u32::MAX, 1 << (32 - self.bits_per_draw()))
        }
    }

    /// Whether the draws are the coordinates of quasi-random points.
    #[inline]
    pub fn is_quasi_random(self) -> bool {
        self.draws != Draws::Random
    }

    /// Whether they are quasi-random points without scrambling, which only a monotone method turns
    /// into the right distribution.
    #[inline]
    pub fn is_unscrambled(self) -> bool {
        self.draws == Draws::UnscrambledPoints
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

    /// Whether a `u64` is one output of the generator's reference.
    #[inline]
    pub const fn is_wide(self) -> bool {
        self.whole || self.halves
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
        let (inexact_bits, least_chance) = self.trial_limits();
        piece
            .text(include_str!("../../shaders/generators/output.wgsl"))
            .constant("MS_GEN_WORD_SHIFT", shift)
            .constant("MS_GEN_WORD_DROP", drop)
            .constant("MS_GEN_WORD_FACTOR", factor)
            .constant("MS_GEN_WORD_MASK", self.word_mask())
            .constant("MS_GEN_WORD_HALF_STEP", self.half_step)
            .constant("MS_GEN_WORD_INEXACT_BITS", inexact_bits)
            .constant("MS_GEN_WORD_LEAST_CHANCE", least_chance)
            .constant("MS_GEN_RAW_SHIFT", self.raw_shift)
            .constant("MS_GEN_DRAWS_PER_U32", self.draws_per_u32())
            .constant("MS_GEN_BITS_PER_DRAW", self.bits_per_draw())
            .constant("MS_GEN_WHOLE", self.whole)
            .constant("MS_GEN_ROUNDED", self.rounded)
            .constant("MS_GEN_IS_QUASI_RANDOM", self.is_quasi_random())
            .constant("MS_GEN_IS_UNSCRAMBLED", self.is_unscrambled())
    }
}

/// Half of the step between this many evenly spaced words, or 0 if they are fine enough as they are.
const fn half_step(word_count: u64) -> u32 {
    if word_count < FINE_WORDS { ((1 << 31) / word_count) as u32 } else { 0 }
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
