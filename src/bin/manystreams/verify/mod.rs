//! `manystreams verify`.

mod arrays;

use std::collections::BTreeSet;

use clap::Args;
use manystreams::generators::Philox4x32;
use manystreams::verify::{Mismatch, Verifier};
use manystreams::wgsl::Imports;
use manystreams::{AnyDistribution, Device, Generator, Gpu, Order, Result, Streams};

use crate::failure::{Failure, Outcome};
use crate::terminal::say;

const OUTPUTS: [&str; 5] = ["raw", "u32", "u64", "f32", "f64"];

/// The most state that a check opens.
const STATE_BYTES: u64 = 1 << 30;

#[derive(Args)]
pub struct Arguments {
    /// The generators to check [default: all, every distribution, and arrays]
    #[arg(value_name = "GEN")]
    generators: Vec<Generator>,
    /// Check only arrays, parameters for each element, and permutations
    #[arg(long, conflicts_with_all = ["generators", "full"])]
    arrays: bool,
    /// Check every output type in every kernel, with up to 100,000 streams; slow on large tables
    #[arg(long)]
    full: bool,
    /// Corrupt one store in the kernels, to see the check fail
    #[arg(long)]
    corrupt: bool,
}

/// Inverts what a kernel stores at index 40 of its output.
fn corrupt(text: &str) -> String {
    let wrong = "ms_out[index] = value; if index == 40u { ms_out[index] = ~value; }";
    text.replace("ms_out[index] = value;", wrong)
}

/// What is checked of one generator or one distribution. It stops at the first mismatch.
struct Check {
    verifier: Verifier,
    mismatch: Option<Mismatch>,
}

impl Check {
    fn then(&mut self, step: impl FnOnce(&mut Verifier) -> Result<Option<Mismatch>>) -> Result<()> {
        if self.mismatch.is_none() {
            self.mismatch = step(&mut self.verifier)?;
        }
        Ok(())
    }

    /// Compares up to `streams` streams for up to `count` values, as far as the generator allows.
    fn compare(
        &mut self,
        generator: &Generator,
        distribution: &AnyDistribution,
        (streams, count, order): (u64, u64, Order),
    ) -> Result<()> {
        let most = (STATE_BYTES / generator.state_bytes() as u64).min(streams);
        let streams = generator.max_streams().min(most.into()) as u64;
        let streams = Streams::new(generator, 1).count(streams);
        let mut count = count.div_ceil(generator.dimensions().unwrap_or(1) as u64);
        while count > 1 && streams.check_fill(count, distribution).is_err() {
            count /= 2;
        }
        // The first read leaves every stream in the middle of a block.
        let tail = count.min(7);
        self.then(|verifier| {
            verifier.agreement(&streams, distribution, order, &[count - tail, tail])
        })
    }

    fn generator(&mut self, generator: &Generator, full: bool) -> Result<()> {
        // More than twice round any lag table, and odd.
        let wraps = (generator.state_bytes() as u64 * 9 / 16).max(200) | 1;
        let streams = Streams::new(generator, 1);
        for (turn, output) in OUTPUTS.into_iter().enumerate() {
            let distribution = output.parse()?;
            if full {
                let sizes =
                    [(1, 300_000), (63, wraps), (2048, wraps), (4096, wraps), (100_000, wraps)];
                for (size, (streams, count)) in sizes.into_iter().enumerate() {
                    let order = [Order::Stream, Order::Interleaved][(turn + size) % 2];
                    self.compare(generator, &distribution, (streams, count, order))?;
                }
            } else {
                self.compare(generator, &distribution, (63, wraps, Order::Interleaved))?;
            }
            if output == "f32" {
                // Many short streams, and then one long one, which is cut into segments if it jumps.
                self.compare(generator, &distribution, (4096, 263, Order::Stream))?;
                self.compare(generator, &distribution, (1, 100_001, Order::Stream))?;
            }
            if full || output == "f32" {
                self.then(|verifier| verifier.fill_kernels(&streams, &distribution))?;
            }
        }
        self.then(|verifier| verifier.kernel_functions(&streams, 1))?;
        self.then(|verifier| verifier.known_answers(generator))
    }

    fn distribution(&mut self, distribution: &AnyDistribution, full: bool) -> Result<()> {
        let streams = Streams::new(Philox4x32, 1);
        let size = (if full { 4096 } else { 63 }, 1001, Order::Stream);
        self.compare(streams.generator(), distribution, size)?;
        self.then(|verifier| verifier.fill_kernels(&streams, distribution))?;
        let imports = Imports::used_by(1, "ms_value").with("value", distribution);
        self.then(|verifier| verifier.kernel_functions(&streams, imports))
    }
}

/// What a generator was checked against, besides this crate's own CPU code.
fn outside_answers(verifier: &Verifier) -> String {
    let (all, modelled) = (verifier.answers(), verifier.modelled_answers());
    let known = format!("{all} known answer{}", if all == 1 { "" } else { "s" });
    match modelled {
        _ if all == 0 => "no outside answer".into(),
        0 => known,
        _ if modelled == all => format!("{known}, only from a generic model given our parameters"),
        _ => format!("{known}, {modelled} of them from a generic model"),
    }
}

/// Prints the line of a check, from what it compared or from its fault. Says whether it passed.
fn announce(name: &str, outcome: std::result::Result<String, String>) -> Outcome<bool> {
    match &outcome {
        Ok(compared) => say(format_args!("  ok    {name}: {compared}")),
        Err(fault) => say(format_args!("  FAIL  {fault}")),
    }?;
    Ok(outcome.is_ok())
}

/// Runs a check, and prints one line for it. Returns its verifier if it passed.
fn report(
    name: &str,
    gpu: Gpu,
    steps: impl FnOnce(&mut Check) -> Result<()>,
    remark: impl FnOnce(&Verifier) -> String,
) -> Outcome<Option<Verifier>> {
    let mut check = Check { verifier: Verifier::new(&Device::Gpu(gpu)), mismatch: None };
    let fault = match steps(&mut check) {
        Ok(()) => check.mismatch.map(|mismatch| mismatch.to_string()),
        Err(error) => Some(format!("{name}: {error}")),
    };
    let verifier = check.verifier;
    let compared = || Ok(format!("{} values{}", verifier.values(), remark(&verifier)));
    Ok(announce(name, fault.map_or_else(compared, Err))?.then_some(verifier))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (all, full) = (arguments.generators.is_empty() && !arguments.arrays, arguments.full);
    let generators = if all { Generator::catalogue() } else { arguments.generators.clone() };
    let distributions = if all { AnyDistribution::variants() } else { Vec::new() };
    let adapters = Gpu::adapters();
    if adapters.is_empty() {
        Gpu::new()?;
    }
    let (mut passed, mut unanswered) = (Vec::new(), BTreeSet::new());
    for adapter in adapters {
        let opened = Gpu::from_adapter(&adapter)?;
        say(&opened)?;
        // Each check has a cache of pipelines of its own, since some drivers keep tens of
        // megabytes for each pipeline.
        let fresh = || {
            let gpu = Gpu::from_device(opened.device().clone(), opened.queue().clone());
            if arguments.corrupt { gpu.with_shader_edit(corrupt) } else { gpu }
        };
        for generator in &generators {
            let steps = |check: &mut Check| check.generator(generator, full);
            let remark = |verifier: &Verifier| format!(", {}", outside_answers(verifier));
            let outcome = report(&generator.to_string(), fresh(), steps, remark)?;
            passed.push(outcome.is_some());
            if outcome.is_some_and(|verifier| verifier.answers() == 0) {
                unanswered.insert(generator.family());
            }
        }
        for distribution in &distributions {
            let steps = |check: &mut Check| check.distribution(distribution, full);
            passed.push(
                report(&distribution.to_string(), fresh(), steps, |_| String::new())?.is_some(),
            );
        }
        if all || arguments.arrays {
            passed.extend(arrays::check(fresh)?);
        }
    }
    if !unanswered.is_empty() {
        let names = Vec::from_iter(unanswered).join(", ");
        say(format_args!("no outside answer, so checked against our own CPU code alone: {names}"))?;
    }
    match passed.iter().filter(|&&passed| !passed).count() {
        0 => say(format_args!("all {} checks passed", passed.len())),
        failed => Err(Failure::Work(format!("{failed} of {} checks failed", passed.len()))),
    }
}
