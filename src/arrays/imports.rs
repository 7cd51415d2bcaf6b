//! The text through which a user's kernel makes elements itself.

use std::sync::Arc;

use super::column::converted;
use super::draws::{STATE_WORDS, keyed};
use super::parameter::Values;
use super::permutation::Ordering;
use super::task::{Law, Method, Task};
use super::{Array, Elements, shader};
use crate::distributions::Sampler;
use crate::distributions::varying::Varying;
use crate::error::{Error, Result};
use crate::linker::{Linked, Literal};
use crate::wgsl::{Target, Wgsl, check_name, number_type, typed_result};

/// The functions that a kernel takes from an [`Array`]. They need no state buffer.
///
/// ```wgsl
/// fn ms_array() -> MsArray                                         // its seed and key
/// fn ms_array_key(parent: MsArray, integer: vec2<u32>) -> MsArray  // with one more integer in the key
/// fn ms_NAME(keyed: MsArray, index: vec2<u32>, …)                  // an element: see `with`
/// ```
///
/// A 64-bit number is a `vec2<u32>`, low half first. `index` is row-major in the whole array.
///
/// ```
/// use manystreams::{Array, ArrayImports, PerElement, distributions::Normal};
///
/// const KERNEL: &str = "
///     @compute @workgroup_size(64)
///     fn main(@builtin(global_invocation_id) id: vec3<u32>) {
///         let z = ms_noise(ms_array(), vec2(id.x, 0u));
///         let count = ms_births(ms_array_key(ms_array(), vec2(1u, 0u)), vec2(id.x, 0u), z * z);
///     }";
/// let imports = ArrayImports::new(1)
///     .with("noise", Normal::STANDARD)?
///     .with("births", &PerElement::new("poisson")?)?;
/// let source = format!("{}{KERNEL}", Array::new(42, &[1000])?.wgsl(&imports)?);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ArrayImports {
    pub(super) group: u32,
    pub(super) functions: Vec<(String, Function)>,
}

#[derive(Debug, Clone)]
pub(super) enum Function {
    Fixed(Arc<dyn Sampler>),
    /// With the bits of each parameter that is not an argument.
    Varying(&'static dyn Varying, Vec<Option<u64>>),
    Permutation(Ordering),
}

impl Function {
    pub fn method(&self) -> Method<'_> {
        match self {
            Self::Fixed(sampler) => Method::Fixed(&**sampler),
            Self::Varying(family, _) => Method::Varying(*family),
            Self::Permutation(ordering) => Method::Permutation(*ordering),
        }
    }

    /// Its arguments after the index, and the four parameters that it passes on.
    fn arguments(&self) -> (String, [String; 4]) {
        let (mut arguments, mut passed) = (String::new(), [(); 4].map(|()| "vec2(0u)".to_owned()));
        if let Self::Permutation(ordering) = self {
            passed[0] = ordering.n.literal();
        }
        let Self::Varying(family, shared) = self else { return (arguments, passed) };
        for ((wanted, shared), passed) in family.parameters().iter().zip(shared).zip(&mut passed) {
            let name = wanted.name;
            *passed = match shared {
                Some(bits) => bits.literal(),
                None if wanted.value_type.words() == 2 => name.into(),
                None => format!("vec2(bitcast<u32>({name}), 0u)"),
            };
            if shared.is_none() {
                arguments += &format!(", {name}: {}", number_type(wanted.value_type));
            }
        }
        (arguments, passed)
    }
}

impl ArrayImports {
    /// No elements yet. Any tables that they need go at binding 1 of bind group `group`.
    pub fn new(group: u32) -> Self {
        Self { group, functions: Vec::new() }
    }

    /// Adds `fn ms_{name}(keyed: MsArray, index: vec2<u32>)`, which returns that element of the array
    /// of `elements`, in the types of [`Imports::with`](crate::wgsl::Imports::with).
    ///
    /// For a [`PerElement`](super::PerElement), every parameter that has not been given is a further
    /// argument, in the order of its table. If the parameters are invalid, or the index lies past the
    /// end of a [`Permutation`](super::Permutation), the result is the lowest finite float, or an
    /// integer with every bit set.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a parameter has been given as an array, or as a number of the wrong type.
    pub fn with(mut self, name: &str, elements: impl Elements) -> Result<Self> {
        let function = match elements.law() {
            Law::Fixed(sampler) => Function::Fixed(sampler.shared()),
            Law::Permutation(ordering) => Function::Permutation(ordering),
            Law::PerElement(given) => {
                let (family, mut shared) = (given.family, Vec::new());
                for &wanted in family.parameters() {
                    let bits = given.get(wanted.name).map(|values| match values.values {
                        Values::One(bits) => converted(family.name(), wanted, (bits, values.value_type)),
                        _ => Err(Error::Invalid(format!(
                            "{}: a kernel passes each element's {} itself, so leave that parameter out",
                            family.name(),
                            wanted.name
                        ))),
                    });
                    shared.push(bits.transpose()?);
                }
                Function::Varying(family, shared)
            }
        };
        self.functions.push((name.to_owned(), function));
        Ok(self)
    }

    /// A task for each function, with no parameters.
    pub(super) fn tasks<'a>(&'a self, array: &'a Array) -> Result<Vec<Task<'a>>> {
        self.functions.iter().map(|(_, each)| Task::of(array, each.method(), Vec::new())).collect()
    }

    pub(super) fn link(&self, array: &Array, target: &Target) -> Result<Linked> {
        let (tasks, generator) = (self.tasks(array)?, keyed(&array.generator)?);
        let rejects = tasks.iter().any(Task::rejects);
        let mut linker = target.linker_around(shader::elements(generator, rejects));
        linker.piece(shader::keys(array.key), "gen", "gen");
        let mut public = vec!["ms_array".to_owned(), "ms_array_key".to_owned()];
        for (number, task) in tasks.iter().enumerate() {
            let stem = format!("dist{number}");
            shader::add_method(&mut linker, &stem, (task.method, task.shape), task.draws);
        }
        for (number, ((name, each), task)) in self.functions.iter().zip(&tasks).enumerate() {
            let function = format!("ms_{name}");
            check_name(name, &function, &linker)?;
            let ((arguments, passed), (returns, result)) =
                (each.arguments(), typed_result(task.shape));
            linker.text(&format!(
                "\nfn {function}(keyed: MsArray, index: vec2<u32>{arguments}) -> {returns} {{\n    \
                 let bits = ms_dist{number}_array_alone(MsElement(keyed.identity, index, array({})));\n    \
                 return {result};\n}}",
                passed.join(", ")
            ));
            public.push(function);
        }
        Ok(target.link(&linker, public.iter().map(String::as_str)))
    }
}

impl Array {
    /// WGSL that makes this array's elements on any WebGPU host, with no device features. Only the
    /// generator, the seed and the key go into it. It never declares binding 0.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if a function's name is no identifier, or is taken.
    pub fn wgsl(&self, imports: &ArrayImports) -> Result<Wgsl> {
        imports.link(self, &Target::portable(imports.group, STATE_WORDS)?).map(Wgsl)
    }
}
