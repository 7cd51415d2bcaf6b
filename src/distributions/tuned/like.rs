//! Other libraries' uniform floats, in loops that the compiler vectorises.

use fearless_simd::{Level, dispatch};

use crate::arithmetic::{halves, joined};
use crate::distributions::like::{R_SCALE, curand, is_lecuyer, numpy_of_two, r_of_u32, torch};
use crate::distributions::plain::Plain;
use crate::distributions::{Attempts, F32Like, F64Like, Reading, TunedMap, Unit};
use crate::generators::Output;

impl TunedMap for F32Like {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        match self {
            Self::Torch => dispatch!(level, _ => for bits in units {
                *bits = torch(*bits).to_bits();
            }),
            Self::Curand => dispatch!(level, _ => for bits in units {
                *bits = curand(*bits).to_bits();
            }),
        }
    }
}

/// For [`F64Like::NumPy`].
impl TunedMap for F64Like {
    fn map(&self, level: Level, output: Output, units: &mut [u32]) {
        if output.is_wide() {
            return Plain::F64.map(level, output, units);
        }
        dispatch!(level, _ => for bits in units.as_chunks_mut().0 {
            *bits = halves(numpy_of_two(joined(bits)).to_bits());
        });
    }
}

/// The draw of `mrg32k3a` that has this word. The generator's SIMD code makes only words.
///
/// The word of a draw is the draw plus ⌊208·draw / 2^32⌋, so no two draws share one. Taking the same
/// share off the word gives the draw, or one less.
#[inline(always)]
fn draw_of(word: u32) -> u32 {
    let share = |number: u32| ((u64::from(number) * 208) >> 32) as u32;
    let guess = word.wrapping_sub(share(word));
    guess.wrapping_add(u32::from(guess.wrapping_add(share(guess)) != word))
}

/// For [`F64Like::R`], whose values are wider than what they read.
impl Attempts for F64Like {
    fn reading(&self, output: Output) -> Reading {
        Reading { unit: if is_lecuyer(output) { Unit::Word } else { Unit::U32 }, count: 1 }
    }

    fn limit(&self) -> u32 {
        1
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let pairs = values.as_chunks_mut().0.iter_mut().zip(&units[..16 * passed.len()]);
        if is_lecuyer(output) {
            dispatch!(level, _ => for (value, &word) in pairs {
                *value = halves((f64::from(draw_of(word)) * R_SCALE).to_bits());
            });
        } else {
            dispatch!(level, _ => for (value, &bits) in pairs {
                *value = halves(r_of_u32(bits).to_bits());
            });
        }
        passed.fill(u16::MAX);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generators::{Mrg32k3a, Stepper};

    #[test]
    fn a_draw_is_recovered_on_both_sides_of_every_step_of_its_word() {
        let near_steps = (0..=208u64).flat_map(|step| {
            let edge = (step << 32) / 208;
            edge.saturating_sub(500)..edge + 500
        });
        for draw in near_steps.filter(|draw| (1..=(1 << 32) - 209).contains(draw)) {
            assert_eq!(u64::from(draw_of(Mrg32k3a.output().word(draw))), draw);
        }
    }
}
