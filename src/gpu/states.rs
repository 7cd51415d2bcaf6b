//! The streams' states on the device.

use super::pipelines::{READ_WRITE, Slot, UNIFORM, record};
use super::{Gpu, StorePattern};
use crate::error::Result;
use crate::generators::Stepper;
use crate::generators::identity::Identity;
use crate::streams::{Opener, Streams};
use crate::wgsl::Target;
use crate::wgsl::kernel::{self, JOB_BINDING};
use crate::wgsl::state::{StateLayout, TILE, state_binding};

pub(super) struct States {
    pub layout: StateLayout,
    /// Each holds `layout.part_streams` streams, and the last what is left.
    pub parts: Vec<wgpu::Buffer>,
    pub streams: u64,
}

impl States {
    pub fn open(gpu: &Gpu, streams: &Streams, opener: &Opener<'_>) -> Result<Self> {
        use wgpu::BufferUsages as Usage;
        let algorithm = &*opener.algorithm;
        // A software driver runs eight invocations at a time, and then reads its tables in order.
        let tile = if gpu.pattern == StorePattern::OwnRun { 8 } else { TILE };
        let layout = StateLayout::new(algorithm.state_words(), gpu.binding_bytes(), tile)?;
        let mut states = Self { layout, parts: Vec::new(), streams: streams.len() };
        let on_device = (streams.origin())
            .filter(|origin| origin.ordinals.is_empty() && streams.position() == Some(0))
            .filter(|_| algorithm.shader().defines("ms_gen_open"));
        for offset in (0..streams.len()).step_by(layout.part_streams) {
            let count = states.streams_in(states.parts.len());
            let words = layout.buffer_words(count as usize);
            let usage = Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST;
            let buffer =
                gpu.guarded(|| Ok(gpu.buffer("manystreams states", 4 * words as u64, usage)))?;
            let mut encoder = gpu.encoder();
            if let Some(origin) = &on_device {
                let first = Identity { seed: origin.seed, stream: origin.first + offset };
                states.seed(gpu, algorithm, &buffer, first, count, &mut encoder)?;
            } else {
                let mut packed = crate::error::try_zeros(words as u128, "the streams' states")?;
                layout.pack(&opener.states(offset, count)?, &mut packed);
                gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(&packed));
            }
            // One submission for each part frees its upload buffer before the next is made.
            gpu.submit_encoder(encoder)?;
            states.parts.push(buffer);
        }
        Ok(states)
    }

    fn seed(
        &self,
        gpu: &Gpu,
        algorithm: &dyn Stepper,
        buffer: &wgpu::Buffer,
        first: Identity,
        count: u64,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Result<()> {
        let target = self.target(gpu);
        let shader = kernel::seeding(&target, algorithm, gpu.workgroup);
        let tables = gpu.tables(&target, &shader.tables)?;
        for start in (0..count).step_by(gpu.max_invocations() as usize) {
            let streams = gpu.max_invocations().min(count - start);
            let identity = Identity { stream: first.stream + start, ..first }.words();
            let job = [identity, [start as u32, streams as u32, 0, 0]];
            let job = gpu.buffer_with(
                "manystreams seeds",
                job.as_flattened(),
                wgpu::BufferUsages::UNIFORM,
            );
            let mut slots = vec![
                Slot::whole(state_binding(0), READ_WRITE, buffer),
                Slot::whole(JOB_BINDING, UNIFORM, &job),
            ];
            slots.extend(tables.clone());
            record(
                encoder,
                &[gpu.dispatch(
                    &gpu.pipeline(&shader.text, &slots)?,
                    &slots,
                    (streams as u32).div_ceil(gpu.workgroup),
                )],
            );
        }
        Ok(())
    }

    pub fn streams_in(&self, part: usize) -> u64 {
        let each = self.layout.part_streams as u64;
        each.min(self.streams - part as u64 * each)
    }

    /// For a kernel that binds one part in group 0.
    pub fn target(&self, gpu: &Gpu) -> Target {
        gpu.target(self.layout)
    }
}
