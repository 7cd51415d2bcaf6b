//! `manystreams ising`.

use clap::{Args, ValueEnum};
use manystreams::quality::Source;
use manystreams::quality::physical::{Algorithm, Estimate, Ising, IsingReport};
use manystreams::{Device, Streams, parse_integer};
use serde::Serialize;

use crate::arguments::{DeviceChoice, Selection};
use crate::failure::{Failure, Outcome, refuse_if};
use crate::subject::{Subject, standard_input};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  manystreams ising lxm32 mlfg r250 --algorithm wolff --seed 1
  manystreams ising sprng-lcg sprng-lcg:runup=0 --algorithm metropolis --seed 1
  manystreams ising philox4x32 --side 32 --lattices 256 --device gpu --json
  my-generator | manystreams ising - --algorithm wolff

A generator fails if the chance of errors as large as its own is below 1e-4.";

#[derive(Clone, Copy, ValueEnum)]
enum AlgorithmChoice {
    /// Sweeps with a stream for each site: tests across streams
    Metropolis,
    /// Clusters from one stream: tests within it
    Wolff,
}

/// What to simulate.
#[derive(Args)]
#[command(next_help_heading = "Ising model")]
pub struct Model {
    /// How spins are updated [default: metropolis]
    #[arg(long, ignore_case = true)]
    algorithm: Option<AlgorithmChoice>,
    /// The side of the lattice, from 4 to 256 [default: 16]
    #[arg(long, value_name = "L", value_parser = parse_integer::<u32>)]
    side: Option<u32>,
    /// Sweeps or clusters of each lattice [default: 4e6, shared among the lattices]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>)]
    steps: Option<u64>,
    /// Lattices, each with streams of its own, for threads or a GPU to share [default: 1]
    #[arg(long, value_name = "N", value_parser = parse_integer::<u64>, conflicts_with = "streams")]
    lattices: Option<u64>,
}

/// One row of the table.
#[derive(Serialize)]
pub struct Run {
    pub generator: String,
    seed: Option<u128>,
    streams: Option<String>,
    device: String,
    #[serde(flatten)]
    pub report: IsingReport,
}

impl Model {
    pub fn is_given(&self) -> bool {
        self.algorithm.is_some() || self.side.is_some() || self.steps.or(self.lattices).is_some()
    }

    fn ising(&self) -> Ising {
        let ising = Ising::new(match self.algorithm {
            Some(AlgorithmChoice::Wolff) => Algorithm::Wolff,
            Some(AlgorithmChoice::Metropolis) | None => Algorithm::Metropolis,
        });
        let ising = self.side.into_iter().fold(ising, Ising::side);
        self.steps.into_iter().fold(ising, Ising::steps)
    }

    /// Checks every run, and then makes them in turn.
    pub fn run(
        &self,
        subjects: &[Subject],
        selection: &Selection,
        device: DeviceChoice,
    ) -> Outcome<Vec<Run>> {
        let (ising, lattices) = (self.ising(), self.lattices.unwrap_or(1));
        let piped = subjects.iter().filter(|&subject| *subject == Subject::StandardInput).count();
        refuse_if(lattices == 0, "a run needs at least one lattice")?;
        refuse_if(piped > 1, "standard input can be read only once")?;
        refuse_if(
            piped == 1 && (lattices > 1 || device == DeviceChoice::Gpu),
            "standard input runs one lattice, on the CPU",
        )?;
        let mut words = (piped == 1)
            .then(|| standard_input(selection, subjects.len() == 1, false))
            .transpose()?;
        let each = ising.streams_per_lattice().max(1);
        let choose = |subject: &Subject| -> Outcome<Option<Streams>> {
            let Subject::Generator(generator) = subject else { return Ok(None) };
            let streams = selection.streams(generator, each.saturating_mul(lattices))?;
            ising.check(&streams)?;
            Ok(Some(streams))
        };
        let sets: Vec<_> = subjects.iter().map(choose).collect::<Outcome<_>>()?;

        let mut runs = Vec::new();
        for (subject, streams) in subjects.iter().zip(&sets) {
            let (source, mut place) = match (streams, words.take_if(|_| streams.is_none())) {
                (Some(streams), _) => {
                    let device = device.open(|| ising.device_for(streams))?;
                    terminal::warn(&streams.warnings()?);
                    terminal::note(format_args!("{streams}; on {device}"));
                    (Source::streams(streams, &device)?, device)
                }
                (None, Some(words)) => (Source::reader(words, 1)?, Device::Cpu),
                (None, None) => continue,
            };
            let bar = terminal::progress(Some(1)).with_message(subject.name());
            let report = ising.run_with_progress(source, |done, total| {
                bar.set_length(total);
                bar.set_position(done);
            })?;
            if let Some(streams) = streams.as_ref().filter(|_| report.fell_back) {
                place = Device::Cpu;
                bar.suspend(|| terminal::note(format_args!("{streams}; on {place}")));
            }
            runs.push(Run {
                generator: subject.name(),
                seed: streams.as_ref().and_then(Streams::seed128),
                streams: streams.as_ref().map(Streams::to_string),
                device: place.to_string(),
                report,
            });
        }
        Ok(runs)
    }
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Names from `manystreams list`, or - for little-endian 32-bit words on standard input
    #[arg(value_name = "GEN", required = true)]
    generators: Vec<Subject>,
    /// Where the lattices run
    #[arg(long, default_value = "auto", ignore_case = true)]
    device: DeviceChoice,
    /// Write JSON in place of the table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: Model,
    #[command(flatten)]
    selection: Selection,
}

/// The model and the length of a run, in words.
pub fn describe(report: &IsingReport) -> String {
    let IsingReport { algorithm, side, lattices, steps, .. } = report;
    let unit = if *algorithm == Algorithm::Wolff { "clusters" } else { "sweeps" };
    let several =
        if *lattices > 1 { format!(" on each of {lattices} lattices") } else { "".into() };
    format!("{algorithm}, {side}×{side}, {steps} {unit}{several}")
}

fn print_table(runs: &[Run]) -> Outcome {
    let Some(first) = runs.first().map(|run| &run.report) else { return Ok(()) };
    terminal::say(describe(first))?;
    let value = |estimate: Estimate| format!("{:.6} ± {:.6}", estimate.value, estimate.sigma);
    let off = |estimate: Estimate| format!("{:+.1}σ", estimate.deviation);
    let rows = runs.iter().map(|Run { generator, report, .. }| {
        let p = report.p_value;
        [
            generator.clone(),
            value(report.energy),
            off(report.energy),
            value(report.specific_heat),
            off(report.specific_heat),
            if p < 0.001 { format!("{p:.0e}") } else { format!("{p:.3}") },
            format!("{:.1e}", report.totals.draws as f64),
            if report.passed { "pass" } else { "FAIL" }.into(),
        ]
    });
    let mut exact = [const { String::new() }; 8];
    exact[0] = "exact".into();
    exact[1] = format!("{:.6}", first.energy.exact);
    exact[3] = format!("{:.6}", first.specific_heat.exact);
    terminal::table(
        ["generator", "energy", "off by", "specific heat", "off by", "p", "draws", "verdict"],
        [exact].into_iter().chain(rows),
    )
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { generators, device, json, model, selection } = arguments;
    let runs = model.run(generators, selection, *device)?;
    let printed = if *json { terminal::say_json(&runs) } else { print_table(&runs) };
    let failed = runs.iter().filter(|run| !run.report.passed);
    let failed: Vec<&str> = failed.map(|run| run.generator.as_str()).collect();
    if failed.is_empty() {
        return printed;
    }
    Err(Failure::Work(format!("the exact solution disagrees with {}", failed.join(" and "))))
}
