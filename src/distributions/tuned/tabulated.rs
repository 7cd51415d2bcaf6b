//! A user's own distributions, and acceptance–rejection under a staircase.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::fixed::cubic_at;
use super::floats::floor;
use super::lanes::{
    Block, ROWS, Words, in_blocks, load, marked, pieces, quad_at, set_bits, signed, splat,
};
use super::long::Lines;
use crate::arithmetic::joined;
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::cells::CELL_BITS;
use crate::distributions::envelope::Envelope;
use crate::distributions::inversion::STEP_MASK;
use crate::distributions::{Attempts, Inversion, Reading, Rejection, TunedMap, Unit};
use crate::generators::Output;

impl TunedMap for Inversion {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        #[cold]
        fn descend(inversion: &Inversion, lanes: u64, words: Row, row: &mut Row) {
            set_bits(lanes).for_each(|lane| row[lane] = inversion.value(words[lane]));
        }
        output.midpoints(words);
        let (guide, nodes) = (&self.shortcut.guide, &self.shortcut.nodes[..]);
        in_blocks(words, |rows| {
            dispatch!(level, simd => for row in rows {
                let mut found = [&nodes[0]; LANES];
                for lane in 0..LANES {
                    found[lane] = &nodes[usize::from(guide[(row[lane] >> 20) as usize])];
                }
                let [shift, slope, curve, cube] = pieces(simd, #[inline(always)] |lane| found[lane][0]);
                let line = Lines(pieces(simd, #[inline(always)] |lane| found[lane][1]));
                let words = load(simd, row);
                let t = words << (shift & 31) & STEP_MASK;
                let rise = cubic_at([splat(simd, 0), slope, curve, cube], t, [true, true, false]);
                *row = line.floor(rise << 4).into();
                let branches = slope.simd_eq(0).to_bitmask();
                if branches != 0 {
                    descend(self, branches, words.into(), row);
                }
            });
        });
    }
}

/// An attempt reads 64 bits for its cell, 32 for its place, and a word.
pub(super) fn reading(output: Output) -> Reading {
    if output.is_whole() {
        Reading { unit: Unit::U64, count: 3 }
    } else {
        Reading { unit: Unit::Word, count: 4 }
    }
}

/// Makes attempts under a staircase, and hands `finish` the cells and places of each block, with
/// the number of its first row.
pub(super) fn attempt_steps(
    (level, output): (Level, Output),
    envelope: &Envelope,
    units: &[u32],
    passed: &mut [u16],
    mut finish: impl FnMut(usize, &[Row], &[Row]),
) {
    let (mut cells, mut places) = (<Block>::new(), <Block>::new());
    let size = if output.is_whole() { 6 } else { 4 };
    let blocks = units.chunks(ROWS * LANES * size).zip(passed.chunks_mut(ROWS));
    for (index, (units, passed)) in blocks.enumerate() {
        if output.is_whole() {
            // The word of a 64-bit draw is its high half.
            let narrow = |&[low, high, _, place, _, word]: &[u32; 6]| [low, high, place, word];
            let units: Vec<[u32; 4]> = units.as_chunks().0.iter().map(narrow).collect();
            steps(level, envelope, &units, [&mut cells, &mut places], passed);
        } else {
            steps(level, envelope, units.as_chunks().0, [&mut cells, &mut places], passed);
        }
        finish(index * ROWS, &cells[..passed.len()], &places[..passed.len()]);
    }
}

/// Settles most attempts by the envelope's shortcuts, and leaves the rest to the reference.
fn steps(
    level: Level,
    envelope: &Envelope,
    units: &[[u32; 4]],
    [cells, places]: [&mut [Row]; 2],
    passed: &mut [u16],
) {
    let mut unsure = [0u64; ROWS / 4];
    let rows = units.as_chunks::<LANES>().0.iter().zip(cells.iter_mut().zip(places));
    let rows = rows.zip(&mut bytemuck::cast_slice_mut::<_, u16>(&mut unsure)[..passed.len()]);
    dispatch!(level, simd => {
        let (shortcuts, mask) = (&*envelope.shortcuts, envelope.mask);
        let shift = 32 - envelope.steps.width();
        for ((units, (cells, places)), unsure) in rows {
            let [split, other, own_least, other_least] =
                pieces(simd, #[inline(always)] |lane| quad_at(shortcuts, units[lane][1] >> (30 - CELL_BITS)));
            let [_, high, place, word]: [Words<_>; 4] = pieces(simd, #[inline(always)] |lane| units[lane]);
            let own = high.simd_lt(split);
            *cells = own.select(high >> shift, other).into();
            *places = (place & mask).into();
            let passes = signed(word >> 4).simd_lt(signed(own.select(own_least, other_least)));
            *unsure = (!passes | high.simd_eq(split)).to_bitmask() as u16;
        }
    });
    passed.fill(u16::MAX);
    for index in marked(&unsure) {
        let [low, high, place, word] = units[index];
        let (cell, passes) = envelope.attempt(joined(&[low, high]), place & envelope.mask, word);
        cells[index / LANES][index % LANES] = cell;
        passed[index / LANES] ^= u16::from(!passes) << (index % LANES);
    }
}

impl Attempts for Rejection {
    fn reading(&self, output: Output) -> Reading {
        reading(output)
    }

    fn limit(&self) -> u32 {
        self.envelope.attempts
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let values = values.as_chunks_mut().0;
        attempt_steps((level, output), &self.envelope, units, passed, |start, cells, places| {
            let rows = &mut values[start..][..cells.len()];
            dispatch!(level, simd => for ((row, cell), place) in rows.iter_mut().zip(cells).zip(places) {
                *row = (load(simd, cell) << (32 - CELL_BITS) | load(simd, place) >> CELL_BITS).into();
            });
            floor(level, self.line, u32::MAX, rows);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{assert_agree, assert_agrees};
    use crate::distributions::{AnyDistribution, Inversion};

    #[test]
    fn tabulated_densities_equal_the_reference() {
        let comb = ["0", "9", "1"].repeat(341).join("/");
        assert_agree(&[
            "inversion:low=-1,high=3,density=0/2/0/0/1",
            "inversion:low=-1e-40,high=1e-38,density=1/0",
            "rejection:low=-1,high=3,density=0/2/0/0/1",
            &format!("rejection:density={comb}"),
        ]);
        let pareto = Inversion::from_quantile(|u| 1.0 / (1.0 - u)).unwrap();
        assert_agrees(&AnyDistribution::new(pareto));
    }
}
