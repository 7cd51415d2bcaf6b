//! Where the elements of a slice lie in a larger array. The twin of `walk.wgsl`.
//!
//! An *offset* counts the elements of a slice in row-major order. A [`Walk`] turns it into a
//! *place*: the element's index in the whole array, or the index of its value of a parameter.

use std::ops::Range;

use crate::arithmetic::halves;

/// One axis of a slice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    pub len: u64,
    /// How far the place moves with each step along the axis. It is 0 where a parameter is broadcast.
    pub stride: u64,
}

/// The places of a slice's elements. The slice is not empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Walk {
    origin: u64,
    /// The axis that moves fastest. Neighbouring axes that act as one are merged.
    inner: Step,
    /// The others, from the fastest to the slowest.
    outer: Vec<Step>,
}

/// Elements whose places are evenly spaced.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Run {
    pub first: u64,
    pub stride: u64,
    pub len: usize,
}

impl Walk {
    /// `axes` run from the last to the first. Each is the length of that axis in the array that
    /// is walked, and the range that the slice takes of it. An axis of length 1 is broadcast.
    pub fn new(axes: impl Iterator<Item = (u64, Range<u64>)>) -> Self {
        let mut walk = Self { origin: 0, inner: Step { len: 1, stride: 1 }, outer: Vec::new() };
        let mut pitch = 1;
        for (whole, range) in axes {
            let stride = if whole == 1 { 0 } else { pitch };
            let len = range.end - range.start;
            walk.origin += range.start * stride;
            pitch *= whole;
            let last = walk.outer.last_mut().unwrap_or(&mut walk.inner);
            match len {
                1 => {}
                _ if last.len == 1 => *last = Step { len, stride },
                _ if last.len.checked_mul(last.stride) == Some(stride) => last.len *= len,
                _ => walk.outer.push(Step { len, stride }),
            }
        }
        walk
    }

    /// Consecutive places from `origin` on, without end.
    pub fn line(origin: u64) -> Self {
        Self { origin, inner: Step { len: u64::MAX, stride: 1 }, outer: Vec::new() }
    }

    #[inline]
    pub fn place(&self, offset: u64) -> u64 {
        if self.outer.is_empty() {
            return self.origin + offset * self.inner.stride;
        }
        let (mut place, mut rest) = (self.origin, offset);
        for step in self.steps() {
            place += rest % step.len * step.stride;
            rest /= step.len;
        }
        place
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        [&self.inner].into_iter().chain(&self.outer)
    }

    /// The runs that `count` offsets from `first` on fall into.
    pub fn runs(&self, first: u64, count: usize) -> impl Iterator<Item = Run> {
        let (mut offset, end) = (first, first + count as u64);
        let mut room = self.inner.len - first % self.inner.len;
        std::iter::from_fn(move || {
            let len = std::mem::replace(&mut room, self.inner.len).min(end - offset);
            offset += len;
            (len > 0).then(|| Run {
                first: self.place(offset - len),
                stride: self.inner.stride,
                len: len as usize,
            })
        })
    }

    /// Whether these offsets, of which there is at least one, have consecutive places.
    pub fn is_dense(&self, offsets: &Range<u64>) -> bool {
        let in_one_run = offsets.start / self.inner.len == (offsets.end - 1) / self.inner.len;
        in_one_run && (self.inner.stride == 1 || offsets.end - offsets.start == 1)
    }

    /// How many offsets in a row have consecutive places.
    pub fn dense_run(&self) -> u64 {
        if self.inner.stride == 1 { self.inner.len } else { 1 }
    }

    /// The offset after the run that holds this one.
    pub fn end_of_run(&self, offset: u64) -> u64 {
        offset - offset % self.inner.len + self.inner.len
    }

    /// From the least place of these offsets to past the greatest, or a range that holds that.
    pub fn span(&self, offsets: &Range<u64>) -> Range<u64> {
        let (mut first, mut last) = (offsets.start, offsets.end - 1);
        let mut span = self.origin..self.origin + 1;
        for step in self.steps() {
            let (low, high) = (first % step.len, last % step.len);
            (first, last) = (first / step.len, last / step.len);
            // If a slower axis moves, this one wraps round.
            let (low, high) = if first == last { (low, high) } else { (0, step.len - 1) };
            span = span.start + low * step.stride..span.end + high * step.stride;
        }
        span
    }

    /// How many axes it has after merging.
    pub fn axes(&self) -> u32 {
        1 + self.outer.len() as u32
    }

    /// What `ms_array_walk` reads, for a dispatch whose offsets count from `first`, and whose
    /// places count from `base`: a quad, and then two for each axis.
    pub fn quads(&self, first: u64, base: u64) -> Vec<[u32; 4]> {
        // A dispatch has fewer than 2^31 offsets, so it never reaches the end of a longer axis.
        let clipped = |len: u64| len.min(1 << 31) as u32;
        let [low, high] = halves(self.place(first) - base);
        let (mut quads, mut rest) = (vec![[low, high, self.axes(), 0]], first);
        for step in self.steps() {
            let digit = rest % step.len;
            rest /= step.len;
            let ([a, b], [c, d]) = (halves(step.stride), halves(digit * step.stride));
            quads.extend([[a, b, c, d], [clipped(step.len), clipped(step.len - digit), 0, 0]]);
        }
        quads
    }
}
