//! Many attempts at once: takes a batch through its method, one block at a time.

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u32x16};

use super::Batch;
use super::bits::Bits;
use super::block::{BLOCK, Block, PASSED, UNSURE, vectorised};
use super::method::{Family, INPUTS, Input, Method};
use crate::arithmetic::joined;
use crate::arithmetic::simd::LANES;
use crate::distributions::Unit;
use crate::generators::Output;

/// [`Bits::normal`] and [`Bits::exponential`] over rows of units, in place. The tuned distributions
/// have that vector code, so they define its constants.
pub(in crate::distributions) struct Quantiles;

/// The number that some words start with.
#[inline(always)]
fn number<B: Bits>(words: &[u32]) -> B {
    B::of(if B::WIDE { joined(words) } else { words[0].into() })
}

/// Copies the parameters of `count` values from `first` on, and converts them for the method.
/// Harmless ones take the place of invalid ones. Returns the first lane that was invalid.
fn load<M: Method>(
    family: &Family<M>,
    columns: &[&[u32]],
    (first, count): (usize, usize),
    block: &mut Block<M>,
) -> Option<usize> {
    let words = M::Parameter::WORDS;
    block.groups = count.div_ceil(LANES);
    for (row, column) in block.parameters.iter_mut().zip(columns) {
        if column.len() == words {
            row[..count].fill(number(column));
        } else {
            cast_slice_mut(&mut row[..count])
                .copy_from_slice(&column[first * words..][..count * words]);
        }
        let last = row[count - 1];
        row[count..count.next_multiple_of(LANES)].fill(last);
    }
    let inverted = family.is_inverted();
    let all_valid = vectorised(
        block.level,
        #[inline(always)]
        || {
            let block = &mut *block;
            if let Some(at) = M::SCALING {
                for lane in block.lanes() {
                    let scaling = &mut block.parameters[at][lane];
                    *scaling = Family::<M>::scaling(inverted, *scaling);
                }
            }
            block.count(
                #[inline(always)]
                |parameters| !M::valid(parameters),
            ) == 0
        },
    );
    if all_valid {
        return None;
    }
    let mut first_invalid = None;
    for lane in block.lanes().rev() {
        if !M::valid(block.parameters(lane)) {
            block.parameters.iter_mut().zip(M::harmless()).for_each(|(row, bits)| row[lane] = bits);
            first_invalid = Some(lane);
        }
    }
    first_invalid
}

pub(super) fn first_invalid<M: Method>(
    family: &Family<M>,
    level: Level,
    columns: &[&[u32]],
) -> Option<usize> {
    let lengths = columns.iter().map(|column| column.len() / M::Parameter::WORDS);
    let length = lengths.filter(|&length| length != 1).min().unwrap_or(1);
    let mut block = Block::new(level, 0);
    (0..length).step_by(BLOCK).find_map(|first| {
        let lane = load(family, columns, (first, BLOCK.min(length - first)), &mut block)?;
        Some(first + lane)
    })
}

/// Deals units to `N` rows in turn.
fn deal<B: Bits, const N: usize>(level: Level, units: &[u32], rows: &mut [[B; BLOCK]; INPUTS]) {
    vectorised(
        level,
        #[inline(always)]
        move || {
            for (lane, units) in (0..BLOCK).zip(units.chunks_exact(N * B::WORDS)) {
                for at in 0..N {
                    rows[at][lane] = number(&units[at * B::WORDS..]);
                }
            }
        },
    );
}

/// Fills the rows of inputs from the units of a block.
fn read<M: Method>(level: Level, output: Output, units: &[u32], block: &mut Block<M>) {
    let (lanes, rows) = (block.lanes(), &mut block.inputs);
    match M::READING.count {
        1 => cast_slice_mut(&mut rows[0][lanes.clone()]).copy_from_slice(units),
        2 => deal::<_, 2>(level, units, rows),
        3 => deal::<_, 3>(level, units, rows),
        _ => deal::<_, 4>(level, units, rows),
    }
    // From the last, so that a unit is copied before its own row becomes a deviate.
    for (index, &input) in M::INPUTS.iter().enumerate().rev() {
        let (quantile, at) = match (input, M::Unit::WIDE) {
            (Input::Unit(_), _) => continue,
            (Input::Normal(at), false) => (Quantiles::NORMAL32, at),
            (Input::Normal(at), true) => (Quantiles::NORMAL64, at),
            (Input::Exponential(at), false) => (Quantiles::EXPONENTIAL32, at),
            (Input::Exponential(at), true) => (Quantiles::EXPONENTIAL64, at),
        };
        if at != index {
            rows[index] = rows[at];
        }
        let row = &mut rows[index][lanes.clone()];
        if M::READING.unit == Unit::Word {
            output.midpoints(cast_slice_mut(row));
        }
        quantile(level, cast_slice_mut(row));
    }
}

/// Sets a bit in `passed` for each lane that passed, and returns one for each that is unsure.
fn gather(level: Level, verdicts: &[u32; BLOCK], passed: &mut [u16]) -> u128 {
    dispatch!(level, simd => {
        let mut unsure = [[0; 2]; BLOCK / LANES];
        for ((row, passed), unsure) in verdicts.chunks_exact(LANES).zip(passed).zip(&mut unsure) {
            let row = u32x16::from_slice(simd, row);
            *passed = row.simd_eq(PASSED).to_bitmask() as u16;
            *unsure = (row.simd_eq(UNSURE).to_bitmask() as u16).to_le_bytes();
        }
        u128::from_le_bytes(bytemuck::cast(unsure))
    })
}

fn run<M: Method>(block: &mut Block<M>) {
    vectorised(
        block.level,
        #[inline(always)]
        move || M::attempts(block),
    );
}

/// An attempt that a shortcut could not settle.
struct Unsure<M: Method> {
    /// Its place in the batch.
    index: usize,
    parameters: [M::Parameter; 4],
    inputs: [M::Unit; INPUTS],
}

/// Makes those attempts again without the shortcut: in blocks if that pays, and else one by one.
fn settle<M: Method>(block: &mut Block<M>, unsure: &[Unsure<M>], batch: &mut Batch<'_>) {
    let mut put = |index: usize, value: M::Value, passes: bool| {
        let words = M::Value::WORDS;
        batch.values[index * words..][..words].copy_from_slice(cast_slice(&[value]));
        batch.passed[index / LANES] |= u16::from(passes) << (index % LANES);
    };
    for some in unsure.chunks(BLOCK) {
        if !M::SETTLES_IN_BLOCKS || some.len() < LANES / 4 {
            for each in some {
                let (value, passes) =
                    Family::<M>::reference(each.parameters, each.inputs, block.failed);
                put(each.index, value, passes);
            }
            continue;
        }
        (block.groups, block.repeats, block.exact) = (some.len().div_ceil(LANES), false, true);
        for (lane, each) in block.lanes().zip(some.iter().cycle()) {
            (0..4).for_each(|row| block.parameters[row][lane] = each.parameters[row]);
            (0..M::INPUTS.len()).for_each(|row| block.inputs[row][lane] = each.inputs[row]);
        }
        run(block);
        for (lane, each) in some.iter().enumerate() {
            put(each.index, block.values[lane], block.verdicts[lane] == PASSED);
        }
    }
}

pub(super) fn attempt<M: Method>(
    family: &Family<M>,
    level: Level,
    output: Output,
    mut batch: Batch<'_>,
) -> bool {
    let mut block = Block::new(level, batch.failed);
    let (size, mut unsure, mut valid) = (M::READING.count * M::Unit::WORDS, Vec::new(), true);
    block.constant = batch.columns.iter().all(|column| column.len() == M::Parameter::WORDS);
    for (passed, first) in batch.passed.chunks_mut(BLOCK / LANES).zip((0..).step_by(BLOCK)) {
        let count = passed.len() * LANES;
        block.repeats = block.constant && first > 0;
        if !block.repeats {
            valid &= load(family, batch.columns, (first, count), &mut block).is_none();
        }
        block.groups = passed.len();
        read(level, output, &batch.units[first * size..][..count * size], &mut block);
        run(&mut block);
        let mut lanes = gather(level, &block.verdicts, passed);
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            let (parameters, inputs) = (block.parameters(lane), block.inputs(lane));
            unsure.push(Unsure { index: first + lane, parameters, inputs });
            lanes &= lanes - 1;
        }
        let words = cast_slice(&block.values[..count]);
        batch.values[first * M::Value::WORDS..][..words.len()].copy_from_slice(words);
    }
    settle(&mut block, &unsure, &mut batch);
    valid
}
