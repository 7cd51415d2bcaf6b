//! The 64-bit polynomials of `distributions/quantile.rs`, for processors without AVX-512.
//!
//! Each step of Horner's rule is term + ⌊sum × x⌋ for a fraction x of 60 bits, and every rounding
//! can reach the value. The first six sums are small enough for `f64` arithmetic to find that floor
//! nearly always, and to know when it may not have. The last three take four multiplications each.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

use super::lanes::{Block, ROWS, load64, quads_from, row64, set_bits, twos};
use crate::arithmetic::simd::{Row, mul_low_halves};
use crate::arithmetic::{halves, joined, put};
use crate::distributions::quantile::wide_polynomial_at;
use crate::distributions::tables::{EXP2_64, EXPONENTIAL64, NORMAL64, Quad, Table};

/// A table of polynomials, with a copy in which each one's first six terms are `f64`.
pub(super) struct Polynomials {
    quads: &'static [Quad],
    mixed: &'static [Quad],
}

const fn mixed<const N: usize>(table: &Table<N>) -> Table<N> {
    let (mut quads, mut i) = (table.0, 0);
    while i < N {
        if i % 5 < 3 {
            let [a, b, c, d] = quads[i];
            let [a, b] = halves((joined(&[a, b]) as f64).to_bits());
            let [c, d] = halves((joined(&[c, d]) as f64).to_bits());
            quads[i] = [a, b, c, d];
        }
        i += 1;
    }
    Table(quads)
}

pub(super) static NORMAL: Polynomials =
    Polynomials { quads: &NORMAL64.0, mixed: &mixed(&NORMAL64).0 };
pub(super) static EXPONENTIAL: Polynomials =
    Polynomials { quads: &EXPONENTIAL64.0, mixed: &mixed(&EXPONENTIAL64).0 };
pub(super) static EXP2: Polynomials = Polynomials { quads: &EXP2_64.0, mixed: &mixed(&EXP2_64).0 };

/// Its bits hold any integer below it that is added to it.
const TWO_52: f64 = (1u64 << 52) as f64;

/// The word of a table at which each of these polynomials starts.
#[inline(always)]
pub(super) fn start_of<S: Simd>(pieces: u64x8<S>) -> u64x8<S> {
    mul_low_halves(pieces, u64x8::splat(pieces.simd, 20))
}

/// The polynomial of each of eight numbers, whose low halves say where it starts.
#[inline(always)]
pub(super) fn entries<'a>(table: &'a [Quad], starts: &Row) -> [&'a [Quad; 5]; 8] {
    let mut found = [&[[0; 4]; 5]; 8];
    for (lane, entry) in found.iter_mut().enumerate() {
        *entry = quads_from(bytemuck::cast_slice(table), starts[2 * lane]);
    }
    found
}

/// The two terms in this quad of each polynomial.
#[inline(always)]
pub(super) fn pair<S: Simd>(simd: S, entries: [&[Quad; 5]; 8], quad: usize) -> [u64x8<S>; 2] {
    twos(
        simd,
        #[inline(always)]
        |lane| entries[lane][quad],
    )
}

/// The product in the sixth step, rounded down, and the lanes where it may be wrong.
///
/// x is rounded up to 52 bits. So no floor is too small. One is too large only if the fraction that
/// it drops is below 2^-51 of the sum, or 2^-50 where an addition rounds too.
#[inline(always)]
fn small_steps<S: Simd>(entries: [&[Quad; 5]; 8], place: u64x8<S>) -> (u64x8<S>, u64) {
    let simd = place.simd;
    let x: f64x8<S> = (place >> 8 & ((1 << 52) - 1) | 1f64.to_bits()).bitcast();
    let x = x - (1.0 - f64::EPSILON);
    let [first, second] = pair(simd, entries, 0);
    let ([third, fourth], [fifth, sixth]) = (pair(simd, entries, 1), pair(simd, entries, 2));
    let (mut sum, mut least) = (f64x8::from_bits(first), f64x8::splat(simd, 1.0));
    let mut before = sum;
    for term in [second, third, fourth, fifth, sixth] {
        let exact = sum.mul_add(x, f64x8::from_bits(term));
        (before, sum) = (sum, exact.floor());
        least = least.min(exact - sum);
    }
    let product = sum * x;
    // In every table, the fifth term is larger than any sum before it.
    let early = least.simd_le(before * (4.0 * f64::EPSILON));
    let doubts =
        (early | (product - product.floor()).simd_le(sum * (2.0 * f64::EPSILON))).to_bitmask();
    ((product.floor() + TWO_52).bitcast::<u64x8<S>>() - TWO_52.to_bits(), doubts)
}

/// The last three steps, whose sums are below 2^60.
#[inline(always)]
fn large_steps<S: Simd>(entries: [&[Quad; 5]; 8], place: u64x8<S>, product: u64x8<S>) -> u64x8<S> {
    let ([first, second], [third, last]) =
        (pair(place.simd, entries, 3), pair(place.simd, entries, 4));
    let (high, mut sum) = (place >> 32 & 0x0FFF_FFFF, product + first);
    for term in [second, third, last] {
        let top = sum >> 32;
        let middle = mul_low_halves(top, place) + mul_low_halves(sum, high);
        let middle = middle + (mul_low_halves(sum, place) >> 32);
        sum = term + mul_low_halves(top, high << 4) + (middle >> 28);
    }
    sum
}

/// Replaces each number with a polynomial at its low 60 bits, in at most [`ROWS`] rows. The low
/// half of each number in `pieces` says where that starts.
pub(super) fn polynomials(level: Level, table: &Polynomials, pieces: &[Row], rows: &mut [Row]) {
    #[cold]
    fn mend(quads: &[Quad], lanes: u64, pieces: &Row, places: Row, row: &mut Row) {
        for at in set_bits(lanes).map(|lane| 2 * lane) {
            let place = joined(&places[at..]) << 4 >> 3;
            put(&mut row[at..], wide_polynomial_at(&quads[pieces[at] as usize / 4..], place));
        }
    }
    let (mut products, mut doubts) = (<Block>::new(), [0; ROWS]);
    dispatch!(level, simd => {
        let Polynomials { quads, mixed } = *table;
        for (i, (row, pieces)) in rows.iter().zip(pieces).enumerate() {
            let (product, lanes) = small_steps(entries(mixed, pieces), load64(simd, row));
            (products[i], doubts[i]) = (row64(product), lanes as u8);
        }
        for (i, (row, pieces)) in rows.iter_mut().zip(pieces).enumerate() {
            let (place, product) = (load64(simd, row), load64(simd, &products[i]));
            *row = row64(large_steps(entries(mixed, pieces), place, product));
            if doubts[i] != 0 {
                mend(quads, doubts[i].into(), pieces, row64(place), row);
            }
        }
    });
}
