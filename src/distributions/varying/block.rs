//! A block of attempts, laid out with one row for each parameter and each input.
//!
//! A method's own arithmetic runs over the lanes in plain loops, which the compiler vectorises. A
//! long chain of dependent operations leaves a processor idle, so a method may run in stages, and
//! keep what one stage works out for the next.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};
use fearless_simd::Level;

use super::bits::Bits;
use super::method::{INPUTS, Method};
use crate::arithmetic::simd::LANES;

/// The lanes in a block.
pub(super) const BLOCK: usize = 128;

/// What became of an attempt: it passed, or it must be made again with no shortcut. One that failed has 0.
pub(super) const PASSED: u32 = 1;
pub(super) const UNSURE: u32 = 2;

/// Rows in which stages keep numbers.
pub(super) type Spare<B, const ROWS: usize> = [[B; BLOCK]; ROWS];

#[repr(C, align(64))]
pub(super) struct Block<M: Method> {
    pub parameters: [[M::Parameter; BLOCK]; 4],
    pub inputs: [[M::Unit; BLOCK]; INPUTS],
    spare: M::Spare,
    pub values: [M::Value; BLOCK],
    pub verdicts: [u32; BLOCK],
    /// The groups of sixteen lanes that are in use.
    pub groups: usize,
    /// Whether every lane has the same parameters.
    pub constant: bool,
    /// Whether the parameters are those of the last block, so that what was kept of them still holds.
    pub repeats: bool,
    /// Whether the method must take no shortcut, so that no lane is left unsure.
    pub exact: bool,
    /// How many attempts each lane has failed already.
    pub failed: u32,
    pub level: Level,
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
    /// It is inlined so that the block is cleared where it lies, and not copied there.
    #[inline(always)]
    pub fn new(level: Level, failed: u32) -> Self {
        Self {
            parameters: [[Bits::of(0); BLOCK]; 4],
            inputs: [[Bits::of(0); BLOCK]; INPUTS],
            spare: Zeroable::zeroed(),
            values: [Bits::of(0); BLOCK],
            verdicts: [PASSED; BLOCK],
            groups: 0,
            constant: false,
            repeats: false,
            exact: false,
            failed,
            level,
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

    /// Fills its first lanes from these lanes of another block. The others keep what they had.
    pub fn take(&mut self, whole: &Self, lanes: &[u8]) {
        self.groups = lanes.len().div_ceil(LANES);
        for (to, &from) in (0..BLOCK).zip(lanes) {
            let from = usize::from(from) % BLOCK;
            for (row, source) in self.parameters.iter_mut().zip(&whole.parameters) {
                row[to] = source[from];
            }
            for (row, source) in self.inputs.iter_mut().zip(&whole.inputs) {
                row[to] = source[from];
            }
        }
    }

    /// Puts the values and verdicts of what it took in their places.
    pub fn give_back(&self, whole: &mut Self, lanes: &[u8]) {
        for (from, &to) in (0..BLOCK).zip(lanes) {
            let to = usize::from(to) % BLOCK;
            (whole.values[to], whole.verdicts[to]) = (self.values[from], self.verdicts[from]);
        }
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

    /// A stage before the last. It keeps a `T` for each lane, in the spare rows from `first` on.
    #[inline(always)]
    pub fn keep<T: Pod>(&mut self, first: usize, stage: impl Fn(&Self, usize) -> T) {
        for lane in self.lanes() {
            for (row, &number) in cast_slice(&[stage(self, lane)]).iter().enumerate() {
                self.spare.as_mut()[first + row][lane] = number;
            }
        }
    }

    /// What [`Self::keep`] kept for a lane.
    #[inline(always)]
    pub fn kept<T: Pod>(&self, first: usize, lane: usize) -> T {
        let mut kept = [T::zeroed()];
        for (row, number) in cast_slice_mut(&mut kept).iter_mut().enumerate() {
            *number = self.spare.as_ref()[first + row][lane];
        }
        kept[0]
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

/// Runs plain loops with the best instructions. Unlike `dispatch!`, it compiles no copy for SSE 4.2,
/// which lacks the shifts that these loops need.
#[inline(always)]
pub(super) fn vectorised<T>(level: Level, work: impl FnOnce() -> T) -> T {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(simd) = level.as_avx512() {
        return fearless_simd::Simd::vectorize(simd, work);
    } else if let Some(simd) = level.as_avx2() {
        return fearless_simd::Simd::vectorize(simd, work);
    }
    _ = level;
    work()
}

/// The verdict of a shortcut, on an attempt that passes wherever the shortcut is sure.
#[inline(always)]
pub(super) fn passed_if(sure: bool) -> u32 {
    UNSURE - u32::from(sure)
}
