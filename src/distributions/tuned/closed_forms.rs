//! The Cauchy, Gumbel, Weibull, geometric and Student's t distributions, many values at a time.
//!
//! A long formula is cut into stages, each of which passes over a block of values. The processor
//! overlaps the rounds of a short loop, and would otherwise wait for each result in turn.

use fearless_simd::{Level, dispatch};

use super::standard32;
use crate::arithmetic::{halves, joined};
use crate::distributions::elementary::ln;
use crate::distributions::geometric::Trials;
use crate::distributions::located::{Law, Located};
use crate::distributions::standard64::{cauchy, coarse, complement};
use crate::distributions::{Attempts, Exponential, Reading, StudentT, StudentT64, TunedMap, Unit};
use crate::distributions::{Weibull, Weibull64};
use crate::generators::Output;

/// The values in a block.
const BLOCK: usize = 256;

/// Writes `standard64::exponential` of the bits that `bits` finds in each of `items`.
#[inline(always)]
fn exponentials<T>(items: &[T], bits: impl Fn(&T) -> u64, out: &mut [f64]) {
    let mut lost = [0.0; BLOCK];
    for ((item, out), lost) in items.iter().zip(&mut *out).zip(&mut lost) {
        (*out, *lost) = complement(bits(item));
    }
    for (out, lost) in out.iter_mut().zip(&lost) {
        *out = -(ln(*out) + lost);
    }
}

/// Replaces each `u64`, with the bits of `flip` inverted, by the bits of its `standard64::gumbel`.
fn gumbels(level: Level, flip: u64, block: &mut [[u32; 2]]) {
    let mut deviates = [0.0; BLOCK];
    dispatch!(level, _ => {
        exponentials(block, #[inline(always)] |bits| !joined(bits) ^ flip, &mut deviates[..block.len()]);
        for (bits, &exponential) in block.iter_mut().zip(&deviates) {
            *bits = halves((-ln(coarse(exponential))).to_bits());
        }
    });
}

impl TunedMap for Located {
    fn map(&self, level: Level, output: Output, units: &mut [u32]) {
        let Self { law, loc, scale, .. } = *self;
        if !self.wide {
            output.midpoints(units);
            return standard32::located(level, law, (loc as f32, scale as f32), units);
        }
        for block in units.as_chunks_mut().0.chunks_mut(BLOCK) {
            if law == Law::Cauchy {
                dispatch!(level, _ => for bits in block {
                    *bits = halves((cauchy(joined(bits)) * scale + loc).to_bits());
                });
                continue;
            }
            gumbels(level, 0, block);
            dispatch!(level, _ => for bits in block {
                *bits = halves((f64::from_bits(joined(bits)) * scale + loc).to_bits());
            });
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
        let weibull = *self;
        for block in units.as_chunks_mut().0.chunks_mut(BLOCK) {
            gumbels(level, u64::MAX, block);
            dispatch!(level, _ => for bits in block {
                *bits = halves(weibull.value(f64::from_bits(joined(bits))).to_bits());
            });
        }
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
        let (trials, mut deviates) = (*self, [0.0; BLOCK]);
        let blocks = units.as_chunks::<2>().0[..16 * passed.len()].chunks(BLOCK);
        for (block, values) in blocks.zip(values.chunks_mut(BLOCK << u32::from(self.wide))) {
            let deviates = &mut deviates[..block.len()];
            dispatch!(level, _ => {
                exponentials(block, #[inline(always)] |bits| joined(bits), deviates);
                if trials.wide {
                    for (value, &exponential) in values.as_chunks_mut().0.iter_mut().zip(&*deviates) {
                        *value = halves(trials.value(exponential));
                    }
                } else {
                    for (value, &exponential) in values.iter_mut().zip(&*deviates) {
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
        let (student, mut angles) = (*self, [0; BLOCK]);
        let blocks = units.as_chunks::<2>().0.chunks(BLOCK);
        for (block, values) in blocks.zip(values[..16 * passed.len()].chunks_mut(BLOCK)) {
            dispatch!(level, _ => for ((pair, value), angle) in block.iter().zip(&mut *values).zip(&mut angles) {
                [*value, *angle] = *pair;
            });
            Exponential::STANDARD.map(level, output, values);
            output.midpoints(&mut angles[..values.len()]);
            dispatch!(level, _ => for (value, &angle) in values.iter_mut().zip(&angles) {
                *value = student.value(f32::from_bits(*value), angle).to_bits();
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
        let (student, mut stage) = (*self, [0.0; BLOCK]);
        let blocks = units.as_chunks::<4>().0[..16 * passed.len()].chunks(BLOCK);
        for (block, values) in blocks.zip(values.as_chunks_mut().0.chunks_mut(BLOCK)) {
            let stage = &mut stage[..block.len()];
            dispatch!(level, _ => {
                exponentials(block, #[inline(always)] |pair| joined(&pair[..2]), stage);
                for each in &mut *stage {
                    *each = student.growth(*each);
                }
                for ((value, &m), pair) in values.iter_mut().zip(&*stage).zip(block) {
                    *value = halves(student.value(m, joined(&pair[2..])).to_bits());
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
            "geometric:p=1e-17",
            "student-t:df=0.26",
            "student-t:df=0.07,bits=64",
        ]);
    }
}
