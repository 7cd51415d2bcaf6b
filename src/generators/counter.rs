//! What the counter-based generators share: a cipher run over a block number.
//!
//! The state is the counter (block number, then stream, each low half first), the key, and which
//! word of the block comes next.

use std::fmt::Debug;

use num_bigint::BigUint;

use super::algorithm::{Apart, Keyed, Layout, check_numbers};
use super::identity::Identity;
use super::{Algorithm, Info, Jump, Output, Stepper, Tuned};
use crate::arithmetic::{halves, joined, low_bits, put};
use crate::error::{Result, require};
use crate::linker::{Capability, Piece};

/// The word of the state that says which of the four words of a block comes next.
pub(super) const INDEX: usize = 6;

/// A keyed permutation of four words.
pub(crate) trait Cipher: Apart + Debug + Send + Sync + 'static {
    const NAME: &'static str;

    fn description() -> Info;

    fn block(counter: [u32; 4], key: [u32; 2]) -> [u32; 4];

    /// Defines `ms_gen_schedule(stream, key)` and `ms_gen_block(counter, schedule)`.
    fn block_shader() -> Piece;

    /// What [`Stepper::tuned`] returns.
    fn tuned_blocks(&self) -> Option<&dyn Tuned> {
        None
    }
}

pub(super) fn counter_and_key(state: &[u32]) -> ([u32; 4], [u32; 2]) {
    ([state[0], state[1], state[2], state[3]], [state[4], state[5]])
}

/// Moves on by `blocks` blocks and `words` words, at most four.
pub(super) fn advance(state: &mut [u32], blocks: u64, words: u32) {
    let index = state[INDEX] + words;
    put(state, joined(state).wrapping_add(blocks).wrapping_add(u64::from(index / 4)));
    state[INDEX] = index % 4;
}

/// Fills `out` with the next words, which must all lie within the current block.
pub(super) fn part_of_block<C: Cipher>(state: &mut [u32], out: &mut [u32]) {
    if !out.is_empty() {
        let (counter, key) = counter_and_key(state);
        out.copy_from_slice(&C::block(counter, key)[state[INDEX] as usize..][..out.len()]);
        advance(state, 0, out.len() as u32);
    }
}

impl<C: Cipher> Stepper for C {
    fn name(&self) -> String {
        C::NAME.into()
    }

    fn output(&self) -> Output {
        Output::FULL
    }

    fn state_words(&self) -> usize {
        8
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let mut word = [0];
        part_of_block::<C>(state, &mut word);
        word[0].into()
    }

    fn shader(&self) -> Piece {
        C::block_shader().text(include_str!("../../shaders/generators/counter.wgsl")).offering(&[
            Capability::Open,
            Capability::Quads,
            Capability::Jump,
            Capability::Seek,
        ])
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[INDEX] < 4, "a block of {} has four words", C::NAME);
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        self.tuned_blocks()
    }
}

impl<C: Cipher> Jump for C {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let distance = low_bits(distance);
        let [low, high] = halves((distance / 4) as u64);
        Ok(vec![low, high, distance as u32 % 4])
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        advance(state, joined(plan), plan[2]);
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(64)
    }
}

impl<C: Cipher> Keyed for C {
    fn seeks(&self) -> bool {
        true
    }

    fn pass(&self, state: &mut [u32], draws: u64) {
        advance(state, draws / 4, draws as u32 % 4);
    }
}

impl<C: Cipher> Algorithm for C {
    fn info(&self) -> Info {
        C::description()
    }

    fn layout(&self) -> Layout {
        Layout { cycle: Some(1 << 66), ..Layout::INDEPENDENT }
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        put(&mut state[2..], identity.stream);
        put(&mut state[4..], identity.seed);
    }

    fn keyed(&self) -> Option<&dyn Keyed> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(C::NAME, numbers, 6, 32)?;
        for (word, &number) in state.iter_mut().zip(numbers) {
            *word = number as u32;
        }
        Ok(())
    }
}
