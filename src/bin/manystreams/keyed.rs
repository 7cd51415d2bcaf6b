//! What the subcommands share that make something from a seed and a key, and write it out.

use std::io::IsTerminal;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use manystreams::distributions::ValueType;
use manystreams::generators::Philox4x32;
use manystreams::{ArrayEngine, Device, Error, Shard, parse_integer};

use crate::arguments::{DeviceChoice, from_entropy};
use crate::failure::{Outcome, refuse_if};
use crate::format::{Encoder, Format};
use crate::ranks::{check_own_file, for_rank};
use crate::sink::Sink;
use crate::terminal;

/// The words in one read. On the CPU they stay in the cache, and on a GPU they outweigh the trip.
const CPU_WORDS: u64 = 1 << 21;
const GPU_WORDS: u64 = 1 << 24;

#[derive(Clone, Default)]
struct KeyPath(Vec<u64>);

impl FromStr for KeyPath {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text.contains(',') {
            return Err(Error::Invalid("separate the integers of a key with /, as in 7/1".into()));
        }
        let integers = text.split('/').filter(|_| !text.trim().is_empty());
        integers.map(parse_integer).collect::<Result<_, _>>().map(Self)
    }
}

#[derive(Args)]
pub struct Keying {
    /// The seed, below 2^128 [default: from the OS, printed on standard error]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u128>)]
    seed: Option<u128>,
    /// A path of integers below 2^64; different keys give independent values [default: none]
    #[arg(long, value_name = "K/K/…")]
    key: Option<KeyPath>,
}

impl Keying {
    pub fn seed(&self, shard: Option<Shard>) -> Outcome<u128> {
        if let Some(seed) = self.seed {
            return Ok(seed);
        }
        let why = "each rank would take a different seed from the OS; give --seed with --shard";
        refuse_if(shard.is_some(), why)?;
        Ok(from_entropy(&Philox4x32.into())?.seed128().unwrap_or_default())
    }

    pub fn key(&self) -> &[u64] {
        self.key.as_ref().map_or(&[], |key| &key.0)
    }

    pub fn describe(&self, seed: u128) -> String {
        format!("seed {seed}, key {:?}", self.key())
    }
}

/// What is written.
pub struct Contents {
    pub axes: Vec<u64>,
    pub value_type: ValueType,
    /// The numbers in one value.
    pub dimensions: usize,
    /// For the provenance: what the values come from, and what they are.
    pub origin: String,
    pub name: String,
}

#[derive(Args)]
pub struct Delivery {
    /// How values are written; csv and tsv have the last of several axes on one line [default: by
    /// FILE's ending, .npy, .bin, .csv or .tsv; else text]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// The file to write, in place of standard output; {rank} is replaced
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Where the values are made
    #[arg(long, default_value = "auto", ignore_case = true)]
    device: DeviceChoice,
    /// Leave out progress and provenance
    #[arg(short, long)]
    quiet: bool,
}

impl Delivery {
    /// Writes the values in bounded memory. `read` fills a slice with the words of a range of them,
    /// which is aligned for 64-bit numbers, and `auto` chooses the device if the user has not.
    pub fn write(
        &self,
        shard: Option<Shard>,
        Contents { axes, value_type, dimensions, origin, name }: Contents,
        auto: impl FnOnce() -> manystreams::Result<Device>,
        mut read: impl FnMut(&mut ArrayEngine, Range<u64>, &mut [u32]) -> manystreams::Result<()>,
    ) -> Outcome {
        check_own_file(self.output.as_deref(), shard)?;
        let path =
            self.output.as_deref().map(|path: &Path| for_rank(path, shard.map_or(0, Shard::rank)));
        let format = Format::choose(self.format, path.as_deref())?;
        // A table has a row of the array on each line.
        let line = match axes[..] {
            [_, .., last] if matches!(format, Format::Csv | Format::Tsv) && dimensions == 1 => {
                last.max(1)
            }
            _ => 1,
        };
        refuse_if(
            line > GPU_WORDS,
            "a line of a table holds at most 2^24 numbers; choose another format",
        )?;
        let encoder = Encoder { format, value_type, dimensions: dimensions * line as usize };
        let (len, width) = (axes.iter().product::<u64>(), (value_type.words() * dimensions) as u64);
        let mut sink = Sink::open(path.as_deref())?;
        let mut device = self.device.open(auto)?;
        let words = if matches!(device, Device::Cpu) { CPU_WORDS } else { GPU_WORDS };
        let step = (1 << (words / width / line).max(1).ilog2()) * line;

        let progress = terminal::progress(Some(len));
        if self.quiet || (path.is_none() && std::io::stdout().is_terminal()) {
            progress.set_draw_target(indicatif::ProgressDrawTarget::hidden());
        }
        let (mut engine, mut buffer, mut first) = (ArrayEngine::new(&device), Vec::new(), 0);
        loop {
            let end = len.min(first + step);
            let words = ((end - first) * width) as usize;
            buffer.resize(words.div_ceil(2), 0u64);
            let words = &mut bytemuck::cast_slice_mut(&mut buffer)[..words];
            read(&mut engine, first..end, words)?;
            // The provenance and the header wait for the first values, so a refusal writes nothing.
            // The provenance is repeated if the work moves from a GPU to the CPU.
            let moved = engine.fallback().is_some() && !matches!(device, Device::Cpu);
            if moved {
                device = Device::Cpu;
            }
            if (first == 0 || moved) && !self.quiet {
                progress.suspend(|| terminal::provenance(&origin, &name, &device));
            }
            if first == 0 {
                sink.write(|out| out.write_all(&encoder.header(&axes)?))?;
            }
            sink.write(|out| encoder.write(words, out))?;
            progress.set_position(end);
            if end == len {
                return sink.finish();
            }
            first = end;
        }
    }
}
