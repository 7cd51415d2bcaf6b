//! Jumps of a state of a few words, whose step `shift` is linear over GF(2) and of full period.

use std::ops::BitXor;

use num_bigint::BigUint;

use crate::arithmetic::gf2::{BinaryModulus, minimal_polynomial};
use crate::linker::Piece;

/// Adds the twin of this file to the shader of a generator with this many words of state.
pub(super) fn describe(piece: Piece, words: usize) -> Piece {
    piece
        .text(include_str!("../../../shaders/generators/shift/linear.wgsl"))
        .constant("MS_GEN_TERM_WORDS", words as u32)
}

/// The characteristic polynomial of the step.
pub(super) fn modulus<const N: usize>(shift: fn([u32; N]) -> [u32; N]) -> BinaryModulus {
    let mut state = [1; N];
    BinaryModulus::new(&minimal_polynomial(32 * N, || {
        state = shift(state);
        state[0] & 1 == 1
    }))
}

/// The polynomial that makes this many steps, in as many words as the state has.
pub(super) fn power(modulus: &BinaryModulus, steps: &BigUint, words: usize) -> Vec<u32> {
    let mut power = modulus.power_of_x(steps).to_u32_digits();
    power.resize(words, 0);
    power
}

/// A polynomial in the step, applied to a state.
#[inline]
pub(super) fn apply<W, const N: usize>(
    shift: impl Fn([W; N]) -> [W; N],
    mut state: [W; N],
    power: &[u32],
) -> [W; N]
where
    W: Copy + Default + BitXor<Output = W>,
{
    let last = power.iter().rposition(|&word| word != 0).unwrap_or(0);
    let mut sum = [W::default(); N];
    for (index, &word) in power[..=last].iter().enumerate() {
        let terms = if index == last { 32 - word.leading_zeros() } else { 32 };
        for bit in 0..terms {
            if word >> bit & 1 == 1 {
                sum = std::array::from_fn(|i| sum[i] ^ state[i]);
            }
            state = shift(state);
        }
    }
    sum
}
