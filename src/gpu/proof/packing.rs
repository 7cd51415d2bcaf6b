//! The trial of the kernel that packs 16-bit values.

use wgpu::BufferUsages as Usage;

use super::fills::ledger;
use super::scratch::Expected;
use super::{Scratch, Trial};
use crate::distributions::{Pairs, Sampler};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::gpu::launch::Launch;
use crate::gpu::packed::Packer;
use crate::gpu::states::States;
use crate::wgsl::state::StateLayout;

/// The runs are odd in length and two halves apart, so every other one starts in the middle of a
/// word. Together they take more than one workgroup of the usual size.
const RUNS: usize = 4;
const RUN: usize = 37;
const STEP: usize = RUN + 2;

impl Packer {
    /// Submits its trial. The output starts as packed values of `sampler` with gaps, and the kernel
    /// fills the gaps.
    pub fn trial(
        &self,
        gpu: &Gpu,
        layout: StateLayout,
        sampler: &dyn Sampler,
        mut scratch: Scratch,
    ) -> Result<Trial> {
        let pairs = Pairs(sampler.shared());
        let mut expected = Expected::new(&scratch.generator, vec![pairs.to_string()]);
        for at in 0..RUNS * STEP / 2 {
            expected.draw(&mut scratch, (0, &pairs, 1), at..at + 1);
        }
        let (mut start, mut values) = (expected.words.clone(), Vec::new());
        for place in (0..RUNS * STEP).filter(|place| place % STEP < RUN) {
            let shift = place % 2 * 16;
            values.push(start[place / 2] >> shift & 0xFFFF);
            start[place / 2] ^= 0xFFFF << shift;
        }
        let unpacked = gpu.buffer_with("manystreams trial", &values, Usage::STORAGE);
        let out = gpu.buffer_with("manystreams trial", &start, Usage::STORAGE | Usage::COPY_SRC);
        let (ledger, runs) = (ledger(gpu, &scratch)?, [0, RUN as u64, STEP as u64]);
        let dispatches =
            self.dispatches(gpu, &ledger, (&unpacked, values.len() as u64), (&out, runs));
        gpu.run(&dispatches, &ledger, &mut Launch::default())?;
        let (verdict, states) =
            (self.pipeline.verdict.clone(), States::holding(gpu, layout, &scratch.state)?);
        Ok(Trial { verdict, expected, states, out: Some(out), ledger: Some(ledger) })
    }
}
