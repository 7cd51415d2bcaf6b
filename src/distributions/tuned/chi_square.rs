//! Squares of normal deviates: the tuned normal, between two short passes.

use fearless_simd::{Level, dispatch};

use crate::arithmetic::{halves, joined};
use crate::distributions::chi_square::Square;
use crate::distributions::fixed::SIGN_BIT;
use crate::distributions::{Normal, Normal64, Sealed, TunedMap};
use crate::generators::Output;

impl TunedMap for Square {
    fn map(&self, level: Level, output: Output, units: &mut [u32]) {
        if self.wide {
            dispatch!(level, _ => for bits in units.as_chunks_mut().0 {
                *bits = halves(joined(bits) >> 1 | 1 << 63);
            });
            let normal = Normal64::STANDARD.sampler().tuned().expect("the normal is tuned");
            normal.map(level, output, units);
            return dispatch!(level, _ => for bits in units.as_chunks_mut().0 {
                let z = f64::from_bits(joined(bits));
                *bits = halves((z * z).to_bits());
            });
        }
        output.midpoints(units);
        dispatch!(level, _ => for word in &mut *units {
            *word = *word >> 1 | SIGN_BIT;
        });
        Normal::STANDARD.map(level, Output::FULL, units);
        dispatch!(level, _ => for bits in units {
            let z = f32::from_bits(*bits);
            *bits = (z * z).to_bits();
        });
    }
}

#[cfg(test)]
mod tests {
    use crate::distributions::tuned::tests::assert_agree;

    #[test]
    fn every_level_equals_the_reference() {
        assert_agree(&[
            "chi-square:df=1",
            "chi-square:df=1,bits=64",
            "chi-square:df=2",
            "chi-square:df=7,bits=64",
        ]);
    }
}
