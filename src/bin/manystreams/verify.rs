//! `manystreams verify`.

use clap::Args;
use manystreams::verify::{Mismatch, Verifier};
use manystreams::{AnyDistribution, Device, Generator, Gpu, Order, Result, Streams};

use crate::failure::{Failure, Outcome};
use crate::terminal::say;

const OUTPUTS: [&str; 5] = ["raw", "u32", "u64", "f32", "f64"];

/// The most state that a check opens.
const STATE_BYTES: u64 = 1 << 30;

#[derive(Args)]
pub struct Arguments {
    /// The generators to check [default: all, and every distribution]
    #[arg(value_name = "GEN")]
    generators: Vec<Generator>,
    /// Check every output type in both orders, with up to 100,000 streams; slow on large tables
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

/// Compares up to `streams` streams for up to `count` values, as far as the generator allows.
fn compare(
    verifier: &mut Verifier,
    generator: &Generator,
    distribution: &AnyDistribution,
    (streams, count, order): (u64, u64, Order),
) -> Result<Option<Mismatch>> {
    let most = (STATE_BYTES / generator.state_bytes() as u64).min(streams);
    let streams = Streams::new(generator, 1).count(generator.max_streams().min(most.into()) as u64);
    let mut count = count.div_ceil(generator.dimensions().unwrap_or(1) as u64);
    while count > 1 && streams.check_fill(count, distribution).is_err() {
        count /= 2;
    }
    // The first read leaves every stream in the middle of a block.
    let tail = count.min(7);
    verifier.agreement(&streams, distribution, order, &[count - tail, tail])
}

fn check_generator(
    verifier: &mut Verifier,
    generator: &Generator,
    full: bool,
) -> Result<Option<Mismatch>> {
    // More than twice round any lag table, and odd.
    let wraps = (generator.state_bytes() as u64 * 9 / 16).max(200) | 1;
    let mut cases = Vec::new();
    if full {
        let sizes = [(1, 300_000), (63, wraps), (2048, wraps), (4096, wraps), (100_000, wraps)];
        for (turn, output) in OUTPUTS.into_iter().enumerate() {
            for (size, (streams, count)) in sizes.into_iter().enumerate() {
                let order = [Order::Stream, Order::Interleaved][(turn + size) % 2];
                cases.push((output, (streams, count, order)));
            }
        }
    } else {
        cases.extend(OUTPUTS.map(|output| (output, (63, wraps, Order::Interleaved))));
        cases.push(("f32", (4096, 263, Order::Stream)));
    }
    let mut mismatch = None;
    for (output, size) in cases {
        if mismatch.is_none() {
            mismatch = compare(verifier, generator, &output.parse()?, size)?;
        }
    }
    mismatch.map_or_else(|| verifier.known_answers(generator), |mismatch| Ok(Some(mismatch)))
}

/// Prints one line for a check, and returns whether it passed.
fn report(
    name: &str,
    device: &Device,
    check: impl FnOnce(&mut Verifier) -> Result<Option<Mismatch>>,
) -> Outcome<bool> {
    let mut verifier = Verifier::new(device);
    let fault = match check(&mut verifier) {
        Ok(mismatch) => mismatch.map(|mismatch| mismatch.to_string()),
        Err(error) => Some(format!("{name}: {error}")),
    };
    match (&fault, verifier.values(), verifier.answers()) {
        (Some(fault), ..) => say(format_args!("  FAIL  {fault}")),
        (None, values, 0) => say(format_args!("  ok    {name}: {values} values")),
        (None, values, answers) => {
            say(format_args!("  ok    {name}: {values} values, {answers} known answers"))
        }
    }?;
    Ok(fault.is_none())
}

pub fn run(arguments: &Arguments) -> Outcome {
    let all = arguments.generators.is_empty();
    let generators = if all { Generator::catalogue() } else { arguments.generators.clone() };
    let distributions = if all { AnyDistribution::variants() } else { Vec::new() };
    let (adapters, philox) = (Gpu::adapters(), "philox4x32".parse()?);
    if adapters.is_empty() {
        Gpu::new()?;
    }
    let mut passed = Vec::new();
    for adapter in adapters {
        let gpu = Gpu::from_adapter(&adapter)?;
        let device =
            Device::Gpu(if arguments.corrupt { gpu.with_shader_edit(corrupt) } else { gpu });
        say(&device)?;
        for generator in &generators {
            let check =
                |verifier: &mut Verifier| check_generator(verifier, generator, arguments.full);
            passed.push(report(&generator.to_string(), &device, check)?);
        }
        for distribution in &distributions {
            let size = (if arguments.full { 4096 } else { 63 }, 1001, Order::Stream);
            let check = |verifier: &mut Verifier| compare(verifier, &philox, distribution, size);
            passed.push(report(&distribution.to_string(), &device, check)?);
        }
    }
    match passed.iter().filter(|&&passed| !passed).count() {
        0 => say(format_args!("all {} checks passed", passed.len())),
        failed => Err(Failure::Work(format!("{failed} of {} checks failed", passed.len()))),
    }
}
