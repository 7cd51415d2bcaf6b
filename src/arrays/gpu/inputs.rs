//! What a dispatch binds for each parameter.

use std::ops::Range;

use crate::arithmetic::{halves, simd};
use crate::arrays::column::{Column, Source};
use crate::arrays::walk::{Run, Walk};
use crate::gpu::stateless::{Input, Room};

impl Column<'_> {
    /// The words that a binding needs for these offsets.
    pub(super) fn bound_words(&self, offsets: &Range<u64>) -> u64 {
        let numbers = match &self.source {
            Source::One(_) => 0,
            Source::Host(.., walk) => len(&walk.span(offsets)).min(len(offsets)),
            Source::Buffer(_, walk) => len(&walk.span(offsets)),
        };
        numbers * self.width() as u64
    }

    /// Its quads of `ms_array_job` for these offsets, and what they refer to.
    pub(super) fn input(&self, offsets: &Range<u64>, room: Room) -> (Vec<[u32; 4]>, Option<Input>) {
        match &self.source {
            Source::One(bits) => (vec![[halves(*bits)[0], halves(*bits)[1], 0, 0]], None),
            Source::Host(.., walk) => {
                let (span, level) = (walk.span(offsets), simd::level());
                let mut words = vec![0; self.bound_words(offsets) as usize];
                // Whichever is shorter goes to the device: the numbers as they lie, or one for each
                // element. Those that do not convert belong to no element, or would have been refused.
                let quads = if len(&span) <= len(offsets) {
                    self.copy(
                        level,
                        Run { first: span.start, stride: 1, len: len(&span) as usize },
                        &mut words,
                    );
                    walk.quads(offsets.start, span.start)
                } else {
                    self.gather(level, offsets.start, &mut words);
                    Walk::line(0).quads(0, 0)
                };
                (quads, Some(Input::Words(words)))
            }
            Source::Buffer(numbers, walk) => {
                let (span, base) = (walk.span(offsets), numbers.bytes.start / 4);
                let [start, end] =
                    [span.start, span.end].map(|place| base + place * self.width() as u64);
                let mut quads = walk.quads(offsets.start, span.start);
                quads[0][3] = (start % room.alignment) as u32;
                (
                    quads,
                    Some(Input::Buffer(
                        numbers.buffer.clone(),
                        start - start % room.alignment..end,
                    )),
                )
            }
        }
    }
}

pub(super) fn len(range: &Range<u64>) -> u64 {
    range.end - range.start
}
