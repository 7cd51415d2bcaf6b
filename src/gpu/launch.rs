//! Records and submits dispatches, in submissions that stay under a driver's watchdog.
//!
//! A watchdog times a whole submission, and the strictest allow two seconds. So a long fill is cut
//! into several submissions, by the loop iterations that its dispatches are expected to take.

use super::Gpu;
use super::ledger::Ledger;
use super::pipelines::{Pipeline, Slot};
use crate::error::Result;

/// The most loop iterations, one after another, in a submission. An iteration that waits for
/// memory takes up to a microsecond, which makes this half a second.
const SERIAL_BUDGET: u64 = 1 << 19;

/// The most loop iterations, of all invocations together, in a submission or a dispatch. A small
/// integrated GPU takes about half a second for them.
pub(super) const WORK_BUDGET: u64 = 1 << 31;

/// What a dispatch does.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Load {
    pub invocations: u64,
    /// The loop iterations that one invocation is expected to take.
    pub iterations: u64,
    /// The values that all of them write.
    pub values: u64,
}

/// One dispatch, ready to record.
#[derive(Debug, Clone)]
pub(super) struct Dispatch {
    pipeline: wgpu::ComputePipeline,
    bind_group: wgpu::BindGroup,
    workgroups: u32,
    load: Load,
}

impl Dispatch {
    pub fn with_load(self, load: Load) -> Self {
        Self { load, ..self }
    }
}

/// How a fill or a read was launched on the device. It never changes a value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Launch {
    dispatches: u64,
    submissions: u64,
    values: u128,
    /// The sum, over all values, of the invocations in the dispatch that wrote each.
    weighted: u128,
}

impl Launch {
    /// The invocations in one dispatch: their mean, weighted by the values that each writes.
    pub fn invocations(&self) -> u64 {
        self.weighted.checked_div(self.values).unwrap_or(0) as u64
    }

    /// The dispatches that made values or moved streams on.
    pub fn dispatches(&self) -> u64 {
        self.dispatches
    }

    /// The submissions that held them. It is 0 if they were recorded into your encoder.
    pub fn submissions(&self) -> u64 {
        self.submissions
    }
}

/// Records dispatches as one pass, and counts them in `launch`.
pub(super) fn record(
    encoder: &mut wgpu::CommandEncoder,
    dispatches: &[Dispatch],
    launch: &mut Launch,
) {
    let descriptor =
        wgpu::ComputePassDescriptor { label: Some("manystreams"), timestamp_writes: None };
    let mut pass = encoder.begin_compute_pass(&descriptor);
    for Dispatch { pipeline, bind_group, workgroups, load } in dispatches {
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, bind_group, &[]);
        pass.dispatch_workgroups(*workgroups, 1, 1);
        launch.dispatches += 1;
        launch.values += u128::from(load.values);
        launch.weighted += u128::from(load.values) * u128::from(load.invocations);
    }
}

/// The workgroups of all these dispatches, modulo 2^32 as a ledger counts them.
fn workgroups(dispatches: &[Dispatch]) -> u32 {
    dispatches.iter().fold(0, |sum, dispatch| sum.wrapping_add(dispatch.workgroups))
}

/// How many dispatches, from the first on, fit in one submission. It is at least one.
fn fitting(dispatches: &[Dispatch]) -> usize {
    let (mut serial, mut work) = (0, 0);
    let fits = |dispatch: &&Dispatch| {
        serial += dispatch.load.iterations;
        work += dispatch.load.iterations * dispatch.load.invocations;
        serial <= SERIAL_BUDGET && work <= WORK_BUDGET
    };
    dispatches.iter().take_while(fits).count().max(1)
}

impl Gpu {
    pub(super) fn dispatch(
        &self,
        pipeline: &Pipeline,
        slots: &[Slot],
        workgroups: u32,
    ) -> Dispatch {
        Dispatch {
            pipeline: pipeline.pipeline.clone(),
            bind_group: self.bind_group(&pipeline.layout, slots),
            workgroups,
            load: Load::default(),
        }
    }

    /// Submits dispatches whose workgroups attest to `ledger`, and counts them in `launch`.
    pub(super) fn run(
        &self,
        dispatches: &[Dispatch],
        ledger: &Ledger,
        launch: &mut Launch,
    ) -> Result<()> {
        let mut rest = dispatches;
        while !rest.is_empty() {
            let (now, later) = rest.split_at(fitting(rest));
            if let Err(error) = self.submit(|encoder| record(encoder, now, launch)) {
                // If the streams have moved part of the way, the next audit must fail.
                if rest.len() < dispatches.len() {
                    ledger.submitted(workgroups(rest));
                }
                return Err(error);
            }
            ledger.submitted(workgroups(now));
            launch.submissions += 1;
            rest = later;
        }
        Ok(())
    }

    /// Records such dispatches into a user's encoder, which cannot be cut into submissions.
    pub(super) fn record_for_user(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        dispatches: &[Dispatch],
        ledger: &Ledger,
        launch: &mut Launch,
    ) {
        if fitting(dispatches) < dispatches.len() && !self.is_software() {
            log::warn!(
                "a recorded fill is too long for one submission, so the driver's watchdog may kill \
                 it; use `fill`, which splits it, or record smaller fills and submit each"
            );
        }
        ledger.announce(self, encoder, workgroups(dispatches));
        record(encoder, dispatches, launch);
    }
}
