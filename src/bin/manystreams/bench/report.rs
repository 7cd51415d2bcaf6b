//! What `manystreams bench` has measured, and how it is printed.

use clap::ValueEnum;
use serde::Serialize;

use super::Pattern;
use crate::failure::Outcome;
use crate::terminal::{self, say};

#[derive(Serialize)]
pub struct Report {
    /// `None` if there is no adapter.
    pub adapter: Option<String>,
    pub software: bool,
    pub pattern: Option<Pattern>,
    /// What timed the store-only kernel. Each generator's fill names its own clock.
    pub clock: &'static str,
    pub distribution: String,
    pub store_only_gb_per_s: Option<f64>,
    pub generators: Vec<Row>,
    /// Empty if a generator or a distribution was named.
    pub distributions: Vec<DistributionRow>,
}

/// The rates count the values that are delivered, and no attempts that were rejected.
#[derive(Serialize)]
pub struct DistributionRow {
    pub distribution: String,
    /// With those of rejected attempts.
    pub draws_per_value: Option<f64>,
    #[serde(flatten)]
    pub rates: Row,
}

#[derive(Serialize)]
pub struct Row {
    pub generator: String,
    pub streams: u64,
    pub bytes: u64,
    pub gpu: Option<OnGpu>,
    /// On all cores, in stream order.
    pub cpu_gb_per_s: f64,
}

impl Row {
    /// A cell of a table, which is a dash if there is no adapter.
    fn on_gpu(&self, cell: fn(&OnGpu) -> String) -> String {
        self.gpu.as_ref().map_or("-".into(), cell)
    }
}

/// In stream order, but for one.
#[derive(Serialize)]
pub struct OnGpu {
    pub gb_per_s: f64,
    pub values_per_s: f64,
    pub share_of_store_only: f64,
    pub interleaved_gb_per_s: f64,
    /// Filling and copying to the host.
    pub readback_gb_per_s: f64,
    /// Opening the streams, with the kernels compiled.
    pub setup_ms: f64,
    /// What timed the fill.
    pub clock: &'static str,
    /// The mean of the fill's dispatches, weighted by the values that each writes.
    pub invocations: u64,
    pub dispatches: u64,
    pub submissions: u64,
}

pub fn print(report: &Report, bytes: u64) -> Outcome {
    say(report.adapter.as_deref().unwrap_or("no adapter; the CPU engine alone"))?;
    say(format_args!(
        "fills of {} MiB of {}, timed by {}",
        bytes >> 20,
        report.distribution,
        report.clock
    ))?;
    for Row { generator, gpu, .. } in &report.generators {
        if let Some(OnGpu { clock, .. }) = gpu.as_ref().filter(|gpu| gpu.clock != report.clock) {
            say(format_args!("the fill of {generator} was timed by {clock}"))?;
        }
    }
    if let Some(pattern) = report.pattern.and_then(|pattern| pattern.to_possible_value()) {
        say(format_args!("the store pattern: {}", pattern.get_name()))?;
    }
    if let Some(rate) = report.store_only_gb_per_s {
        say(format_args!("the best store-only kernel: {rate:.2} GB/s"))?;
    }
    let row = |row: &Row| {
        let gpu = |cell| row.on_gpu(cell);
        [
            row.generator.clone(),
            row.streams.to_string(),
            gpu(|gpu| gpu.invocations.to_string()),
            gpu(|gpu| gpu.dispatches.to_string()),
            gpu(|gpu| gpu.submissions.to_string()),
            gpu(|gpu| format!("{:.2}", gpu.gb_per_s)),
            gpu(|gpu| format!("{:.2e}", gpu.values_per_s)),
            gpu(|gpu| format!("{:.0}%", 100.0 * gpu.share_of_store_only)),
            gpu(|gpu| format!("{:.2}", gpu.interleaved_gb_per_s)),
            gpu(|gpu| format!("{:.2}", gpu.readback_gb_per_s)),
            gpu(|gpu| format!("{:.2}", gpu.setup_ms)),
            format!("{:.2}", row.cpu_gb_per_s),
        ]
    };
    say("")?;
    terminal::table(
        [
            "generator",
            "streams",
            "invocations",
            "dispatches",
            "submissions",
            "GB/s",
            "values/s",
            "of store-only",
            "interleaved GB/s",
            "read back GB/s",
            "set-up ms",
            "CPU engine GB/s",
        ],
        report.generators.iter().map(row),
    )?;
    print_distributions(&report.distributions)
}

fn print_distributions(rows: &[DistributionRow]) -> Outcome {
    let Some(first) = rows.first() else { return Ok(()) };
    say(format_args!(
        "\nfrom {}, counting the values delivered; a method that rejects has one invocation a stream\n",
        first.rates.generator
    ))?;
    let row = |DistributionRow { distribution, draws_per_value, rates }: &DistributionRow| {
        [
            distribution.clone(),
            draws_per_value.map_or("-".into(), |draws| format!("{draws:.2}")),
            rates.on_gpu(|gpu| gpu.invocations.to_string()),
            rates.on_gpu(|gpu| format!("{:.2}", gpu.gb_per_s)),
            rates.on_gpu(|gpu| format!("{:.2e}", gpu.values_per_s)),
            rates.on_gpu(|gpu| format!("{:.2}", gpu.interleaved_gb_per_s)),
            format!("{:.2}", rates.cpu_gb_per_s),
        ]
    };
    terminal::table(
        [
            "distribution",
            "draws a value",
            "invocations",
            "GB/s",
            "values/s",
            "interleaved GB/s",
            "CPU engine GB/s",
        ],
        rows.iter().map(row),
    )
}
