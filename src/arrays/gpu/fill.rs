//! A task as work for the fill kernels: its shader, and what each dispatch reads.

use std::fmt::Write;
use std::ops::Range;

use super::{family_names, invalid_element};
use crate::arithmetic::{halves, simd};
use crate::arrays::column::{Column, Source};
use crate::arrays::shader;
use crate::arrays::task::{Method, Task};
use crate::arrays::walk::{Run, Walk};
use crate::error::Result;
use crate::gpu::Trial;
use crate::gpu::stateless::{
    FAULTS_BINDING, INPUT_BINDING, Input, Inputs, Profile, Recipe, Rehearse, Room, Stretch,
    UNIFORM_BINDING, Work,
};
use crate::linker::{Linked, Linker, Literal, Piece};
use crate::wgsl::kernel::{Batching, FillKernel};
use crate::wgsl::{Target, sampler_piece};

/// A slice whose runs of consecutive elements are this long gets dispatches of its own for each.
/// Those need not look for every element, and still occupy a GPU.
const LONG_RUN: u64 = 1 << 18;

/// The most axes of a walk, and so the most rounds of its loop.
const MOST_AXES: u32 = 64;

/// The loop iterations that reach an element within its chunk, at worst.
const CHUNK_LOOPS: u64 = 257;

/// The integer that a rehearsal of users' functions adds to its key on the device.
pub(super) const REHEARSED_INTEGER: u64 = 0x1_0000_0002;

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
    fn quads(self) -> usize {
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
    fn plain(&self) -> Option<&dyn crate::distributions::Sampler> {
        let Method::Fixed(sampler) = self.task.method else { return None };
        (!self.task.rejects() && !self.plan.scattered && !self.plan.through_function)
            .then_some(sampler)
    }

    /// The forms in `ms_array_job` after its first two quads: that of the indexes, and then those of
    /// the parameters.
    fn forms(&self) -> impl Iterator<Item = Form> {
        let indexes = if self.plan.scattered { Form::Grid } else { Form::Line };
        [indexes].into_iter().chain(self.plan.columns.iter().copied())
    }

    /// The bindings of the parameters, and `ms_array_parameters`, which reads them.
    fn parameters_text(&self) -> String {
        let (mut bindings, mut places) = (String::new(), String::new());
        let mut numbers = [(); 4].map(|()| "vec2(0u)".to_owned());
        let (mut at, mut binding) = (2 + self.forms().next().map_or(0, Form::quads), INPUT_BINDING);
        let parameters = match self.task.method {
            Method::Fixed(_) => &[][..],
            Method::Varying(family) => family.parameters(),
            Method::Permutation(_) => {
                numbers[0] = "ms_array_job[1].zw".into();
                &[]
            }
        };
        for (n, (form, wanted)) in self.plan.columns.iter().zip(parameters).enumerate() {
            let (name, width) = (format!("ms_array_column{n}"), wanted.value_type.words());
            numbers[n] = match (form, width) {
                (Form::Shared, _) => format!("ms_array_job[{at}].xy"),
                (_, 1) => format!("vec2({name}[word{n}], 0u)"),
                _ => format!("vec2({name}[word{n}], {name}[word{n} + 1u])"),
            };
            if *form != Form::Shared {
                let walk = if *form == Form::Line { "ms_array_along" } else { "ms_array_walk" };
                _ = writeln!(
                    bindings,
                    "@group(0) @binding({binding}) var<storage, read> {name}: array<u32>;"
                );
                _ = writeln!(
                    places,
                    "    let word{n} = ms_array_job[{at}].w + {walk}({at}u, offset).x * {width}u;"
                );
                binding += 1;
            }
            at += form.quads();
        }
        format!(
            "{bindings}\nfn ms_array_parameters(offset: u32) -> array<vec2<u32>, 4> {{\n\
             {places}    return array({});\n}}\n",
            numbers.join(", ")
        )
    }

    /// Adds a distribution that does for each element what it needs.
    fn add_each(&self, linker: &mut Linker) {
        let Task { method, shape, draws, .. } = *self.task;
        let family = family_names().iter().position(|name| *name == method.name()).unwrap_or(0);
        let each = Piece::new(include_str!("../../../shaders/arrays/each.wgsl"))
            .text(include_str!("../../../shaders/arrays/walk.wgsl"))
            .text(include_str!("../../../shaders/arrays/faults.wgsl"))
            .constant("MS_DIST_WORDS", shape.words() as u32)
            .constant("MS_ARRAY_CHECKS", self.plan.checks)
            .constant("MS_ARRAY_FAMILY", 1u32 << family)
            .constant("MS_ARRAY_FAULTS_BINDING", FAULTS_BINDING);
        linker.piece(each, "gen", "gen");
        shader::add_method(linker, "dist0", (method, shape), draws);
        linker.text(&self.parameters_text());
        let value = if self.plan.through_function {
            // The job holds a key in place of an identity, and the kernel adds an integer to it.
            linker.piece(shader::keys(super::rehearsal::KEY), "gen", "gen");
            let keyed = format!(
                "ms_array_key(MsArray(element.identity, vec4(0u)), {})",
                REHEARSED_INTEGER.literal()
            );
            format!(
                "ms_dist0_array_alone(MsElement({keyed}.identity, element.index, element.parameters))"
            )
        } else {
            "ms_dist0_array_value(rng, element)".into()
        };
        linker.text(&format!(
            "fn ms_array_valid(element: MsElement) -> bool {{\n    \
             return ms_dist0_array_valid(element);\n}}\n\n\
             fn ms_array_value(rng: ptr<function, MsRng>, element: MsElement) \
             -> array<u32, MS_DIST_WORDS> {{\n    return {value};\n}}"
        ));
    }

    fn offsets(&self, values: &Range<u64>) -> Range<u64> {
        self.task.offsets.start + values.start..self.task.offsets.start + values.end
    }
}

impl Column<'_> {
    /// The words that a binding needs for these offsets.
    fn bound_words(&self, offsets: &Range<u64>) -> u64 {
        let numbers = match &self.source {
            Source::One(_) => 0,
            Source::Host(.., walk) => len(&walk.span(offsets)).min(len(offsets)),
            Source::Buffer(_, walk) => len(&walk.span(offsets)),
        };
        numbers * self.width() as u64
    }

    /// Its quads of `ms_array_job` for these offsets, and what they refer to.
    fn input(&self, offsets: &Range<u64>, room: Room) -> (Vec<[u32; 4]>, Option<Input>) {
        match &self.source {
            Source::One(bits) => (vec![[halves(*bits)[0], halves(*bits)[1], 0, 0]], None),
            Source::Host(.., walk) => {
                let (span, level) = (walk.span(offsets), simd::level());
                let mut words = vec![0; self.bound_words(offsets) as usize];
                // Whichever is shorter goes to the device: the numbers as they lie, or one for each
                // element. Those that do not convert belong to no element, or would have been refused.
                let quads = if len(&span) <= len(offsets) {
                    self.copy(
                        level,
                        Run { first: span.start, stride: 1, len: len(&span) as usize },
                        &mut words,
                    );
                    walk.quads(offsets.start, span.start)
                } else {
                    self.gather(level, offsets.start, &mut words);
                    Walk::line(0).quads(0, 0)
                };
                (quads, Some(Input::Words(words)))
            }
            Source::Buffer(numbers, walk) => {
                let (span, base) = (walk.span(offsets), numbers.bytes.start / 4);
                let [start, end] =
                    [span.start, span.end].map(|place| base + place * self.width() as u64);
                let mut quads = walk.quads(offsets.start, span.start);
                quads[0][3] = (start % room.alignment) as u32;
                (
                    quads,
                    Some(Input::Buffer(
                        numbers.buffer.clone(),
                        start - start % room.alignment..end,
                    )),
                )
            }
        }
    }
}

fn len(range: &Range<u64>) -> u64 {
    range.end - range.start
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
                + u64::from(seeks_each) * CHUNK_LOOPS,
            chunk: chunked.filter(|_| !self.plan.scattered).map(|bits| 1 << bits),
            opens_slowly: chunked.is_some(),
            inputs: self.plan.columns.iter().filter(|&&form| form != Form::Shared).count() as u32,
            faults: self.plan.checks.then_some(invalid_element),
        }
    }

    fn link(&self, target: &Target, kernel: FillKernel) -> Linked {
        let Task { draws, shape, .. } = *self.task;
        let rows = shader::elements(draws.generator, self.task.rejects())
            .text(include_str!("../../../shaders/arrays/rows.wgsl"))
            .constant("MS_ARRAY_SCATTERED", self.plan.scattered)
            .constant("MS_ARRAY_DRAWS", draws.first)
            .constant("MS_ARRAY_JOB_BINDING", UNIFORM_BINDING)
            .constant(
                "MS_ARRAY_JOB_QUADS",
                2 + self.forms().map(Form::quads).sum::<usize>() as u32,
            );
        let mut linker = target.linker_around(rows);
        match self.plain() {
            Some(sampler) => {
                linker.piece(sampler_piece(sampler, draws.generator, shape), "dist", "dist")
            }
            None => self.add_each(&mut linker),
        }
        kernel.link_to(target, draws.generator, linker)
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
