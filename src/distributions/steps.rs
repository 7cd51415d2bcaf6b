//! Inversion of a distribution function that is a list of steps. The twin of `steps.wgsl`.
//!
//! A `u64` stands for u in [0, 1), and gives the first outcome whose distribution function is above
//! u. So a point exactly on a step goes to the later outcome, and evenly spaced points are shared
//! out in exact proportion.

use crate::generators::Output;
use crate::linker::Module;

pub(super) static SHADER: Module = Module::new(shader!("steps"));

/// 2^-44, in Q64. Unscrambled points are fractions such as 1/8 and 1/3, which often lie exactly on a
/// step. They are moved up by this much, which is more than the rounding error of any step and far
/// less than the distance between points, so that rounding does not choose their outcome.
pub(super) const SLACK: u32 = 1 << 20;

/// The u to invert, in Q64: a `u64`, plus `slack` if it is an unscrambled point.
#[inline(always)]
pub(super) fn point(bits: u64, output: Output, slack: u32) -> u64 {
    bits.saturating_add(if output.is_unscrambled() { slack.into() } else { 0 })
}

pub(super) struct Steps {
    /// The least u, in Q64, that gives each outcome. The first is 0.
    starts: Vec<u64>,
    /// The outcome at the start of each of a power of two of equal parts, and then the last one.
    guide: Vec<u32>,
    /// What takes u to its part.
    shift: u32,
}

impl Steps {
    /// Takes each outcome's share of the 2^64 inputs. Outcomes at the end that have none are dropped.
    pub fn new(masses: &[u128]) -> Self {
        let starts = masses.iter().scan(0, |sum, mass| {
            let start = u64::try_from(*sum).ok();
            *sum += mass;
            start
        });
        let starts: Vec<u64> = starts.collect();
        let bits = (starts.len().ilog2() + 2).clamp(10, 22);
        let mut outcome = 0;
        let guide = (0..=1u128 << bits).map(|part| {
            let reached = |start: &&u64| u128::from(**start) <= part << (64 - bits);
            outcome += starts[outcome + 1..].iter().take_while(reached).count();
            outcome as u32
        });
        Self { guide: guide.collect(), starts, shift: 64 - bits }
    }

    pub fn count(&self) -> u32 {
        self.starts.len() as u32
    }

    /// The index of the last outcome that starts at or below u.
    #[inline]
    pub fn find(&self, u: u64) -> u64 {
        self.starts.partition_point(|&start| start <= u) as u64 - 1
    }

    /// The same, searching only the part that u lies in. Most parts hold one step or none.
    #[inline(always)]
    pub fn find_guided(&self, u: u64) -> u64 {
        let part = (u >> self.shift) as usize;
        let (first, last) = (self.guide[part] as usize, self.guide[part + 1] as usize);
        if last - first <= 1 {
            return (last - usize::from(u < self.starts[last])) as u64;
        }
        (first + self.starts[first + 1..=last].partition_point(|&start| start <= u)) as u64
    }

    /// The loop iterations of the binary search in WGSL.
    pub fn loops(&self) -> u32 {
        self.count().next_power_of_two().ilog2() + 1
    }

    /// The table for the shader. It is padded to a power of two, so that most changes of parameters
    /// keep its length and compile nothing.
    pub fn words(&self) -> Vec<u32> {
        let mut words = bytemuck::cast_slice(&self.starts).to_vec();
        words.resize(words.len().next_power_of_two(), 0);
        words
    }
}
