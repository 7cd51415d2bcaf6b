//! Arithmetic on vectors, and the buffers that the tuned distributions pass through.

use std::ops::{Deref, DerefMut};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, f64x8, i32x16, i64x8, mask32x16};
use fearless_simd::{u32x4, u32x16, u64x8};

pub(super) use crate::arithmetic::simd::product_high;
use crate::arithmetic::simd::{LANES, Row, mul_low_halves};
use crate::distributions::tables::Quad;

/// Sixteen words.
pub(super) type Words<S> = u32x16<S>;

/// The rows that go through one pass before the next pass starts.
pub(super) const ROWS: usize = 32;

/// The words in those rows.
pub(super) const BLOCK: usize = ROWS * LANES;

/// A buffer that starts on a cache line.
#[repr(align(64))]
pub(super) struct Block<T = Row, const N: usize = ROWS>([T; N]);

impl<T: bytemuck::Zeroable, const N: usize> Block<T, N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self(bytemuck::Zeroable::zeroed())
    }
}

impl<T, const N: usize> Deref for Block<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, const N: usize> DerefMut for Block<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// Runs `work` over the words, at most [`ROWS`] rows at a time. The last few are padded to a row.
#[inline(always)]
pub(super) fn in_blocks(words: &mut [u32], mut work: impl FnMut(&mut [Row])) {
    let (whole, rest) = words.as_chunks_mut();
    whole.chunks_mut(ROWS).for_each(&mut work);
    if !rest.is_empty() {
        let mut last = [[0; LANES]];
        last[0][..rest.len()].copy_from_slice(rest);
        work(&mut last);
        rest.copy_from_slice(&last[0][..rest.len()]);
    }
}

/// Deals the first and the second word of each pair to two lists of rows, which have room for them.
pub(super) fn deal_pairs(level: Level, pairs: &[[u32; 2]], [firsts, seconds]: [&mut [Row]; 2]) {
    let (whole, rest) = pairs.as_chunks::<LANES>();
    let rows = whole.iter().zip(firsts.iter_mut().zip(seconds.iter_mut()));
    dispatch!(level, simd => for (pairs, (first, second)) in rows {
        let [front, back]: [Row; 2] = bytemuck::cast(*pairs);
        let dealt = load(simd, &front).deinterleave(load(simd, &back));
        (*first, *second) = (dealt.0.into(), dealt.1.into());
    });
    for (lane, pair) in rest.iter().enumerate() {
        [firsts[whole.len()][lane], seconds[whole.len()][lane]] = *pair;
    }
}

/// Whether a row fits one register, as it does with AVX-512.
#[inline(always)]
pub(super) fn row_is_register<S: Simd>(_: S) -> bool {
    S::u32s::LEN == LANES
}

/// The places of the bits that are set, from the lowest.
#[inline(always)]
pub(super) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            place
        },
    )
}

/// The same for a list of bits, 64 to a number.
#[inline(always)]
pub(super) fn marked(bits: &[u64]) -> impl Iterator<Item = usize> {
    let (mut word, mut rest) = (0, bits.first().copied().unwrap_or(0));
    std::iter::from_fn(
        #[inline(always)]
        move || {
            while rest == 0 {
                word += 1;
                rest = *bits.get(word)?;
            }
            let place = 64 * word + rest.trailing_zeros() as usize;
            rest &= rest - 1;
            Some(place)
        },
    )
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, row: &Row) -> Words<S> {
    Words::load_array_ref(simd, row)
}

/// A row as eight 64-bit numbers, low halves first.
#[inline(always)]
pub(super) fn load64<S: Simd>(simd: S, row: &Row) -> u64x8<S> {
    load(simd, row).bitcast()
}

#[inline(always)]
pub(super) fn row64<S: Simd>(numbers: u64x8<S>) -> Row {
    numbers.bitcast::<Words<S>>().into()
}

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, word: u32) -> Words<S> {
    Words::splat(simd, word)
}

#[inline(always)]
pub(super) fn signed<S: Simd>(x: Words<S>) -> i32x16<S> {
    x.bitcast()
}

/// All ones where the top bit is set.
#[inline(always)]
pub(super) fn signs<S: Simd>(x: Words<S>) -> Words<S> {
    (signed(x) >> 31).bitcast()
}

/// The same for 64-bit numbers.
#[inline(always)]
pub(super) fn signs64<S: Simd>(x: u64x8<S>) -> u64x8<S> {
    (x.bitcast::<i64x8<S>>() >> 63).bitcast()
}

#[inline(always)]
pub(super) fn one_if<S: Simd>(simd: S, mask: mask32x16<S>) -> Words<S> {
    mask.select(splat(simd, 1), splat(simd, 0))
}

/// The leading zeros of each lane, taking its lowest bit as set.
#[inline(always)]
pub(super) fn leading_zeros<S: Simd>(x: Words<S>) -> Words<S> {
    // AVX-512 has an instruction for it.
    if row_is_register(x.simd) {
        let mut lanes: Row = (x | 1).into();
        for lane in &mut lanes {
            *lane = lane.leading_zeros();
        }
        return load(x.simd, &lanes);
    }
    // A cleared bit below the leading one keeps the conversion from rounding up to a power of two.
    // The mask changes nothing, and tells the compiler that a shift by the result is in range.
    let half = x >> 1;
    let float: f32x16<S> = signed(half & !(half >> 8)).to_float();
    (splat(x.simd, 157) - (float.bitcast::<Words<S>>() >> 23).max(126)) & 31
}

/// The same for 64-bit numbers.
#[inline(always)]
pub(super) fn leading_zeros64<S: Simd>(x: u64x8<S>) -> u64x8<S> {
    if row_is_register(x.simd) {
        let mut lanes: [u64; 8] = (x | 1).into();
        for lane in &mut lanes {
            *lane = lane.leading_zeros().into();
        }
        return u64x8::load_array(x.simd, lanes);
    }
    let float: f64x8<S> = ((x & !(x >> 1)) | 1).to_float();
    (u64x8::splat(x.simd, 1086) - (float.bitcast::<u64x8<S>>() >> 52)) & 63
}

/// The low and the high half of each 128-bit product.
#[inline(always)]
pub(super) fn product64<S: Simd>(a: u64x8<S>, b: u64x8<S>) -> [u64x8<S>; 2] {
    let low = mul_low_halves(a, b);
    let first = mul_low_halves(a >> 32, b) + (low >> 32);
    let second = mul_low_halves(a, b >> 32) + (first & 0xFFFF_FFFF);
    let high = mul_low_halves(a >> 32, b >> 32) + (first >> 32) + (second >> 32);
    [(second << 32) | (low & 0xFFFF_FFFF), high]
}

/// Looks up a quad for each lane, and returns their first words, their second words, and so on.
///
/// `quad` should work from numbers in memory that an earlier pass wrote. Taking them out of a
/// vector is slow, and so is waiting for a store that has just been made.
#[inline(always)]
pub(super) fn pieces<S: Simd>(simd: S, quad: impl Fn(usize) -> Quad) -> [Words<S>; 4] {
    let mut quads = [[0; 4]; LANES];
    for (lane, each) in quads.iter_mut().enumerate() {
        *each = quad(lane);
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let [a, b, c, d] = match simd.level().as_avx512() {
            Some(avx512) => super::x86::transposed512(avx512, &quads),
            None => super::x86::transposed(avx2, &quads),
        };
        return [load(simd, &a), load(simd, &b), load(simd, &c), load(simd, &d)];
    }
    let mut fours = [splat(simd, 0); 4];
    for (index, four) in fours.iter_mut().enumerate() {
        let mut q = [u32x4::splat(simd, 0); 4];
        for (place, each) in q.iter_mut().enumerate() {
            *each = u32x4::load_array(simd, quads[4 * index + place]);
        }
        *four = q[0].combine(q[1]).combine(q[2].combine(q[3]));
    }
    let ((a, b), (c, d)) = (fours[0].deinterleave(fours[1]), fours[2].deinterleave(fours[3]));
    let ((c0, c2), (c1, c3)) = (a.deinterleave(c), b.deinterleave(d));
    [c0, c1, c2, c3]
}

/// The same for eight lanes, whose quads are two 64-bit numbers each.
#[inline(always)]
pub(super) fn twos<S: Simd>(simd: S, quad: impl Fn(usize) -> Quad) -> [u64x8<S>; 2] {
    let mut quads = [[0; 4]; 8];
    for (lane, each) in quads.iter_mut().enumerate() {
        *each = quad(lane);
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let [first, second] = match simd.level().as_avx512() {
            Some(avx512) => super::x86::unzipped512(avx512, &quads),
            None => super::x86::unzipped(avx2, &quads),
        };
        return [load64(simd, &first), load64(simd, &second)];
    }
    let [front, back]: [Row; 2] = bytemuck::cast(quads);
    load64(simd, &front).deinterleave(load64(simd, &back)).into()
}

/// Quad `word / 4` of a table whose length is a power of two, wrapping round. Counting in words
/// leaves one instruction between a number and its quad.
#[inline(always)]
pub(super) fn quad_at(table: &[Quad], word: u32) -> Quad {
    let words: &[u32] = bytemuck::cast_slice(table);
    let at = word as usize & (words.len() - 4);
    *words[at..].first_chunk().expect("the mask leaves room for a quad")
}

/// N quads from word `start` of a table. With its one test, the compiler needs no others, and does
/// not move the arithmetic of several lanes' `start` into a vector, from which they come back slowly.
#[inline(always)]
pub(super) fn quads_from<const N: usize>(words: &[u32], start: u32) -> &[Quad; N] {
    let (start, last) = (start as usize, words.len().checked_sub(4 * N));
    assert!(last.is_some_and(|last| start <= last));
    bytemuck::from_bytes(bytemuck::cast_slice(&words[start..start + 4 * N]))
}
