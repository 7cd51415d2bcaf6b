//! One stream on the CPU, a value at a time.

use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;

use fearless_simd::Level;

use super::{Amount, Order, Streams};
use crate::arithmetic::{halves, simd};
use crate::distributions::{Distribution, DrawSource, Pending, Scalar, one_value};
use crate::error::Result;
use crate::generators::{Output, Stepper};

/// One stream as a [`rand_core`] generator. `next_u32` and `next_u64` give the values of
/// [`U32`](crate::distributions::U32) and [`U64`](crate::distributions::U64), and `fill_bytes`
/// gives `u32` values in little-endian order.
///
/// Drawing one value cannot fail, so it does not stop at the end of a block: ask
/// [`remaining`](Self::remaining), or use [`fill`](Self::fill), which does.
///
/// ```
/// use manystreams::rand_core::Rng;
/// use manystreams::{Streams, distributions::F64, generators::Philox4x32};
///
/// let mut rng = Streams::new(Philox4x32, 32).stream(0)?;
/// assert_eq!(rng.next_u32(), 2842829501);
/// assert!(rng.sample(F64) < 1.0);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream {
    pending: Pending,
    /// The stream as it stood `pending.used()` draws ago, without its state.
    streams: Streams,
    stepper: Arc<dyn Stepper>,
    output: Output,
    /// The SIMD level, or `None` for the plain reference.
    level: Option<Level>,
    /// The state after all the draws that were made, including the pending ones.
    state: Vec<u32>,
}

impl Streams {
    /// Stream `number` of this seed, at the set's position. It need not be in the set, unless the
    /// set holds saved states.
    ///
    /// # Errors
    ///
    /// If the generator or the saved states have no such stream, or the generator cannot be
    /// partitioned or skipped as the set asks.
    pub fn stream(&self, number: u64) -> Result<Stream> {
        Stream::open(self.part(number, 1), Some(simd::level()))
    }

    /// The same values as [`stream`](Self::stream), from the plain scalar code that defines them.
    ///
    /// # Errors
    ///
    /// As [`stream`](Self::stream).
    pub fn reference(&self, number: u64) -> Result<Stream> {
        Stream::open(self.part(number, 1), None)
    }
}

impl Stream {
    fn open(streams: Streams, level: Option<Level>) -> Result<Self> {
        let (stepper, state) = streams.open()?;
        let output = stepper.output();
        Ok(Self {
            pending: Pending::anchored(&state, output, level.is_none()),
            streams: streams.without_states(),
            stepper,
            output,
            level,
            state,
        })
    }

    fn source(&mut self) -> DrawSource<'_> {
        DrawSource {
            stepper: &*self.stepper,
            output: self.output,
            state: &mut self.state,
            pending: &mut self.pending,
            level: self.level,
            ahead: usize::MAX,
            needs_draws: true,
        }
    }

    /// Draws one value. If the same distribution is asked for again and again, its values are made
    /// ahead with SIMD. That changes neither a value nor the position.
    ///
    /// This cannot fail, so it does not check that the distribution suits the generator. On
    /// quasi-random points use [`fill`](Self::fill), which refuses a distribution that takes
    /// several coordinates for one value, such as the gamma.
    #[inline(always)]
    pub fn sample<D: Scalar>(&mut self, distribution: D) -> D::Value {
        let (sampler, width) = (distribution.sampler(), size_of::<D::Value>().div_ceil(4));
        let ready = if sampler.is_quick() {
            sampler.quick(&mut self.pending, width).map(halves)
        } else {
            let mut words = [0; 2];
            self.pending.take_value(sampler, &mut words[..width]).then_some(words)
        };
        let words = match ready {
            Some(words) => words,
            None => self.slow_sample(distribution, width),
        };
        one_value(|value| value.copy_from_slice(&words[..width]))
    }

    /// It takes the distribution itself, so that the caller's copy can stay in registers.
    #[cold]
    #[inline(never)]
    fn slow_sample(&mut self, distribution: impl Scalar, width: usize) -> [u32; 2] {
        let mut words = [0; 2];
        self.source().value(distribution.sampler(), &mut words[..width]);
        words
    }

    /// Fills a slice with values, one at a time. [`Streams::on_cpu`] is faster in bulk.
    ///
    /// # Errors
    ///
    /// If the slice does not hold a whole number of values, if the distribution does not suit the
    /// generator, or if the stream would run past its end. The stream has not moved then.
    pub fn fill<D: Distribution>(&mut self, out: &mut [D::Value], distribution: D) -> Result<()> {
        let (sampler, bytes) = (distribution.sampler(), Amount::of(out));
        let request = self.description().request(&*self.stepper, sampler, Order::Stream, bytes)?;
        request.fill(out, |request, words| {
            for value in words.chunks_exact_mut(request.shape.words()) {
                if !self.pending.take_value(sampler, value) {
                    self.source().value(sampler, value);
                }
            }
        })
    }

    /// Passes over draws, or over points of a quasi-random sequence.
    ///
    /// # Errors
    ///
    /// If the generator cannot skip so far, or the stream ends sooner.
    pub fn skip(&mut self, draws: u128) -> Result<()> {
        *self = Self::open(self.snapshot().skip(draws), self.level)?;
        Ok(())
    }

    /// Makes `size` more children, as [`Streams::spawn`] does. Each holds about 1 KiB
    /// beside its state, and a few dozen once it has drawn thousands of values.
    ///
    /// # Errors
    ///
    /// As [`Streams::spawn`], or if the children do not fit in memory.
    pub fn spawn(&mut self, size: u32) -> Result<Vec<Self>> {
        let mut parent = self.streams.clone();
        let children = parent.spawn(size)?;
        let mut streams = Vec::new();
        (streams.try_reserve_exact(size as usize))
            .map_err(|_| crate::Error::OutOfMemory(format!("cannot hold {size} children")))?;
        for child in children.iter() {
            streams.push(Self::open(child, self.level)?);
        }
        self.streams = parent;
        Ok(streams)
    }

    fn description(&self) -> Streams {
        let mut streams = self.streams.clone();
        streams.spent += self.pending.used();
        streams
    }

    /// The draws it has passed. See [`Streams::position`].
    pub fn position(&self) -> Option<u128> {
        self.description().position()
    }

    /// The draws before it would run into another stream. See [`Streams::remaining`].
    pub fn remaining(&self) -> Option<u128> {
        self.description().remaining()
    }

    /// The stream where it stands, as a set of one, to save or to open on an engine.
    pub fn snapshot(&self) -> Streams {
        self.description().with_states(self.pending.exact_state(&*self.stepper, &self.state))
    }

    #[cold]
    #[inline(never)]
    fn slow_u32(&mut self) -> u32 {
        self.source().u32()
    }

    #[cold]
    #[inline(never)]
    fn slow_u64(&mut self) -> u64 {
        self.source().u64()
    }
}

impl rand_core::TryRng for Stream {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.pending.take_u32(Some).unwrap_or_else(|| self.slow_u32()))
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.pending.take_u64(Some).unwrap_or_else(|| self.slow_u64()))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        rand_core::utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Stream({})", self.description())
    }
}

/// As the bytes of its checkpoint.
#[cfg(feature = "serde")]
impl serde::Serialize for Stream {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.snapshot().to_bytes().map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Stream {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::Error;
        let streams =
            Streams::from_bytes(&Vec::deserialize(deserializer)?).map_err(Error::custom)?;
        if streams.len() != 1 {
            return Err(Error::custom(format!(
                "the checkpoint has {} streams, not one",
                streams.len()
            )));
        }
        streams.stream(streams.first()).map_err(Error::custom)
    }
}
