//! Where the words under test come from.

use std::fmt;
use std::io::{ErrorKind, Read};

use rand_core::Rng;

use super::view::interleave;
use crate::distributions::{Sealed, Word};
use crate::engine::choice::Workload;
use crate::error::{Error, Result, require};
use crate::{Device, Engine, Streams};

/// How many neighbouring seeds are tested together.
const SEEDS: usize = 64;

/// Fills a block with the next words of every stream, one stream after another. The second argument
/// is how many words the whole run takes, which a reader reports if it ends early.
type Fill<'a> = Box<dyn FnMut(&mut [u32], u64) -> Result<()> + 'a>;

/// Streams that are read together.
pub(super) struct Feed<'a> {
    pub streams: usize,
    /// How many words each stream can give before it runs into another, if there is such an end.
    pub room: Option<u128>,
    pub fill: Fill<'a>,
}

/// Our own streams can also be read alone and with other seeds. Any other source is just its words.
pub(super) enum SourceKind<'a> {
    /// With no device, each job is given the one that suits it.
    Ours(Box<Streams>, Option<Box<Device>>),
    Foreign(Feed<'a>),
}

/// One or more streams of 32-bit words to test.
pub struct Source<'a> {
    pub(super) name: String,
    pub(super) bits: u32,
    pub(super) kind: SourceKind<'a>,
}

impl<'a> Source<'a> {
    /// The most streams that are tested together.
    pub const MAX_STREAMS: u64 = 1 << 20;

    /// A set of this crate's streams, drawn on `device`, which changes no result.
    ///
    /// The tests read [`Word`]s, one to a draw, and judge their
    /// [good bits](crate::Generator::good_bits). They also read the first stream alone, which may
    /// run on past its block, and stream 0 of the neighbouring seeds.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for a quasi-random sequence, or unless there are 1 to 2^20 streams;
    /// [`Error::Limit`] if their states are too large to open at once.
    pub fn streams(streams: &Streams, device: &Device) -> Result<Self> {
        Self::ours(streams, Some(device))
    }

    /// The same, but each part of a test runs on the device that should finish it first, as
    /// [`Device::for_job`] would choose.
    ///
    /// # Errors
    ///
    /// Those of [`Self::streams`].
    pub fn auto(streams: &Streams) -> Result<Self> {
        Self::ours(streams, None)
    }

    fn ours(streams: &Streams, device: Option<&Device>) -> Result<Self> {
        let generator = streams.generator();
        require!(
            generator.dimensions().is_none(),
            "{generator} is quasi-random: it is built to be more even than chance, so tests of \
             randomness do not apply to it"
        );
        streams.check_memory()?;
        check_count(streams.len())?;
        Ok(Self {
            name: streams.to_string(),
            bits: generator.good_bits(),
            kind: SourceKind::Ours(Box::new(streams.clone()), device.cloned().map(Box::new)),
        })
    }

    /// Any [`rand_core`] generators, each as one stream, read through `next_u32`.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless there are 1 to 2^20 generators.
    pub fn generators<R: Rng + 'a>(mut generators: Vec<R>) -> Result<Self> {
        let streams = check_count(generators.len() as u64)?;
        let fill = move |block: &mut [u32], _| {
            let length = block.len() / streams;
            for (row, generator) in block.chunks_exact_mut(length).zip(&mut generators) {
                row.fill_with(|| generator.next_u32());
            }
            Ok(())
        };
        Ok(Self::foreign(std::any::type_name::<R>(), streams, Box::new(fill)))
    }

    /// Little-endian words, of which word k of stream s is at `k * streams + s`. If they end before
    /// the battery has its [size](super::Battery::size), the run is an [`Error::Input`].
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] unless `streams` is from 1 to 2^20. Nothing is read until a test runs.
    pub fn reader(mut reader: impl Read + 'a, streams: u64) -> Result<Self> {
        let streams = check_count(streams)?;
        let (mut interleaved, mut bytes_read) = (Vec::<u32>::new(), 0);
        let fill = move |block: &mut [u32], wanted: u64| {
            interleaved.resize(block.len(), 0);
            let mut rest: &mut [u8] = bytemuck::cast_slice_mut(&mut interleaved);
            while !rest.is_empty() {
                match reader.read(rest) {
                    Ok(0) => {
                        return Err(Error::Input(format!(
                            "too little input: it ended after {} words, and the tests need \
                             {wanted} ({} bytes)",
                            bytes_read / 4,
                            4 * wanted
                        )));
                    }
                    Ok(count) => {
                        bytes_read += count as u64;
                        rest = &mut rest[count..];
                    }
                    Err(error) if error.kind() == ErrorKind::Interrupted => {}
                    Err(error) => {
                        return Err(Error::Input(format!("cannot read the input: {error}")));
                    }
                }
            }
            // The input has a row for each instant. Transposing it gives a row for each stream.
            interleave(&interleaved, &Vec::from_iter(0..block.len() / streams), block);
            Ok(())
        };
        Ok(Self::foreign("32-bit words", streams, Box::new(fill)))
    }

    fn foreign(what: &str, streams: usize, fill: Fill<'a>) -> Self {
        let name = format!("{what}, {streams} stream{}", if streams == 1 { "" } else { "s" });
        Self { name, bits: 32, kind: SourceKind::Foreign(Feed { streams, room: None, fill }) }
    }

    /// Judges only this many top bits of each word, from 1 to 32.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if `bits` is outside that range.
    pub fn bits(self, bits: u32) -> Result<Self> {
        require!((1..=32).contains(&bits), "a word has 1 to 32 bits to test, not {bits}");
        Ok(Self { bits, ..self })
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Source({})", self.name)
    }
}

fn check_count(streams: u64) -> Result<usize> {
    require!(
        (1..=Source::MAX_STREAMS).contains(&streams),
        "the battery tests 1 to 2^20 streams together, not {streams}"
    );
    Ok(streams as usize)
}

impl Feed<'_> {
    /// Sets of equal size, side by side. They are opened when they are first read. With no
    /// device, they go to the one that suits `size` words in all.
    pub fn of_sets(sets: Vec<Streams>, device: Option<&Device>, size: u64) -> Self {
        let streams = sets.iter().map(Streams::len).sum::<u64>() as usize;
        let room = sets.iter().filter_map(Streams::remaining).min();
        let (device, mut engines) = (device.cloned(), Vec::<Engine>::new());
        let fill = move |block: &mut [u32], _| {
            if engines.is_empty() {
                let device = match &device {
                    Some(device) => device.clone(),
                    None => {
                        // The sets are read in turn, so they cost what one would for all the words.
                        let (count, read) = (size / sets[0].len(), block.len() / sets.len());
                        Workload::fill(&sets[0], count, Word.sampler(), read as u64)?.device()
                    }
                };
                engines = sets.iter().map(|set| device.open(set)).collect::<Result<_>>()?;
            }
            let mut shares = block.chunks_exact_mut(block.len() / sets.len()).zip(&mut engines);
            shares.try_for_each(|(share, engine)| engine.read_into(share, Word))
        };
        Self { streams, room, fill: Box::new(fill) }
    }

    /// Stream 0 of this seed and the next ones that the generator takes, if there are any.
    pub fn of_seeds(streams: &Streams, device: Option<&Device>, size: u64) -> Option<Self> {
        let generator = streams.generator();
        let seed = streams.seed128().filter(|_| generator.uses_seed())?;
        // Some generators refuse some seeds, so more are tried than are needed.
        let seeds = (0..4 * SEEDS as u128).map(|step| seed.wrapping_add(step));
        let sets = seeds.map(|seed| Streams::from_seed(generator, seed));
        let sets: Vec<Streams> = sets.filter(|set| set.open().is_ok()).take(SEEDS).collect();
        (sets.len() > 1).then(|| Self::of_sets(sets, device, size))
    }
}
