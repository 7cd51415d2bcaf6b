//! The Cauchy, Gumbel, Weibull, geometric and Student's t distributions, many values at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::elementary::{self, GROUP};
use super::lanes::{Block, ROWS, in_blocks, load, product_high, set_bits, splat};
use super::quantile::exponential_q27;
use super::standard32;
use crate::arithmetic::simd::{LANES, Row};
use crate::arithmetic::{halves, joined};
use crate::distributions::geometric::Trials;
use crate::distributions::located::{Law, Located};
use crate::distributions::standard64::{ROUGH_LIMIT, ROUGH_MARGIN};
use crate::distributions::standard64::{cauchy, coarse, complement, exponential};
use crate::distributions::{Attempts, Exponential, Reading, StudentT, StudentT64, TunedMap, Unit};
use crate::distributions::{Weibull, Weibull64};
use crate::generators::Output;

/// The 64-bit values in a block.
const BLOCK: usize = 256;

/// A block of `f64` deviates. Passes over it run to the end of a group, and ignore what they make
/// past the deviates that were asked for.
pub(super) struct Deviates {
    level: Level,
    numbers: Block<[f64; GROUP], { BLOCK / GROUP }>,
    lost: Block<f64, BLOCK>,
}

impl Deviates {
    #[inline(always)]
    pub fn new(level: Level) -> Self {
        Self { level, numbers: Block::new(), lost: Block::new() }
    }

    /// `standard64::exponential` of each `u64`, after the bits of `flip` are inverted.
    pub fn exponentials(&mut self, units: &[[u32; 2]], flip: u64) -> &mut [[f64; GROUP]] {
        let (groups, lost) = (&mut self.numbers[..units.len().div_ceil(GROUP)], &mut self.lost);
        dispatch!(self.level, _ => {
            for ((bits, number), lost) in units.iter().zip(groups.as_flattened_mut()).zip(lost.iter_mut()) {
                (*number, *lost) = complement(joined(bits) ^ flip);
            }
        });
        elementary::ln(self.level, groups);
        dispatch!(self.level, _ => for (log, lost) in groups.as_flattened_mut().iter_mut().zip(lost.iter()) {
            *log = -(*log + lost);
        });
        groups
    }

    /// Minus `standard64::gumbel` of each, after the same.
    fn minus_gumbels(&mut self, units: &[[u32; 2]], flip: u64) -> &mut [[f64; GROUP]] {
        let (level, groups) = (self.level, self.exponentials(units, !flip));
        dispatch!(level, _ => for number in groups.as_flattened_mut() {
            *number = coarse(*number);
        });
        elementary::ln(level, groups);
        groups
    }
}

/// Writes the bits of each number × `scale` + `loc`.
fn write_scaled(level: Level, numbers: &[[f64; GROUP]], line: (f64, f64), out: &mut [[u32; 2]]) {
    dispatch!(level, _ => {
        let (loc, scale) = line;
        for (bits, number) in out.iter_mut().zip(numbers.as_flattened()) {
            *bits = halves((number * scale + loc).to_bits());
        }
    });
}

impl TunedMap for Located {
    fn map(&self, level: Level, output: Output, units: &mut [u32]) {
        let Self { law, loc, scale, .. } = *self;
        if !self.wide {
            output.midpoints(units);
            return standard32::located(level, law, (loc as f32, scale as f32), units);
        } else if law == Law::Cauchy {
            return dispatch!(level, _ => {
                let (loc, scale) = (loc, scale);
                for bits in units.as_chunks_mut().0 {
                    *bits = halves((cauchy(joined(bits)) * scale + loc).to_bits());
                }
            });
        }
        let mut deviates = Deviates::new(level);
        for block in units.as_chunks_mut().0.chunks_mut(BLOCK) {
            write_scaled(level, deviates.minus_gumbels(block, 0), (loc, -scale), block);
        }
    }
}

impl TunedMap for Weibull {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        standard32::weibull(level, self.offset, self.slope, words);
    }
}

impl TunedMap for Weibull64 {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        let mut deviates = Deviates::new(level);
        for block in units.as_chunks_mut().0.chunks_mut(BLOCK) {
            let groups = deviates.minus_gumbels(block, u64::MAX);
            dispatch!(level, _ => {
                let weibull = *self;
                for number in groups.as_flattened_mut() {
                    *number = weibull.power(-*number);
                }
            });
            elementary::exp(level, groups);
            write_scaled(level, groups, (0.0, self.scale), block);
        }
    }
}

impl Trials {
    /// Makes the values from bounds, as the shader does, and leaves to the reference those where
    /// the bounds differ. `values` has a word for each.
    fn bounded(&self, level: Level, units: &[[u32; 2]], values: &mut [u32]) {
        dispatch!(level, _ => for (top, bits) in values.iter_mut().zip(units) {
            *top = bits[1];
        });
        let mut blocks = units.chunks(ROWS * LANES);
        in_blocks(values, |rows: &mut [Row]| {
            let mut unsure = [0; ROWS];
            dispatch!(level, simd => for (row, unsure) in rows.iter().zip(&mut unsure) {
                *unsure = load(simd, row).simd_ge(ROUGH_LIMIT).to_bitmask();
            });
            exponential_q27(level, rows);
            dispatch!(level, simd => {
                let [lower, upper] = self.bounds();
                for (row, unsure) in rows.iter_mut().zip(&mut unsure) {
                    let rough = load(simd, row);
                    let least = product_high(rough.max(ROUGH_MARGIN) - ROUGH_MARGIN, splat(simd, lower)) >> 15;
                    let most = product_high(rough + ROUGH_MARGIN, splat(simd, upper)) >> 15;
                    *unsure |= least.simd_lt(most).to_bitmask();
                    *row = (least + 1).into();
                }
            });
            let units = blocks.next().unwrap_or_default().chunks(LANES);
            for ((row, units), unsure) in rows.iter_mut().zip(units).zip(unsure) {
                for lane in set_bits(unsure) {
                    row[lane] = self.value(exponential(joined(&units[lane]))) as u32;
                }
            }
        });
    }
}

impl Attempts for Trials {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::U64, count: 1 }
    }

    fn limit(&self) -> u32 {
        1
    }

    fn attempt(
        &self,
        level: Level,
        _: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        passed.fill(u16::MAX);
        let units = &units.as_chunks().0[..LANES * passed.len()];
        // While 1 / λ is below 1024, the bounds differ for less than one value in a hundred.
        let bounded = (1..1 << 30).contains(&self.bounds()[1]);
        if bounded && !self.wide {
            return self.bounded(level, units, &mut values[..units.len()]);
        } else if bounded {
            let mut narrow = Block::<u32, BLOCK>::new();
            for (units, values) in
                units.chunks(BLOCK).zip(values.as_chunks_mut().0.chunks_mut(BLOCK))
            {
                self.bounded(level, units, &mut narrow[..units.len()]);
                dispatch!(level, _ => for (value, &trials) in values.iter_mut().zip(&narrow[..units.len()]) {
                    *value = halves(trials.into());
                });
            }
            return;
        }
        let mut deviates = Deviates::new(level);
        for (units, values) in
            units.chunks(BLOCK).zip(values.chunks_mut(BLOCK << u32::from(self.wide)))
        {
            let exponentials = &deviates.exponentials(units, 0).as_flattened()[..units.len()];
            dispatch!(level, _ => {
                let trials = *self;
                if trials.wide {
                    for (value, &exponential) in values.as_chunks_mut().0.iter_mut().zip(exponentials) {
                        *value = halves(trials.value(exponential));
                    }
                } else {
                    for (value, &exponential) in values.iter_mut().zip(exponentials) {
                        *value = trials.value(exponential) as u32;
                    }
                }
            });
        }
    }
}

impl Attempts for StudentT {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::Word, count: 2 }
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
        let mut angles = Block::<u32, { ROWS * LANES }>::new();
        let values = values[..LANES * passed.len()].chunks_mut(angles.len());
        for (block, values) in units.as_chunks::<2>().0.chunks(angles.len()).zip(values) {
            let angles = &mut angles[..values.len()];
            dispatch!(level, _ => for ((pair, value), angle) in block.iter().zip(&mut *values).zip(&mut *angles) {
                [*value, *angle] = *pair;
            });
            Exponential::STANDARD.map(level, output, values);
            output.midpoints(angles);
            dispatch!(level, _ => {
                let student = *self;
                for value in &mut *values {
                    *value = student.growth(f32::from_bits(*value)).to_bits();
                }
                for (value, &angle) in values.iter_mut().zip(&*angles) {
                    *value = student.value(f32::from_bits(*value), angle).to_bits();
                }
            });
        }
    }
}

impl Attempts for StudentT64 {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::U64, count: 2 }
    }

    fn limit(&self) -> u32 {
        1
    }

    fn attempt(
        &self,
        level: Level,
        _: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        passed.fill(u16::MAX);
        let (mut deviates, mut angles) = (Deviates::new(level), Block::<u64, BLOCK>::new());
        let values = values.as_chunks_mut().0[..LANES * passed.len()].chunks_mut(BLOCK);
        for (block, values) in units.as_chunks::<4>().0.chunks(BLOCK).zip(values) {
            dispatch!(level, _ => for ((pair, value), angle) in block.iter().zip(&mut *values).zip(angles.iter_mut()) {
                (*value, *angle) = (halves(joined(&pair[..2])), joined(&pair[2..]));
            });
            let numbers = deviates.exponentials(values, 0).as_flattened_mut();
            dispatch!(level, _ => {
                let student = *self;
                for number in &mut *numbers {
                    *number = student.growth(*number);
                }
                for ((value, &m), &angle) in values.iter_mut().zip(&*numbers).zip(angles.iter()) {
                    *value = halves(student.value(m, angle).to_bits());
                }
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::distributions::tuned::tests::assert_agree;

    #[test]
    fn every_level_equals_the_reference() {
        assert_agree(&[
            "cauchy",
            "cauchy:loc=1e-39,scale=1e-40",
            "cauchy:loc=3,scale=2,bits=64",
            "gumbel:loc=3,scale=2",
            "gumbel:loc=3,scale=2,bits=64",
            "weibull:shape=0.04",
            "weibull:shape=3,scale=0",
            "weibull:shape=0.01,scale=2,bits=64",
            "geometric:p=0.3",
            "geometric:p=0.002,bits=64",
            "geometric:p=1e-6",
            "geometric:p=1e-17",
            "student-t:df=0.26",
            "student-t:df=0.07,bits=64",
        ]);
    }
}
