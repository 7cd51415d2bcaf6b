//! Faster ways to make the same values, for the distributions that map each unit to one value.
//!
//! This code imports the references and implements [`TunedMap`] for them. No reference imports it.
//! A loop inside `dispatch!` is compiled once for each SIMD level, and the compiler vectorises it.

mod closed_forms;
mod half;
mod standard32;
mod vectors;

use fearless_simd::{Level, dispatch};

use super::affine::Affine;
use super::int::Span;
use super::plain::Plain;
use super::source::{unit_f32, unit_f64};
use super::wide::Wide;
use super::{Bernoulli, Exponential, Inversion, LogNormal, Normal, TunedMap, Uniform};
use crate::arithmetic::{halves, joined};
use crate::generators::Output;

impl TunedMap for Plain {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        match self {
            Self::F32 => dispatch!(level, _ => for word in units {
                *word = unit_f32(*word).to_bits();
            }),
            Self::F64 => dispatch!(level, _ => for bits in units.as_chunks_mut().0 {
                *bits = halves(unit_f64(joined(bits)).to_bits());
            }),
            _ => {}
        }
    }
}

impl TunedMap for Uniform {
    fn map(&self, level: Level, _: Output, words: &mut [u32]) {
        vectors::uniform(level, self.line.quad(), words);
    }
}

impl TunedMap for Span {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        let (low, last) = (self.low as u64, self.last);
        let shift = last.leading_zeros();
        if self.is_wide() {
            dispatch!(level, _ => for bits in units.as_chunks_mut().0 {
                *bits = halves(low.wrapping_add(joined(bits).wrapping_shr(shift) & last));
            });
        } else {
            dispatch!(level, _ => for bits in units {
                *bits = (low as u32).wrapping_add(bits.wrapping_shr(shift) & last as u32);
            });
        }
    }
}

impl TunedMap for Normal {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        vectors::normal(level, self.line.map(Affine::quad), words);
    }
}

impl TunedMap for Exponential {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        vectors::exponential(level, self.mean, words);
    }
}

impl TunedMap for LogNormal {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        vectors::lognormal(level, self.offset, self.scale, words);
    }
}

impl TunedMap for Bernoulli {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        let trial = *self;
        dispatch!(level, _ => for word in words {
            *word = trial.of_word(*word);
        });
    }
}

impl TunedMap for Inversion {
    fn map(&self, _: Level, output: Output, words: &mut [u32]) {
        output.midpoints(words);
        words.iter_mut().for_each(|word| *word = self.value(*word));
    }
}

impl TunedMap for Wide {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        let wide = *self;
        dispatch!(level, _ => for bits in units.as_chunks_mut().0 {
            *bits = halves(wide.value(joined(bits)));
        });
    }
}
