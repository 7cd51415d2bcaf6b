//! What a family defines, and the reference that follows from it. The twin of `family.wgsl`.

use std::fmt::Debug;
use std::marker::PhantomData;

use bytemuck::Zeroable;
use fearless_simd::Level;

use super::batch;
use super::bits::{Bits, ROOTS, choose};
use super::block::{BLOCK, Block};
use super::{Batch, Parameter, Parameters, Varying};
use crate::distributions::{DrawSource, Reading, Unit, ValueType, quantile};
use crate::error::{Result, require};
use crate::generators::Output;
use crate::linker::Piece;

/// The most numbers that an attempt works from.
pub(super) const INPUTS: usize = 5;

/// A number that an attempt works from: one of its units, or the deviate that a unit stands for.
#[derive(Clone, Copy)]
pub(in crate::distributions) enum Input {
    Unit(usize),
    /// [`Bits::normal`].
    Normal(usize),
    /// [`Bits::exponential`].
    Exponential(usize),
}

/// The arithmetic of one attempt. The batch form runs the same functions in loops that the compiler
/// vectorises, so they are `#[inline(always)]` and choose by selection.
///
/// The WGSL twin defines `ms_dist_rule` and `ms_dist_sample`, which take what `ms_dist_valid` and
/// `ms_dist_draw` do.
pub(super) trait Method: Debug + Send + Sync + Sized {
    type Parameter: Bits;
    type Unit: Bits;
    type Value: Bits;
    /// The [`Spare`](super::block::Spare) rows that its stages need.
    type Spare: Zeroable + AsRef<[[Self::Unit; BLOCK]]> + AsMut<[[Self::Unit; BLOCK]]>;

    const NAME: &str;
    const VALUE: ValueType;
    const READING: Reading;
    /// Each of the first comes from the unit of its own index.
    const INPUTS: &[Input];
    const LIMIT: u32 = 1;
    /// Loop iterations in the WGSL of one attempt, apart from reading its units.
    const ATTEMPT_LOOPS: u32 = 0;
    /// Those that a value takes at most once.
    const OTHER_LOOPS: u32 = 0;
    /// The parameter that a family may take as its reciprocal. As given, it must be finite and not
    /// negative.
    const SCALING: Option<usize> = None;
    /// Whether [`Self::attempts`] heeds [`Block::exact`].
    const SETTLES_IN_BLOCKS: bool = false;

    fn valid(parameters: [Self::Parameter; 4]) -> bool;

    /// Valid parameters, which a batch puts in the place of invalid ones.
    fn harmless() -> [Self::Parameter; 4] {
        [Bits::of_float(1f32.into()); 4]
    }

    /// The value of an attempt with valid parameters, and whether it passes.
    fn attempt(
        parameters: [Self::Parameter; 4],
        inputs: [Self::Unit; INPUTS],
        failed: u32,
    ) -> (Self::Value, bool);

    /// A block of attempts. A method may work in stages here, or take a shortcut.
    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        let failed = block.failed;
        block.finish(
            #[inline(always)]
            |block, lane| Self::attempt(block.parameters(lane), block.inputs(lane), failed),
        );
    }

    fn shader() -> Piece;
}

/// A method, with the names that its parameters go by.
#[derive(Debug)]
pub(super) struct Family<M> {
    parameters: &'static [Parameter],
    /// What valid parameters are, as the start of a sentence.
    rule: &'static str,
    /// Whether [`Method::SCALING`] is given as its reciprocal.
    inverted: bool,
    method: PhantomData<M>,
}

impl<M: Method> Family<M> {
    pub const fn new(parameters: &'static [Parameter], rule: &'static str) -> Self {
        Self { parameters, rule, inverted: false, method: PhantomData }
    }

    pub const fn inverted(self) -> Self {
        Self { inverted: true, ..self }
    }

    pub fn is_inverted(&self) -> bool {
        M::SCALING.is_some() && self.inverted
    }

    /// The scaling parameter as the method takes it. It is a NaN if it is not fit to be one.
    #[inline(always)]
    pub fn scaling<B: Bits>(inverted: bool, given: B) -> B {
        let (fit, size) =
            (given.is_finite() & (given.float() >= 0f32.into()), given.magnitude().float());
        let size = if inverted { B::Float::from(1.0) / size } else { size };
        choose(fit, B::of_float(size), B::of(u64::MAX))
    }

    /// The parameters as the method takes them, if they are valid.
    fn convert(&self, given: Parameters) -> Option<[M::Parameter; 4]> {
        let mut parameters = given.map(Bits::of);
        if let Some(at) = M::SCALING {
            parameters[at] = Self::scaling(self.inverted, parameters[at]);
        }
        M::valid(parameters).then_some(parameters)
    }

    /// [`Method::attempt`], in one copy for all its scalar callers.
    #[inline(never)]
    pub fn reference(
        parameters: [M::Parameter; 4],
        inputs: [M::Unit; INPUTS],
        failed: u32,
    ) -> (M::Value, bool) {
        M::attempt(parameters, inputs, failed)
    }
}

/// Parameters as a user would write them.
pub(crate) fn written(names: &[Parameter], parameters: Parameters) -> String {
    let one = |(parameter, bits): (&Parameter, u64)| {
        let number = match parameter.value_type {
            ValueType::F32 => format!("{:?}", f32::from_bits(bits as u32)),
            ValueType::F64 => format!("{:?}", f64::from_bits(bits)),
            ValueType::I32 => (bits as i32).to_string(),
            ValueType::I64 => (bits as i64).to_string(),
            _ => bits.to_string(),
        };
        format!("{}={number}", parameter.name)
    };
    names.iter().zip(parameters).map(one).collect::<Vec<_>>().join(",")
}

/// Reads the units of one attempt, and works out its inputs.
fn read<M: Method>(source: &mut DrawSource<'_>) -> [M::Unit; INPUTS] {
    let mut units = [0; 4];
    units[..M::READING.count].fill_with(|| match M::READING.unit {
        Unit::Word => source.word().into(),
        Unit::U32 => source.u32().into(),
        Unit::U64 => source.u64(),
    });
    let middle = |at: usize| match M::READING.unit {
        Unit::Word => M::Unit::of(source.output.midpoint(units[at] as u32).into()),
        _ => M::Unit::of(units[at]),
    };
    let mut inputs = [Bits::of(0); INPUTS];
    for (number, &input) in inputs.iter_mut().zip(M::INPUTS) {
        *number = match input {
            Input::Unit(at) => Bits::of(units[at]),
            Input::Normal(at) => middle(at).normal(),
            Input::Exponential(at) => middle(at).exponential(),
        };
    }
    inputs
}

impl<M: Method> Varying for Family<M> {
    fn name(&self) -> &'static str {
        M::NAME
    }

    fn parameters(&self) -> &'static [Parameter] {
        self.parameters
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
        // The check and the draw each call `ms_hidden_zero`.
        M::LIMIT * (M::READING.count as u32 + 2 + M::ATTEMPT_LOOPS) + 1 + M::OTHER_LOOPS + 2 * 2
    }

    fn check(&self, parameters: Parameters) -> Result<()> {
        require!(
            self.convert(parameters).is_some(),
            "{}: {}, which rules out {}",
            M::NAME,
            self.rule,
            written(self.parameters, parameters)
        );
        Ok(())
    }

    fn first_invalid(&self, level: Level, columns: &[&[u32]]) -> Option<usize> {
        batch::first_invalid(self, level, columns)
    }

    fn sample(&self, source: &mut DrawSource<'_>, parameters: Parameters) -> u64 {
        let parameters = self.convert(parameters).unwrap_or_else(M::harmless);
        let mut failed = 0;
        loop {
            let (value, passed) = Self::reference(parameters, read::<M>(source), failed);
            failed += 1;
            if passed || failed == M::LIMIT {
                return value.into();
            }
        }
    }

    fn attempt(&self, level: Level, output: Output, batch: Batch<'_>) -> bool {
        batch::attempt(self, level, output, batch)
    }

    fn shader(&self) -> Piece {
        M::shader()
            .text(shader!("varying/family"))
            .text(shader!("varying/width"))
            .using(&ROOTS)
            .using(&quantile::SHADER)
            .constant("MS_DIST_WIDE", M::Parameter::WIDE)
            .constant("MS_DIST_READS_WORDS", M::READING.unit == Unit::Word)
            .constant("MS_DIST_READS_U64", M::READING.unit == Unit::U64)
            .constant("MS_DIST_UNITS", M::READING.count as u32)
            .constant("MS_DIST_LIMIT", M::LIMIT)
            .constant("MS_DIST_SCALES", M::SCALING.is_some())
            .constant("MS_DIST_SCALING", M::SCALING.unwrap_or(0) as u32)
            .constant("MS_DIST_INVERTED", self.inverted)
    }
}
