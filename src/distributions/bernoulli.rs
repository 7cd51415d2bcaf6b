//! One trial.

use std::fmt;

use super::parameters::{asks_for_inversion, method_text, probability, real};
use super::steps::{self, SLACK};
use super::{
    Batches, DistributionEntry, DrawSource, Reads, Sampler, Shape, TunedMap, Unit, ValueType,
};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "bernoulli",
    parameters: ":p=,method=",
    examples: &["bernoulli:p=0.3", "bernoulli:p=0.999", "bernoulli:p=0.3,method=inversion"],
    build: |spec| {
        let trial = Bernoulli::new(real(spec, "p", 0.5)?)?;
        Ok(Bernoulli { inversion: asks_for_inversion(spec)?, ..trial }.into())
    },
}];

/// `bernoulli:p=`: 1 with probability p, and else 0.
///
/// It compares one word with p, where that gives both outcomes their probabilities to 24 bits:
/// if p is from 2^-9 to 1 − 2^-9, or a multiple of 2^-32. Otherwise it compares a `u64`. A
/// generator whose words are too coarse for p joins draws into a `u32`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bernoulli {
    p: f64,
    /// p in Q64.
    exact: u128,
    /// The same, rounded to a multiple of 2^-32 if that keeps 24 bits of both probabilities.
    rounded: u128,
    /// Whether the user asked for inversion on every generator.
    inversion: bool,
}

scalar!(Bernoulli: u32);

/// How a trial is decided.
#[derive(Clone, Copy, PartialEq)]
enum TrialMethod {
    /// 1 if this unit is below p.
    Below(Unit),
    /// 1 if a `u64` is at least 1 − p.
    Inversion,
}

impl Bernoulli {
    /// Takes p from 0 to 1.
    ///
    /// # Errors
    ///
    /// If p is outside that range.
    pub fn new(p: f64) -> Result<Self> {
        probability("bernoulli", p)?;
        let exact = libm::scalbn(p, 64) as u128;
        let is_rare = p.min(1.0 - p) < 1.0 / 512.0;
        let rounded = if is_rare { exact } else { (exact + (1 << 31)) >> 32 << 32 };
        Ok(Self { p, exact, rounded, inversion: false })
    }

    /// `method=inversion`: the same distribution by [inversion](super#discrete-distributions-by-inversion).
    #[must_use]
    pub const fn by_inversion(self) -> Self {
        Self { inversion: true, ..self }
    }

    #[inline]
    fn method(&self, output: Output) -> TrialMethod {
        if self.inversion {
            TrialMethod::Inversion
        } else if self.rounded as u32 != 0 {
            TrialMethod::Below(Unit::U64)
        } else if output.word_resolves((self.rounded >> 32) as u32) {
            TrialMethod::Below(Unit::Word)
        } else {
            TrialMethod::Below(Unit::U32)
        }
    }

    /// Whether a trial compares the midpoint of one word, and not draws that were joined.
    pub(super) fn reads_one_word(&self, output: Output) -> bool {
        self.method(output) == TrialMethod::Below(Unit::Word)
    }

    /// The words below the first number give 1, and the others give the second, which is 1 only if
    /// p is 1.
    #[inline(always)]
    pub(super) fn word_limits(self) -> (u32, u32) {
        ((self.rounded >> 32) as u32, (self.rounded >> 64) as u32)
    }

    #[inline(always)]
    fn of_word(self, word: u32) -> u32 {
        let (chance, certain) = self.word_limits();
        u32::from(word < chance) | certain
    }

    /// For the methods that read 64 bits.
    #[inline(always)]
    pub(super) fn of_u64(self, bits: u64, output: Output) -> u32 {
        let bits = if self.inversion { !steps::point(bits, output, SLACK) } else { bits };
        u32::from(bits < self.exact as u64) | (self.exact >> 64) as u32
    }
}

impl fmt::Display for Bernoulli {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bernoulli:p={:?}{}", self.p, method_text(self.inversion))
    }
}

impl Sampler for Bernoulli {
    fn shape(&self, output: Output) -> Result<Shape> {
        let reads = match self.method(output) {
            TrialMethod::Inversion | TrialMethod::Below(Unit::U64) => {
                Reads::Fixed(output.draws_per_u64())
            }
            TrialMethod::Below(unit) => Reads::Map(unit),
        };
        Ok(Shape::scalar(ValueType::U32, reads))
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        out[0] = match self.method(source.output) {
            TrialMethod::Below(Unit::Word) => self.of_word(source.midpoint()),
            TrialMethod::Below(Unit::U32) => self.of_word(source.u32()),
            TrialMethod::Below(Unit::U64) | TrialMethod::Inversion => {
                self.of_u64(source.u64(), source.output)
            }
        };
    }

    fn tuned(&self) -> Option<&dyn TunedMap> {
        Some(self)
    }

    fn batches(&self, output: Output) -> Option<Batches<'_>> {
        matches!(self.method(output), TrialMethod::Inversion | TrialMethod::Below(Unit::U64))
            .then_some(Batches::Attempts(self))
    }

    fn shader(&self, output: Output) -> Piece {
        let method = self.method(output);
        let piece = match method {
            TrialMethod::Inversion => {
                Piece::new(shader!("bernoulli_inversion")).using(&steps::SHADER)
            }
            TrialMethod::Below(Unit::U64) => Piece::new(shader!("bernoulli64")),
            TrialMethod::Below(unit) => {
                Piece::new(shader!("bernoulli")).constant("MS_DIST_ONE_WORD", unit == Unit::Word)
            }
        };
        let chance = if method == TrialMethod::Inversion { self.exact } else { self.rounded };
        piece.table("MS_DIST_CHANCE", [0, 32, 64].map(|shift| (chance >> shift) as u32).to_vec())
    }
}
