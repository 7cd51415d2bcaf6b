//! Fills a buffer with 16-bit values, two to a word.
//!
//! The fill kernels write whole words. In stream order with an even count, each word holds two
//! values of one stream, so those kernels make [`Pairs`]. Otherwise streams share words: a block of
//! values then goes to a scratch buffer, one in each word, and `pack.wgsl` moves them to their places.

use super::launch::{Dispatch, Launch};
use super::ledger::Ledger;
use super::pipelines::{Pipeline, READ_WRITE, Slot, UNIFORM};
use super::plan::Area;
use super::proof::Scratch;
use super::read::Block;
use super::readback::Readback;
use super::{Destination, Gpu, GpuStreams};
use crate::distributions::{Pairs, Sampler};
use crate::error::{Error, Result};
use crate::streams::{Amount, Order, Request};
use crate::wgsl::kernel::{self, JOB_BINDING, LEDGER_BINDING, OUTPUT_BINDING};
use crate::wgsl::state::StateLayout;

const UNPACKED_BINDING: u32 = 0;

/// The kernel of `pack.wgsl`.
pub(super) struct Packer {
    pub pipeline: Pipeline,
}

impl Packer {
    pub fn new(gpu: &Gpu, layout: StateLayout) -> Result<Self> {
        let shader = kernel::packing(&gpu.target(layout), gpu.workgroup);
        let bindings = [
            (UNPACKED_BINDING, READ_WRITE),
            (OUTPUT_BINDING, READ_WRITE),
            (JOB_BINDING, UNIFORM),
            (LEDGER_BINDING, READ_WRITE),
        ];
        Ok(Self { pipeline: gpu.pipeline(&shader.text, &bindings)? })
    }

    /// The dispatches that move the first `values` words of `unpacked` to `out`. They go in runs of
    /// `run` values, which start `step` apart from `start` on. Those count halves of words, and
    /// `step` is more than `run` unless there is only one run.
    pub fn dispatches(
        &self,
        gpu: &Gpu,
        ledger: &Ledger,
        (unpacked, values): (&wgpu::Buffer, u64),
        (out, [start, run, step]): (&wgpu::Buffer, [u64; 3]),
    ) -> Vec<Dispatch> {
        let alignment = u64::from(gpu.limits.min_storage_buffer_offset_alignment).max(4) / 2;
        // The halves that a binding is sure to reach, from any place on.
        let reach = gpu.binding_bytes().min(2 << 30) / 2 - alignment - 2;
        let longest = reach.min(2 * gpu.max_invocations() - 2);
        // Runs that are too long for one dispatch go one at a time, in parts.
        let together = (gpu.max_invocations() / (run / 2 + 1)).min(reach / step).max(1);
        let mut dispatches = Vec::new();
        for row in (0..values / run).step_by(together as usize) {
            for done in (0..run).step_by(longest as usize) {
                let (rows, length) = (together.min(values / run - row), longest.min(run - done));
                let place = start + row * step + done;
                let bound = place - place % alignment;
                let end = (place + (rows - 1) * step + length).next_multiple_of(2);
                let per_run = length / 2 + 1;
                // `MsPacking`. A step that overflows is only ever multiplied by zero.
                let job =
                    [row * run + done, place - bound, length, step, per_run, rows * per_run, 0, 0];
                let job = job.map(|number| number as u32);
                let job = gpu.buffer_with("manystreams job", &job, wgpu::BufferUsages::UNIFORM);
                let slots = [
                    Slot::whole(UNPACKED_BINDING, READ_WRITE, unpacked).range(0, 4 * values),
                    Slot::whole(OUTPUT_BINDING, READ_WRITE, out)
                        .range(2 * bound, 2 * (end - bound)),
                    Slot::whole(JOB_BINDING, UNIFORM, &job),
                    ledger.slot(LEDGER_BINDING),
                ];
                let workgroups = (rows * per_run).div_ceil(gpu.workgroup.into());
                dispatches.push(gpu.dispatch(&self.pipeline, &slots, workgroups as u32));
            }
        }
        dispatches
    }
}

impl GpuStreams {
    /// Carries out a request for 16-bit values that is not empty.
    pub(super) fn fill_packed(
        &mut self,
        out: &Destination<'_>,
        sampler: &dyn Sampler,
        request: &Request,
        run: impl FnOnce(&Gpu, &[Dispatch], &Ledger, &mut Launch) -> Result<()>,
    ) -> Result<()> {
        let in_pairs = request.order == Order::Stream && request.count.is_multiple_of(2);
        if in_pairs && !request.output.is_quasi_random() {
            let pairs = Pairs(sampler.shared());
            let request = self.request(&pairs, Amount::Bytes(2 * request.words()))?;
            return self.fill_words(out, &pairs, &request, run);
        }
        let (gpu, size) = (self.gpu.clone(), out.buffer.size());
        if out.bytes.end.next_multiple_of(4) > size {
            return Err(Error::Buffer(format!(
                "a GPU writes whole words of 4 bytes, so the last 16-bit value cannot go in a buffer \
                 of {size} bytes; make it 2 bytes longer, and fill the same range of it"
            )));
        }
        let capacity = Readback::capacity(&gpu).min(gpu.binding_bytes()) / 4;
        if request.group > capacity {
            return Err(Error::Limit(
                "one point is larger than the device's largest binding".into(),
            ));
        }
        let blocks: Vec<Block> = Block::cut(*request, capacity).collect();
        let mut trials =
            self.trials(sampler, request, blocks.iter().map(|block| block.area.clone()))?;
        let (layout, packer) = (self.states.layout, Packer::new(&gpu, self.states.layout)?);
        if gpu.is_unproven(&packer.pipeline)? {
            let scratch = Scratch::like(&self.streams)?;
            trials.push(gpu.guarded(|| packer.trial(&gpu, layout, sampler, scratch))?);
        }
        gpu.prove(trials)?;

        let scratch = self.scratch_of(4 * capacity.min(request.words()))?;
        let whole = Area::packed(request, 0..request.streams, request.count, out.bytes.start / 2);
        let mut dispatches = Vec::new();
        for block in &blocks {
            let prepared = self.prepare(sampler, request, block.area.clone(), &scratch)?;
            let (from, to) = ((&scratch, block.words()), (out.buffer, block.runs(&whole)));
            dispatches.extend_from_slice(&prepared.dispatches);
            dispatches.extend(gpu.guarded(|| Ok(packer.dispatches(&gpu, &self.fills, from, to)))?);
        }
        self.launch = Launch::default();
        run(&gpu, &dispatches, &self.fills, &mut self.launch)?;
        self.advance(&sampler.shared(), request);
        Ok(())
    }
}
