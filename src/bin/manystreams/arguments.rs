//! Arguments that several subcommands take.

use clap::{Args, ValueEnum};
use manystreams::{Device, Generator, Gpu, Order, Partition, Streams, parse_integer};

use crate::failure::Outcome;
use crate::state::{self, Piece};
use crate::terminal;

/// Which streams.
#[derive(Args)]
#[group(id = "selection")]
#[command(next_help_heading = "Streams")]
pub struct Selection {
    /// The seed, below 2^128 [default: from the OS, printed on standard error]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u128>, conflicts_with = "state")]
    pub seed: Option<u128>,
    /// The state of stream 0, in place of a seed; @FILE reads it from text or .npy
    #[arg(long, value_name = "W,W,…", allow_hyphen_values = true, value_parser = state::parse)]
    pub state: Option<Vec<Piece>>,
    /// How many streams [default: 1]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    pub streams: Option<u64>,
    /// The number of the first stream [default: 0]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    pub first_stream: Option<u64>,
    /// Draws, or quasi-random points, to pass over in every stream
    #[arg(long, value_name = "N", value_parser = parse_integer::<u128>)]
    pub skip: Option<u128>,
    /// Cut one sequence into streams that are blocks of N draws
    #[arg(long, value_name = "N", value_parser = parse_integer::<u128>, conflicts_with = "leapfrog")]
    pub block: Option<u128>,
    /// Cut one sequence into N streams that take its draws in turn
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    pub leapfrog: Option<u64>,
    /// Shuffle each leapfrog stream
    #[arg(long, requires = "leapfrog")]
    pub shuffle: bool,
    /// Take a descendant of each stream: 3:1,2:0 spawns 3, takes child 1, spawns 2, takes child 0
    #[arg(long, value_name = "N:I,…", value_delimiter = ',', value_parser = birth)]
    pub spawn: Vec<(u32, u32)>,
    /// SPRNG's total, which its children depend on [default: the end of these streams]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    pub total: Option<u64>,
}

fn birth(text: &str) -> Result<(u32, u32), String> {
    let (size, index) =
        text.split_once(':').ok_or("write each spawn as CHILDREN:CHILD, like 3:1")?;
    let number = |text| parse_integer(text).map_err(|error| error.to_string());
    Ok((number(size)?, number(index)?))
}

impl Selection {
    /// Whether the seed is left to the operating system.
    pub fn uses_entropy(&self) -> bool {
        self.seed.is_none() && self.state.is_none()
    }

    /// The streams of `generator`: `count` of them, unless `--streams` was given.
    pub fn streams(&self, generator: &Generator, count: u64) -> Outcome<Streams> {
        let mut streams = match (self.seed, &self.state) {
            (Some(seed), _) => Streams::from_seed(generator, seed),
            (None, Some(state)) => Streams::from_state(generator, &state::words(generator, state)?),
            (None, None) if !generator.uses_seed() => Streams::new(generator, 0),
            (None, None) => {
                let streams = Streams::from_entropy(generator)?;
                let seed = streams.seed().unwrap_or_default();
                terminal::note(format_args!("seed {seed} from the OS; repeat with --seed {seed}"));
                streams
            }
        };
        streams = streams
            .count(self.streams.unwrap_or(count))
            .first_stream(self.first_stream.unwrap_or(0));
        if let Some(total) = self.total {
            streams = streams.total(total);
        }
        self.derive(streams)
    }

    /// Spawns, cuts and skips, in that order.
    pub fn derive(&self, mut streams: Streams) -> Outcome<Streams> {
        let partition = match (self.block, self.leapfrog) {
            (Some(length), _) => Some(Partition::Block(length)),
            (_, Some(stride)) if self.shuffle => Some(Partition::ShuffledLeapfrog(stride)),
            (_, stride) => stride.map(Partition::Leapfrog),
        };
        let (first, count) = (streams.first(), streams.len());
        if partition.is_some() {
            // A partition cuts stream 0, or its descendant. The stream numbers that the user gave
            // then count the pieces, so they are set aside until the cut is made.
            streams = streams.first_stream(0).count(1);
        }
        for &(size, index) in &self.spawn {
            streams = streams.spawn(size)?.get(index)?;
        }
        if let Some(partition) = partition {
            streams = streams.partition(partition).first_stream(first).count(count);
        }
        streams = streams.skip(self.skip.unwrap_or(0));
        streams.check()?;
        Ok(streams)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DeviceChoice {
    /// A hardware GPU if it should finish this job sooner, else the CPU engine
    Auto,
    /// Any wgpu adapter, software too; never a silent fallback
    Gpu,
    /// The CPU engine
    Cpu,
}

impl DeviceChoice {
    /// Opens the device. `auto` chooses one for the job, and is called only if that was asked for.
    pub fn open(self, auto: impl FnOnce() -> manystreams::Result<Device>) -> Outcome<Device> {
        Ok(match self {
            Self::Auto => auto()?,
            Self::Gpu => Device::Gpu(Gpu::new()?),
            Self::Cpu => Device::Cpu,
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OrderChoice {
    /// Value k of stream s is at s*count + k
    Stream,
    /// Value k of stream s is at k*streams + s
    Interleaved,
}

impl From<OrderChoice> for Order {
    fn from(choice: OrderChoice) -> Self {
        match choice {
            OrderChoice::Stream => Self::Stream,
            OrderChoice::Interleaved => Self::Interleaved,
        }
    }
}
