//! The streams' states on the device.

use std::sync::Arc;

use wgpu::BufferUsages as Usage;

use super::launch::Launch;
use super::ledger::Ledger;
use super::pipelines::{Pipeline, READ_WRITE, Slot, UNIFORM};
use super::readback::{Readback, Waiting};
use super::{Gpu, StorePattern};
use crate::error::{Result, try_zeros};
use crate::generators::Stepper;
use crate::generators::identity::Identity;
use crate::wgsl::kernel::{self, JOB_BINDING, LEDGER_BINDING};
use crate::wgsl::state::{HEADER_QUADS, StateLayout, TILE, state_binding};

pub(super) struct States {
    pub layout: StateLayout,
    /// Each holds `layout.part_streams` streams, and the last what is left.
    pub parts: Vec<Arc<wgpu::Buffer>>,
    pub streams: u64,
}

impl States {
    /// How states of `words` words lie on this device.
    pub fn layout(gpu: &Gpu, words: usize) -> Result<StateLayout> {
        // A software driver runs eight invocations at a time, and then reads its tables in order.
        let tile = if gpu.pattern == StorePattern::OwnRun { 8 } else { TILE };
        StateLayout::new(words, gpu.binding_bytes(), tile, HEADER_QUADS)
    }

    /// Makes the buffers of `streams` streams. `fill` is given each of them, with the offset of its
    /// first stream and the number of its streams.
    fn build(
        gpu: &Gpu,
        layout: StateLayout,
        streams: u64,
        mut fill: impl FnMut(&wgpu::Buffer, u64, u64) -> Result<()>,
    ) -> Result<Self> {
        let mut parts = Vec::new();
        for offset in (0..streams).step_by(layout.part_streams) {
            let count = (layout.part_streams as u64).min(streams - offset);
            let bytes = 4 * layout.buffer_words(count as usize) as u64;
            let usage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
            let buffer = gpu.guarded(|| Ok(gpu.buffer("manystreams states", bytes, usage)))?;
            fill(&buffer, offset, count)?;
            parts.push(Arc::new(buffer));
        }
        Ok(Self { layout, parts, streams })
    }

    /// Uploads the states that `make` gives for an offset and a number of streams.
    pub fn upload(
        gpu: &Gpu,
        layout: StateLayout,
        streams: u64,
        make: impl Fn(u64, u64) -> Result<Vec<u32>>,
    ) -> Result<Self> {
        Self::build(gpu, layout, streams, |buffer, offset, count| {
            let mut packed = try_zeros((buffer.size() / 4).into(), "the streams' states")?;
            layout.pack(&make(offset, count)?, &mut packed);
            gpu.queue.write_buffer(buffer, 0, bytemuck::cast_slice(&packed));
            // One submission for each part frees its upload buffer before the next is made.
            gpu.submit(|_| ())
        })
    }

    /// Uploads consecutive states.
    pub fn holding(gpu: &Gpu, layout: StateLayout, states: &[u32]) -> Result<Self> {
        let words = layout.state_words();
        Self::upload(gpu, layout, (states.len() / words) as u64, |offset, count| {
            Ok(states[offset as usize * words..][..count as usize * words].to_vec())
        })
    }

    /// The states, one after another.
    pub async fn download(
        &self,
        gpu: &Gpu,
        readback: &mut Readback,
        waiting: Waiting,
    ) -> Result<Vec<u32>> {
        let words = self.layout.state_words();
        let mut states =
            try_zeros(u128::from(self.streams) * words as u128, "the streams' states")?;
        let shares = states.chunks_mut(self.layout.part_streams.saturating_mul(words));
        for (part, states) in self.parts.iter().zip(shares) {
            self.layout.unpack(&readback.read_buffer(gpu, part, waiting).await?, states);
        }
        Ok(states)
    }

    /// All the buffers, for a kernel that may draw from any stream.
    pub fn slots(&self) -> Vec<Slot> {
        let parts = self.parts.iter().enumerate();
        parts.map(|(part, buffer)| Slot::whole(state_binding(part), READ_WRITE, buffer)).collect()
    }
}

/// The kernel that seeds states on the device, for a generator that has `ms_gen_open`.
pub(super) struct Seeder {
    pub pipeline: Pipeline,
    tables: Option<Slot>,
}

impl Seeder {
    pub fn new(gpu: &Gpu, layout: StateLayout, stepper: &dyn Stepper) -> Result<Self> {
        let target = gpu.target(layout);
        let shader = kernel::seeding(&target, stepper, gpu.workgroup);
        let tables = gpu.tables(&target, &shader.tables)?;
        let mut bindings = vec![
            (state_binding(0), READ_WRITE),
            (JOB_BINDING, UNIFORM),
            (LEDGER_BINDING, READ_WRITE),
        ];
        bindings.extend(tables.iter().map(Slot::form));
        Ok(Self { pipeline: gpu.pipeline(&shader.text, &bindings)?, tables })
    }

    /// The states of `streams` streams, from the one with identity `first` on.
    pub fn seed(
        &self,
        gpu: &Gpu,
        layout: StateLayout,
        first: Identity,
        streams: u64,
        ledger: &Ledger,
    ) -> Result<States> {
        States::build(gpu, layout.evened(streams), streams, |buffer, offset, count| {
            let dispatch = |start: u64| {
                let streams = gpu.max_invocations().min(count - start) as u32;
                let identity = first.later(offset + start);
                let job = [identity.words(), [start as u32, streams, 0, 0]];
                let job = gpu.buffer_with("manystreams seeds", job.as_flattened(), Usage::UNIFORM);
                let mut slots = vec![
                    Slot::whole(state_binding(0), READ_WRITE, buffer),
                    Slot::whole(JOB_BINDING, UNIFORM, &job),
                    ledger.slot(LEDGER_BINDING),
                ];
                slots.extend(self.tables.clone());
                gpu.dispatch(&self.pipeline, &slots, streams.div_ceil(gpu.workgroup))
            };
            let starts = (0..count).step_by(gpu.max_invocations() as usize);
            gpu.run(&starts.map(dispatch).collect::<Vec<_>>(), ledger, &mut Launch::default())
        })
    }
}
