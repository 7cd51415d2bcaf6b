//! The statistical battery, on our streams or on words that Python supplies.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};

use manystreams::Device;
use manystreams::quality::{Battery, Report, Source, Statistic};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::devices::{Choice, pass_on_warnings};
use crate::errors::Outcome;
use crate::streams::Streams;
use crate::threads::run_cancellable;

/// The size, the chosen tests, the offsets, and the bits to judge.
type Settings = (u64, Option<Vec<String>>, Option<Vec<usize>>, Option<u32>);

/// The fields of the Python class `Statistic`, in its order.
type Row = (String, String, String, u64, f64, f64, f64, String);

/// The fields of the Python class `Report`, in its order.
type Findings = (String, u32, u64, String, Vec<String>, Vec<Row>);

fn row(each: &Statistic) -> Row {
    let (test, view, name) = (each.test().into(), each.view().to_string(), each.name().into());
    let grade = each.grade().to_string().to_lowercase();
    (test, view, name, each.words(), each.value(), each.p_value(), each.corrected_p_value(), grade)
}

fn findings(report: &Report) -> Findings {
    let (grade, notes) = (report.grade().to_string().to_lowercase(), report.notes().to_vec());
    let rows = report.statistics().iter().map(row).collect();
    (report.source().into(), report.bits(), report.words(), grade, notes, rows)
}

fn test(mut source: Source<'_>, settings: Settings, cancelled: &AtomicBool) -> Outcome<Findings> {
    let (size, only, offsets, bits) = settings;
    let battery = only.into_iter().fold(Battery::new().size(size), Battery::only);
    let battery = offsets.into_iter().fold(battery, Battery::offsets);
    if let Some(bits) = bits {
        source = source.bits(bits)?;
    }
    let report = battery.run_with_progress(source, |_, _| {
        if cancelled.load(Ordering::Relaxed) {
            // The callback cannot return an error, so it unwinds. Unlike a panic, this is silent.
            std::panic::resume_unwind(Box::new("cancelled"));
        }
    })?;
    Ok(findings(&report))
}

#[pyfunction]
pub fn test_streams(
    py: Python<'_>,
    streams: &Streams,
    device: &str,
    settings: Settings,
) -> Outcome<Findings> {
    // The tests take far longer than the CPU takes to make their words, so `auto` is the CPU.
    let device = Choice::named(device)?.device(py, 0, || Ok(Device::Cpu))?;
    let findings = run_cancellable(py, |cancelled| {
        test(Source::streams(&streams.0, &device)?, settings, cancelled)
    })?;
    pass_on_warnings(py)?;
    Ok(findings)
}

/// A Python function that returns as many bytes as it is asked for, or fewer at the end.
struct Reader<'a> {
    read: &'a Py<PyAny>,
    /// The exception that it raised, to raise again when the battery has stopped.
    raised: &'a mut Option<PyErr>,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let copied = Python::attach(|py| {
            let bytes = self.read.bind(py).call1((buffer.len(),))?.cast_into::<PyBytes>()?;
            Ok(bytes.as_bytes().read(buffer)?)
        });
        copied.map_err(|error: PyErr| {
            *self.raised = Some(error);
            io::Error::other("Python raised an exception")
        })
    }
}

/// Tests little-endian words, of which word k of stream s is at `k * streams + s`.
#[pyfunction]
pub fn test_reader(
    py: Python<'_>,
    read: Py<PyAny>,
    streams: u64,
    settings: Settings,
) -> Outcome<Findings> {
    let mut raised = None;
    let outcome = run_cancellable(py, |cancelled| {
        let reader = Reader { read: &read, raised: &mut raised };
        test(Source::reader(reader, streams)?, settings, cancelled)
    });
    raised.map_or(outcome, |error| Err(error.into()))
}
