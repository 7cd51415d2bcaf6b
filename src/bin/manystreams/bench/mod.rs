//! `manystreams bench`.

mod clock;
mod draws;
mod report;
mod store_only;

use clap::{Args, ValueEnum};
use manystreams::generators::{Lxm32, Verdict};
use manystreams::{
    AnyDistribution, Error, Generator, Gpu, GpuStreams, Launch, Order, Result, StorePattern,
    Streams, parse_integer, wgpu,
};
use serde::Serialize;

use self::clock::{DeviceClock, HOST, fastest, on_host};
use self::draws::draws_per_value;
use self::report::{DistributionRow, OnGpu, Report, Row, print};
use self::store_only::StoreOnly;
use crate::failure::{Outcome, refuse_if};
use crate::terminal::{self, note};

/// The largest fill. Even a slow GPU's store-only kernel writes it within its watchdog's time.
const MOST_MIB: u64 = 4096;

/// The default fill on hardware: four times the largest cache of a card, which is 128 MiB.
const HARDWARE_MIB: u64 = 512;

/// What simulations draw most, beside uniform numbers.
const DISTRIBUTIONS: [&str; 5] =
    ["normal", "int:high=1000", "gamma:shape=2.5", "poisson:mean=10", "poisson:mean=10000"];

#[derive(Clone, Copy, ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Pattern {
    /// Neighbouring invocations write neighbouring addresses, as real GPUs need
    Coalesced,
    /// Each invocation writes its own run, which is faster on software drivers
    OwnRun,
}

impl From<Pattern> for StorePattern {
    fn from(pattern: Pattern) -> Self {
        match pattern {
            Pattern::Coalesced => Self::Coalesced,
            Pattern::OwnRun => Self::OwnRun,
        }
    }
}

#[derive(Args)]
pub struct Arguments {
    /// The generators to measure [default: the recommended ones]
    #[arg(value_name = "GEN")]
    generators: Vec<Generator>,
    /// What to fill with [default: f32; with no GEN either, lxm32 also fills with the normal, gamma,
    /// Poisson and bounded integers]
    #[arg(long, value_name = "D")]
    dist: Option<AnyDistribution>,
    /// How many streams, if the generator has as many
    #[arg(long, value_name = "N", default_value = "4096", value_parser = parse_integer::<u64>)]
    streams: u64,
    /// The size of one fill, up to 4096 and the device's largest buffer [default: 512 on a hardware
    /// GPU, 64 on a software driver, 128 with no adapter]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    mib: Option<u64>,
    /// How kernels store [default: own-run on a software driver, else coalesced]
    #[arg(long, ignore_case = true)]
    pattern: Option<Pattern>,
    /// How long to repeat each measurement; the fastest run counts
    #[arg(long, value_name = "S", default_value_t = 0.25)]
    seconds: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

struct Bench<'a> {
    gpu: &'a Gpu,
    clock: DeviceClock<'a>,
    buffer: wgpu::Buffer,
    /// In bytes a second.
    store_only: f64,
    store_only_clock: &'static str,
}

impl<'a> Bench<'a> {
    fn new(gpu: &'a Gpu, bytes: u64, budget: f64) -> Result<Self> {
        let (clock, buffer) =
            (DeviceClock::new(gpu)?, gpu.create_buffer(bytes, wgpu::BufferUsages::STORAGE)?);
        let mut least = f64::INFINITY;
        for kernel in StoreOnly::all(gpu, &buffer) {
            let record = |encoder: &mut _| {
                kernel.record(encoder);
                Ok(())
            };
            least = least.min(fastest(budget, || clock.time(record))?);
        }
        Ok(Self {
            gpu,
            store_only_clock: clock.name(),
            clock,
            buffer,
            store_only: bytes as f64 / least,
        })
    }

    /// The seconds of a fill, the clock that timed it, and how `fill` launches it.
    fn time_fill(
        &self,
        job: &Measurement<'_>,
        order: Order,
    ) -> Result<(f64, &'static str, Launch)> {
        let (out, distribution) = (self.buffer.slice(..job.bytes), job.distribution);
        let mut on_gpu = job.streams.on(self.gpu)?;
        on_gpu.set_order(order).fill(out, distribution)?;
        on_gpu.wait()?;
        let launch = on_gpu.last_launch();
        // Recording would put a long fill in one submission, which a watchdog might kill. Such a
        // fill lasts long enough for the host's clock.
        let split = launch.submissions() > 1;
        let seconds = fastest(job.budget, || {
            self.renew(job.streams, &mut on_gpu)?;
            on_gpu.set_order(order);
            if split {
                return on_host(|| on_gpu.fill(out, distribution).and_then(|()| on_gpu.wait()));
            }
            self.clock.time(|encoder| on_gpu.record(encoder, out, distribution))
        })?;
        // Work that the driver cut short must not pass for fast work.
        on_gpu.wait()?;
        Ok((seconds, if split { HOST } else { self.clock.name() }, launch))
    }

    /// Starts streams again if repeated fills could run them out.
    fn renew(&self, streams: &Streams, on_gpu: &mut GpuStreams) -> Result<()> {
        if streams.remaining().is_some_and(|draws| draws < 1 << 40) {
            *on_gpu = streams.on(self.gpu)?;
        }
        Ok(())
    }

    fn measure(&self, job: &mut Measurement<'_>) -> Result<OnGpu> {
        let Measurement { streams, distribution, budget, count, .. } = *job;
        let bytes = job.bytes as f64;
        let setup = fastest(budget, || on_host(|| streams.on(self.gpu)?.wait()))?;
        let (seconds, clock, launch) = self.time_fill(job, Order::Stream)?;
        let (interleaved, ..) = self.time_fill(job, Order::Interleaved)?;
        let mut on_gpu = streams.on(self.gpu)?;
        let readback = fastest(budget, || {
            self.renew(streams, &mut on_gpu)?;
            on_host(|| on_gpu.read_into(job.host, distribution))
        })?;
        let fill = bytes / seconds;
        Ok(OnGpu {
            gb_per_s: fill / 1e9,
            values_per_s: (count * streams.len()) as f64 / seconds,
            share_of_store_only: fill / self.store_only,
            interleaved_gb_per_s: bytes / interleaved / 1e9,
            readback_gb_per_s: bytes / readback / 1e9,
            setup_ms: 1e3 * setup,
            clock,
            invocations: launch.invocations(),
            dispatches: launch.dispatches(),
            submissions: launch.submissions(),
        })
    }
}

struct Measurement<'a> {
    streams: &'a Streams,
    distribution: &'a AnyDistribution,
    count: u64,
    /// The size of the values in a buffer, where 16-bit ones are packed.
    bytes: u64,
    budget: f64,
    host: &'a mut [u32],
}

fn measure(
    arguments: &Arguments,
    (generator, distribution): (&Generator, &AnyDistribution),
    bench: Option<&Bench<'_>>,
    host: &mut [u32],
) -> Result<Row> {
    let streams = &Streams::new(generator, 1)
        .count(generator.max_streams().min(arguments.streams.into()) as u64);
    streams.check()?;
    let row = streams.len()
        * (distribution.value_type(generator)?.words() * distribution.dimensions(generator)?)
            as u64;
    let mut count = host.len() as u64 / row;
    if count == 0 {
        return Err(Error::Invalid(format!(
            "a fill has no room for {} streams; raise --mib",
            streams.len()
        )));
    }
    while count > 1 && streams.check_fill(count, distribution).is_err() {
        count /= 2;
    }
    let bytes = distribution.value_type(generator)?.bytes().min(4) as u64 * count * row;
    let mut job = Measurement {
        streams,
        distribution,
        count,
        bytes,
        budget: arguments.seconds,
        host: &mut host[..(count * row) as usize],
    };
    let (gpu, opened) =
        (bench.map(|bench| bench.measure(&mut job)).transpose()?, streams.on_cpu()?);
    let seconds = fastest(job.budget, || {
        let mut cpu = opened.clone();
        on_host(|| cpu.fill(job.host, distribution))
    })?;
    Ok(Row {
        generator: generator.to_string(),
        streams: streams.len(),
        bytes,
        gpu,
        cpu_gb_per_s: bytes as f64 / seconds / 1e9,
    })
}

/// The size of one fill.
fn fill_mib(given: Option<u64>, gpu: Option<&Gpu>) -> Outcome<u64> {
    let Some(gpu) = gpu else { return Ok(given.unwrap_or(128)) };
    let most = gpu.device().limits().max_buffer_size >> 20;
    let mib = given.unwrap_or(most.min(if gpu.is_software() { 64 } else { HARDWARE_MIB }));
    refuse_if(mib > most, &format!("the largest buffer of {gpu} holds {most} MiB; lower --mib"))?;
    Ok(mib)
}

pub fn run(arguments: &Arguments) -> Outcome {
    refuse_if(
        arguments.mib.is_some_and(|mib| !(1..=MOST_MIB).contains(&mib)),
        &format!("--mib is from 1 to {MOST_MIB}"),
    )?;
    refuse_if(!(0.0..=60.0).contains(&arguments.seconds), "--seconds is from 0 to 60")?;
    let mut generators = arguments.generators.clone();
    let distribution = arguments.dist.clone().map_or_else(|| "f32".parse(), Ok)?;
    let others: &[_] =
        if generators.is_empty() && arguments.dist.is_none() { &DISTRIBUTIONS } else { &[] };
    if generators.is_empty() {
        generators.extend(
            Generator::catalogue()
                .into_iter()
                .filter(|each| each.info().verdict == Verdict::Recommended),
        );
    }
    let gpu = match Gpu::new() {
        Err(Error::NoAdapter(_)) => None,
        other => Some(other?),
    };
    let software = gpu.as_ref().is_some_and(Gpu::is_software);
    let usual = if software { Pattern::OwnRun } else { Pattern::Coalesced };
    let pattern = arguments.pattern.unwrap_or(usual);
    let gpu = gpu.map(|gpu| gpu.with_pattern(pattern.into()));
    let bytes = fill_mib(arguments.mib, gpu.as_ref())? << 20;
    let progress = terminal::progress(Some((generators.len() + others.len()) as u64));
    let bench = gpu.as_ref().map(|gpu| Bench::new(gpu, bytes, arguments.seconds)).transpose()?;
    let (mut host, words) = (Vec::new(), (bytes / 4) as usize);
    host.try_reserve_exact(words)
        .map_err(|_| Error::OutOfMemory("the host cannot hold one fill; lower --mib".into()))?;
    host.resize(words, 0);
    let mut row = |generator: &Generator, distribution: &AnyDistribution| {
        progress.set_message(format!("{generator}, {distribution}"));
        measure(arguments, (generator, distribution), bench.as_ref(), &mut host)
            .inspect(|_| progress.inc(1))
    };
    let generators =
        generators.iter().map(|each| row(each, &distribution)).collect::<Result<_>>()?;
    let distributions = others.iter().map(|name| {
        let distribution: AnyDistribution = name.parse()?;
        Ok(DistributionRow {
            distribution: distribution.to_string(),
            draws_per_value: draws_per_value(&distribution)?,
            rates: row(&Lxm32.into(), &distribution)?,
        })
    });
    let report = Report {
        generators,
        distributions: distributions.collect::<Result<_>>()?,
        adapter: gpu.as_ref().map(Gpu::to_string),
        software,
        pattern: gpu.is_some().then_some(pattern),
        clock: bench.as_ref().map_or(HOST, |bench| bench.store_only_clock),
        distribution: distribution.to_string(),
        store_only_gb_per_s: bench.map(|bench| bench.store_only / 1e9),
    };
    drop(progress);
    if software {
        note("note: the adapter is a software driver, so these are not a GPU's figures");
    }
    if arguments.json { terminal::say_json(&report) } else { print(&report, bytes) }
}
