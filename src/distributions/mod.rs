//! What streams are turned into. Every value is decided in integer arithmetic, so it has the same
//! bits on every device. [`AnyDistribution`] chooses among these types by name.

mod any;
mod plain;
mod sampler;
mod source;

pub use any::AnyDistribution;
pub use plain::{F32, F64, Raw, Raw64, U32, U64, Word};
pub use sampler::ValueType;
pub(crate) use sampler::{Reads, Sampler, Shape, Unit, shape_for};
pub(crate) use source::{Pending, Source};

use crate::error::Result;
use crate::spec::Spec;
use crate::wgsl::Module;

/// A line here enrols a file's distributions in the command and every shared test.
const FILES: &[&[Entry]] = &[plain::ENTRIES];

/// Modules that every user's kernel may call, each with the names of its public functions.
pub(crate) static LIBRARY: &[(&Module, &str)] = &[];

/// A name that [`AnyDistribution`] parses.
struct Entry {
    name: &'static str,
    /// How the parameters are written, such as `:mean=,sd=`.
    parameters: &'static str,
    /// What the shared tests run: one for each path through the code.
    examples: &'static [&'static str],
    build: fn(&mut Spec) -> Result<AnyDistribution>,
}

/// A distribution of this crate. A reference to one is one too.
#[expect(private_bounds, reason = "a distribution needs a WGSL twin, so the trait is sealed")]
pub trait Distribution: Sealed {
    /// The type of its numbers. A value with several dimensions is that many of them.
    type Value: bytemuck::Pod + Send + Sync;
}

/// A distribution whose values are single numbers, which any stream can give one at a time.
pub trait Scalar: Distribution {}

impl<D: Scalar> Scalar for &D {}

pub(crate) trait Sealed {
    fn sampler(&self) -> &dyn Sampler;
}

impl<D: Distribution> Sealed for &D {
    #[inline]
    fn sampler(&self) -> &dyn Sampler {
        (**self).sampler()
    }
}

impl<D: Distribution> Distribution for &D {
    type Value = D::Value;
}
