//! Faster ways to make the same values.
//!
//! This code imports the references and implements [`TunedMap`], `Attempts` or `Scan` for them. No
//! reference imports it. Code inside `dispatch!` is compiled once for each SIMD level.
//!
//! A distribution is made in passes over a block of rows that stays in the first-level cache. A
//! short pass lets the processor overlap many rows, and one that several distributions share is
//! compiled once. Where a shortcut cannot be sure of a lane, the reference redoes that lane.

mod alias;
mod boosts;
mod box_muller;
mod chi_square;
mod closed_forms;
mod counts;
mod dirichlet;
mod elementary;
mod fixed;
mod floats;
mod gamma;
mod gamma32;
mod half;
mod horner;
#[cfg(target_arch = "x86_64")]
mod ifma;
mod int;
mod lanes;
mod like;
mod long;
mod quantile;
mod quantile64;
mod real;
mod sphere;
mod stages;
mod standard32;
mod tabulated;
#[cfg(test)]
mod tests;
mod uniform64;
mod varying;
mod verdicts;
mod wide;
#[cfg(target_arch = "x86_64")]
mod x86;
mod ziggurat;

use fearless_simd::{Level, dispatch};

use super::TunedMap;
use super::plain::Plain;
use super::source::unit_f32;
use crate::generators::Output;

impl TunedMap for Plain {
    fn map(&self, level: Level, _: Output, units: &mut [u32]) {
        match self {
            Self::F32 => dispatch!(level, _ => for word in units {
                *word = unit_f32(*word).to_bits();
            }),
            Self::F64 => uniform64::unit_f64(level, units),
            _ => {}
        }
    }
}
