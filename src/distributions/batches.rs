//! Making many values at once from draws that were made ahead, for distributions that are no map.
//!
//! The engine makes the draws and keeps count of them. The distribution only does arithmetic on
//! slices, so it vectorises whether the draws come from one stream or from many.

use fearless_simd::Level;

use super::Unit;
use crate::generators::Output;

/// The tuned path of a distribution that takes several units for a value, or rejects some.
#[derive(Clone, Copy)]
pub(crate) enum Batches<'a> {
    Attempts(&'a dyn Attempts),
    Scan(&'a dyn Scan),
}

impl Batches<'_> {
    /// What a value reads if nothing is rejected.
    pub fn reading(self, output: Output) -> Reading {
        match self {
            Self::Attempts(attempts) => attempts.reading(output),
            Self::Scan(scan) => scan.reading(output),
        }
    }
}

/// What one attempt reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reading {
    /// A [`Unit::U64`] stands in a slice as two words, the low half first.
    pub unit: Unit,
    /// How many units.
    pub count: usize,
}

impl Reading {
    /// The words that it takes up in a slice.
    pub fn words(self) -> usize {
        self.unit.words() * self.count
    }
}

impl Unit {
    /// The words that one takes up in a slice.
    pub fn words(self) -> usize {
        if self == Self::U64 { 2 } else { 1 }
    }
}

/// A method whose value is that of its first attempt that passes. Every attempt reads the same, and
/// none depends on another. A method that never rejects is one too.
pub(crate) trait Attempts: Sync {
    fn reading(&self, output: Output) -> Reading;

    /// The attempts for one value, at most. The last one's value stands even if it fails. This is 1
    /// for a method that never rejects.
    fn limit(&self) -> u32;

    /// Makes an attempt from each reading in `units`, and writes its value to `values`. If attempt
    /// i passes, it sets bit i % 16 of `passed[i / 16]`, and otherwise clears it. The value of one
    /// that fails is what the reference gives when its last attempt is that one.
    ///
    /// The number of attempts is `16 * passed.len()`, so the caller pads the last sixteen.
    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    );
}

/// A method in several stages, where what a draw is for depends on the draws before it.
pub(crate) trait Scan: Sync {
    /// What a value reads if nothing is rejected. No value reads less.
    fn reading(&self, output: Output) -> Reading;

    /// Makes values from consecutive `units` of one stream, until `values` is full or the units do
    /// not hold another whole value. Returns the words of `units` that those values took, and the
    /// words of `values` that they fill.
    fn scan(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
    ) -> (usize, usize);

    /// Makes one value from each reading in `units`, laid out as for [`Attempts::attempt`]. It
    /// passes if nothing was rejected, and otherwise means nothing.
    fn first(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    );
}
