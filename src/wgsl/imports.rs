//! The text that a user's kernel draws through.

use std::fmt;
use std::sync::Arc;

use super::Target;
use super::compose::sampler_piece;
use super::scan::Scanned;
use crate::distributions::varying::{KERNEL_FUNCTIONS, KernelFunction};
use crate::distributions::{self, Distribution, Sampler, Shape, ValueType};
use crate::error::{Error, Result, require, try_zeros};
use crate::generators::{Stepper, identity};
use crate::linker::{Capability, Linked, Linker, Piece};
use crate::spec::{excerpt, unknown_name};
use crate::streams::Streams;

/// The functions of every generator. Those of `distributions::LIBRARY` join them.
const BASIC: &str = "ms_load ms_store ms_raw ms_raw64 ms_word ms_u32 ms_u64 ms_f32 ms_f64";

/// The functions of generators that open in registers.
const STATELESS: &str = "ms_identity ms_spawn ms_open";

/// Functions that the first release lacked. A kernel may have had its own by such a name, so ours
/// gives way to it.
pub(crate) const YIELDING: [&str; 1] = ["ms_stream_count"];

/// What heads the text of [`Imports::all`].
const NOTE: &str = "\
// The gamma, beta, Poisson, binomial and truncated normal functions come only with the text for a
// kernel that calls them: see `Imports::used_by`, or `--kernel`.\n";

/// What a kernel takes from this crate. A bare bind group index converts to [`Imports::all`].
///
/// ```
/// use manystreams::{Streams, generators::Lxm32, wgsl::Imports};
///
/// const KERNEL: &str = "
///     @compute @workgroup_size(64)
///     fn main(@builtin(global_invocation_id) id: vec3<u32>) {
///         if id.x >= ms_stream_count() { return; }
///         var rng = ms_open(ms_identity(id.x));
///         let x = ms_f32(&rng);
///     }";
/// let wgsl = Streams::new(Lxm32, 42).wgsl(Imports::used_by(1, KERNEL))?;
/// assert!(!wgsl.uses_states() && wgsl.tables().is_empty());
/// let source = format!("{wgsl}{KERNEL}");
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Imports {
    pub(crate) group: u32,
    kernel: Option<String>,
    pub(crate) functions: Vec<(String, Arc<dyn Sampler>)>,
}

impl Imports {
    /// Every standard function, with its bindings in bind group `group`.
    ///
    /// The text leaves out `ms_gamma`, `ms_beta`, `ms_poisson`, `ms_binomial` and
    /// `ms_truncated_normal`, so that it can go before a kernel that has its own functions of those
    /// names. [`Imports::used_by`] and `Bindings::kernel` see the kernel, and add those that it needs.
    pub fn all(group: u32) -> Self {
        Self { group, kernel: None, functions: Vec::new() }
    }

    /// Only the functions that `kernel` names, and only the bindings and tables that they use.
    pub fn used_by(group: u32, kernel: &str) -> Self {
        Self { kernel: Some(kernel.to_owned()), ..Self::all(group) }
    }

    /// Adds `fn ms_{name}(rng: ptr<function, MsRng>)`, which draws from `distribution`. It returns
    /// a `u32`, `i32` or `f32`, the bits of a 64-bit value as a `vec2<u32>`, or an array of them.
    /// The bits of a 16-bit value are the low half of a `u32`.
    #[must_use]
    pub fn with(mut self, name: &str, distribution: impl Distribution) -> Self {
        self.functions.push((name.to_owned(), distribution.sampler().shared()));
        self
    }

    /// The same functions, for another kernel.
    #[cfg(feature = "gpu")]
    pub(crate) fn for_kernel(&self, kernel: &str) -> Self {
        Self { functions: self.functions.clone(), ..Self::used_by(self.group, kernel) }
    }

    /// The functions with parameters at run time that `kernel` calls, and that are neither its own
    /// nor added by [`Self::with`].
    fn wanted_by(&self, kernel: &Scanned<'_>) -> impl Iterator<Item = &'static KernelFunction> {
        KERNEL_FUNCTIONS.iter().filter(move |KernelFunction { name, .. }| {
            kernel.calls(name) && !kernel.declares(name) && !self.adds(name)
        })
    }

    fn adds(&self, function: &str) -> bool {
        self.functions.iter().any(|(name, _)| function.strip_prefix("ms_") == Some(name))
    }

    /// Whether these are all the standard functions, and `kernel` needs one that their text omits.
    #[cfg(feature = "gpu")]
    pub(crate) fn fall_short_of(&self, kernel: &Scanned<'_>) -> bool {
        self.kernel.is_none() && self.wanted_by(kernel).next().is_some()
    }

    /// The text, and the names of the public functions that it offers to the kernel.
    pub(crate) fn link(
        &self,
        streams: &Streams,
        stepper: &dyn Stepper,
        target: &Target,
    ) -> Result<(Linked, Vec<String>)> {
        let kernel = self.kernel.as_deref().map(Scanned::new);
        let mut linker = target.linker(stepper);
        let mut public = BASIC.to_owned();
        let [count] = YIELDING;
        if !kernel.as_ref().is_some_and(|kernel| kernel.declares(count)) && !self.adds(count) {
            let piece = Piece::new(include_str!("../../shaders/engine/count.wgsl"));
            linker.piece(piece.constant("MS_STREAM_COUNT", streams.len() as u32), "gen", "gen");
            public.extend([" ", count]);
        }
        for (module, names) in distributions::LIBRARY {
            linker.module(module);
            public.extend([" ", names]);
        }
        if stepper.shader().offers(Capability::Seek) {
            linker.text(include_str!("../../shaders/engine/seek.wgsl"));
            public += " ms_seek ms_seek64";
        }
        let stateless = add_stateless(&mut linker, streams, stepper, target);
        if stateless.is_ok() {
            public.extend([" ", STATELESS]);
        }
        for (index, (name, sampler)) in self.functions.iter().enumerate() {
            let function = format!("ms_{name}");
            check_name(name, &function, &linker)?;
            let shape = distributions::shape_for(&**sampler, stepper)?;
            let stem = format!("dist{index}");
            linker.piece(sampler_piece(&**sampler, stepper, shape), "dist", &stem);
            linker.text(&typed_function(&function, &stem, shape));
            public.extend([" ", &function]);
        }
        let Some(kernel) = kernel else {
            let mut linked = target.link(&linker, public.split(' '));
            linked.text.insert_str(0, NOTE);
            return Ok((linked, public.split(' ').map(Into::into).collect()));
        };
        for (index, function) in self.wanted_by(&kernel).enumerate() {
            linker.piece(function.shader(), "dist", &format!("varying{index}"));
            public.extend([" ", function.name]);
        }
        let public = public.split(' ');
        let known = linker.names();
        for name in kernel.words().filter(|name| name.starts_with("ms_")) {
            if STATELESS.split(' ').any(|function| function == name) {
                stateless.map_err(|why| Error::Invalid(format!("{name} cannot be used: {why}")))?;
            }
            if !known.contains(&name) && kernel.calls(name) && !kernel.declares(name) {
                let others = KERNEL_FUNCTIONS.iter().map(|function| function.name);
                let others = others.filter(|name| !public.clone().any(|known| known == *name));
                return Err(unknown_name("WGSL function", name, public.clone().chain(others)));
            }
        }
        let used = public.filter(|&name| kernel.words().any(|word| word == name));
        Ok((target.link(&linker, kernel.words()), used.map(Into::into).collect()))
    }
}

impl From<u32> for Imports {
    fn from(group: u32) -> Self {
        Self::all(group)
    }
}

/// Adds `ms_open` and its company, or says why these streams cannot have them.
fn add_stateless(
    linker: &mut Linker,
    streams: &Streams,
    stepper: &dyn Stepper,
    target: &Target,
) -> Result<(), &'static str> {
    let in_registers = stepper.shader().offers(Capability::Open)
        && !target.link(linker, ["ms_gen_open", "ms_gen_next"]).mentions("ms_state_after");
    // A kernel opens a stream from its identity, which a well-known seeding does not go by.
    if !in_registers || streams.generator().0.seeding().is_some() {
        return Err("this generator needs a state buffer; use ms_load and ms_store");
    }
    let origin =
        (streams.origin()).ok_or("it opens independent, seeded streams, and these are not")?;
    let piece = Piece::new(include_str!("../../shaders/engine/spawn.wgsl"))
        .using(&identity::SHADER)
        .constant("MS_SEED", origin.first.seed)
        .constant("MS_FIRST_STREAM", origin.first.stream)
        .constant("MS_SPAWNED", origin.spawned)
        .constant("MS_GENERATIONS", origin.ordinals.len() as u32);
    linker.piece(piece, "gen", "gen");
    let cases: String = (origin.ordinals.iter().enumerate())
        .map(|(generation, ordinal)| {
            format!("    if generation == {generation}u {{ return {ordinal}u; }}\n")
        })
        .collect();
    linker.text(&format!("fn ms_ordinal(generation: u32) -> u32 {{\n{cases}    return 0u;\n}}"));
    Ok(())
}

fn check_name(name: &str, function: &str, linker: &Linker) -> Result<()> {
    let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    require!(
        plain && (1..=64).contains(&name.len()),
        "the WGSL name `{}` must be 1 to 64 ASCII letters, digits and underscores",
        excerpt(name)
    );
    let taken = linker.names().contains(&function)
        || STATELESS.split(' ').any(|reserved| reserved == function)
        || function == "ms_tables";
    require!(!taken, "the WGSL name {function} is taken; choose another");
    Ok(())
}

/// A function that returns the bits of `ms_{stem}_bits` as their type.
fn typed_function(function: &str, stem: &str, shape: Shape) -> String {
    let element = match shape.value_type {
        ValueType::U32 | ValueType::F16 | ValueType::BF16 => "u32",
        ValueType::I32 => "i32",
        ValueType::F32 => "f32",
        ValueType::U64 | ValueType::I64 | ValueType::F64 => "vec2<u32>",
    };
    let value = |i: usize| match shape.value_type.words() {
        1 => format!("bitcast<{element}>(bits[{i}])"),
        _ => format!("vec2(bits[{}], bits[{}])", 2 * i, 2 * i + 1),
    };
    let (returns, result) = match shape.dimensions {
        1 => (element.to_owned(), value(0)),
        n => {
            let values: Vec<String> = (0..n).map(value).collect();
            (format!("array<{element}, {n}>"), format!("array({})", values.join(", ")))
        }
    };
    format!(
        "\nfn {function}(rng: ptr<function, MsRng>) -> {returns} {{\n    \
         let bits = ms_{stem}_bits(rng);\n    return {result};\n}}"
    )
}

/// Shader text for any WebGPU host. It displays as its source, to go before your kernel.
///
/// Binding 0 of its group, if used, is a read-write storage buffer that holds
/// [`Streams::state_bytes`]. Binding 1, if used, is a read-only one that holds [`Self::tables`].
#[derive(Debug, Clone)]
pub struct Wgsl(Linked);

impl Wgsl {
    /// The text.
    pub fn source(&self) -> &str {
        &self.0.text
    }

    /// Whether the text declares binding 0.
    pub fn uses_states(&self) -> bool {
        self.0.mentions("ms_state_after")
    }

    /// The contents of binding 1; empty if the text does not declare it.
    pub fn tables(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0.tables)
    }
}

impl fmt::Display for Wgsl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.source())
    }
}

impl Streams {
    /// WGSL that draws from these streams on any WebGPU host, with no device features.
    ///
    /// # Errors
    ///
    /// Those of [`check`](Self::check), and [`Error::Invalid`] or [`Error::UnknownName`] if the
    /// imports name a function that these streams cannot have.
    pub fn wgsl(&self, imports: impl Into<Imports>) -> Result<Wgsl> {
        let (imports, stepper) = (imports.into(), self.stepper()?);
        let target = Target::portable(imports.group, stepper.state_words())?;
        imports.link(self, &*stepper, &target).map(|(linked, _)| Wgsl(linked))
    }

    /// The contents of the state buffer that [`Streams::wgsl`] declares.
    ///
    /// # Errors
    ///
    /// Those of [`check`](Self::check), and [`Error::Limit`] or [`Error::OutOfMemory`] if the states
    /// are too large.
    pub fn state_bytes(&self) -> Result<Vec<u8>> {
        let (stepper, states) = self.open()?;
        let layout = Target::portable(0, stepper.state_words())?.layout;
        let words = layout.buffer_words(states.len() / stepper.state_words());
        let mut buffer: Vec<u32> = try_zeros(words as u128, "the state buffer")?;
        layout.pack(&states, &mut buffer);
        drop(states);
        let mut bytes = try_zeros(4 * words as u128, "the state buffer")?;
        bytes.copy_from_slice(bytemuck::cast_slice(&buffer));
        Ok(bytes)
    }
}
