//! Turns the jobs of a fill into dispatches.

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigUint;

use super::Gpu;
use super::pipelines::{Dispatch, Pipeline, READ_WRITE, Slot, UNIFORM};
use super::plan::{Area, Job, Planner};
use super::states::States;
use crate::distributions::Sampler;
use crate::error::Result;
use crate::generators::Stepper;
use crate::streams::Request;
use crate::wgsl::kernel::{Batching, JOB_BINDING, Kernel, OUTPUT_BINDING, Stores};
use crate::wgsl::state::state_binding;

/// `MsJob` of `shaders/kernels/job.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Parameters {
    first: u32,
    streams: u32,
    rows: u32,
    count: u32,
    base: u32,
    stream_stride: u32,
    group_stride: u32,
    phase: u32,
    segment: u32,
    save: u32,
    padding: [u32; 2],
    plans: [[u32; 16]; 16],
}

/// The kernels of one generator and distribution.
pub(super) struct Filler {
    pub sampler: Arc<dyn Sampler>,
    algorithm: Arc<dyn Stepper>,
    planner: Planner,
    batching: Batching,
    kernels: HashMap<Kernel, (Pipeline, Option<Slot>)>,
}

impl Filler {
    pub fn new(
        gpu: &Gpu,
        states: &States,
        algorithm: Arc<dyn Stepper>,
        sampler: Arc<dyn Sampler>,
        request: &Request,
    ) -> Result<Self> {
        let (shape, output) = (request.shape, request.output);
        let (draws, width) = (u64::from(shape.most_draws(output)), shape.words() as u64);
        let joining = if output.draws_per_u32() > 1 { 2 } else { 0 };
        let each_draw = u64::from(algorithm.shader_loops()) + joining;
        // llvmpipe runs a round of every loop in a branch that is not taken, as it does for each
        // later word of a value. A distribution has few loops, and draws in few places.
        let idle = (width - 1) * (u64::from(shape.loops).min(16) + 4 * each_draw.min(16));
        let alignment = u64::from(gpu.limits.min_storage_buffer_offset_alignment);
        let batching = Batching::of(&states.target(gpu), &*algorithm, &*sampler, shape);
        let planner = Planner {
            pattern: gpu.pattern,
            window: gpu.binding_bytes().saturating_sub(alignment.max(32)) / 4,
            invocations: gpu.max_invocations(),
            part_streams: states.layout.part_streams as u64,
            // The kernels' own loops take at most three iterations for each word.
            loops: u64::from(shape.loops) + draws * each_draw + idle + 3 * width,
            jumps: request.fixed_draws().is_some() && algorithm.shader().defines("ms_gen_jump"),
            short_single_words: width == 1 && batching == Batching::Unrolled,
        };
        planner.check(width, || {
            format!("{} from {}", crate::spec::excerpt(&sampler.to_string()), algorithm.name())
        })?;
        Ok(Self { sampler, algorithm, planner, batching, kernels: HashMap::new() })
    }

    /// The dispatches that fill an area of `out`, and move its streams on.
    pub fn dispatches(
        &mut self,
        gpu: &Gpu,
        states: &States,
        request: &Request,
        area: &Area,
        out: &wgpu::Buffer,
    ) -> Result<Vec<Dispatch>> {
        let alignment = u64::from(gpu.limits.min_storage_buffer_offset_alignment).max(32) / 4;
        let mut dispatches = Vec::new();
        for job in self.planner.jobs(area) {
            let span = area.span(
                job.streams.clone(),
                job.first_value..job.first_value + job.count * job.segments,
            );
            let start = span.start - span.start % alignment;
            let window = Slot::whole(OUTPUT_BINDING, READ_WRITE, out)
                .range(4 * start, 4 * (span.end - start));
            let part = &states.parts[(job.streams.start / self.planner.part_streams) as usize];
            let streams = job.streams.end - job.streams.start;
            let (streams_each, workgroup) = match job.stores {
                // A wide workgroup writes longer runs, if there are still two of them.
                Stores::Columns if streams >= 4096 => (8, gpu.widest_workgroup()),
                Stores::Columns => (8, gpu.workgroup),
                _ => (1, gpu.workgroup),
            };
            let kernel = Kernel {
                stores: job.stores,
                batching: self.batching,
                segmented: job.segments > 1,
                group: area.group as u32,
                workgroup,
            };
            let parameters = self.parameters(request, area, &job, span.start - start)?;
            // Segments all start from the saved state, so a second dispatch moves that on.
            let advance = Parameters {
                rows: parameters.streams,
                segment: job.segments as u32,
                count: 0,
                save: 1,
                ..parameters
            };
            for parameters in
                [Some(parameters), kernel.segmented.then_some(advance)].iter().flatten()
            {
                let words = bytemuck::cast_slice(std::slice::from_ref(parameters));
                let uniform =
                    gpu.buffer_with("manystreams job", words, wgpu::BufferUsages::UNIFORM);
                let mut slots = vec![
                    Slot::whole(state_binding(0), READ_WRITE, part),
                    window.clone(),
                    Slot::whole(JOB_BINDING, UNIFORM, &uniform),
                ];
                if !self.kernels.contains_key(&kernel) {
                    let target = states.target(gpu);
                    let shader =
                        kernel.link(&target, &*self.algorithm, &*self.sampler, request.shape);
                    let tables = gpu.tables(&target, &shader.tables)?;
                    let pipeline =
                        gpu.pipeline(&shader.text, &[&slots, tables.as_slice()].concat())?;
                    self.kernels.insert(kernel, (pipeline, tables));
                }
                let (pipeline, tables) = &self.kernels[&kernel];
                slots.extend(tables.clone());
                dispatches.push(gpu.dispatch(
                    pipeline,
                    &slots,
                    (parameters.rows / streams_each).div_ceil(workgroup),
                ));
            }
        }
        Ok(dispatches)
    }

    /// `start` is where the job's first value stands in its binding.
    fn parameters(
        &self,
        request: &Request,
        area: &Area,
        job: &Job,
        start: u64,
    ) -> Result<Parameters> {
        let (streams, phase) = (job.streams.end - job.streams.start, job.first_value % area.group);
        let mut plans = [[0; 16]; 16];
        if job.segments > 1 {
            let draws = BigUint::from(job.count) * request.fixed_draws().unwrap_or(0);
            for digit in 0..=job.segments.ilog2() {
                let plan = self.algorithm.plan_jump(&(&draws << digit))?;
                plans[digit as usize][..plan.len()].copy_from_slice(&plan);
            }
        }
        // Addresses wrap modulo 2^32, and a stride that overflows is only ever multiplied by zero.
        Ok(Parameters {
            first: (job.streams.start % self.planner.part_streams) as u32,
            streams: streams as u32,
            rows: (streams * job.segments) as u32,
            count: job.count as u32,
            base: start.wrapping_sub(phase * area.width) as u32,
            stream_stride: area.stream_stride as u32,
            group_stride: area.group_stride as u32,
            phase: phase as u32,
            segment: 0,
            save: u32::from(job.segments == 1),
            padding: [0; 2],
            plans,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::Parameters as P;

    #[test]
    fn the_parameters_lie_as_the_shader_reads_them() {
        let text = include_str!("../../shaders/kernels/job.wgsl");
        let module = naga::front::wgsl::parse_str(&text[..text.find("@group").unwrap()]).unwrap();
        let (_, job) =
            module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some("MsJob")).unwrap();
        let naga::TypeInner::Struct { members, span } = &job.inner else { panic!() };
        let theirs: Vec<_> =
            members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect();
        macro_rules! offsets {
            ($($field:ident)*) => { [$((stringify!($field), offset_of!(P, $field))),*] };
        }
        let ours = offsets!(first streams rows count base stream_stride group_stride phase segment save plans);
        assert_eq!(theirs, ours);
        assert_eq!(*span as usize, size_of::<P>());
    }
}
