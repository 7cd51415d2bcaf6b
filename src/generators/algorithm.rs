//! What a generator of the catalogue adds to its recurrence: a description and a seeding.

use num_bigint::BigUint;

use super::identity::{Birth, Identity, Lineage};
use super::{Info, Stepper};
use crate::error::{Error, Result};
use crate::linker::{Capability, Piece};

/// A generator of the catalogue: how it is described and seeded. Each function that seeds is handed
/// a state of zeros.
pub(crate) trait Algorithm: Stepper {
    fn info(&self) -> Info;

    /// How the streams of one seed lie.
    fn layout(&self) -> Layout {
        Layout::INDEPENDENT
    }

    /// If the streams are blocks of one cycle, the draws that lead from the start of one to the
    /// start of the next. It differs from the layout's spacing if it is 2^128 or more, or if the
    /// streams go round the cycle many times.
    fn stream_jump(&self) -> Option<BigUint> {
        self.layout().spacing.map(Into::into)
    }

    /// This crate's own seeding, which takes any identity. Spawned streams start here.
    fn open(&self, identity: Identity, state: &mut [u32]);

    /// The cycle that this state is on, if it can be shorter than the layout's.
    fn cycle_from(&self, _state: &[u32]) -> Option<u128> {
        None
    }

    /// What is known to be wrong with tuples of up to `tuple` draws that lie `lag` apart, as those of
    /// neighbouring blocks and of a leapfrog stream do. It is a clause for a warning.
    fn lag_fault(&self, _lag: u128, _tuple: usize) -> Option<String> {
        None
    }

    /// False if the seed changes nothing, as for an unscrambled quasi-random sequence.
    fn uses_seed(&self) -> bool {
        true
    }

    /// The well-known seeding, if the generator has one. Without it, a stream opens from the
    /// identity (seed, stream), and does so on the device if the twin has `ms_gen_open`.
    fn seeding(&self) -> Option<&dyn Seeding> {
        None
    }

    /// Sets a state from the numbers that the generator's reference would take.
    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()>;
}

impl dyn Algorithm {
    /// The identity that one of its streams opens from, if it was not spawned.
    pub fn identity(&self, seed: u128, stream: u64) -> Identity {
        // A wide seed moves the identity's stream number, which such a generator may still read.
        let ignored = seed >> 64 != 0 && !self.uses_seed();
        Identity::new(if ignored { 0 } else { seed }, stream)
    }
}

/// A generator's well-known seeding.
pub(crate) trait Seeding {
    /// Seeds streams `first`, `first + 1`, … into consecutive states. They are all within the
    /// layout. If the generator can jump from one stream to the next, only stream 0 is asked for.
    /// A seed that the reference cannot take is refused or extended, and never cut short.
    fn seed(&self, seed: u128, first: u64, states: &mut [u32]) -> Result<()>;

    /// What is known to be wrong with stream 0 of this seed. It is a clause for a warning.
    fn seed_fault(&self, _seed: u128) -> Option<String> {
        None
    }

    /// For a reference that spawns, and whose streams are blocks: seeds this descendant of stream 0,
    /// and returns true. The same descendants of later streams are then the blocks that follow it.
    fn seed_descendant(&self, _seed: u128, _births: &[Birth], _state: &mut [u32]) -> bool {
        false
    }

    /// The generator's own numbering of spawned streams, if it has one.
    fn numbering(&self) -> Option<&dyn Numbering> {
        None
    }
}

/// A scheme that numbers spawned streams, in place of derived identities.
pub(crate) trait Numbering {
    /// Seeds the descendants of streams `first`, `first + 1`, … into consecutive states, or
    /// refuses a lineage that the scheme cannot number.
    fn seed_descendants(
        &self,
        seed: u128,
        first: u64,
        lineage: &Lineage,
        states: &mut [u32],
    ) -> Result<()>;

    /// A warning, if the scheme is known to leave some of the streams from the first of `streams` to
    /// the second, or their descendants, related to other streams at this position.
    fn streams_fault(
        &self,
        _streams: [u64; 2],
        _lineage: &Lineage,
        _position: u64,
    ) -> Option<String> {
        None
    }
}

/// How the streams of one seed lie.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Layout {
    /// How many there are, at most 2^64.
    pub streams: u128,
    /// If they are blocks of one cycle, the draws in each, if that is below 2^128.
    pub spacing: Option<u128>,
    /// The draws after which a stream repeats, or a bound on them, if that is below 2^128.
    pub cycle: Option<u128>,
}

impl Layout {
    pub const INDEPENDENT: Self = Self { streams: 1 << 64, spacing: None, cycle: None };
}

/// Checks that an explicit state has `count` numbers of at most `bits` bits each.
pub(crate) fn check_numbers(name: &str, numbers: &[u64], count: usize, bits: u32) -> Result<()> {
    let given = numbers.len();
    crate::error::require!(given == count, "a state of {name} has {count} numbers, not {given}");
    match numbers.iter().find(|&&number| u128::from(number) >> bits != 0) {
        Some(number) => {
            Err(Error::Invalid(format!("{number} does not fit a {bits}-bit state word of {name}")))
        }
        None => Ok(()),
    }
}

/// A generator's shader, with `ms_gen_word` and the functions that it may leave out.
pub(crate) fn generator_piece(stepper: &dyn Stepper) -> Piece {
    let piece = stepper.output().describe(stepper.shader());
    if piece.offers(Capability::Quads) {
        piece
    } else {
        piece.text(include_str!("../../shaders/generators/one_at_a_time.wgsl"))
    }
}
