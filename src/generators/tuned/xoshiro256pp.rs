//! `xoshiro256pp` in registers along one stream, and with SIMD across streams.

use fearless_simd::Level;

use crate::generators::Tuned;
use crate::generators::shift::xoshiro256pp::{Xoshiro256pp, array, next};

impl Tuned for Xoshiro256pp {
    fn draws(&self, state: &mut [u32], out: &mut [u64]) {
        let mut registers = *array(state);
        out.fill_with(|| next(&mut registers));
        *array(state) = registers;
    }

    fn words(&self, _: Level, state: &mut [u32], out: &mut [u32]) {
        let mut registers = *array(state);
        out.fill_with(|| (next(&mut registers) >> 32) as u32);
        *array(state) = registers;
    }
}
