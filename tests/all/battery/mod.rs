//! The statistical battery.

mod calibration;
#[cfg(feature = "cli")]
mod command;
mod faults;
mod sources;
mod spectral;

use manystreams::distributions::U32;
use manystreams::generators::Philox4x32;
use manystreams::quality::{Battery, Grade, Report, Source};
use manystreams::{Device, Streams};

fn small() -> Battery {
    Battery::new().size(Battery::MIN_SIZE)
}

fn run(battery: &Battery, streams: &Streams) -> Report {
    battery.run(Source::streams(streams, &Device::Cpu).unwrap()).unwrap()
}

fn sound_words(count: u64) -> Vec<u32> {
    Streams::new(Philox4x32, 7).on_cpu().unwrap().read(count, U32).unwrap()
}

fn reader(words: &[u32], streams: u64) -> Source<'_> {
    Source::reader(bytemuck::cast_slice::<u32, u8>(words), streams).unwrap()
}

/// Each test and view that failed, as `test view`.
fn failures(report: &Report) -> Vec<String> {
    let failed = report.statistics().iter().filter(|each| each.grade() == Grade::Fail);
    let mut names = Vec::from_iter(failed.map(|each| format!("{} {}", each.test(), each.view())));
    names.dedup();
    names
}
