//! 16-bit values: the tuned `f32` values, and then a pass that rounds them.

use fearless_simd::{Level, dispatch};

use crate::distributions::TunedMap;
use crate::distributions::half::{Half, Unrounded};
use crate::generators::Output;

impl TunedMap for Half {
    fn map(&self, level: Level, output: Output, words: &mut [u32]) {
        let format = self.format;
        match &self.unrounded {
            Unrounded::Uniform(uniform) => {
                uniform.map(level, output, words);
                dispatch!(level, _ => for bits in words {
                    *bits = format.rounded(*bits, false);
                });
            }
            Unrounded::Normal(normal) => {
                normal.map(level, output, words);
                dispatch!(level, _ => for bits in words {
                    *bits = format.rounded(*bits, true);
                });
            }
        }
    }
}
