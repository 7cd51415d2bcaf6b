//! A block of attempts, laid out with one row for each parameter and each input.
//!
//! A method's own arithmetic runs over the lanes in plain loops, which the compiler vectorises. A
//! long chain of dependent operations leaves a processor idle, so a method may run in stages, and
//! keep what one stage works out for the next.

use std::marker::PhantomData;

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::bits::Bits;
use super::method::{INPUTS, Method};
use crate::arithmetic::simd::LANES;

/// The lanes in a block.
pub(super) const BLOCK: usize = 128;

/// What became of an attempt: it passed, or the reference must make it again. One that failed has 0.
pub(super) const PASSED: u32 = 1;
pub(super) const UNSURE: u32 = 2;

#[repr(C, align(64))]
pub(super) struct Block<M: Method> {
    pub parameters: [[M::Parameter; BLOCK]; 4],
    pub inputs: [[M::Unit; BLOCK]; INPUTS],
    pub values: [M::Value; BLOCK],
    pub verdicts: [u32; BLOCK],
    /// The groups of sixteen lanes that are in use.
    pub groups: usize,
    /// How many attempts each lane has failed already.
    pub failed: u32,
}

/// What a stage keeps of each lane: a `T`, which is made of numbers of the type `B`. Each of those
/// numbers has a row, though the array's type says otherwise.
pub(super) struct Kept<B, T>([T; BLOCK], PhantomData<B>);

impl<B: Bits, T: Pod> Kept<B, T> {
    #[inline(always)]
    pub fn at(&self, lane: usize) -> T {
        let mut kept = [T::zeroed()];
        for (row, number) in cast_slice_mut::<T, B>(&mut kept).iter_mut().enumerate() {
            *number = cast_slice(&self.0)[row * BLOCK + lane];
        }
        kept[0]
    }
}

#[inline(always)]
fn lane_of<B: Bits, const N: usize>(rows: &[[B; BLOCK]; N], lane: usize) -> [B; N] {
    let mut numbers = [B::of(0); N];
    for (number, row) in numbers.iter_mut().zip(rows) {
        *number = row[lane];
    }
    numbers
}

impl<M: Method> Block<M> {
    pub fn new(failed: u32) -> Self {
        Self {
            parameters: [[Bits::of(0); BLOCK]; 4],
            inputs: [[Bits::of(0); BLOCK]; INPUTS],
            values: [Bits::of(0); BLOCK],
            verdicts: [PASSED; BLOCK],
            groups: 0,
            failed,
        }
    }

    /// The lanes in use, in a form from which the compiler sees that they fill whole vectors.
    #[inline(always)]
    pub fn lanes(&self) -> std::ops::Range<usize> {
        0..self.groups.min(BLOCK / LANES) * LANES
    }

    #[inline(always)]
    pub fn parameters(&self, lane: usize) -> [M::Parameter; 4] {
        lane_of(&self.parameters, lane)
    }

    #[inline(always)]
    pub fn inputs(&self, lane: usize) -> [M::Unit; INPUTS] {
        lane_of(&self.inputs, lane)
    }

    /// How many lanes have parameters that pass a test.
    #[inline(always)]
    pub fn count(&self, test: impl Fn([M::Parameter; 4]) -> bool) -> usize {
        let mut count = 0u32;
        for lane in self.lanes() {
            count = count.wrapping_add(test(self.parameters(lane)).into());
        }
        count as usize
    }

    /// A stage before the last.
    #[inline(always)]
    pub fn keep<T: Pod>(&self, stage: impl Fn(usize) -> T) -> Kept<M::Unit, T> {
        let mut rows = [T::zeroed(); BLOCK];
        for lane in self.lanes() {
            for (row, &number) in cast_slice::<T, M::Unit>(&[stage(lane)]).iter().enumerate() {
                cast_slice_mut(&mut rows)[row * BLOCK + lane] = number;
            }
        }
        Kept(rows, PhantomData)
    }

    /// The last stage, which gives each lane its value and its verdict.
    #[inline(always)]
    pub fn finish<V: Into<u32>>(&mut self, stage: impl Fn(&Self, usize) -> (M::Value, V)) {
        for lane in self.lanes() {
            let (value, verdict) = stage(self, lane);
            (self.values[lane], self.verdicts[lane]) = (value, verdict.into());
        }
    }
}

/// The verdict of a shortcut, on an attempt that passes wherever the shortcut is sure.
#[inline(always)]
pub(super) fn passed_if(sure: bool) -> u32 {
    UNSURE - u32::from(sure)
}
