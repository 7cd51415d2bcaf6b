//! Cuts stateless work into rows, and turns those into dispatches.

use std::collections::HashMap;
use std::ops::Range;

use wgpu::BufferUsages as Usage;

use super::{FAULTS_BINDING, INPUT_BINDING, Input, Profile, Recipe, Room, UNIFORM_BINDING, Work};
use crate::error::{Error, Result};
use crate::gpu::fill::{Compiled, Parameters};
use crate::gpu::launch::{Dispatch, Load};
use crate::gpu::ledger::Ledger;
use crate::gpu::pipelines::{READ_WRITE, Slot, UNIFORM};
use crate::gpu::plan::{Area, Job, OCCUPYING, Planner, loops_per_value, usual_loops};
use crate::gpu::{Gpu, StorePattern};
use crate::streams::Order;
use crate::wgsl::Target;
use crate::wgsl::kernel::{Batching, FillKernel, JOB_BINDING, LEDGER_BINDING, OUTPUT_BINDING};
use crate::wgsl::state::StateLayout;

const READ_ONLY: wgpu::BufferBindingType = wgpu::BufferBindingType::Storage { read_only: true };

/// With this layout, the `at` that `ms_gen_load` is given is the number of the row.
pub(super) const NO_STATES: StateLayout =
    StateLayout { quads: 1, tile: 1, header: 0, part_streams: usize::MAX, paired: false };

/// On a real GPU, a row of values that are a map of words has at least this many words, as a segment
/// of a stream has. Opening it would otherwise take most of its time.
const SHORTEST_CHEAP_ROW: u64 = 64;

/// Shorter rows than this, in words, would leave most neighbours with nothing to store.
const SHORTEST_STAGED_ROW: u64 = 8;

/// One dispatch. The rows of its area are the streams of its job.
pub(in crate::gpu) struct Cut {
    /// The value with which the area starts.
    pub first: u64,
    pub area: Area,
    pub job: Job,
}

/// The kernels of one recipe.
pub(in crate::gpu) struct Kernels {
    pub recipe: Recipe,
    pub profile: Profile,
    pub target: Target,
    pub planner: Planner,
    /// The loop iterations that one value is expected to take.
    usual_loops: u64,
    compiled: HashMap<FillKernel, Compiled>,
}

impl Kernels {
    pub fn new(gpu: &Gpu, work: &dyn Work) -> Result<Self> {
        let target = gpu.target(NO_STATES);
        let profile = work.profile(&target);
        let (stepper, shape) = (&*profile.generator.0, profile.shape);
        let planner = Planner::plain(gpu, loops_per_value(stepper, shape) + profile.more_loops);
        planner.check(shape.words() as u64, || profile.name.clone())?;
        Ok(Self {
            recipe: work.recipe(),
            usual_loops: usual_loops(stepper, shape) + profile.more_loops / 16,
            profile,
            target,
            planner,
            compiled: HashMap::new(),
        })
    }

    fn room(&self) -> Room {
        Room { words: self.planner.window(), alignment: self.planner.alignment }
    }

    pub fn width(&self) -> u64 {
        self.profile.shape.words() as u64
    }

    /// The most values in a row. It is a power of two.
    pub fn longest_row(&self) -> u64 {
        let most = self.planner.longest_run(None).min(self.profile.chunk.unwrap_or(u64::MAX));
        1 << most.min(self.planner.window() / self.width()).ilog2()
    }

    /// The values in a row, for a stretch of `len`: a power of two, as high as leaves enough rows to
    /// occupy the device.
    fn row(&self, len: u64) -> u64 {
        let (profile, width) = (&self.profile, self.width());
        let (wanted, most_words) = match self.planner.pattern {
            // A few rows for each of a software driver's threads. Short ones gain nothing there.
            StorePattern::OwnRun if len * width < 8 << 10 => (1, 1),
            StorePattern::OwnRun => (len >> 10, 4096),
            // With one value for each invocation, neighbours read neighbouring inputs.
            StorePattern::Coalesced if profile.inputs > 0 && !profile.opens_slowly => (1, 1),
            StorePattern::Coalesced if profile.batching != Batching::Single => {
                ((len / OCCUPYING).max(SHORTEST_CHEAP_ROW / width), 512)
            }
            StorePattern::Coalesced if len / OCCUPYING * width < SHORTEST_STAGED_ROW => (1, 1),
            StorePattern::Coalesced => (len / OCCUPYING, if profile.inputs > 0 { 32 } else { 512 }),
        };
        1 << wanted.min(most_words / width).clamp(1, self.longest_row()).ilog2()
    }

    /// `rows` rows of `count` values, one after another from word `base` on.
    pub fn area(&self, rows: u64, count: u64, base: u64) -> Area {
        let width = self.width();
        // Single narrow values lie as interleaved ones do, and need no staging.
        let order = if count == 1 && width <= 2 { Order::Interleaved } else { Order::Stream };
        let (stream_stride, group_stride) = (count * width, width);
        Area { streams: 0..rows, count, order, base, stream_stride, group: 1, group_stride, width }
    }

    /// The dispatches that write these values from word `base` on. A stretch is long rows from its
    /// first round phase on, with single values before and after them.
    pub fn cut(&self, work: &dyn Work, values: Range<u64>, base: u64) -> Vec<Cut> {
        let (mut cuts, mut first) = (Vec::new(), values.start);
        while first < values.end {
            let stretch = work.stretch(first..values.end, self.room());
            let count = self.row(stretch.len);
            // Four values are whole blocks of a counter-based generator.
            let round = if self.profile.chunk.is_some() { count } else { count.min(4) };
            let head = (stretch.phase.wrapping_neg() % round).min(stretch.len);
            let rest = stretch.len - head;
            for (rows, count) in [(head, 1), (rest / count, count), (rest % count, 1)] {
                let area = self.area(rows, count, base + (first - values.start) * self.width());
                let jobs = self.planner.jobs(&area).into_iter();
                cuts.extend(jobs.map(|job| Cut { first, area: area.clone(), job }));
                first += rows * count;
            }
        }
        cuts
    }

    pub fn kernel(&self, gpu: &Gpu, job: &Job) -> FillKernel {
        let (stores, batching) = (job.stores, self.profile.batching);
        FillKernel { stores, batching, segmented: false, group: 1, workgroup: gpu.workgroup }
    }

    /// Compiles a kernel, unless that has been done.
    pub fn compiled(
        &mut self,
        gpu: &Gpu,
        work: &dyn Work,
        kernel: FillKernel,
    ) -> Result<&Compiled> {
        if !self.compiled.contains_key(&kernel) {
            let shader = work.link(&self.target, kernel);
            let tables = gpu.tables(&self.target, &shader.tables)?;
            let mut bindings = vec![
                (OUTPUT_BINDING, READ_WRITE),
                (LEDGER_BINDING, READ_WRITE),
                (JOB_BINDING, UNIFORM),
                (UNIFORM_BINDING, UNIFORM),
            ];
            bindings.extend(tables.iter().map(Slot::form));
            bindings.extend(self.profile.faults.map(|_| (FAULTS_BINDING, READ_WRITE)));
            bindings
                .extend((0..self.profile.inputs).map(|input| (INPUT_BINDING + input, READ_ONLY)));
            let needed = bindings.iter().filter(|(_, kind)| *kind != UNIFORM).count();
            let most = gpu.limits.max_storage_buffers_per_shader_stage;
            if needed > most as usize {
                return Err(Error::Limit(format!(
                    "{} needs {needed} storage buffers, and a kernel can bind {most}",
                    self.profile.name
                )));
            }
            let pipeline = gpu.pipeline(&shader.text, &bindings)?;
            self.compiled.insert(kernel, Compiled { pipeline, tables });
        }
        Ok(&self.compiled[&kernel])
    }

    pub fn dispatch(
        &mut self,
        gpu: &Gpu,
        work: &dyn Work,
        Cut { first, area, job }: &Cut,
        (ledger, out): (&Ledger, &wgpu::Buffer),
    ) -> Result<Dispatch> {
        let (rows, own) =
            (job.streams.end - job.streams.start, job.first_value..job.first_value + job.count);
        let span = area.span(job.streams.clone(), own.clone());
        let start = span.start - span.start % self.planner.alignment;
        let value = |row: u64, k: u64| first + row * area.count + k;
        let values = value(job.streams.start, own.start)..value(job.streams.end - 1, own.end);
        let inputs = work.inputs(values, area.count, self.room());
        let parameters = Parameters::new(area, job, 0, span.start - start);
        let uniform = |binding, words: &[u32]| {
            Slot::whole(
                binding,
                UNIFORM,
                &gpu.buffer_with("manystreams job", words, Usage::UNIFORM),
            )
        };
        let mut slots = vec![
            Slot::whole(OUTPUT_BINDING, READ_WRITE, out).range(4 * start, 4 * (span.end - start)),
            ledger.slot(LEDGER_BINDING),
            uniform(JOB_BINDING, bytemuck::cast_slice(&[parameters])),
            uniform(UNIFORM_BINDING, &inputs.uniform),
        ];
        if let Some(explain) = self.profile.faults {
            slots.push(Slot::whole(FAULTS_BINDING, READ_WRITE, ledger.faults(gpu, explain)));
        }
        for (binding, input) in (INPUT_BINDING..).zip(inputs.storage) {
            let slot = |buffer: &wgpu::Buffer| Slot::whole(binding, READ_ONLY, buffer);
            slots.push(match input {
                Input::Words(words) => {
                    slot(&gpu.buffer_with("manystreams input", &words, Usage::STORAGE))
                }
                Input::Buffer(buffer, _) if buffer == *out => {
                    let why =
                        "a kernel cannot read parameters from the buffer that it fills; use two";
                    return Err(Error::Buffer(why.into()));
                }
                Input::Buffer(buffer, words) => {
                    slot(&buffer).range(4 * words.start, 4 * (words.end - words.start))
                }
            });
        }
        let load = Load {
            invocations: rows,
            iterations: job.count * self.usual_loops,
            values: rows * job.count,
        };
        let Compiled { pipeline, tables } = self.compiled(gpu, work, self.kernel(gpu, job))?;
        slots.extend(tables.clone());
        Ok(gpu
            .dispatch(pipeline, &slots, rows.div_ceil(gpu.workgroup.into()) as u32)
            .with_load(load))
    }
}
