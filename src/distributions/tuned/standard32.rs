//! The Cauchy, Gumbel and Weibull values of words, over rows. They have the bits of the references,
//! whose deviates are in `distributions/standard32.rs`.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::fixed::exp2_f32_bits;
use super::lanes::{Block, Words, in_blocks, leading_zeros, load, pieces, product_high};
use super::lanes::{signed, signs, splat};
use super::long::{Long, LongRow};
use super::quantile::tail_of;
use crate::arithmetic::halves;
use crate::arithmetic::simd::Row;
use crate::distributions::fixed::SIGN_BIT;
use crate::distributions::located::Law;
use crate::distributions::tables::{CAUCHY32, GUMBEL32};

/// This many rows work out where their pieces are before any is looked up.
const AHEAD: usize = 8;

/// Replaces each word with the bits of `cauchy`, or else with `gumbel_q26`.
#[inline(always)]
fn deviates<S: Simd, const CAUCHY: bool>(simd: S, rows: &mut [Row]) {
    let (table, point) = if CAUCHY { (&CAUCHY32.0, 30) } else { (&GUMBEL32.0, 26) };
    let (mut index, mut xs) = (Block::<Row, AHEAD>::new(), Block::<Row, AHEAD>::new());
    for rows in rows.chunks_mut(AHEAD) {
        for (i, row) in rows.iter().enumerate().take(AHEAD) {
            let word = load(simd, row);
            let octave = leading_zeros(tail_of(word));
            let place = !(tail_of(word) << octave);
            // The index counts words and not quads, which saves a shift in every lane.
            let (piece, x) = if CAUCHY {
                (octave << 7 | place >> 24, place << 6)
            } else {
                (word >> 31 << 11 | octave << 6 | place >> 25, place << 5 & 0xFFFF_F000 | 0x800)
            };
            (index[i], xs[i]) = (piece.into(), x.into());
        }
        for (i, row) in rows.iter_mut().enumerate().take(AHEAD) {
            let [c0, c1, c2, c3] = pieces(
                simd,
                #[inline(always)]
                |lane| table[(index[i][lane] >> 2) as usize % table.len()],
            );
            let (x, negative) = (load(simd, &xs[i]), signs(!load(simd, row)));
            let curve = signed(c2 + (x >> 16) * c3) >> 16;
            let slope = c1 + ((signed(x >> 16) * curve) >> 5).bitcast::<Words<S>>();
            let size = (c0 + (product_high(x, slope) >> (35 - point))) | 1;
            *row = if CAUCHY {
                let bits: Words<S> = signed(size).to_float::<f32x16<S>>().bitcast();
                (bits + (load(simd, &index[i]) >> 7 << 23) - (30 << 23)) | (negative & SIGN_BIT)
            } else {
                (size ^ negative) - negative
            }
            .into();
        }
    }
}

fn gumbel_q26(level: Level, rows: &mut [Row]) {
    dispatch!(level, simd => deviates::<_, false>(simd, rows));
}

pub(super) fn located(level: Level, law: Law, (loc, scale): (f32, f32), words: &mut [u32]) {
    in_blocks(words, |rows| match law {
        Law::Cauchy => dispatch!(level, simd => {
            deviates::<_, true>(simd, rows);
            for bits in rows.as_flattened_mut() {
                *bits = (f32::from_bits(*bits) * scale + loc).to_bits();
            }
        }),
        Law::Gumbel => {
            gumbel_q26(level, rows);
            dispatch!(level, _ => for bits in rows.as_flattened_mut() {
                *bits = (*bits as i32 as f32 / (1 << 26) as f32 * scale + loc).to_bits();
            });
        }
    });
}

pub(super) fn weibull(level: Level, offset: i64, slope: u64, words: &mut [u32]) {
    let ([fine, coarse], mut powers) = (halves(slope), Block::<LongRow>::new());
    in_blocks(words, |rows| {
        dispatch!(level, _ => for word in rows.as_flattened_mut() {
            *word = !*word;
        });
        gumbel_q26(level, rows);
        dispatch!(level, simd => for (power, row) in powers.iter_mut().zip(&*rows) {
            let log = splat(simd, SIGN_BIT) - load(simd, row);
            let below = Long::from_words(product_high(splat(simd, fine), log));
            let spread = Long::product(splat(simd, coarse), log).plus(below);
            *power = Long::splat(simd, offset).plus(spread).row();
        });
        exp2_f32_bits(level, &powers, rows);
    });
}
