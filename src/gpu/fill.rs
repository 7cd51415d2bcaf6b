//! Turns the jobs of a fill into dispatches.

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigUint;

use super::launch::{Dispatch, Load};
use super::ledger::Ledger;
use super::pipelines::{Pipeline, READ_WRITE, Slot, UNIFORM};
use super::plan::{
    Area, Job, Planner, SEGMENT_BASE, SEGMENT_DIGITS, WIDE_STREAMS, loops_per_value, usual_loops,
};
use super::states::States;
use super::{Gpu, StorePattern};
use crate::distributions::{Sampler, Shape};
use crate::error::Result;
use crate::generators::Stepper;
use crate::linker::Capability;
use crate::streams::Order;
use crate::wgsl::Target;
use crate::wgsl::kernel::{
    Batching, FillKernel, JOB_BINDING, LEDGER_BINDING, OUTPUT_BINDING, PLANS_BINDING, Stores,
};
use crate::wgsl::pairs::Pairs;
use crate::wgsl::state::{StateLayout, state_binding};
use crate::wgsl::teams::Teams;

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
}

/// The words that `segments.wgsl` keeps for each plan.
const PLAN_WORDS: usize = 16;

/// The most bytes in one binding of the output, so that an index in words cannot overflow.
const MAX_OUTPUT_BYTES: u64 = 2 << 30;

/// The jobs that fill an area, each with its kernel.
type Plan = Vec<(FillKernel, Job)>;

/// A fill kernel on the device.
pub(super) struct Compiled {
    pub pipeline: Pipeline,
    tables: Option<Slot>,
}

/// The kernels of one generator and distribution.
pub(super) struct Filler {
    pub sampler: Arc<dyn Sampler>,
    stepper: Arc<dyn Stepper>,
    pub shape: Shape,
    pub target: Target,
    pub planner: Planner,
    batching: Batching,
    /// The loop iterations that one value is expected to take.
    usual_loops: u64,
    kernels: HashMap<FillKernel, Compiled>,
    /// The plans that [`Self::plan_ahead`] made, until they are taken.
    planned: HashMap<Area, Plan>,
}

impl Filler {
    pub fn new(
        gpu: &Gpu,
        layout: StateLayout,
        stepper: Arc<dyn Stepper>,
        sampler: Arc<dyn Sampler>,
        shape: Shape,
    ) -> Result<Self> {
        let (target, width) = (gpu.target(layout), shape.words() as u64);
        let (limits, shader) = (&gpu.limits, stepper.shader());
        let batching = Batching::of(&target, &*stepper, &*sampler, shape);
        let draws = shape.fixed_draws(stepper.output());
        let teams = |order| {
            let table = shader.lag_table().filter(|_| gpu.pattern == StorePattern::Coalesced)?;
            let chip_bytes = limits.max_compute_workgroup_storage_size;
            Teams::new(table, draws?, order, gpu.widest_workgroup(), chip_bytes)
        };
        let wide = |order| {
            let single_words = width == 1 && stepper.dimensions().unwrap_or(1) == 1;
            let table = shader.lag_table().filter(|_| batching != Batching::Single);
            let pairs =
                table.and_then(|table| Pairs::new(&target, table, order)).map(Stores::Pairs);
            match order {
                _ if !target.software || (layout.part_streams as u64) < WIDE_STREAMS => None,
                Order::Stream => pairs,
                _ if single_words && gpu.transposes() => pairs.or(Some(Stores::Transposed)),
                _ => (single_words && batching == Batching::Unrolled).then_some(Stores::Columns),
            }
        };
        let binding = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        let planner = Planner {
            pattern: gpu.pattern,
            binding: binding.min(MAX_OUTPUT_BYTES) / 4,
            // A binding must also start at one of a kernel's widest stores.
            alignment: u64::from(limits.min_storage_buffer_offset_alignment).max(32) / 4,
            workgroups: limits.max_compute_workgroups_per_dimension.into(),
            workgroup: gpu.workgroup.into(),
            teams: [Order::Stream, Order::Interleaved].map(teams),
            part_streams: layout.part_streams as u64,
            loops: loops_per_value(&*stepper, shape),
            jumps: draws.is_some() && shader.offers(Capability::Jump),
            wide: [Order::Stream, Order::Interleaved].map(wide),
        };
        planner.check(width, || {
            format!("{} from {}", crate::spec::excerpt(&sampler.to_string()), stepper.name())
        })?;
        Ok(Self {
            usual_loops: usual_loops(&*stepper, shape),
            sampler,
            stepper,
            shape,
            target,
            planner,
            batching,
            kernels: HashMap::new(),
            planned: HashMap::new(),
        })
    }

    fn kernel(
        &self,
        gpu: &Gpu,
        stores: Stores,
        segmented: bool,
        group: u64,
        many_streams: bool,
    ) -> FillKernel {
        let workgroup = match stores {
            Stores::Teams(teams) => teams.lanes * teams.count,
            // A wide workgroup of `columns.wgsl` writes longer runs.
            Stores::Columns if many_streams => gpu.widest_workgroup(),
            _ => gpu.workgroup,
        };
        FillKernel { stores, batching: self.batching, segmented, group: group as u32, workgroup }
    }

    fn plan(&self, gpu: &Gpu, area: &Area) -> Plan {
        let with_kernel = |job: Job| {
            // With fewer streams there would not be two wide workgroups.
            let many = job.streams.end - job.streams.start >= 4096;
            (self.kernel(gpu, job.stores, job.segments > 1, area.group, many), job)
        };
        self.planner.jobs(area).into_iter().map(with_kernel).collect()
    }

    /// Plans the areas of a fill or a read, and returns the kernels that they need.
    pub fn plan_ahead(&mut self, gpu: &Gpu, areas: impl Iterator<Item = Area>) -> Vec<FillKernel> {
        let (mut planned, mut kernels) = (HashMap::new(), Vec::new());
        for area in areas {
            for (kernel, _) in planned.entry(area).or_insert_with_key(|area| self.plan(gpu, area)) {
                if !kernels.contains(kernel) {
                    kernels.push(*kernel);
                }
            }
        }
        self.planned = planned;
        kernels
    }

    /// The plan for an area. It is made now unless it was made ahead.
    pub fn take_plan(&mut self, gpu: &Gpu, area: &Area) -> Plan {
        self.planned.remove(area).unwrap_or_else(|| self.plan(gpu, area))
    }

    /// Every kernel that a plan can choose.
    pub fn kernels(&self, gpu: &Gpu) -> Vec<FillKernel> {
        let point = self.stepper.dimensions().unwrap_or(1) as u64;
        let mut forms = vec![(Stores::Direct, point)];
        match gpu.pattern {
            StorePattern::Coalesced => {
                forms.extend([true, false].map(|aligned| (Stores::Staged { aligned }, 1)));
                forms.extend(
                    self.planner.teams.iter().flatten().map(|&teams| (Stores::Teams(teams), 1)),
                );
            }
            StorePattern::OwnRun => {
                forms.push((Stores::Runs, 1));
                forms.extend((point > 1).then_some((Stores::Direct, 1)));
            }
        }
        let mut kernels = Vec::new();
        for (stores, group) in forms {
            kernels.push(self.kernel(gpu, stores, false, group, false));
            kernels
                .extend(self.planner.jumps.then(|| self.kernel(gpu, stores, true, group, false)));
        }
        for &stores in self.planner.wide.iter().flatten() {
            kernels.extend([false, true].map(|many| self.kernel(gpu, stores, false, 1, many)));
        }
        kernels.dedup();
        // A slow generator's rows may be too short for a kernel's stores.
        let (width, longest) = (self.shape.words() as u64, self.planner.longest_run(None));
        kernels.retain(|kernel| kernel.stores.unit(width) * kernel.stores.abreast() <= longest);
        kernels
    }

    /// Compiles a kernel, unless that has been done.
    pub fn compiled(&mut self, gpu: &Gpu, kernel: FillKernel) -> Result<&Compiled> {
        if !self.kernels.contains_key(&kernel) {
            let shader = kernel.link(&self.target, &*self.stepper, &*self.sampler, self.shape);
            let tables = gpu.tables(&self.target, &shader.tables)?;
            let storage = [state_binding(0), OUTPUT_BINDING, LEDGER_BINDING];
            let mut bindings = storage.map(|binding| (binding, READ_WRITE)).to_vec();
            bindings.extend(tables.iter().map(Slot::form).chain([(JOB_BINDING, UNIFORM)]));
            bindings.extend(kernel.segmented.then_some((PLANS_BINDING, UNIFORM)));
            let pipeline = gpu.pipeline(&shader.text, &bindings)?;
            self.kernels.insert(kernel, Compiled { pipeline, tables });
        }
        Ok(&self.kernels[&kernel])
    }

    /// The dispatches that do one job of an area of `out`, and move its streams on.
    pub fn dispatches(
        &mut self,
        gpu: &Gpu,
        kernel: FillKernel,
        (states, ledger): (&States, &Ledger),
        job: &Job,
        (area, out): (&Area, &wgpu::Buffer),
    ) -> Result<Vec<Dispatch>> {
        let values = job.first_value..job.first_value + job.count * job.segments;
        let span = area.span(job.streams.clone(), values);
        let start = span.start - span.start % self.planner.alignment;
        let window =
            Slot::whole(OUTPUT_BINDING, READ_WRITE, out).range(4 * start, 4 * (span.end - start));
        let part = &states.parts[(job.streams.start / self.planner.part_streams) as usize];
        let parameters = self.parameters(area, job, span.start - start);
        let plans = kernel.segmented.then(|| self.plans(gpu, job)).transpose()?;
        // Segments all start from the saved state, so a second dispatch moves that on.
        let advance = Parameters {
            rows: parameters.streams,
            segment: job.segments as u32,
            count: 0,
            save: 1,
            ..parameters
        };
        let loops = self.usual_loops;
        let Compiled { pipeline, tables } = self.compiled(gpu, kernel)?;
        let dispatch = |parameters: Parameters| {
            let words = bytemuck::cast_slice(std::slice::from_ref(&parameters));
            let uniform = gpu.buffer_with("manystreams job", words, wgpu::BufferUsages::UNIFORM);
            let mut slots = vec![
                Slot::whole(state_binding(0), READ_WRITE, part),
                window.clone(),
                Slot::whole(JOB_BINDING, UNIFORM, &uniform),
                ledger.slot(LEDGER_BINDING),
            ];
            slots.extend(tables.iter().chain(&plans).cloned());
            let (rows, count) = (u64::from(parameters.rows), u64::from(parameters.count));
            let (invocations, turns) = match job.stores {
                Stores::Teams(teams) => {
                    (rows * u64::from(teams.lanes), count.div_ceil(teams.round_values()))
                }
                stores => (rows / stores.abreast(), count * stores.abreast()),
            };
            let workgroups = invocations.div_ceil(kernel.workgroup.into()) as u32;
            let load = Load { invocations, iterations: turns * loops, values: count * rows };
            gpu.dispatch(pipeline, &slots, workgroups).with_load(load)
        };
        Ok([parameters]
            .into_iter()
            .chain(kernel.segmented.then_some(advance))
            .map(dispatch)
            .collect())
    }

    /// The plans by which a job's rows jump to their segments: `ms_plans` of `segments.wgsl`.
    fn plans(&self, gpu: &Gpu, job: &Job) -> Result<Slot> {
        let draws = self.shape.fixed_draws(self.stepper.output()).unwrap_or(0);
        let mut plans = vec![[0; PLAN_WORDS]; (SEGMENT_BASE * u64::from(SEGMENT_DIGITS)) as usize];
        for (index, words) in (0..).zip(&mut plans) {
            let segments = index % SEGMENT_BASE * SEGMENT_BASE.pow((index / SEGMENT_BASE) as u32);
            if (1..=job.segments).contains(&segments) {
                let plan =
                    self.stepper.plan_jump(&(BigUint::from(segments * job.count) * draws))?;
                words[..plan.len()].copy_from_slice(&plan);
            }
        }
        let usage = wgpu::BufferUsages::UNIFORM;
        let buffer = gpu.buffer_with("manystreams plans", plans.as_flattened(), usage);
        Ok(Slot::whole(PLANS_BINDING, UNIFORM, &buffer))
    }

    /// `start` is where the job's first value stands in its binding.
    fn parameters(&self, area: &Area, job: &Job, start: u64) -> Parameters {
        let (streams, phase) = (job.streams.end - job.streams.start, job.first_value % area.group);
        // Addresses wrap modulo 2^32, and a stride that overflows is only ever multiplied by zero.
        Parameters {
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
        }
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
        let ours = offsets!(first streams rows count base stream_stride group_stride phase segment save padding);
        assert_eq!(theirs, ours);
        assert_eq!(*span as usize, size_of::<P>());
    }
}
