//! Attempts at Dirichlet vectors. A block has a column for each alpha, with a lane for each attempt,
//! so the constants of a pass are the same in every lane, and a sum runs across the columns.

use std::cell::Cell;

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::closed_forms::Deviates;
use super::gamma32;
use super::lanes::{Block, load, set_bits};
use super::quantile::{exponential_q27, normal_q29};
use super::quantile64::normal_q60;
use crate::arithmetic::simd::{Cells, LANES, Scratch};
use crate::distributions::dirichlet::{Outcome, Part, Shares, Width};
use crate::distributions::elementary::polynomial;
use crate::distributions::standard64::{ROUGH_LIMIT, ROUGH_MARGIN};
use crate::distributions::varying::normal_float;
use crate::distributions::{Attempts, Reading};
use crate::generators::Output;

/// The most attempts in a block.
const HEIGHT: usize = 256;

/// The numbers in a block, at most, unless sixteen attempts have more. They stay in the cache.
const NUMBERS: usize = 1024;

thread_local! {
    /// Clearing this for every batch would take a twentieth of the time.
    static SCRATCH: Cell<Scratch> = Cell::default();
}

/// The units of the attempts in a block.
#[derive(Clone, Copy)]
struct Units<'a, B: Width> {
    level: Level,
    output: Output,
    /// A row for each unit of an attempt.
    rows: &'a [B],
    height: usize,
    shares: &'a Shares<B>,
}

/// The bits of a gamma's value, which are negated if it failed, and the bits of its power.
#[inline(always)]
fn marked<B: Width>((value, leftover, passed): Outcome<B>, rate: B) -> (B, B) {
    (B::of_float(if passed { value } else { -value }), B::of_float(leftover * rate.float()))
}

impl<B: Width> Units<'_, B> {
    /// Unit `at` of one attempt, as the reference reads it.
    fn one(&self, attempt: usize, at: usize) -> B {
        let unit = self.rows[at * self.height + attempt];
        if B::WIDE { unit } else { B::of(self.output.midpoint(unit.into() as u32).into()) }
    }

    /// The same for every attempt.
    fn column(&self, at: usize, out: &mut [B]) {
        out.copy_from_slice(&self.rows[at * self.height..][..self.height]);
        if !B::WIDE {
            self.output.midpoints(cast_slice_mut(out));
        }
    }

    /// The gammas for an alpha of 1, from unit `at`.
    fn exponentials(&self, at: usize, values: &mut [B]) {
        self.column(at, values);
        if B::WIDE {
            let mut deviates = Deviates::new(self.level);
            let made = deviates.exponentials(cast_slice(values), 0).as_flattened();
            return values.copy_from_slice(cast_slice(&made[..values.len()]));
        }
        exponential_q27(self.level, cast_slice_mut(values));
        dispatch!(self.level, _ => for value in values {
            *value = B::of_float(value.fraction(27));
        });
    }

    /// An attempt at a gamma from units `at` and `at + 1`. `values` and `powers` are [`marked`].
    fn gammas(&self, (side, rate): (B::Side, B), at: usize, values: &mut [B], powers: &mut [B]) {
        self.column(at, values);
        self.column(at + 1, powers);
        if !B::WIDE {
            let (values, powers) = (cast_slice_mut(values), cast_slice_mut(powers));
            normal_q29(self.level, values);
            exponential_q27(self.level, powers);
            let constants = (bytemuck::cast(side), bytemuck::cast(rate));
            return gamma32::attempts(self.level, constants, values, powers);
        }
        normal_q60(self.level, cast_slice_mut(values));
        if rate.into() != 0 {
            return dispatch!(self.level, _ => {
                let (side, rate) = (side, rate);
                for (value, power) in values.iter_mut().zip(powers) {
                    (*value, *power) = marked(B::in_floats(B::attempt(side, [*value, *power])), rate);
                }
            });
        }
        if !squeeze(self.level, bytemuck::cast(side), cast_slice_mut(values), cast_slice(powers)) {
            for (attempt, value) in
                values.iter_mut().enumerate().filter(|(_, value)| (**value).into() == 0)
            {
                *value = self.gamma((side, rate), attempt, at).0;
            }
        }
        if self.shares.boosts {
            powers.fill(B::of(0));
        }
    }

    /// The same for one attempt, by the reference.
    #[cold]
    fn gamma(&self, (side, rate): (B::Side, B), attempt: usize, at: usize) -> (B, B) {
        marked(Shares::gamma(side, [self.one(attempt, at), self.one(attempt, at + 1)]), rate)
    }

    /// Spends an attempt's spares on its gammas that failed, and says whether it then passes.
    fn retry(&self, attempt: usize, values: &mut [B], powers: &mut [B]) -> bool {
        let Self { shares, height, .. } = *self;
        let mut at = shares.units - 2 * shares.spares;
        for (index, &Part { side, rate, .. }) in (attempt..).step_by(height).zip(&*shares.parts) {
            while let Some(side) = side.filter(|_| !values[index].is_lower()) {
                if at == shares.units {
                    return false;
                }
                (values[index], powers[index]) = self.gamma((side, rate), attempt, at);
                at += 2;
            }
        }
        true
    }
}

/// Replaces each 64-bit normal deviate with the [`marked`] value of a gamma that has no boost, or
/// with 0 where the call is too close. Returns whether every call was sure.
///
/// The second unit then only decides whether the attempt passes, so no logarithm is needed. Its top
/// word gives a rough exponential deviate, and the bounds on the excess are those of `gamma::judge`.
fn squeeze(level: Level, side: [f64; 2], deviates: &mut [u64], units: &[u64]) -> bool {
    const STEP: f64 = 1.0 / (1 << 27) as f64;
    let mut rough = Block::<u32, HEIGHT>::new();
    let rough = &mut rough[..units.len()];
    dispatch!(level, _ => for (top, unit) in rough.iter_mut().zip(units) {
        *top = (!unit >> 32) as u32;
    });
    exponential_q27(level, cast_slice_mut(rough));
    dispatch!(level, _ => {
        // Twice the margin also covers the roundings, here and in the reference.
        let ([d, c], margin, mut sure) = (side, 2.0 * f64::from(ROUGH_MARGIN) * STEP, true);
        for ((deviate, &rough), unit) in deviates.iter_mut().zip(&*rough).zip(units) {
            let (z, e) = (normal_float(*deviate), f64::from(rough) * STEP);
            let (r, t) = (1.0 + c * z, c * z);
            let square = (z * t) * (z * t);
            let most = square * polynomial(&[1.0 / 1260.0, 8.0 / 105.0, 1.0 / 12.0], t);
            let least = square * polynomial(&[11.0 / 210.0, 1.0 / 12.0], t);
            let passes = most < (e - margin) * polynomial(&[5.0 / 7.0, 12.0 / 7.0, 1.0], t);
            let fails = least > (e + margin) * polynomial(&[10.0 / 21.0, 10.0 / 7.0, 1.0], t);
            let (outside, near) = (r <= 0.0, (!unit >> 32) < u64::from(ROUGH_LIMIT));
            let known = outside | (near & (passes | fails));
            let value = if passes & !outside { d * (r * r * r) } else { -d };
            *deviate = if known { value.to_bits() } else { 0 };
            sure &= known;
        }
        sure
    })
}

/// Sets the bit of each attempt in which no gamma is [`marked`] as failed.
fn mark_passes<B: Width>(level: Level, height: usize, values: &[B], passed: &mut [u16]) {
    let mut signs = [0; HEIGHT];
    dispatch!(level, simd => {
        for column in values.chunks(height) {
            for (signs, &value) in signs.iter_mut().zip(column) {
                *signs |= (value.into() >> (B::BITS - 1)) as u32;
            }
        }
        for (passed, signs) in passed.iter_mut().zip(signs.as_chunks().0) {
            *passed = load(simd, signs).simd_eq(0).to_bitmask() as u16;
        }
    });
}

/// Boosts the gammas, if there are `powers`, and replaces each with its share of their sum.
fn normalise<B: Width>(level: Level, height: usize, values: &mut [B], powers: Option<&[B]>) {
    let (mut least, mut sums) = ([f32::INFINITY.into(); HEIGHT], [0f32.into(); HEIGHT]);
    dispatch!(level, _ => {
        for column in powers.unwrap_or_default().chunks(height) {
            for (least, power) in least.iter_mut().zip(column) {
                *least = if power.float() < *least { power.float() } else { *least };
            }
        }
        for (values, powers) in values.chunks_mut(height).zip(powers.unwrap_or_default().chunks(height)) {
            for ((value, power), &least) in values.iter_mut().zip(powers).zip(&least) {
                *value = B::of_float(value.float() * B::exp(least - power.float()));
            }
        }
        for column in values.chunks(height) {
            for (sum, value) in sums.iter_mut().zip(column) {
                *sum = value.magnitude().float() + *sum;
            }
        }
        for column in values.chunks_mut(height) {
            for (value, &sum) in column.iter_mut().zip(&sums) {
                *value = B::of_float(value.magnitude().float() / sum);
            }
        }
    });
}

impl<B: Width> Attempts for Shares<B> {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: B::UNIT, count: self.units }
    }

    fn limit(&self) -> u32 {
        self.limit
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        out: &mut [u32],
        passed: &mut [u16],
    ) {
        let parts = self.parts.len();
        let rows = (NUMBERS / parts / LANES).clamp(1, HEIGHT / LANES).min(passed.len().max(1));
        let mut kept = SCRATCH.try_with(Cell::take).unwrap_or_default();
        let scratch = kept.take((2 * parts + self.units) * rows * LANES * B::WORDS);
        let (across, along) = (self.units * B::WORDS, parts * B::WORDS);
        let blocks = units.chunks(rows * LANES * across).zip(out.chunks_mut(rows * LANES * along));
        for ((words, out), passed) in blocks.zip(passed.chunks_mut(rows)) {
            let (height, cell) = (LANES * passed.len(), B::WORDS);
            let (dealt, rest) = scratch.split_at_mut(across * height);
            Cells { words, pitch: across, rows: height, columns: self.units, cell }.transpose(
                level,
                dealt,
                height * cell,
            );
            let units = Units { level, output, rows: cast_slice(dealt), height, shares: self };
            let (values, powers) =
                cast_slice_mut(&mut rest[..2 * along * height]).split_at_mut(parts * height);
            let (columns, mut at) = (values.chunks_mut(height).zip(powers.chunks_mut(height)), 0);
            for (part, (values, powers)) in self.parts.iter().zip(columns) {
                if let Some(side) = part.side {
                    units.gammas((side, part.rate), at, values, powers);
                } else {
                    units.exponentials(at, values);
                    powers.fill(B::of(0));
                }
                at += 1 + usize::from(part.side.is_some());
            }
            mark_passes(level, height, values, passed);
            for (row, passed) in passed.iter_mut().enumerate().filter(|_| self.spares > 0) {
                for lane in set_bits((!*passed).into()) {
                    *passed |= u16::from(units.retry(row * LANES + lane, values, powers)) << lane;
                }
            }
            normalise(level, height, values, self.boosts.then_some(powers));
            Cells {
                words: cast_slice(values),
                pitch: height * cell,
                rows: parts,
                columns: height,
                cell,
            }
            .transpose(level, out, along);
        }
        _ = SCRATCH.try_with(|scratch| scratch.set(kept));
    }
}

#[cfg(test)]
mod tests {
    use crate::distributions::tuned::tests::assert_agree;

    #[test]
    fn every_level_equals_the_reference() {
        for alpha in [
            "2",
            "1/1/1",
            "1/2/3e20",
            "1.5/2/3/9/40/1e3/1e6/1e9/2/2/2/2/2/2/2/2/2",
            "0.5/0/1/1e-3/1.1/0.9/0.2",
            "1e-300/5e-324",
        ] {
            assert_agree(&[
                &format!("dirichlet:alpha={alpha}"),
                &format!("dirichlet:alpha={alpha},bits=64"),
            ]);
        }
    }
}
