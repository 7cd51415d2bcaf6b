//! A fill, checked before an engine moves any stream.

use num_bigint::BigUint;

use super::Streams;
use crate::distributions::{Reads, Sampler, Shape, shape_for, store_words};
use crate::error::{Error, Result, try_zeros};
use crate::generators::{Output, Stepper};

/// 16-bit values are made as words and then packed, about this many at a time. That many stay in the
/// cache, and are still worth sharing among threads.
const PIECE_WORDS: u64 = 1 << 17;

/// Each stream gives at least this many values to such a piece, so that short runs do not slow it.
const PIECE_VALUES: u64 = 64;

/// Where each value goes in the output. It never changes a value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Value k of stream s is at `s * count + k`.
    #[default]
    Stream,
    /// Value k of stream s is at `k * streams + s`.
    Interleaved,
}

/// The size and cost of one fill.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Request {
    pub shape: Shape,
    pub output: Output,
    pub order: Order,
    pub streams: u64,
    /// Values from each stream; for a quasi-random sequence, coordinates.
    pub count: u64,
    /// Consecutive values of a stream that stay together in the output.
    pub group: u64,
    /// For a rejection method, a checksum of its name and parameters, for the set's history.
    method: Option<u32>,
}

impl Request {
    /// The size of the output, in 32-bit words.
    pub fn words(&self) -> u64 {
        self.streams * self.count * self.shape.words() as u64
    }

    /// An output of that size.
    pub fn allocate<T: bytemuck::Pod>(&self) -> Result<Vec<T>> {
        try_zeros(u128::from(self.words()) / size_of::<T>().div_ceil(4) as u128, "the values")
    }

    /// Fills `out` by means of `run`, which carries out a request in words. For 16-bit numbers it is
    /// called several times, each time for the next few values of every stream.
    pub fn fill<T: bytemuck::Pod>(
        &self,
        out: &mut [T],
        mut run: impl FnMut(&Self, &mut [u32]),
    ) -> Result<()> {
        if size_of::<T>() != 2 {
            run(self, bytemuck::cast_slice_mut(out));
            return Ok(());
        }
        let most = (PIECE_WORDS / self.streams).next_multiple_of(PIECE_VALUES).max(PIECE_VALUES);
        let most = most.next_multiple_of(self.group);
        let mut words = try_zeros((most.min(self.count) * self.streams).into(), "the values")?;
        for done in (0..self.count).step_by(most as usize) {
            let piece = Self { count: most.min(self.count - done), ..*self };
            let words = &mut words[..piece.words() as usize];
            run(&piece, words);
            if self.order == Order::Interleaved {
                store_words(words, out, (done * self.streams) as usize);
                continue;
            }
            for (stream, words) in (0..).zip(words.chunks(piece.count as usize)) {
                store_words(words, out, (stream * self.count + done) as usize);
            }
        }
        Ok(())
    }

    pub fn fixed_draws(&self) -> Option<u32> {
        self.shape.fixed_draws(self.output)
    }

    /// The draws that it counts against each stream.
    pub fn draws(&self) -> u128 {
        let each = match self.shape.reads {
            Reads::Variable { budget, .. } => budget,
            _ => self.fixed_draws().unwrap_or(0),
        };
        u128::from(self.count) * u128::from(each)
    }
}

/// How much a caller asks for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Amount {
    /// Values, or quasi-random points, from each stream.
    Each(u64),
    /// As many as fill this many bytes exactly.
    Bytes(u64),
    /// The same, for an output in which a 16-bit number takes two bytes and not a word.
    Packed(u64),
}

impl Amount {
    /// As many as fill a slice of a distribution's values exactly.
    pub fn of<T>(out: &[T]) -> Self {
        let bytes = size_of_val(out) as u64;
        if size_of::<T>() == 2 { Self::Packed(bytes) } else { Self::Bytes(bytes) }
    }
}

impl Streams {
    pub(crate) fn request(
        &self,
        stepper: &dyn Stepper,
        sampler: &dyn Sampler,
        order: Order,
        amount: Amount,
    ) -> Result<Request> {
        let shape = shape_for(sampler, stepper)?;
        let (streams, group) = (self.count, self.draws_per_step() as u64);
        let value_bytes = match amount {
            Amount::Packed(_) => (shape.value_type.bytes() * shape.dimensions) as u64 * group,
            _ => 4 * shape.words() as u64 * group,
        };
        let each = match amount {
            Amount::Each(each) => each,
            Amount::Bytes(bytes) | Amount::Packed(bytes)
                if bytes.is_multiple_of(streams * value_bytes) =>
            {
                bytes / (streams * value_bytes)
            }
            Amount::Bytes(bytes) | Amount::Packed(bytes) => {
                let row = streams * value_bytes;
                let fault = if bytes < row { "is too small for" } else { "does not divide into" };
                return Err(Error::Buffer(format!(
                    "an output of {bytes} bytes {fault} {streams} streams of {value_bytes}-byte \
                     values: it needs a multiple of {row} bytes"
                )));
            }
        };
        if each.checked_mul(streams * value_bytes).is_none_or(|bytes| bytes > i64::MAX as u64) {
            return Err(Error::Limit(format!(
                "{each} values from each of {streams} streams would pass 2^63 bytes"
            )));
        }
        // With one stream the two orders are the same.
        let order = if streams == 1 { Order::Stream } else { order };
        let request = Request {
            shape,
            output: stepper.output(),
            order,
            streams,
            count: each * group,
            group: if order == Order::Stream { 1 } else { group },
            method: matches!(shape.reads, Reads::Variable { .. })
                .then(|| crc32fast::hash(sampler.to_string().as_bytes())),
        };
        if let (true, Reads::Variable { most, .. }) = (each > 0, shape.reads) {
            // The budget bounds the draws of a value only on average, so room is also kept for
            // two values that take the most.
            let inexact = Self { exact: false, ..self.without_states() };
            inexact.check_room(&(&self.spent + request.draws() + 2 * most))?;
        } else if self.room().is_some() {
            self.check_room(&(&self.spent + request.draws()))?;
        }
        Ok(request)
    }

    /// Checks, without drawing, that every stream can give `count` values of `distribution`.
    ///
    /// # Errors
    ///
    /// Fails if the description is invalid, if the distribution does not go with the generator, if
    /// the output would pass 2^63 bytes, or if one stream would run into another.
    pub fn check_fill(&self, count: u64, distribution: impl crate::Distribution) -> Result<()> {
        let stepper = self.stepper()?;
        self.request(&*stepper, distribution.sampler(), Order::Stream, Amount::Each(count))
            .map(drop)
    }

    /// The draws, or quasi-random points, that each stream can still give before it would run into
    /// another; `None` if there is no such end below 2^128.
    pub fn remaining(&self) -> Option<u128> {
        let room = self.room()?;
        let left = if room > self.spent { room - &self.spent } else { BigUint::ZERO };
        u128::try_from(left / self.draws_per_step()).ok()
    }

    /// Notes that an engine has carried out a request.
    pub(crate) fn advance(&mut self, request: &Request) {
        let end = &self.spent + request.draws();
        if let Some(method) = request.method.filter(|_| request.count > 0) {
            self.exact = false;
            self.history.note_fill(method, &self.spent, &end);
        }
        self.spent = end;
    }
}
