//! Lookups by the alias method.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u64x8};

use super::lanes::{Words, load, row64, set_bits, splat};
use crate::arithmetic::joined;
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::alias::Alias;

/// `Alias::pick` of sixteen 64-bit numbers, given the halves of their columns.
#[inline(always)]
fn outcomes<S: Simd>(
    alias: &Alias,
    units: &[Row; 2],
    [low, high]: [Words<S>; 2],
    [column_low, column_high]: [Words<S>; 2],
    width: u32,
) -> Words<S> {
    #[cold]
    fn mend(alias: &Alias, lanes: u64, units: &[Row; 2], mut row: Row) -> Row {
        let units = units.as_flattened();
        set_bits(lanes).for_each(|lane| row[lane] = alias.pick(joined(&units[2 * lane..])));
        row
    }
    // The high halves decide, unless they are equal.
    let share = high << width | low >> (32 - width);
    let other = column_low & ((1 << width) - 1);
    let outcomes = share.simd_lt(column_high).select(high >> (32 - width), other);
    match share.simd_eq(column_high).to_bitmask() {
        0 => outcomes,
        lanes => load(low.simd, &mend(alias, lanes, units, outcomes.into())),
    }
}

/// Writes `first` plus the outcome of each 64-bit unit, in two words if they are `wide`.
pub(super) fn pick(
    level: Level,
    alias: &Alias,
    first: u64,
    units: &[[Row; 2]],
    values: &mut [Row],
    wide: bool,
) {
    dispatch!(level, simd => {
        let (width, first, wide) = (alias.width(), first, wide);
        let last = (1 << width) - 1;
        let columns = &alias.words().as_chunks::<2>().0[..=last];
        // AVX-512 keeps a short table in registers.
        #[cfg(target_arch = "x86_64")]
        let short = simd.level().as_avx512().filter(|_| last < 64 && units.len() > 2).map(|avx512| {
            let mut halves = [[[0; LANES]; 4]; 2];
            for (i, column) in columns.iter().enumerate() {
                [halves[0][i / LANES][i % LANES], halves[1][i / LANES][i % LANES]] = *column;
            }
            (avx512, halves)
        });
        for (units, values) in units.iter().zip(values.chunks_exact_mut(1 + usize::from(wide))) {
            let (low, high) = load(simd, &units[0]).deinterleave(load(simd, &units[1]));
            #[cfg_attr(not(target_arch = "x86_64"), expect(unused_labels))]
            let column = 'found: {
                #[cfg(target_arch = "x86_64")]
                if let Some((avx512, [lows, highs])) = &short {
                    let index = *(high >> (32 - width));
                    let low = load(simd, &super::x86::permuted(*avx512, lows, index));
                    break 'found [low, load(simd, &super::x86::permuted(*avx512, highs, index))];
                }
                let mut found = [u64x8::splat(simd, 0); 2];
                for lane in 0..LANES {
                    let index = units[lane / 8][2 * (lane % 8) + 1] >> (32 - width);
                    found[lane / 8][lane % 8] = joined(&columns[index as usize & last]);
                }
                found[0].bitcast::<Words<_>>().deinterleave(found[1].bitcast::<Words<_>>()).into()
            };
            let outcomes = outcomes(alias, units, [low, high], column, width);
            if wide {
                let (front, back) = outcomes.interleave(splat(simd, 0));
                values[0] = row64(front.bitcast::<u64x8<_>>() + first);
                values[1] = row64(back.bitcast::<u64x8<_>>() + first);
            } else {
                values[0] = (outcomes + first as u32).into();
            }
        }
    });
}
