//! The bulk path of the distributions that invert with cubics.
//!
//! A block goes through three loops, so that the first and the last become vector code at every
//! SIMD level. The one between copies whole pieces, which costs less than gathering their terms.

use super::quantile::Cubics;

const BLOCK: usize = 128;

/// Replaces each word with `value(deviate, word)`. Call it through `map_cubics!`.
#[inline(always)]
pub(super) fn map_blocks<const N: usize, C: Cubics<N>>(
    _: C,
    words: &mut [u32],
    value: impl Fn(u32, u32) -> u32,
) {
    let (blocks, rest) = words.as_chunks_mut::<BLOCK>();
    let (mut pieces, mut xs, mut bases) = ([0; BLOCK], [0; BLOCK], [0; BLOCK]);
    let mut terms = [[0; 4]; BLOCK];
    for block in blocks {
        for i in 0..BLOCK {
            let place = C::place(block[i]);
            (pieces[i], xs[i], bases[i]) = (place.piece, place.x, place.base);
        }
        for i in 0..BLOCK {
            terms[i] = C::table()[pieces[i] as usize % N];
        }
        for i in 0..BLOCK {
            block[i] = value(C::finish(terms[i], xs[i], bases[i]), block[i]);
        }
    }
    for word in rest {
        *word = value(C::of(*word), *word);
    }
}

/// Runs [`map_blocks`] at a SIMD level, with the closure compiled for that level too.
macro_rules! map_cubics {
    ($cubics:expr, $level:expr, $words:expr, $value:expr) => {
        fearless_simd::dispatch!($level, _ => {
            super::tuned::map_blocks($cubics, $words, #[inline(always)] $value)
        })
    };
}
