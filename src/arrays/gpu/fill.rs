//! A task as work for the fill kernels: which kernel it needs, and how it may be cut.

use std::ops::Range;

use super::inputs::len;
use super::invalid_element;
use crate::arithmetic::{halves, simd};
use crate::arrays::column::{Column, Source};
use crate::arrays::task::{Method, Task};
use crate::arrays::walk::Walk;
use crate::distributions::Sampler;
use crate::error::Result;
use crate::gpu::Trial;
use crate::gpu::stateless::{Inputs, Profile, Recipe, Rehearse, Room, Stretch, Work};
use crate::linker::Linked;
use crate::wgsl::Target;
use crate::wgsl::kernel::{Batching, FillKernel};

/// A slice whose runs of consecutive elements are this long gets dispatches of its own for each.
/// Those need not look for every element, and still occupy a GPU.
const LONG_RUN: u64 = 1 << 18;

/// The most axes of a walk, and so the most rounds of its loop.
const MOST_AXES: u32 = 64;

/// The loop iterations that reach an element within its chunk, at worst.
const CHUNK_LOOPS: u64 = 257;

/// How a kernel finds a number for each element. It decides the shader's text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// All have the same.
    Shared,
    /// By a walk of one axis.
    Line,
    /// By a walk of several.
    Grid,
}

impl Form {
    fn of(column: &Column<'_>) -> Self {
        match &column.source {
            Source::One(_) => Self::Shared,
            Source::Host(.., walk) | Source::Buffer(_, walk) if walk.axes() == 1 => Self::Line,
            _ => Self::Grid,
        }
    }

    /// What it takes of `ms_array_job`.
    pub fn quads(self) -> usize {
        match self {
            Self::Shared => 1,
            Self::Line => 3,
            Self::Grid => 1 + 2 * MOST_AXES as usize,
        }
    }
}

/// All that a kernel depends on, apart from the generator and the distribution.
#[derive(Debug, Clone)]
pub(super) struct Plan {
    /// Whether a row's elements may have indexes that are not consecutive.
    pub scattered: bool,
    pub columns: Vec<Form>,
    /// Whether it checks the parameters.
    pub checks: bool,
    /// Whether it calls the functions that a user's kernel gets, to prove them.
    pub through_function: bool,
}

pub(in crate::arrays) struct Fill<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) plan: Plan,
}

impl<'a> Fill<'a> {
    /// For a task that is not empty. It checks the parameters that the host can see.
    pub fn new(task: &'a Task<'a>) -> Result<Self> {
        task.check_parameters(simd::level())?;
        let plan = Plan {
            scattered: !task.walk.is_dense(&task.offsets) && task.walk.dense_run() < LONG_RUN,
            columns: task.columns.iter().map(Form::of).collect(),
            checks: task.is_in_buffers(),
            through_function: false,
        };
        Ok(Self { task, plan })
    }

    /// Work that is only ever rehearsed.
    pub(super) fn through_function(task: &'a Task<'a>) -> Self {
        let columns = match task.method {
            Method::Varying(family) => vec![Form::Line; family.parameters().len()],
            _ => Vec::new(),
        };
        Self {
            task,
            plan: Plan { scattered: false, columns, checks: false, through_function: true },
        }
    }

    /// The distribution, if a row is simply consecutive values of the main sequence.
    pub(super) fn plain(&self) -> Option<&dyn Sampler> {
        let Method::Fixed(sampler) = self.task.method else { return None };
        (!self.task.rejects() && !self.plan.scattered && !self.plan.through_function)
            .then_some(sampler)
    }

    /// The forms in `ms_array_job` after its first two quads: that of the indexes, and then those of
    /// the parameters.
    pub(super) fn forms(&self) -> impl Iterator<Item = Form> {
        let indexes = if self.plan.scattered { Form::Grid } else { Form::Line };
        [indexes].into_iter().chain(self.plan.columns.iter().copied())
    }

    fn offsets(&self, values: &Range<u64>) -> Range<u64> {
        self.task.offsets.start + values.start..self.task.offsets.start + values.end
    }
}

impl Work for Fill<'_> {
    fn len(&self) -> u64 {
        self.task.len()
    }

    fn recipe(&self) -> Recipe {
        let (generator, plan) = (&self.task.array.generator, &self.plan);
        match self.task.method {
            Method::Fixed(sampler) => Recipe::new(format!("{generator} {plan:?}"), Some(sampler)),
            Method::Varying(family) => {
                Recipe::new(format!("{generator} {plan:?} {family:?}"), None)
            }
            Method::Permutation(ordering) => Recipe::new(
                format!("{plan:?} {:?} {}", ordering.value_type, ordering.shuffles()),
                None,
            ),
        }
    }

    fn profile(&self, target: &Target) -> Profile {
        let Task { array, draws, shape, method, .. } = *self.task;
        let (chunked, grids) =
            (draws.chunk_bits(), self.forms().filter(|&form| form == Form::Grid));
        let seeks_each = chunked.is_some() && (self.plan.scattered || self.plan.through_function);
        let marks = chunked.is_some() && self.task.rejects();
        let batching = |sampler| Batching::of(target, draws.generator, sampler, shape);
        Profile {
            name: match method {
                Method::Permutation(_) => "a permutation".into(),
                _ => format!("an array of {} from {}", method.name(), array.generator),
            },
            generator: array.generator.clone(),
            shape,
            batching: self.plain().map_or(Batching::Single, batching),
            more_loops: grids.count() as u64 * u64::from(MOST_AXES + 1)
                + u64::from(seeks_each) * CHUNK_LOOPS
                + u64::from(marks) * u64::from(draws.first + 1),
            chunk: chunked.filter(|_| !self.plan.scattered).map(|bits| 1 << bits),
            opens_slowly: chunked.is_some(),
            inputs: self.plan.columns.iter().filter(|&&form| form != Form::Shared).count() as u32,
            faults: self.plan.checks.then_some(invalid_element),
        }
    }

    fn link(&self, target: &Target, kernel: FillKernel) -> Linked {
        self.shader(target, kernel)
    }

    fn stretch(&self, values: Range<u64>, room: Room) -> Stretch {
        let (mut offsets, walk) = (self.offsets(&values), &self.task.walk);
        if !self.plan.scattered {
            offsets.end = offsets.end.min(walk.end_of_run(offsets.start));
        }
        while len(&offsets) > 1
            && self.task.columns.iter().any(|each| each.bound_words(&offsets) > room.words)
        {
            offsets.end = offsets.start + len(&offsets) / 2;
        }
        let phase = if self.plan.scattered { 0 } else { walk.place(offsets.start) };
        Stretch { len: len(&offsets), phase }
    }

    fn inputs(&self, values: Range<u64>, pitch: u64, room: Room) -> Inputs {
        let (offsets, task) = (self.offsets(&values), self.task);
        let first = match self.plan.through_function {
            true => super::rehearsal::KEY.words(),
            false => task.draws.identity.words(),
        };
        let [low, high] = match task.method {
            Method::Permutation(ordering) => halves(ordering.n),
            _ => [0; 2],
        };
        let mut quads = vec![first, [pitch as u32, 0, low, high]];
        let indexes = match self.plan.scattered {
            true => task.walk.quads(offsets.start, 0),
            false => Walk::line(task.walk.place(offsets.start)).quads(0, 0),
        };
        let columns = task.columns.iter().map(|column| column.input(&offsets, room));
        let mut storage = Vec::new();
        for (form, (mut own, input)) in
            self.forms().zip([(indexes, None)].into_iter().chain(columns))
        {
            own.resize(form.quads(), [0; 4]);
            quads.extend(own);
            storage.extend(input);
        }
        Inputs { uniform: quads.into_flattened(), storage }
    }

    fn rehearse(&self, len: u64, run: Rehearse<'_>) -> Result<Trial> {
        super::rehearsal::rehearse(self, len, run)
    }
}
