//! One trial.

use std::fmt;

use fearless_simd::{Level, dispatch};

use super::parameters::{probability, real};
use super::{Entry, Reads, Sampler, Shape, Source, Unit, ValueType};
use crate::error::Result;
use crate::generators::Output;
use crate::wgsl::Piece;

pub(super) const ENTRIES: &[Entry] = &[Entry {
    name: "bernoulli",
    parameters: ":p=",
    examples: &["bernoulli:p=0.3", "bernoulli:p=0.999"],
    build: |spec| Ok(Bernoulli::new(real(spec, "p", 0.5)?)?.into()),
}];

/// `bernoulli:p=`: 1 with probability p, and else 0.
///
/// It compares one word with p, where that gives both outcomes their probabilities to 24 bits:
/// if p is from 2^-9 to 1 − 2^-9, or a multiple of 2^-32. Otherwise it compares a `u64`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bernoulli {
    p: f64,
    /// In Q64.
    chance: u128,
}

scalar!(Bernoulli: u32);

impl Bernoulli {
    /// Takes p from 0 to 1.
    pub fn new(p: f64) -> Result<Self> {
        probability("bernoulli", p)?;
        let mut chance = libm::scalbn(p, 64) as u128;
        if p.min(1.0 - p) >= 1.0 / 512.0 {
            chance = (chance + (1 << 31)) >> 32 << 32;
        }
        Ok(Self { p, chance })
    }

    fn is_wide(&self) -> bool {
        self.chance as u32 != 0
    }

    #[inline(always)]
    fn of_word(self, word: u32) -> u32 {
        u32::from(word < (self.chance >> 32) as u32) | (self.chance >> 64) as u32
    }
}

impl fmt::Display for Bernoulli {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bernoulli:p={:?}", self.p)
    }
}

impl Sampler for Bernoulli {
    fn shape(&self, output: Output) -> Result<Shape> {
        let wide = Reads::Fixed(output.draws_per_u64());
        Ok(Shape::scalar(
            ValueType::U32,
            if self.is_wide() { wide } else { Reads::Map(Unit::Word) },
        ))
    }

    #[inline]
    fn sample(&self, source: &mut Source<'_>, out: &mut [u32]) {
        out[0] = if self.is_wide() {
            (source.u64() < self.chance as u64).into()
        } else {
            self.of_word(source.word())
        };
    }

    fn map(&self, level: Level, words: &mut [u32]) {
        let trial = *self;
        dispatch!(level, _ => for word in words {
            *word = trial.of_word(*word);
        });
    }

    fn shader(&self, _: Output) -> Piece {
        Piece::new(if self.is_wide() { shader!("bernoulli64") } else { shader!("bernoulli") })
            .table(
                "MS_DIST_CHANCE",
                [0, 32, 64].map(|shift| (self.chance >> shift) as u32).to_vec(),
            )
    }
}
