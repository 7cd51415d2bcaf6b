//! The trials of the kernels that fill with no state.

use std::sync::{Arc, Weak};

use wgpu::BufferUsages as Usage;

use super::Trial;
use super::scratch::Expected;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::gpu::launch::Launch;
use crate::gpu::ledger::Ledger;
use crate::gpu::plan::Job;
use crate::gpu::readback::Readback;
use crate::gpu::stateless::{Cut, Kernels, Work};
use crate::gpu::states::States;
use crate::wgsl::kernel::Stores;

/// The words in a long row, if limits allow: several of `staged.wgsl`'s tiles.
const ROW_WORDS: u64 = 64;

impl Kernels {
    /// Submits the trial of the kernel that stores in this way, if it needs one.
    ///
    /// It has two jobs, each of a whole workgroup and part of another. The first has long rows. The
    /// second has the shortest that the kernel takes, which start anywhere in a block or a chunk.
    pub fn trial(&mut self, gpu: &Gpu, work: &dyn Work, stores: Stores) -> Result<Option<Trial>> {
        let (width, unit) = (self.width(), stores.unit(self.width()));
        let window = self.planner.window().min(Readback::capacity(gpu) / 4) / 2 / width;
        let long = (ROW_WORDS / width).next_power_of_two().min(1 << window.max(1).ilog2());
        let (mut cuts, mut len) = (Vec::new(), 0);
        for count in [long.min(self.longest_row()).max(unit), unit] {
            let most = (window / count).clamp(1, self.planner.invocations());
            let rows = (u64::from(gpu.workgroup) + 8).min(most);
            let job = Job { streams: 0..rows, first_value: 0, count, segments: 1, stores };
            cuts.push(Cut { first: len, area: self.area(rows, count, len * width), job });
            len += rows * count;
        }
        let pipeline = self.compiled(gpu, work, self.kernel(gpu, &cuts[0].job))?.pipeline.clone();
        if !gpu.is_unproven(&pipeline)? {
            return Ok(None);
        }
        let trial = work.rehearse(len, &mut |scratch, words| {
            let worker = format!("the trial of a kernel of {}", self.profile.name);
            let ledger = Arc::new(Ledger::private(gpu, worker, Weak::new())?);
            let out =
                gpu.buffer("manystreams trial", 4 * len * width, Usage::STORAGE | Usage::COPY_SRC);
            let dispatches =
                cuts.iter().map(|cut| self.dispatch(gpu, scratch, cut, (&ledger, &out)));
            gpu.run(&dispatches.collect::<Result<Vec<_>>>()?, &ledger, &mut Launch::default())?;
            let (generator, name) = (&self.profile.generator, self.profile.name.clone());
            Ok(Trial {
                verdict: pipeline.verdict.clone(),
                expected: Expected::of_values(generator, name, words, width as usize),
                states: States::holding(gpu, States::layout(gpu, 4)?, &[])?,
                out: Some(out),
                ledger: Some(ledger),
            })
        });
        trial.map(Some)
    }
}
