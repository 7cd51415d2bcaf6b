//! `manystreams gen`.

use std::path::{Path, PathBuf};

use clap::Args;
use manystreams::{AnyDistribution, Generator, Order, Shard, Streams, parse_integer};

use crate::arguments::{DeviceChoice, OrderChoice, Selection};
use crate::clash;
use crate::failure::{Failure, Outcome, refuse_if};
use crate::format::{Encoder, Format};
use crate::pump::{Chunk, Output, Pump};
use crate::ranks::{for_rank, load, load_joined, names_rank, overwrites};
use crate::sink::Sink;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  manystreams gen philox4x32 --seed 42 --count 5
  manystreams gen lxm32 --seed 42 --streams 4096 --count 1e4 --dist normal:mean=1,sd=2 -o z.npy
  manystreams gen mt19937 --seed 1 --skip 2^100 --count 1000 --save run.ckpt
  manystreams gen --resume run.ckpt --count 1000
  manystreams gen mlfg --seed 1 --streams 4096 --endless --format bin | dieharder -g 200 -d 0
  mpirun -n 4 manystreams gen lxm32 --seed 42 --streams 2^20 --count 64 --shard auto -o 'part{rank}.npy'";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A name from `manystreams list`, with any parameters: mlfg:lags=1279/418
    #[arg(value_name = "GEN", required_unless_present = "resume")]
    generator: Option<Generator>,
    /// Values, or quasi-random points, from each stream
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>, required_unless_present = "endless")]
    count: Option<u64>,
    /// Write interleaved values until the reader stops
    #[arg(long, conflicts_with_all = ["count", "save"])]
    endless: bool,
    /// raw, u32, u64, f32, f64, normal, …; see `manystreams list --distributions` [default: u32, or
    /// f64 for a quasi-random sequence]
    #[arg(long, value_name = "D")]
    dist: Option<AnyDistribution>,
    /// Where each value goes [default: stream]
    #[arg(long, ignore_case = true)]
    order: Option<OrderChoice>,
    /// How values are written [default: by FILE's ending, .npy, .bin, .csv or .tsv; else text]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// The file to write, in place of standard output; {rank} is replaced
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Where the streams run
    #[arg(long, default_value = "auto", ignore_case = true)]
    device: DeviceChoice,
    /// Write a checkpoint after the last value; {rank} is replaced
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Carry on from a checkpoint, or from several, joined; a name with {rank} finds those of
    /// any number of ranks
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = [
        "generator", "seed", "state", "streams", "first_stream", "block", "leapfrog", "total",
    ])]
    resume: Vec<PathBuf>,
    /// This rank's share of the streams; auto asks Open MPI, MPICH or Slurm
    #[arg(long, value_name = "I/N|auto")]
    shard: Option<Shard>,
    /// Leave out progress and provenance
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    selection: Selection,
}

impl Arguments {
    fn for_rank(&self, path: &Path) -> PathBuf {
        for_rank(path, self.shard.map_or(0, Shard::rank))
    }

    /// The output and the checkpoint of this rank.
    fn files(&self) -> Outcome<[Option<PathBuf>; 2]> {
        let given = [&self.output, &self.save];
        let several = self.shard.is_some_and(|shard| shard.ranks() > 1);
        let shared = |path: &PathBuf| {
            !names_rank(path) && path != Path::new("-") && !clash::is_null_device(path)
        };
        refuse_if(
            several && given.into_iter().flatten().any(shared),
            "every rank would write the same file; put {rank} in its name",
        )?;
        let [output, save] = given.map(|path| path.as_deref().map(|path| self.for_rank(path)));
        refuse_if(save.as_deref() == Some(Path::new("-")), "--save needs a file")?;
        let resumed = self.resume.iter().map(|path| self.for_rank(path));
        clash::check_output(output.as_deref(), resumed.chain(save.clone()))?;
        Ok([output, save])
    }

    /// The name with `{rank}` and this rank's shard, if several ranks each save over the checkpoint
    /// that they resume from.
    fn in_place(&self) -> Outcome<Option<(&Path, Shard)>> {
        let (Some(save), Some(shard)) = (&self.save, self.shard) else { return Ok(None) };
        let replaced = |resume: &PathBuf| overwrites(save, resume, shard.ranks());
        match &self.resume[..] {
            paths if shard.ranks() == 1 || !paths.iter().any(replaced) => Ok(None),
            [pattern] if names_rank(pattern) && self.for_rank(pattern).exists() => {
                Ok(Some((pattern, shard)))
            }
            _ => Err(Failure::Usage(
                "this rank has no checkpoint of its own, and another rank would replace one that \
                 it reads, so --save needs a new name"
                    .into(),
            )),
        }
    }

    /// This rank's streams.
    fn streams(&self) -> Outcome<Streams> {
        if let Some((pattern, _)) = self.in_place()? {
            // `run` compares it with the other ranks' files, once it knows the distribution.
            return self.selection.derive(load(&self.for_rank(pattern))?);
        }
        let whole = match (&self.generator, &self.resume[..], self.shard) {
            (Some(generator), ..) => {
                refuse_if(
                    self.shard.is_some() && self.selection.uses_entropy() && generator.uses_seed(),
                    "each rank would take a different seed from the OS; give --seed with --shard",
                )?;
                self.selection.streams(generator, 1)?
            }
            (None, [pattern], Some(shard)) if names_rank(pattern) => {
                let share = Streams::load_shard(|rank| for_rank(pattern, rank), shard)?;
                return self.selection.derive(share);
            }
            (None, paths, _) => self.selection.derive(load_joined(paths)?)?,
        };
        Ok(self.shard.map_or(Ok(whole.clone()), |shard| whole.shard(shard))?)
    }
}

/// The values from each stream that an endless run is warned about: 2^40 in all, which a long run of a
/// test suite reads, or fewer if the streams end sooner.
fn endless_count(streams: &Streams, distribution: &AnyDistribution) -> u64 {
    let mut counts = (0..=40).rev().map(|power| (1u64 << power).div_ceil(streams.len()));
    counts.find(|&count| streams.check_fill(count, distribution).is_ok()).unwrap_or(1)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let [output, save] = arguments.files()?;
    let streams = arguments.streams()?;
    let generator = streams.generator();
    let default = if generator.dimensions().is_some() { "f64" } else { "u32" };
    let distribution = arguments.dist.clone().map_or_else(|| default.parse(), Ok)?;
    let encoder = Encoder {
        format: Format::choose(arguments.format, output.as_deref())?,
        value_type: distribution.value_type(generator)?,
        dimensions: distribution.dimensions(generator)?,
    };
    let order = match arguments.order {
        Some(order) => order.into(),
        None if arguments.endless => Order::Interleaved,
        None => Order::Stream,
    };
    if arguments.endless {
        refuse_if(
            order == Order::Stream && streams.len() > 1,
            "--endless is interleaved: a first stream never ends",
        )?;
        refuse_if(encoder.format == Format::Npy, "an .npy file needs a --count")?;
    }
    // An endless run is checked for its first value, and stops by itself where its streams end.
    let checked = arguments.count.unwrap_or(1);
    streams.check_fill(checked, &distribution)?;
    let likely = arguments.count.unwrap_or_else(|| endless_count(&streams, &distribution));
    let warnings = streams.fill_warnings(likely, &distribution)?;
    if let Some((pattern, shard)) = arguments.in_place()? {
        streams.check_in_place(|rank| for_rank(pattern, rank), shard, checked, &distribution)?;
    }
    if let Some(save) = &save {
        clash::check_save(save, arguments.quiet)?;
        // Find out now, and not after the work, if the checkpoint cannot be written.
        streams.check_memory()?;
        Sink::check(save)?;
    }
    let mut sink = Sink::open(output.as_deref())?;
    refuse_if(
        arguments.endless && sink.is_atomic(),
        "an --endless file would never be complete; use a pipe or >",
    )?;
    let output_form = Output {
        order,
        width: encoder.width() as u64,
        seekable: sink.is_atomic() && encoder.format.is_binary(),
    };
    let device =
        arguments.device.open(|| output_form.device_for(&streams, likely, &distribution))?;

    terminal::warn(&warnings);
    let progress = terminal::progress(arguments.count.map(|count| count * streams.len()));
    if arguments.quiet || (output.is_none() && std::io::IsTerminal::is_terminal(&std::io::stdout()))
    {
        progress.set_draw_target(indicatif::ProgressDrawTarget::hidden());
    }
    let (count, several) =
        (arguments.count.unwrap_or(0), streams.len() > 1 || arguments.shard.is_some());
    // The header waits for the first values, so that a set that will not open writes nothing.
    let mut header = encoder.header(&match order {
        _ if !several => vec![count],
        Order::Stream => vec![streams.len(), count],
        _ => vec![count, streams.len()],
    })?;
    let (header_bytes, mut named) = (header.len() as u64, None);
    let mut emit = |Chunk { words, place, device }: Chunk<'_>| {
        // The provenance waits too, and is repeated if the work moves from a GPU to the CPU.
        let kind = Some(std::mem::discriminant(device));
        if std::mem::replace(&mut named, kind) != kind && !arguments.quiet {
            progress.suspend(|| terminal::provenance(&streams, &distribution, device));
        }
        progress.inc((words.len() / encoder.width()) as u64);
        if !header.is_empty() {
            sink.write(|out| out.write_all(&std::mem::take(&mut header)))?;
        }
        if let Some(word) = place {
            sink.seek(header_bytes + encoder.word_bytes() * word)?;
        }
        sink.write(|out| encoder.write(words, out))
    };
    let pump = Pump::new(device, &distribution, output_form, save.is_some());
    let ends = pump.run(&streams, arguments.count, &mut emit)?;
    // The data is whole on the disk before a checkpoint says that it was drawn.
    sink.finish()?;
    save.map_or(Ok(()), |save| Ok(Streams::join(&ends)?.save(save)?))
}
