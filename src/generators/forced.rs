//! Chosen words in place of random ones.

use num_bigint::BigUint;

use super::algorithm::check_numbers;
use super::identity::Identity;
use super::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Verdict};
use crate::arithmetic::low_bits;
use crate::error::{Result, require};
use crate::linker::Piece;
use crate::spec::{list, parse_integer, slashed};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "forced",
    parameters: ":words=W/W/…",
    examples: &[],
    build: |spec| Ok(Forced::new(&spec.need("words", list(parse_integer))?)?.into()),
}];

/// `forced:words=W/W/…`: repeats the given words, to show what a distribution or a kernel makes
/// of extreme ones. Stream s starts at word s, and the seed is ignored.
///
/// ```
/// use manystreams::{Streams, distributions::F32, generators::Forced};
///
/// let mut rng = Streams::new(Forced::new(&[u32::MAX])?, 0).stream(0)?;
/// assert!(rng.sample(F32) < 1.0);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Forced {
    words: Vec<u32>,
}

impl Forced {
    /// Takes from 1 to 2^20 words.
    ///
    /// # Errors
    ///
    /// Fails for any other number of words.
    pub fn new(words: &[u32]) -> Result<Self> {
        let count = words.len();
        require!((1..=1 << 20).contains(&count), "forced takes 1 to 2^20 words, not {count}");
        Ok(Self { words: words.to_vec() })
    }

    fn period(&self) -> u32 {
        self.words.len() as u32
    }
}

impl Stepper for Forced {
    fn name(&self) -> String {
        format!("forced:words={}", slashed(&self.words))
    }

    fn output(&self) -> Output {
        Output::FULL
    }

    fn state_words(&self) -> usize {
        4
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let word = self.words[state[0] as usize];
        self.jump(state, &[1]);
        word.into()
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../shaders/generators/forced.wgsl"))
            .text(include_str!("../../shaders/generators/cycle.wgsl"))
            .constant("MS_GEN_PERIOD", self.period())
            .table("MS_GEN_WORDS", self.words.clone())
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[0] < self.period(), "forced has no word {}", state[0]);
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }
}

impl Jump for Forced {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        Ok(vec![low_bits(&(distance % self.period())) as u32])
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        state[0] = (state[0] + plan[0]) % self.period();
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(64)
    }
}

impl Algorithm for Forced {
    fn info(&self) -> Info {
        Info::new("chosen words, repeated", self.period().to_string(), "none", Verdict::Flawed)
    }

    fn uses_seed(&self) -> bool {
        false
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        state[0] = (identity.stream % u64::from(self.period())) as u32;
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("forced", numbers, 1, 32)?;
        state[0] = numbers[0] as u32;
        self.check_state(state)
    }
}
