//! A development tool: what Mesa's compiler for AMD GPUs makes of the fill kernels.
//!
//! ```sh
//! cargo run --example roofline [-- GEN…]      # default: the recommended generators and lag tables
//! ```
//!
//! It needs `mesa-vulkan-drivers` and no GPU: RADV's null device compiles for RDNA2 and runs
//! nothing. The exit status is 1 if a kernel spills, passes its instruction budget, or falls short
//! of the memory limit where it should reach it. `ROOFLINE_ASSEMBLY=FOLDER` keeps each kernel
//! and its assembly.
//!
//! A method that rejects is charged for the attempts of the unluckiest invocation in a wave, since
//! the others wait for it, and for both sides of every branch in each attempt.

mod assembly;
mod card;
#[path = "../../src/bin/manystreams/bench/draws.rs"]
mod draws;
mod radv;

use std::error::Error;
use std::process::{Command, ExitCode};
use std::sync::{Arc, Mutex};

use manystreams::generators::Verdict;
use manystreams::{Generator, Gpu, Order, StorePattern, Streams, wgpu};

use assembly::{Form, Program};
use card::{Estimate, Work};

/// The estimate is for a fill of 1 GiB, which is eight times the card's cache.
const FILL_WORDS: f64 = (1u64 << 28) as f64;

/// The fill is planned at this size, which fits one binding of a software driver as 1 GiB fits one
/// of the card's. Both then have the same invocations.
const PLANNED_BYTES: u64 = 128 << 20;

/// The lag tables that should reach the memory limit, besides the recommended generators.
const TABLES: [&str; 6] = ["alfg", "r1279", "sprng-lfg", "r250", "mt19937", "mt19937-64"];

/// The most bytes that those may move for each byte that they write.
const MOST_TRAFFIC: f64 = 1.25;

/// Distributions that make one value at a time, each with the draws in one of its attempts.
const SAMPLED: [(&str, f64); 4] = [
    ("int:high=1000", 1.0),
    ("gamma:shape=2.5", 2.0),
    ("poisson:mean=10", 2.0),
    ("poisson:mean=10000", 4.0),
];

/// A method that rejects cannot be cut into segments, so it needs this many streams to have the
/// invocations that others get from any number.
const MANY_STREAMS: u64 = 1 << 17;

/// One row of the table.
#[derive(Clone, Copy)]
struct Case<'a> {
    generator: &'a Generator,
    output: &'static str,
    order: Order,
    streams: u64,
    int64: bool,
}

impl Case<'_> {
    /// The instructions that a value may take.
    fn budget(&self) -> Option<f64> {
        let base = match (&*self.generator.family(), self.int64) {
            ("lxm32", _) => 20.0,
            ("philox4x32", true) => 30.0,
            ("philox4x32", false) => 55.0,
            _ => return None,
        };
        match self.output {
            "u32" => Some(base),
            "normal" => Some(base + 60.0),
            _ => None,
        }
    }

    fn should_reach_the_limit(&self) -> bool {
        let recommended = self.generator.info().verdict == Verdict::Recommended;
        let named = TABLES.contains(&&*self.generator.family()) && self.order == Order::Stream;
        // The card has 64-bit integers, except in a browser or under FXC.
        self.int64
            && match self.output {
                "f32" => recommended || named,
                output => output == "normal" && self.generator.family() == "lxm32",
            }
    }

    /// The mean attempts of one value. It is 1 for a method that never rejects.
    fn attempts(&self) -> Result<f64, Box<dyn Error>> {
        let Some((_, each)) = SAMPLED.iter().find(|(name, _)| *name == self.output) else {
            return Ok(1.0);
        };
        let draws = draws::draws_per_value(&self.output.parse()?)?;
        Ok(draws.ok_or("too many draws to count")? / each)
    }

    /// The text of the kernel that a real GPU would get, and the invocations that it would have.
    fn kernel(&self, gpu: &Gpu) -> Result<(String, f64), Box<dyn Error>> {
        let captured = Arc::new(Mutex::new(String::new()));
        let capture = captured.clone();
        let gpu = if self.int64 { gpu.clone() } else { gpu.clone().without_int64() };
        let gpu = gpu.without_proofs().with_pattern(StorePattern::Coalesced);
        let gpu = gpu.with_shader_edit(move |text| {
            text.clone_into(&mut capture.lock().unwrap());
            // Only the text is wanted, so the software driver gets nothing to compile.
            let bindings = text.lines().filter(|line| line.contains("@binding"));
            let kinds: String = bindings.filter_map(|line| line.split(':').next()).collect();
            format!("@compute @workgroup_size(1) fn ms_main() {{}} // {kinds}")
        });
        let mut streams = Streams::new(self.generator, 1).count(self.streams).on(&gpu)?;
        let buffer = gpu.create_buffer(PLANNED_BYTES, wgpu::BufferUsages::STORAGE)?;
        let distribution: manystreams::AnyDistribution = self.output.parse()?;
        streams.set_order(self.order).fill(&buffer, &distribution)?;
        let text = captured.lock().unwrap().clone();
        Ok((text, streams.last_launch().invocations() as f64))
    }

    /// Prints its row, and returns whether it is as it should be.
    fn report(&self, gpu: &Gpu) -> Result<bool, Box<dyn Error>> {
        let (text, invocations) = self.kernel(gpu)?;
        let compiled =
            radv::compile(Command::new(std::env::current_exe()?).arg("--compile"), &text)?;
        let (name, order) = (self.generator.family(), format!("{:?}", self.order).to_lowercase());
        if let Ok(folder) = std::env::var("ROOFLINE_ASSEMBLY") {
            let path = format!("{folder}/{name}-{}-{order}-{}", self.output, self.int64);
            std::fs::write(format!("{path}.s"), &compiled.assembly)?;
            std::fs::write(format!("{path}.wgsl"), &text)?;
        }
        let constant = |name: &str| -> Option<f64> {
            text.split_once(&format!("const {name} = "))?.1.split_once('u')?.0.parse().ok()
        };
        let each_stream = invocations / self.streams as f64;
        let (form, before) = match constant("MS_TEAM_VALUE_STEPS") {
            Some(steps) => {
                let slots = constant("MS_TEAM_SLOTS").ok_or("no table")?;
                (Form::Teams { steps }, [(slots / each_stream).ceil(), 1.0])
            }
            // A jump for each digit of a segment's number. Its loop takes a trip for each term of its
            // polynomial, of which mrg32k3a's has three, and no other here more than 64.
            None => (
                if self.order == Order::Stream {
                    Form::Staged { singly: !text.contains("fn ms_fast_sixteen") }
                } else {
                    Form::Direct
                },
                [(each_stream.log2() / 6.0).ceil(), if name == "mrg32k3a" { 3.0 } else { 64.0 }],
            ),
        };
        let attempts = card::attempts_of_a_wave(self.attempts()?);
        let (word, setup) = (Program::parse(&compiled.assembly).costs(form, before, attempts))
            .ok_or_else(|| format!("the loops of {name}'s {} are not understood", self.output))?;
        // A distribution's table stays in the cache. Every state is read and written once, and a
        // lag table that is not on the chip is counted at each access.
        let states = 2.0 * (self.generator.state_bytes() as u64 * self.streams) as f64 / FILL_WORDS;
        let bytes = states + if matches!(self.output, "f32" | "u32") { word.bytes } else { 4.0 };
        let work = Work { word, setup, words: FILL_WORDS / invocations, bytes };
        let workgroup = constant("MS_WORKGROUP").ok_or("no workgroup size")?;
        let estimate = Estimate::new(&compiled, &work, invocations, workgroup);

        let over = self.budget().is_some_and(|most| word.instructions > most);
        let short = self.should_reach_the_limit()
            && (estimate.bound() != "memory" || bytes > 4.0 * MOST_TRAFFIC);
        println!(
            "| `{name}` | {} | {order} | {} | {} | {invocations} | {attempts:.2} | {:.1}{} | {:.1} | {} | {} | {:.1} | {:.2} | {:.0} | {:.0} | {:.0} | {}{} |",
            self.output,
            self.streams,
            if self.int64 { "yes" } else { "no" },
            word.instructions,
            if over { " (over budget)" } else { "" },
            setup.instructions / work.words,
            compiled.registers,
            compiled.chip_bytes,
            estimate.waves,
            bytes / 4.0,
            estimate.compute / 1e9,
            estimate.occupancy / 1e9,
            estimate.memory / 1e9,
            estimate.bound(),
            if short { " (short of the limit)" } else { "" },
        );
        if compiled.spills > 0 {
            eprintln!("{name}'s {} spills {} registers or bytes", self.output, compiled.spills);
        }
        Ok(!over && !short && compiled.spills == 0)
    }
}

/// The rows of one generator: `f32` in both orders, and the command's default, `u32`.
fn cases(generator: &Generator) -> Vec<Case<'_>> {
    let plain = Case { generator, output: "f32", order: Order::Stream, streams: 4096, int64: true };
    let interleaved = Case { order: Order::Interleaved, ..plain };
    let mut cases = vec![plain, interleaved, Case { output: "u32", ..plain }];
    match &*generator.family() {
        "lxm32" => cases.extend([
            Case { streams: 1, ..plain },
            Case { output: "u32", ..interleaved },
            Case { output: "normal", ..plain },
            Case { output: "normal", ..interleaved },
            Case { output: "normal", int64: false, ..plain },
        ]),
        "philox4x32" => cases.extend([
            Case { int64: false, ..plain },
            Case { output: "u32", int64: false, ..plain },
            Case { output: "u32", ..interleaved },
            Case { output: "normal", ..plain },
            Case { output: "normal", int64: false, ..plain },
        ]),
        "mlfg" | "mrg32k3a" => cases.push(Case { int64: false, ..plain }),
        _ => {}
    }
    if generator.family() == "lxm32" {
        for (output, _) in SAMPLED {
            cases.extend([4096, MANY_STREAMS].map(|streams| Case { output, streams, ..plain }));
        }
    }
    cases
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    if std::env::args().nth(1).as_deref() == Some("--compile") {
        return radv::serve().map(|()| ExitCode::SUCCESS);
    }
    let mut generators =
        std::env::args().skip(1).map(|name| name.parse()).collect::<Result<Vec<Generator>, _>>()?;
    if generators.is_empty() {
        generators = Generator::catalogue();
        generators.retain(|each| {
            each.info().verdict == Verdict::Recommended || TABLES.contains(&&*each.family())
        });
    }
    let gpu = Gpu::new()?;
    println!("Compiled for RDNA2 by RADV. GB/s are roofline ESTIMATES for a Radeon RX 6800.\n");
    println!(
        "| Generator | Output | Order | Streams | int64 | Invocations | Attempts | Instructions | Set-up | VGPRs | Chip bytes | Waves | Traffic | Compute GB/s | Occupancy GB/s | Memory GB/s | Bound by |"
    );
    println!("|---|---|---|--:|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|---|");
    let mut sound = true;
    for case in generators.iter().flat_map(cases) {
        sound &= case.report(&gpu).inspect_err(|error| eprintln!("{error}")).unwrap_or(false);
    }
    Ok(if sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
