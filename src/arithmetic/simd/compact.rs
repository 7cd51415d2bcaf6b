//! Keeping the values of the attempts that passed.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x8, mask32x16, mask64x4, mask64x8};
use fearless_simd::{u32x8, u32x16, u64x4, u64x8};

use super::LANES;

/// Moves the values that passed to the front, in their order, and returns how many they are. Each
/// has `width` words, and value i passed if bit i % 16 of `passed[i / 16]` is set. There are sixteen
/// values for each entry of `passed`.
pub(crate) fn compact(level: Level, values: &mut [u32], width: usize, passed: &[u16]) -> usize {
    // The values before the first failure stay where they are.
    let whole = passed.iter().take_while(|&&bits| bits == u16::MAX).count();
    let (values, passed) = (&mut values[whole * LANES * width..], &passed[whole..]);
    whole * LANES + dispatch!(level, simd => compact_all(simd, values, width, passed))
}

#[inline(always)]
fn compact_all<S: Simd>(simd: S, values: &mut [u32], width: usize, passed: &[u16]) -> usize {
    // Compresses one native vector after another. `$cell` is a value's type of vector.
    macro_rules! in_vectors {
        ($words:ident, $cells:ident, $mask:ident) => {{
            let (words, cells, mut kept) = ($words::<S>::LEN, $cells::<S>::LEN, 0);
            for (index, &bits) in passed.iter().enumerate() {
                for part in 0..LANES / cells {
                    let bits = u64::from(bits) >> (part * cells) & ((1 << cells) - 1);
                    let from = &values[(index * (LANES / cells) + part) * words..][..words];
                    let all: $cells<S> = $words::from_slice(simd, from).bitcast();
                    let few: $words<S> = all.compress($mask::from_bitmask(simd, bits)).bitcast();
                    few.store_slice(&mut values[kept * (words / cells)..][..words]);
                    kept += bits.count_ones() as usize;
                }
            }
            kept
        }};
    }
    match (const { S::u32s::LEN }, width) {
        (16, 1) => in_vectors!(u32x16, u32x16, mask32x16),
        (16, 2) => in_vectors!(u32x16, u64x8, mask64x8),
        (8, 1) => in_vectors!(u32x8, u32x8, mask32x8),
        (8, 2) => in_vectors!(u32x8, u64x4, mask64x4),
        (_, 1) => one_by_one(values, 1, passed),
        (_, 2) => one_by_one(values, 2, passed),
        _ => in_runs(values, width, passed),
    }
}

#[inline(always)]
fn one_by_one(values: &mut [u32], width: usize, passed: &[u16]) -> usize {
    let mut kept = 0;
    for index in 0..LANES * passed.len() {
        values.copy_within(index * width..(index + 1) * width, kept * width);
        kept += usize::from(passed[index / LANES] >> (index % LANES) & 1);
    }
    kept
}

/// For values of several words. All those between two failures move at once.
fn in_runs(values: &mut [u32], width: usize, passed: &[u16]) -> usize {
    let (mut kept, mut start) = (0, 0);
    let mut close = |end: usize| {
        values.copy_within(start * width..end * width, kept * width);
        (kept, start) = (kept + end - start, end + 1);
    };
    for (index, &bits) in passed.iter().enumerate() {
        let mut failed = !bits;
        while failed != 0 {
            close(index * LANES + failed.trailing_zeros() as usize);
            failed &= failed - 1;
        }
    }
    close(LANES * passed.len());
    kept
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::simd::levels;

    #[test]
    fn every_level_keeps_the_values_that_passed_in_their_order() {
        let mut passed = vec![u16::MAX, u16::MAX, 0xFFFE, 0, 0x8000, u16::MAX];
        passed.extend((0..300u16).map(|index| index.wrapping_mul(40_503)));
        for (level, width) in levels().into_iter().flat_map(|level| [1, 2, 3].map(|w| (level, w))) {
            let mut values: Vec<u32> = (0..(LANES * passed.len() * width) as u32).collect();
            let stays = |&word: &u32| {
                let value = word as usize / width;
                passed[value / LANES] >> (value % LANES) & 1 == 1
            };
            let expected: Vec<u32> = values.iter().copied().filter(stays).collect();
            let kept = compact(level, &mut values, width, &passed);
            assert_eq!(values[..kept * width], expected, "{level:?}, {width}");
        }
    }
}
