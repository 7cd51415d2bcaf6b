//! The trials of the engine's own kernels: those that fill, and the one that seeds.

use std::sync::{Arc, Weak};

use wgpu::BufferUsages as Usage;

use super::scratch::{Expected, SEED};
use super::{LOOPS, STATE_WORDS, Scratch, Trial};
use crate::error::Result;
use crate::generators::identity::Identity;
use crate::gpu::Gpu;
use crate::gpu::fill::Filler;
use crate::gpu::launch::Launch;
use crate::gpu::ledger::Ledger;
use crate::gpu::plan::{Area, Job, Planner, SEGMENT_BASE};
use crate::gpu::readback::Readback;
use crate::gpu::states::{Seeder, States};
use crate::streams::Order;
use crate::wgsl::kernel::{FillKernel, Stores};
use crate::wgsl::state::StateLayout;

/// The words that a row makes, at least: three of `staged.wgsl`'s tiles.
const ROW_WORDS: u64 = 96;

/// The streams of a job that is cut into segments.
const SEGMENTED_STREAMS: u64 = 2;

pub(super) fn ledger(gpu: &Gpu, scratch: &Scratch) -> Result<Arc<Ledger>> {
    let worker = format!("the trial of a kernel of {}", scratch.generator);
    Ledger::private(gpu, worker, Weak::new()).map(Arc::new)
}

/// A job for `kernel`, from stream `first` on, that takes as many of its paths as limits allow.
///
/// The `aligned` job has a whole workgroup and part of another, all on their fast paths. The other
/// has a few streams that stand in the middle of a block. Each goes round any lag table.
fn job(
    planner: &Planner,
    kernel: FillKernel,
    (scratch, width): (&Scratch, u64),
    first: u64,
    aligned: bool,
) -> Job {
    let (unit, abreast) = (kernel.stores.unit(width), kernel.stores.abreast());
    let (together, paired) = (kernel.stores.together(), matches!(kernel.stores, Stores::Pairs(_)));
    let teams = if let Stores::Teams(teams) = kernel.stores { Some(teams) } else { None };
    let window = planner.window() / 2 / width;
    let longest = (planner.longest_run(teams) / abreast).min(window / together);
    let (in_workgroup, least) = match teams {
        // After five rounds, the shortest lag of a table on the chip reaches what the team wrote.
        Some(teams) => (teams.count.into(), 5 * teams.round_values()),
        None if paired => (abreast * u64::from(kernel.workgroup), ROW_WORDS / width),
        None => (u64::from(kernel.workgroup.min(96)), ROW_WORDS / width),
    };
    let wanted =
        if aligned { in_workgroup + in_workgroup.min(8) } else { in_workgroup.clamp(3, 8) };
    let mut rows =
        wanted.min(planner.workgroups * in_workgroup).min(LOOPS / (unit * planner.loops));
    if !kernel.segmented {
        let fitting = STATE_WORDS / scratch.stepper.state_words() as u64;
        // Only a full workgroup of `transposed.wgsl` takes its fast path.
        let least = if kernel.stores == Stores::Transposed { in_workgroup } else { 0 };
        rows = rows.min(fitting.max(least)).min(planner.part_streams / 2);
    }
    rows = rows.max(1);

    // After its whole tiles, a row has a few values for the kernel's slower loops.
    // The two streams of a pair cover the same part of their table.
    let share = scratch.turn().div_ceil(if paired { rows.div_ceil(2) } else { rows });
    let tiles = least.max(share);
    let tiles = tiles.next_multiple_of(if tiles < 32 { unit } else { 32 });
    let count = tiles + (if aligned { 4u64 } else { 5 }).next_multiple_of(unit);
    let affordable = (LOOPS / (rows * planner.loops)).max(share);
    let count = (count.min(longest).min(affordable.next_multiple_of(32)) / unit).max(1) * unit;
    let rows = (rows.min(window / count) / together).max(1) * together;

    let (streams, segments) = if kernel.segmented {
        let streams = SEGMENTED_STREAMS.min(rows / 2).min(planner.part_streams / 2).max(1);
        // The aligned job's segments reach the second digit of their numbers, if limits allow.
        let most = (window / count).min(planner.invocations()).min(LOOPS / (count * planner.loops));
        let segments = if aligned { SEGMENT_BASE + 3 } else { 3 };
        (streams, segments.min(most / streams).max(2))
    } else {
        (rows, 1)
    };
    Job { streams: first..first + streams, first_value: 0, count, segments, stores: kernel.stores }
}

/// Where a job writes, from word `base` on.
fn area(job: &Job, kernel: FillKernel, width: u64, base: u64) -> Area {
    let (count, group) = (job.count * job.segments, u64::from(kernel.group));
    let streams = job.streams.end - job.streams.start;
    let (order, together) = (kernel.stores.order(), group.min(count) * width);
    let (stream_stride, group_stride) = match order {
        Order::Stream => (count * width, width),
        Order::Interleaved => (together, streams * together),
    };
    let streams = job.streams.clone();
    Area { streams, count, order, base, stream_stride, group, group_stride, width }
}

impl Filler {
    /// Submits the trial of one of its kernels.
    pub fn trial(&mut self, gpu: &Gpu, kernel: FillKernel, mut scratch: Scratch) -> Result<Trial> {
        let (width, sampler) = (self.shape.words() as u64, self.sampler.clone());
        let binding = self.planner.binding.min(Readback::capacity(gpu) / 4);
        let planner = Planner { binding, ..self.planner };
        let mut expected = Expected::new(&scratch.generator, vec![sampler.to_string()]);
        let (mut starts, mut jobs) = (Vec::new(), Vec::new());
        let (mut first, mut end): (u64, u64) = (0, 0);
        for aligned in [true, false] {
            let job = job(&planner, kernel, (&scratch, width), first, aligned);
            let area = area(&job, kernel, width, end.next_multiple_of(8));
            for stream in job.streams.clone() {
                scratch.align(if aligned { 0 } else { u128::from(1 + stream % 3) });
                if aligned && matches!(kernel.stores, Stores::Pairs(_)) && stream % 2 == 1 {
                    scratch.turn_to(starts[starts.len() - scratch.state.len()]);
                }
                starts.extend_from_slice(&scratch.state);
                for k in 0..area.count {
                    let (at, width) = (area.address(stream, k) as usize, width as usize);
                    expected.draw(&mut scratch, (0, &*sampler, width), at..at + width);
                }
                expected.end(&scratch);
            }
            (first, end) = (job.streams.end, area.span(job.streams.clone(), 0..area.count).end);
            jobs.push((job, area));
        }
        let states = States::holding(gpu, self.target.layout, &starts)?;
        let out = gpu.buffer("manystreams trial", 4 * end, Usage::STORAGE | Usage::COPY_SRC);
        let ledger = ledger(gpu, &scratch)?;
        let mut dispatches = Vec::new();
        for (job, area) in &jobs {
            dispatches.extend(self.dispatches(
                gpu,
                kernel,
                (&states, &ledger),
                job,
                (area, &out),
            )?);
        }
        gpu.run(&dispatches, &ledger, &mut Launch::default())?;
        let verdict = self.compiled(gpu, kernel)?.pipeline.verdict.clone();
        Ok(Trial { verdict, expected, states, out: Some(out), ledger: Some(ledger) })
    }
}

impl Seeder {
    /// Submits its trial: it seeds streams whose numbers carry into their high half.
    pub fn trial(&self, gpu: &Gpu, layout: StateLayout, mut scratch: Scratch) -> Result<Trial> {
        let words = scratch.state.len() as u64;
        let count = (u64::from(gpu.workgroup) + 8).min(STATE_WORDS / words / 4).max(2);
        let first = Identity { seed: SEED, stream: (1 << 32) - 1 };
        let mut expected = Expected::new(&scratch.generator, Vec::new());
        for stream in (first.stream..).take(count as usize) {
            scratch.stream = stream;
            scratch.state.fill(0);
            scratch.generator.0.open(Identity { stream, ..first }, &mut scratch.state);
            expected.end(&scratch);
        }
        let ledger = ledger(gpu, &scratch)?;
        let states = self.seed(gpu, layout, first, count, &ledger)?;
        let verdict = self.pipeline.verdict.clone();
        Ok(Trial { verdict, expected, states, out: None, ledger: Some(ledger) })
    }
}
