//! What generators and distributions hand to the linker.

use std::borrow::Cow;

use crate::arithmetic::halves;

/// A table that goes with a [`Module`]: the name of its offset, and its words.
pub(crate) type StaticTable = (&'static str, fn() -> &'static [u32]);

/// A WGSL file that stands once in a shader, however many pieces use it.
#[derive(Debug)]
pub(crate) struct Module {
    pub(super) text: &'static str,
    pub(super) modules: &'static [&'static Module],
    pub(super) tables: &'static [StaticTable],
}

impl Module {
    pub const fn new(text: &'static str) -> Self {
        Self { text, modules: &[], tables: &[] }
    }

    /// Names the modules that this one calls. `arithmetic.wgsl` and `draws.wgsl` are always there.
    pub const fn using(self, modules: &'static [&'static Module]) -> Self {
        Self { modules, ..self }
    }

    /// Adds tables, as [`Piece::table`] does.
    pub const fn with_tables(self, tables: &'static [StaticTable]) -> Self {
        Self { tables, ..self }
    }
}

/// Something optional that a generator's WGSL can do. The comment on `Stepper` gives the functions,
/// and a test checks each declaration against the text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Capability {
    /// It seeds a stream from its identity.
    Open,
    /// It follows a plan for a jump.
    Jump,
    /// It moves straight to a position.
    Seek,
    /// It has a faster way to make four draws at once. A distribution that offers this has its own
    /// `ms_dist_map_quad`.
    Quads,
    /// It can also make eight draws at once, which is faster on a software driver.
    Eights,
}

/// A generator's lag table, which several invocations can advance together. Its WGSL then defines
/// two more functions, which take words as `vec2<u32>`, and one that takes quads:
///
/// ```wgsl
/// fn ms_gen_team_word(at_lags: array<vec2<u32>, 6>) -> vec2<u32>       // the next word
/// fn ms_gen_team_draw(first: vec2<u32>, last: vec2<u32>) -> vec2<u32>  // a draw, from its words
/// fn ms_gen_rule(at_lags: array<vec4<u32>, 6>) -> vec4<u32>            // the next quad
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct LagTable {
    /// The words in the ring, which follows one quad that holds the next slot.
    pub slots: u32,
    /// The 32-bit words in a slot: 1 or 2.
    pub width: u32,
    /// How far back the words lie that make the next. Unused entries are 0.
    pub lags: [u32; 6],
    /// The words in one draw: 1 or 2.
    pub steps_per_draw: u32,
    /// Whether the table is saved oldest first, with the next slot always 0.
    pub slides: bool,
}

/// The WGSL of one generator or one distribution, with its parameters. Its names start with
/// `ms_gen` or `ms_dist` (in each of the three letter cases), which the linker makes unique.
#[derive(Debug, Clone, Default)]
pub(crate) struct Piece {
    pub text: String,
    pub(super) modules: Vec<&'static Module>,
    pub(super) tables: Vec<(&'static str, Cow<'static, [u32]>)>,
    pub(super) parts: Vec<Piece>,
    capabilities: Vec<Capability>,
    loops: u32,
    lag_table: Option<LagTable>,
}

impl Piece {
    /// A piece with one file. Its text is `'static` so that nothing a user typed can reach a shader.
    pub fn new(text: &'static str) -> Self {
        Self::default().text(text)
    }

    /// Adds another file.
    pub fn text(mut self, text: &'static str) -> Self {
        self.text.extend([text, "\n"]);
        self
    }

    /// Names a module that the text calls.
    pub fn using(mut self, module: &'static Module) -> Self {
        self.modules.push(module);
        self
    }

    /// Defines a constant. Each new value costs a shader compilation.
    pub fn constant(mut self, name: &'static str, value: impl Literal) -> Self {
        self.text += &format!("const {name} = {};\n", value.literal());
        self
    }

    /// Adds words to the tables binding, and defines `name` as their offset for `ms_table` and
    /// `ms_table_word`. New words of the same length cost no shader compilation.
    pub fn table(mut self, name: &'static str, words: impl Into<Cow<'static, [u32]>>) -> Self {
        self.tables.push((name, words.into()));
        self
    }

    /// Adds a generator that this one calls, from `generator_piece`. The text knows the first as
    /// `ms_part0`, `MsPart0` and `MS_PART0`, the second as `ms_part1`, and so on.
    pub fn part(mut self, part: Piece) -> Self {
        self.parts.push(part);
        self
    }

    /// Declares optional functions that the text defines.
    pub fn offering(mut self, capabilities: &[Capability]) -> Self {
        self.capabilities.extend(capabilities);
        self
    }

    /// Declares that a team of invocations can advance this table.
    pub fn sharing(self, table: LagTable) -> Self {
        Self { lag_table: Some(table), ..self }
    }

    pub fn lag_table(&self) -> Option<LagTable> {
        self.lag_table
    }

    pub fn offers(&self, capability: Capability) -> bool {
        self.capabilities.contains(&capability)
    }

    /// Declares the most loop iterations in one call of a generator's `ms_gen_next`, with those of
    /// its parts. A loop of n rounds counts n + 1. The GPU engine sizes its dispatches by this,
    /// because some drivers silently end every loop once an invocation has made too many rounds.
    pub fn looping(self, loops: u32) -> Self {
        Self { loops, ..self }
    }

    pub fn loops(&self) -> u32 {
        self.loops
    }
}

/// A value that WGSL can hold as a constant.
pub(crate) trait Literal {
    fn literal(&self) -> String;
}

impl Literal for bool {
    fn literal(&self) -> String {
        self.to_string()
    }
}

impl Literal for u32 {
    fn literal(&self) -> String {
        if *self < 1 << 16 { format!("{self}u") } else { format!("0x{self:08X}u") }
    }
}

/// A `vec2<u32>`, low half first.
impl Literal for u64 {
    fn literal(&self) -> String {
        let [low, high] = halves(*self);
        format!("vec2({}, {})", low.literal(), high.literal())
    }
}

/// An array, which must not be empty. Index it with constants only: a variable index copies it to
/// slow memory on some drivers, so that needs a table.
impl<T: Literal> Literal for &[T] {
    fn literal(&self) -> String {
        format!("array({})", self.iter().map(T::literal).collect::<Vec<_>>().join(", "))
    }
}
