//! What a family defines, and the reference that follows from it.

use std::fmt::Debug;

use fearless_simd::Level;

use super::batch;
use super::{Batch, Parameter, Parameters, Varying};
use crate::distributions::{DrawSource, Reading, ValueType};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;

/// The most numbers that an attempt works from.
pub(super) const INPUTS: usize = 5;

/// `u32` or `u64`: the bits of a family's parameters, of its units and of its values.
pub(super) trait Bits: bytemuck::Pod + Into<u64> + Default {
    const WORDS: usize = size_of::<Self>() / 4;

    /// The low bits.
    fn of(bits: u64) -> Self;
}

impl Bits for u32 {
    #[inline(always)]
    fn of(bits: u64) -> Self {
        bits as u32
    }
}

impl Bits for u64 {
    #[inline(always)]
    fn of(bits: u64) -> Self {
        bits
    }
}

/// One family, as arithmetic on one attempt. The batch form runs the same functions in loops that
/// the compiler vectorises, so they are `#[inline(always)]` and choose by selection.
pub(super) trait Method: Debug + Send + Sync {
    type Parameter: Bits;
    type Unit: Bits;
    type Value: Bits;

    const NAME: &str;
    const PARAMETERS: &[Parameter];
    /// What [`Self::valid`] asks for, as the start of a sentence.
    const RULE: &str;
    const VALUE: ValueType;
    const READING: Reading;
    const LIMIT: u32 = 1;
    const LOOPS: u32 = 0;

    fn valid(parameters: [Self::Parameter; 4]) -> bool;

    /// The value of one attempt, and whether it passes.
    fn attempt(
        parameters: [Self::Parameter; 4],
        inputs: [Self::Unit; INPUTS],
        failed: u32,
    ) -> (Self::Value, bool);

    fn shader() -> Piece;
}

/// A parameter as a user would write it.
pub(super) fn written(parameter: &Parameter, bits: u64) -> String {
    let number = match parameter.value_type {
        ValueType::F32 => format!("{:?}", f32::from_bits(bits as u32)),
        ValueType::F64 => format!("{:?}", f64::from_bits(bits)),
        ValueType::I32 => (bits as i32).to_string(),
        ValueType::I64 => (bits as i64).to_string(),
        _ => bits.to_string(),
    };
    format!("{}={number}", parameter.name)
}

impl<M: Method> Varying for M {
    fn name(&self) -> &'static str {
        M::NAME
    }

    fn parameters(&self) -> &'static [Parameter] {
        M::PARAMETERS
    }

    fn value_type(&self) -> ValueType {
        M::VALUE
    }

    fn reading(&self) -> Reading {
        M::READING
    }

    fn limit(&self) -> u32 {
        M::LIMIT
    }

    fn loops(&self) -> u32 {
        M::LOOPS
    }

    fn check(&self, parameters: Parameters) -> Result<()> {
        let given = M::PARAMETERS.iter().zip(parameters).map(|(each, bits)| written(each, bits));
        require!(
            M::valid(parameters.map(Bits::of)),
            "{}: {}, which rules out {}",
            M::NAME,
            M::RULE,
            given.collect::<Vec<_>>().join(",")
        );
        Ok(())
    }

    fn first_invalid(&self, _: Level, columns: &[&[u32]]) -> Option<usize> {
        (0..columns[0].len()).find(|&i| !M::valid(batch::row::<M>(columns, i)))
    }

    fn sample(&self, source: &mut DrawSource<'_>, parameters: Parameters) -> u64 {
        let mut inputs = [Bits::of(0); INPUTS];
        inputs[0] = Bits::of(source.word().into());
        M::attempt(parameters.map(Bits::of), inputs, 0).0.into()
    }

    fn attempt(&self, _: Level, _: Output, batch: Batch<'_>) {
        for (i, value) in batch.values.iter_mut().enumerate() {
            let inputs = [Bits::of(batch.units[i].into()); INPUTS];
            *value = M::attempt(batch::row::<M>(batch.columns, i), inputs, 0).0.into() as u32;
        }
        batch.passed.fill(u16::MAX);
    }

    fn shader(&self) -> Piece {
        M::shader()
    }
}
