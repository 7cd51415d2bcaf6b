//! Where a test's words come from.

use std::fmt;
use std::io::{ErrorKind, Read};

use crate::distributions::Word;
use crate::error::{Error, Result};
use crate::{Device, Engine, Order, Streams};

/// The words that a physical test reads.
pub struct Input<'a>(pub(super) Kind<'a>);

pub(super) enum Kind<'a> {
    Streams(&'a Streams, &'a Device),
    Sequence(Box<dyn Supply + 'a>),
}

impl<'a> Input<'a> {
    /// The [`Word`]s of a set of streams, on either engine.
    pub fn streams(streams: &'a Streams, device: &'a Device) -> Self {
        Self(Kind::Streams(streams, device))
    }

    /// The `next_u32` of any generator. A test may draw more than it uses.
    pub fn rng(rng: impl rand_core::Rng + 'a) -> Self {
        Self(Kind::Sequence(Box::new(FromRng(rng))))
    }

    /// Little-endian 32-bit words. Too few are an [`Error::Input`].
    pub fn reader(reader: impl Read + 'a) -> Self {
        Self(Kind::Sequence(Box::new(FromReader { reader, words: 0 })))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Streams(streams, device) => write!(f, "Input({streams}, on {device})"),
            Kind::Sequence(_) => f.write_str("Input(a sequence of words)"),
        }
    }
}

/// Words in bulk.
pub(super) trait Supply {
    /// Fills `out`, or less of it if the words end, and returns how much.
    fn fill(&mut self, out: &mut [u32]) -> Result<usize>;

    /// Why there are no more.
    fn ended(&self) -> Error {
        Error::Input("the input ended early".into())
    }

    fn fill_exactly(&mut self, out: &mut [u32]) -> Result<()> {
        if self.fill(out)? < out.len() { Err(self.ended()) } else { Ok(()) }
    }
}

struct FromRng<R>(R);

impl<R: rand_core::Rng> Supply for FromRng<R> {
    fn fill(&mut self, out: &mut [u32]) -> Result<usize> {
        out.fill_with(|| self.0.next_u32());
        Ok(out.len())
    }
}

struct FromReader<R> {
    reader: R,
    words: u64,
}

impl<R: Read> Supply for FromReader<R> {
    fn fill(&mut self, out: &mut [u32]) -> Result<usize> {
        let (bytes, mut filled): (&mut [u8], _) = (bytemuck::cast_slice_mut(out), 0);
        while filled < bytes.len() {
            match self.reader.read(&mut bytes[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::Input(format!("cannot read the input: {error}"))),
            }
        }
        self.words += filled as u64 / 4;
        Ok(filled / 4)
    }

    fn ended(&self) -> Error {
        Error::Input(format!("the input ended after {} words, too few for this run", self.words))
    }
}

/// Streams that take turns, each as far as it has room. They fill whole rounds.
pub(super) struct FromStreams {
    engine: Engine,
    streams: Streams,
    left: u128,
}

impl FromStreams {
    pub fn open(streams: &Streams, device: &Device) -> Result<Self> {
        let mut engine = device.open(streams)?;
        engine.set_order(Order::Interleaved);
        let left = streams.remaining().unwrap_or(u128::MAX);
        Ok(Self { engine, streams: streams.without_states(), left })
    }
}

impl Supply for FromStreams {
    fn fill(&mut self, out: &mut [u32]) -> Result<usize> {
        let streams = self.streams.len() as usize;
        let rounds = self.left.min((out.len() / streams) as u128);
        let out = &mut out[..rounds as usize * streams];
        self.engine.read_into(out, Word)?;
        self.left -= rounds;
        Ok(out.len())
    }

    fn ended(&self) -> Error {
        out_of_room(&self.streams)
    }
}

pub(super) fn out_of_room(streams: &Streams) -> Error {
    Error::Overlap(format!(
        "streams would overlap: each of these streams of {} has {} draws left, too few for this run",
        streams.generator(),
        streams.remaining().unwrap_or(u128::MAX)
    ))
}

/// Checks the description, and that it is of a generator that a random walk can use.
pub(super) fn check_streams(streams: &Streams) -> Result<()> {
    let generator = streams.generator();
    crate::error::require!(
        generator.dimensions().is_none(),
        "{generator} is quasi-random, and a simulation needs independent draws"
    );
    streams.check_memory()
}
