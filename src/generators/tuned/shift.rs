//! The shift family.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::lagged::{Run, advance, hand_on, load};
use crate::arithmetic::polynomial::Word;
use crate::arithmetic::simd::LANES;
use crate::generators::shift::twister::{LOW_BITS, Twister};

/// Fills `out` with `value` of each of the next draws.
#[inline]
pub(crate) fn twister<const WIDE: bool, T>(
    level: Level,
    state: &mut [u32],
    mut out: &mut [T],
    value: impl Fn(u64) -> T,
) {
    let make = |words: &mut [u32], run: Run<'_>| {
        dispatch!(level, simd => match WIDE {
            true => twist::<_, u64, WIDE>(simd, words, run),
            false => twist::<_, u32, WIDE>(simd, words, run),
        });
    };
    let (steps, value) = (out.len(), |word| value(Twister::<WIDE>::temper(word)));
    advance(Twister::<WIDE>::RING, &Twister::<WIDE>::LAGS, state, steps, make, |new| match WIDE {
        true => hand_on(level, new, &mut out, |word: [u32; 2]| value(bytemuck::cast(word))),
        false => hand_on(level, new, &mut out, |[word]| value(word.into())),
    });
}

#[inline(always)]
fn twist<S: Simd, W: Word, const WIDE: bool>(simd: S, words: &mut [u32], run: Run<'_>) {
    let (taps, whole) = ([run.taps[0], run.taps[1], run.taps[2]], run.length / LANES * LANES);
    let (zero, one) = (W::Vector::splat(simd, W::low(0)), W::low(1));
    for i in (0..whole).step_by(LANES) {
        let oldest: W::Vector<S> = load(simd, words, taps[0] + i).bitcast();
        let second: W::Vector<S> = load(simd, words, taps[1] + i).bitcast();
        let middle: W::Vector<S> = load(simd, words, taps[2] + i).bitcast();
        let joined = (oldest & W::low(!LOW_BITS)) | (second & W::low(LOW_BITS));
        let matrix = (zero - (second & one)) & W::low(Twister::<WIDE>::MATRIX);
        let new: fearless_simd::u32x16<S> = (middle ^ (joined >> 1u32) ^ matrix).bitcast();
        new.store_slice(&mut words[run.to + i..run.to + i + LANES]);
    }
    let ring = Twister::<WIDE>::RING;
    for i in (whole..run.length).step_by(ring.width) {
        let old = [
            ring.read(words, taps[0] + i),
            ring.read(words, taps[1] + i),
            ring.read(words, taps[2] + i),
        ];
        ring.write(words, run.to + i, Twister::<WIDE>::twist(old));
    }
}
