//! Gathers what every shader is linked from: arithmetic, a generator, its state, distributions.

use super::state::{StateLayout, TABLES_BINDING, TILE};
use crate::distributions::{Reads, Sampler, Shape, Unit};
use crate::error::Result;
use crate::generators::Stepper;
use crate::generators::algorithm::generator_piece;
use crate::linker::{Capability, Linked, Linker, Piece};

/// What a shader may assume of its device and its bindings.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Target {
    pub group: u32,
    pub int64: bool,
    /// Whether the text is compiled by way of SPIR-V.
    pub spirv: bool,
    pub layout: StateLayout,
    /// How many buffers of states are bound.
    pub parts: usize,
    /// Tables larger than this are bound as a uniform buffer.
    pub storage_bytes: u64,
    /// So are tables up to this size.
    pub uniform_bytes: u64,
    /// Whether `ms_store` notes in the state buffer's header that a driver has cut a loop short.
    pub watched: bool,
    /// Whether the compiler takes seconds over each copy of a large generator, as FXC does.
    pub compiles_slowly: bool,
    /// Whether the text is tuned for a driver that runs on the CPU.
    pub software: bool,
    /// Whether the driver may be lavapipe, which needs `ms_hidden_zero`.
    pub hides_uniforms: bool,
}

/// WebGPU's default limit on a binding.
const PORTABLE_BINDING_BYTES: u64 = 128 << 20;

impl Target {
    /// For any WebGPU host, and states of `words` words.
    pub fn portable(group: u32, words: usize) -> Result<Self> {
        Ok(Self {
            group,
            int64: false,
            spirv: false,
            layout: StateLayout::new(words, PORTABLE_BINDING_BYTES, TILE, 0)?,
            parts: 1,
            storage_bytes: u64::MAX,
            uniform_bytes: 0,
            watched: false,
            compiles_slowly: false,
            software: false,
            hides_uniforms: true,
        })
    }

    /// Whether one 64-bit operation is cheaper than two of 32 bits.
    fn prefers_int64(&self) -> bool {
        self.software && self.int64
    }

    pub fn tables_are_uniform(&self, tables: &[u32]) -> bool {
        let bytes = size_of_val(tables) as u64;
        bytes > self.storage_bytes || bytes <= self.uniform_bytes
    }

    /// Links, and declares the tables if the result has any.
    pub fn link<'a>(&self, linker: &'a Linker, roots: impl IntoIterator<Item = &'a str>) -> Linked {
        let mut linked = linker.link(roots);
        if !linked.tables.is_empty() {
            let quad = if self.prefers_int64() { "vec2<u64>" } else { "vec4<u32>" };
            let variable = if self.tables_are_uniform(&linked.tables) {
                format!("var<uniform> ms_tables: array<{quad}, {}>", linked.tables.len() / 4)
            } else {
                format!("var<storage, read> ms_tables: array<{quad}>")
            };
            linked.text +=
                &format!("@group({}) @binding({TABLES_BINDING}) {variable};\n", self.group);
        }
        linked
    }

    /// A linker that holds the generator and everything that does not depend on a distribution.
    pub(super) fn linker(&self, stepper: &dyn Stepper) -> Linker {
        self.linker_around(generator_piece(stepper))
    }

    /// The same, for text that takes the place of a generator's.
    pub fn linker_around(&self, generator: Piece) -> Linker {
        let mut linker = Linker::default();
        let arithmetic = Piece::new(include_str!("../../shaders/arithmetic.wgsl"))
            .constant("MS_HIDES_UNIFORMS", self.hides_uniforms)
            .constant("MS_IS_SPIRV", self.spirv)
            .constant("MS_PREFERS_INT64", self.prefers_int64());
        linker.piece(arithmetic, "gen", "gen");
        linker.text(if self.int64 {
            include_str!("../../shaders/multiply_int64.wgsl")
        } else {
            include_str!("../../shaders/multiply_portable.wgsl")
        });
        linker.text(include_str!("../../shaders/engine/tables.wgsl"));
        linker.text(&self.layout.shader(self.group, self.parts));
        linker.piece(super::attest::watch(self.watched), "gen", "gen");
        linker.piece(generator, "gen", "gen");
        linker.text(include_str!("../../shaders/distributions/draws.wgsl"));
        linker
    }
}

/// A distribution's shader, with `ms_dist_bits` and, for a map, `ms_dist_map_quad`.
pub(crate) fn sampler_piece(sampler: &dyn Sampler, stepper: &dyn Stepper, shape: Shape) -> Piece {
    let piece = sampler.shader(stepper.output()).constant("MS_DIST_WORDS", shape.words() as u32);
    match shape.reads {
        Reads::Map(Unit::U64) => piece.text(include_str!("../../shaders/engine/map64.wgsl")),
        Reads::Map(unit) => {
            let piece = piece
                .text(include_str!("../../shaders/engine/map32.wgsl"))
                .constant("MS_DIST_JOINS", unit == Unit::U32);
            if piece.offers(Capability::Quads) {
                return piece;
            }
            piece.text(include_str!("../../shaders/engine/map32_quad.wgsl"))
        }
        _ => piece,
    }
}
