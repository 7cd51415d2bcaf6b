//! Many attempts at once.
//!
//! A block of attempts is laid out with one row for each parameter and each input. The deviates of
//! a whole row are made together, and the method's own arithmetic then runs on sixteen lanes at a
//! time, in loops that the compiler vectorises.

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{Level, dispatch};

use super::Batch;
use super::bits::{Bits, choose};
use super::method::{Family, INPUTS, Input, Method};
use crate::arithmetic::joined;
use crate::arithmetic::simd::LANES;
use crate::distributions::Unit;
use crate::generators::Output;

/// The groups of sixteen attempts in a block.
const GROUPS: usize = 8;
const BLOCK: usize = GROUPS * LANES;

#[repr(align(64))]
struct Rows<B, const N: usize>([[[B; LANES]; GROUPS]; N]);

impl<B: Bits, const N: usize> Rows<B, N> {
    #[inline(always)]
    fn new() -> Self {
        Self([[[B::of(0); LANES]; GROUPS]; N])
    }

    /// One lane of every row.
    #[inline(always)]
    fn lane(&self, group: usize, lane: usize) -> [B; N] {
        let mut numbers = [B::of(0); N];
        for (number, row) in numbers.iter_mut().zip(&self.0) {
            *number = row[group][lane];
        }
        numbers
    }

    /// Copies `count` numbers of each column, from `first` on.
    #[inline(always)]
    fn load(&mut self, columns: &[&[u32]], first: usize, count: usize) {
        for (row, column) in self.0.iter_mut().zip(columns) {
            let row = &mut row.as_flattened_mut()[..count];
            if column.len() == B::WORDS {
                row.fill(number(column));
            } else {
                let words = cast_slice_mut(row);
                words.copy_from_slice(&column[first * B::WORDS..][..count * B::WORDS]);
            }
        }
    }
}

/// The number that some words start with.
#[inline(always)]
fn number<B: Bits>(words: &[u32]) -> B {
    B::of(if B::WIDE { joined(words) } else { words[0].into() })
}

/// The values of sixteen attempts, and a bit for each that passes.
pub(super) type Outcomes<V> = ([V; LANES], u16);

/// Sixteen attempts with valid parameters.
pub(super) struct Group<'a, M: Method> {
    parameters: &'a Rows<M::Parameter, 4>,
    inputs: &'a Rows<M::Unit, INPUTS>,
    index: usize,
    pub failed: u32,
}

/// A bit for each lane that passes a test.
#[inline(always)]
pub(super) fn mask(mut test: impl FnMut(usize) -> bool) -> u16 {
    let mut bits = 0u32;
    for lane in 0..LANES {
        bits |= u32::from(test(lane)) << lane;
    }
    bits as u16
}

impl<M: Method> Group<'_, M> {
    #[inline(always)]
    pub fn parameters(&self, lane: usize) -> [M::Parameter; 4] {
        self.parameters.lane(self.index % GROUPS, lane)
    }

    #[inline(always)]
    pub fn inputs(&self, lane: usize) -> [M::Unit; INPUTS] {
        self.inputs.lane(self.index % GROUPS, lane)
    }

    #[inline(always)]
    pub fn each(
        &self,
        attempt: impl Fn([M::Parameter; 4], [M::Unit; INPUTS]) -> (M::Value, bool),
    ) -> Outcomes<M::Value> {
        let mut values = [Bits::of(0); LANES];
        let passed = mask(
            #[inline(always)]
            |lane| {
                let passed;
                (values[lane], passed) = attempt(self.parameters(lane), self.inputs(lane));
                passed
            },
        );
        (values, passed)
    }

    /// Makes the attempts of some lanes again, one by one, by the reference.
    #[inline(always)]
    pub fn redo(&self, mut lanes: u16, (values, passed): &mut Outcomes<M::Value>) {
        while lanes != 0 {
            let (lane, passes);
            lane = lanes.trailing_zeros() as usize % LANES;
            (values[lane], passes) = self.one(lane);
            *passed = *passed & !(1 << lane) | u16::from(passes) << lane;
            lanes &= lanes - 1;
        }
    }

    #[inline(never)]
    fn one(&self, lane: usize) -> (M::Value, bool) {
        M::attempt(self.parameters(lane), self.inputs(lane), self.failed)
    }
}

/// Converts some groups' parameters for the method, and puts harmless ones in the place of invalid
/// ones. Returns a bit for each lane that was valid.
#[inline(never)]
fn convert<M: Method>(
    family: &Family<M>,
    level: Level,
    rows: &mut Rows<M::Parameter, 4>,
    groups: usize,
) -> [u16; GROUPS] {
    #[inline(always)]
    fn run<M: Method>(inverted: bool, rows: &mut Rows<M::Parameter, 4>, group: usize) -> u16 {
        if M::SCALING.is_none() {
            return mask(
                #[inline(always)]
                |lane| M::valid(rows.lane(group, lane)),
            );
        }
        mask(
            #[inline(always)]
            |lane| {
                let (parameters, valid) = Family::<M>::convert(inverted, rows.lane(group, lane));
                let at = M::SCALING.unwrap_or(0);
                rows.0[at][group][lane] = parameters[at];
                valid
            },
        )
    }
    let mut valid = [u16::MAX; GROUPS];
    dispatch!(level, _ => for (group, valid) in valid.iter_mut().enumerate().take(groups) {
        *valid = if family.is_inverted() {
            run::<M>(true, rows, group)
        } else {
            run::<M>(false, rows, group)
        };
    });
    for (group, valid) in valid.iter().enumerate().filter(|(_, valid)| **valid != u16::MAX) {
        for (row, harmless) in rows.0.iter_mut().zip(M::harmless()) {
            for (lane, number) in row[group].iter_mut().enumerate() {
                *number = choose(valid >> lane & 1 == 1, *number, harmless);
            }
        }
    }
    valid
}

pub(super) fn first_invalid<M: Method>(
    family: &Family<M>,
    level: Level,
    columns: &[&[u32]],
) -> Option<usize> {
    let words = M::Parameter::WORDS;
    let lengths = columns.iter().map(|column| column.len() / words);
    let (length, mut rows) =
        (lengths.filter(|&length| length != 1).min().unwrap_or(1), Rows::new());
    (0..length).step_by(BLOCK).find_map(|first| {
        let count = BLOCK.min(length - first);
        rows.load(columns, first, count);
        let valid = convert(family, level, &mut rows, count.div_ceil(LANES));
        let group = valid.iter().position(|&lanes| lanes != u16::MAX)?;
        let index = group * LANES + valid[group].trailing_ones() as usize;
        (index < count).then_some(first + index)
    })
}

/// Fills the rows of inputs from the units of a block.
#[inline(always)]
fn read<M: Method>(level: Level, output: Output, units: &[u32], rows: &mut Rows<M::Unit, INPUTS>) {
    let words = M::READING.count * M::Unit::WORDS;
    dispatch!(level, _ => for (group, units) in units.chunks_exact(LANES * words).enumerate() {
        for lane in 0..LANES {
            for (row, input) in rows.0.iter_mut().zip(M::INPUTS) {
                let (Input::Unit(at) | Input::Normal(at) | Input::Exponential(at)) = *input;
                row[group % GROUPS][lane] = number(&units[lane * words + at * M::Unit::WORDS..]);
            }
        }
    });
    for (row, input) in rows.0.iter_mut().zip(M::INPUTS) {
        let row = &mut row.as_flattened_mut()[..units.len() / words];
        if matches!(input, Input::Unit(_)) {
            continue;
        } else if M::READING.unit == Unit::Word {
            output.midpoints(cast_slice_mut(row));
        }
        let quantile = match (input, M::Unit::WIDE) {
            (Input::Normal(_), false) => Quantiles::NORMAL32,
            (Input::Normal(_), true) => Quantiles::NORMAL64,
            (_, false) => Quantiles::EXPONENTIAL32,
            (_, true) => Quantiles::EXPONENTIAL64,
        };
        quantile(level, cast_slice_mut(row));
    }
}

/// [`Bits::normal`] and [`Bits::exponential`] over rows of units, in place. The tuned distributions
/// have that vector code, so they define its constants.
pub(in crate::distributions) struct Quantiles;

pub(super) fn attempt<M: Method>(
    family: &Family<M>,
    level: Level,
    output: Output,
    batch: Batch<'_>,
) {
    let (mut parameters, mut inputs) = (Rows::new(), Rows::new());
    let units = batch.units.chunks(BLOCK * M::READING.count * M::Unit::WORDS);
    let values = batch.values.chunks_mut(BLOCK * M::Value::WORDS);
    let constant = batch.columns.iter().all(|column| column.len() == M::Parameter::WORDS);
    let blocks = batch.passed.chunks_mut(GROUPS).zip(units.zip(values));
    for (block, (passed, (units, values))) in blocks.enumerate() {
        let count = passed.len() * LANES;
        if block == 0 || !constant {
            parameters.load(batch.columns, block * BLOCK, count);
            convert(family, level, &mut parameters, passed.len());
        }
        read::<M>(level, output, &units[..count * M::READING.count * M::Unit::WORDS], &mut inputs);
        let groups = values.chunks_exact_mut(LANES * M::Value::WORDS).zip(passed);
        let (parameters, inputs, failed) = (&parameters, &inputs, batch.failed);
        dispatch!(level, _ => for (index, (words, passed)) in groups.enumerate() {
            let values;
            (values, *passed) = M::attempts(&Group { parameters, inputs, index, failed });
            words.copy_from_slice(cast_slice(&values));
        });
    }
}
