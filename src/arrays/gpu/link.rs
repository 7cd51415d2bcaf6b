//! The shader of a fill.

use std::fmt::Write;

use super::fill::{Fill, Form};
use super::rehearsal::REHEARSED_INTEGER;
use crate::arrays::given::family_names;
use crate::arrays::shader;
use crate::arrays::task::{Method, Task};
use crate::gpu::stateless::{FAULTS_BINDING, INPUT_BINDING, UNIFORM_BINDING};
use crate::linker::{Linked, Linker, Literal, Piece};
use crate::wgsl::kernel::FillKernel;
use crate::wgsl::{Target, sampler_piece};

impl Fill<'_> {
    pub(super) fn shader(&self, target: &Target, kernel: FillKernel) -> Linked {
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
}
