//! Samplers whose parameters may differ from one value to the next, so that none builds a table.
//!
//! Arrays with a parameter for each element and users' kernels draw through these. A value is that
//! of the first attempt that passes, and every attempt reads the same draws.

mod batch;
mod bits;
mod block;
mod constant;
mod counts;
pub(super) mod curves;
mod discrete;
mod gamma;
pub(super) mod gamma32;
pub(super) mod gamma64;
mod kernel;
mod method;
mod quick;
mod scaled;
mod truncated;
mod types;

use std::fmt::Debug;

use fearless_simd::Level;

pub(super) use batch::Quantiles;
pub(super) use bits::{Bits, normal_float};
pub(crate) use constant::Fixed;
pub(super) use gamma::Arithmetic;
pub use kernel::InKernel;
pub(crate) use kernel::{KERNEL_FUNCTIONS, KernelFunction};
pub(crate) use method::written;
pub(super) use types::TRUNCATED_NORMAL;
pub use types::{Beta64, Gamma64, TruncatedNormal, TruncatedNormal64};

use super::{Distribution, DrawSource, Reading, Reads, Sampler, Scalar, Sealed, Shape, ValueType};
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;

/// The bits of one value's parameters, in the family's order. Whatever is left over is 0.
pub(crate) type Parameters = [u64; 4];

/// One parameter of a family.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Parameter {
    pub name: &'static str,
    pub value_type: ValueType,
    /// What it is if it is not given.
    pub default: Option<f64>,
}

impl Parameter {
    const fn needed(name: &'static str, value_type: ValueType) -> Self {
        Self { name, value_type, default: None }
    }

    const fn optional(name: &'static str, value_type: ValueType, default: f64) -> Self {
        Self { name, value_type, default: Some(default) }
    }
}

/// A family of distributions in one width.
///
/// A *column* holds one parameter of many values, as words with low halves first.
///
/// # The WGSL twin
///
/// Its names start as a [`Sampler`]'s do. A 32-bit number stands in `x`.
///
/// ```wgsl
/// fn ms_dist_valid(parameters: array<vec2<u32>, 4>) -> bool
/// fn ms_dist_draw(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> vec2<u32>
/// ```
///
/// With invalid parameters, both sides give a meaningless value, and neither panics nor hangs.
pub(crate) trait Varying: Debug + Send + Sync {
    /// The name of the distribution with fixed parameters, such as `normal`.
    fn name(&self) -> &'static str;

    fn parameters(&self) -> &'static [Parameter];

    fn value_type(&self) -> ValueType;

    /// What each attempt reads.
    fn reading(&self) -> Reading;

    /// The attempts for one value, at most. The last one's value stands even if it fails.
    fn limit(&self) -> u32;

    /// Loop iterations in `ms_dist_draw`, at worst, as [`Shape::loops`] counts them.
    fn loops(&self) -> u32;

    /// Says what is wrong with these parameters, if anything is.
    fn check(&self, parameters: Parameters) -> Result<()>;

    /// The index of the first value whose parameters [`Self::check`] refuses. A column of one
    /// number serves every value.
    fn first_invalid(&self, level: Level, columns: &[&[u32]]) -> Option<usize>;

    /// The bits of one value. This is the definition that every faster path is tested against.
    fn sample(&self, source: &mut DrawSource<'_>, parameters: Parameters) -> u64;

    /// As [`Attempts::attempt`](super::Attempts::attempt), with each attempt's own parameters.
    /// The columns are padded as the units are, with anything. It says whether all the parameters
    /// were valid, those of the padding included.
    fn attempt(&self, level: Level, output: Output, batch: Batch<'_>) -> bool;

    /// The WGSL twin.
    fn shader(&self) -> Piece;

    /// What it makes of a generator with this output.
    fn shape(&self, output: Output) -> Shape {
        let reading = self.reading();
        let draws = reading.unit.draws(output) * reading.count as u32;
        let reads = match self.limit() {
            1 => Reads::Fixed(draws),
            limit => Reads::Variable { first: draws, budget: 2 * draws, most: limit * draws },
        };
        Shape { loops: self.loops(), ..Shape::scalar(self.value_type(), reads) }
    }
}

/// `16 * passed.len()` attempts.
pub(crate) struct Batch<'a> {
    /// How many attempts each of these values has failed already.
    pub failed: u32,
    /// A column for each parameter. A column of one number serves every attempt.
    pub columns: &'a [&'a [u32]],
    pub units: &'a [u32],
    pub values: &'a mut [u32],
    pub passed: &'a mut [u16],
}

/// Every family. Those of one name differ in their types, or in the names of their parameters.
/// The narrowest comes first.
pub(crate) static FAMILIES: &[&dyn Varying] = &[
    &scaled::UNIFORM32,
    &scaled::UNIFORM64,
    &discrete::INT_U32,
    &discrete::INT_I32,
    &discrete::INT_U64,
    &discrete::INT_I64,
    &scaled::NORMAL32,
    &scaled::NORMAL64,
    &truncated::TRUNCATED32,
    &truncated::TRUNCATED64,
    &scaled::EXPONENTIAL32,
    &scaled::EXPONENTIAL32_BY_SCALE,
    &scaled::EXPONENTIAL64,
    &scaled::EXPONENTIAL64_BY_SCALE,
    &gamma::GAMMA32,
    &gamma::GAMMA32_BY_RATE,
    &gamma::GAMMA64,
    &gamma::GAMMA64_BY_RATE,
    &gamma::BETA32,
    &gamma::BETA64,
    &discrete::BERNOULLI32,
    &discrete::BERNOULLI64,
    &counts::POISSON32,
    &counts::POISSON64,
    &counts::BINOMIAL32,
    &counts::BINOMIAL64,
];

/// The families that have this name.
pub(crate) fn named(name: &str) -> impl Iterator<Item = &'static dyn Varying> {
    FAMILIES.iter().copied().filter(move |family| family.name() == name)
}

#[cfg(test)]
mod tests;
