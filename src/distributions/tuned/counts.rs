//! The categorical, Poisson, binomial and Bernoulli distributions.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::alias::pick;
use super::lanes::{BLOCK, Block, in_blocks, load, load64, row64, set_bits, splat};
use super::quantile64::{deviate_f64, normal_q60};
use super::tabulated::{attempt_steps, reading};
use crate::arithmetic::simd::{LANES, Row};
use crate::arithmetic::{halves, joined, put};
use crate::distributions::cornish_fisher::Expansion;
use crate::distributions::count_quantile::{CountQuantile, QuantileMethod};
use crate::distributions::counts::{CountMethod, Counts};
use crate::distributions::elementary::ROUNDER;
use crate::distributions::{Attempts, Bernoulli, Reading, TunedMap, Unit};
use crate::generators::Output;

const ONE_U64: Reading = Reading { unit: Unit::U64, count: 1 };

/// Writes `value` of each 64-bit unit, in one word or in two.
#[inline(always)]
pub(super) fn map_u64(units: &[u32], values: &mut [u32], wide: bool, value: impl Fn(u64) -> u64) {
    let units = units.as_chunks::<2>().0;
    if wide {
        for (out, bits) in values.as_chunks_mut().0.iter_mut().zip(units) {
            *out = halves(value(joined(bits)));
        }
    } else {
        for (out, bits) in values.iter_mut().zip(units) {
            *out = value(joined(bits)) as u32;
        }
    }
}

impl Attempts for Counts {
    fn reading(&self, output: Output) -> Reading {
        match (self.quantile_for(output), &self.table.method) {
            (None, CountMethod::Smooth { .. }) => reading(output),
            _ => ONE_U64,
        }
    }

    fn limit(&self) -> u32 {
        match &self.table.method {
            CountMethod::Smooth { envelope, .. } if !self.inversion => envelope.attempts,
            _ => 1,
        }
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let (first, wide) = (self.table.first, self.value_type.words() == 2);
        passed.fill(u16::MAX);
        match (self.quantile_for(output), &self.table.method) {
            (Some(quantile), _) => {
                invert(level, output, quantile, &units[..2 * LANES * passed.len()], values, wide);
            }
            (None, CountMethod::Listed(alias)) => {
                let units = &units.as_chunks().0[..2 * passed.len()];
                pick(level, alias, first, units.as_chunks().0, values.as_chunks_mut().0, wide);
            }
            (None, &CountMethod::Smooth { ref envelope, cell_bits }) => {
                let values: &mut [Row] = values.as_chunks_mut().0;
                attempt_steps((level, output), envelope, units, passed, |start, cells, places| {
                    dispatch!(level, simd => for (row, (cell, place)) in (start..).zip(cells.iter().zip(places)) {
                        let (cell, place) = (load(simd, cell), load(simd, place));
                        if wide {
                            let (front, back) = place.interleave(cell);
                            let count = |point: u64x8<_>| row64((point >> (32 - cell_bits)) + first);
                            values[2 * row] = count(front.bitcast());
                            values[2 * row + 1] = count(back.bitcast());
                        } else {
                            let count = cell << cell_bits | place >> (32 - cell_bits);
                            values[row] = (count + first as u32).into();
                        }
                    });
                });
            }
        }
    }
}

fn invert(
    level: Level,
    output: Output,
    quantile: &CountQuantile,
    units: &[u32],
    values: &mut [u32],
    wide: bool,
) {
    let base = quantile.base;
    match &quantile.method {
        QuantileMethod::Listed(steps) => map_u64(units, values, wide, |bits| {
            base + steps.find_guided(quantile.point(bits, output))
        }),
        QuantileMethod::Expanded(expansion) => {
            let (mut points, mut distances) = (<Block>::new(), <Block>::new());
            let values = values.chunks_mut(if wide { BLOCK } else { BLOCK / 2 });
            for (units, values) in units.chunks(BLOCK).zip(values) {
                let rows = units.len() / LANES;
                dispatch!(level, _ => {
                    let point = |bits| quantile.point(bits, output);
                    map_u64(units, points.as_flattened_mut(), true, point);
                    expand(level, expansion, &points[..rows], &mut distances[..rows]);
                    let distances = distances[..rows].as_flattened();
                    map_u64(distances, values, wide, |distance| base.wrapping_add(distance));
                });
            }
        }
    }
}

/// Writes `Expansion::distance` of each point. The polynomial is worked out in `f64`, and a sum
/// that is too near a whole number to be sure of goes to the reference.
fn expand(level: Level, expansion: &Expansion, points: &[Row], distances: &mut [Row]) {
    let terms = expansion.0.map(|term| term.to_f64(0));
    // The reference keeps 24 fraction bits. The linear term is by far the largest, z is below 10,
    // and fewer than ten roundings each lose 2^-53 of their product.
    let margin = 0.5f64.powi(23) + terms[3] * 0.5f64.powi(46);
    distances.copy_from_slice(points);
    normal_q60(level, distances);
    dispatch!(level, simd => for (row, points) in distances.iter_mut().zip(points) {
        let (z, mut sum) = (deviate_f64(load64(simd, row), 60), f64x8::splat(simd, terms[0]));
        for &term in &terms[1..] {
            sum = sum.mul_add(z, term);
        }
        let (least, most) = ((sum - margin).floor(), (sum + margin).floor());
        *row = row64((least + ROUNDER).bitcast::<u64x8<_>>() - ROUNDER.to_bits());
        for lane in set_bits(least.simd_lt(most).to_bitmask()) {
            put(&mut row[2 * lane..], expansion.distance(joined(&points[2 * lane..])) as u64);
        }
    });
}

impl TunedMap for Bernoulli {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        if self.reads_one_word(output) {
            output.midpoints(words);
        }
        let (chance, certain) = self.word_limits();
        in_blocks(words, |rows| {
            dispatch!(level, simd => for row in rows {
                let (yes, no) = (splat(simd, 1), splat(simd, certain));
                *row = load(simd, row).simd_lt(chance).select(yes, no).into();
            });
        });
    }
}

/// For the methods that read 64 bits.
impl Attempts for Bernoulli {
    fn reading(&self, _: Output) -> Reading {
        ONE_U64
    }

    fn limit(&self) -> u32 {
        1
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        passed.fill(u16::MAX);
        dispatch!(level, _ => {
            let (trial, output) = (*self, output);
            map_u64(units, values, false, #[inline(always)] move |bits| trial.of_u64(bits, output).into());
        });
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn counts_equal_the_reference() {
        assert_agree(&[
            "bernoulli:p=0.3",
            "bernoulli:p=1",
            "bernoulli:p=1e-4",
            "bernoulli:p=0.25,method=inversion",
            "bernoulli:p=1,method=inversion",
            "categorical:weights=1/0/2/3/0.5",
            "categorical:weights=0/1/0/2/1/0,method=inversion",
            "poisson:mean=10,bits=64",
            "poisson:mean=300",
            "poisson:mean=1024",
            "poisson:mean=4e9",
            "poisson:mean=1e19",
            "poisson:mean=2000,method=inversion",
            "poisson:mean=1e19,method=inversion",
            "binomial:n=1e6,p=0.5,method=inversion",
        ]);
    }
}
