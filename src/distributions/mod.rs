//! What streams are turned into. Every value is decided in integer arithmetic, so it has the same
//! bits on every device. [`AnyDistribution`] chooses among these types by name.
//!
//! # Discrete distributions by inversion
//!
//! Quasi-random points stay evenly spread only under a method whose values never fall as its input
//! rises. So [`Poisson`], [`Binomial`], [`Categorical`], [`Int`] and [`Bernoulli`] invert their
//! distribution functions on unscrambled points. Their `by_inversion` methods ask for that on any
//! generator. A value then takes one `u64`, so skipping works, and two simulations with different
//! parameters can share their random numbers.
//!
//! ```
//! use manystreams::{Streams, distributions::Poisson, generators::Lxm32, quasi::Sequence};
//!
//! let points = Streams::new(Sequence::sobol(1)?, 0);
//! assert_eq!(points.on_cpu()?.read(4, Poisson::new(10.0)?)?, [0, 10, 12, 8]);
//!
//! let streams = Streams::new(Lxm32, 42);
//! let few = streams.on_cpu()?.read(100, Poisson::new(10.0)?.by_inversion())?;
//! let more = streams.on_cpu()?.read(100, Poisson::new(11.0)?.by_inversion())?;
//! assert!(few.iter().zip(&more).all(|(few, more)| few <= more));
//! # Ok::<(), manystreams::Error>(())
//! ```

/// The text of a file in `shaders/distributions`.
macro_rules! shader {
    ($name:literal) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/distributions/", $name, ".wgsl"))
    };
}

/// Makes a type that is a [`Sampler`], or that holds one, a [`Scalar`] with these values.
macro_rules! scalar {
    ($name:ident $(.$field:tt)?: $value:ty) => {
        impl super::Sealed for $name {
            #[inline]
            fn sampler(&self) -> &dyn super::Sampler {
                let sampler = self;
                $(let sampler = &sampler.$field;)?
                sampler
            }
        }

        impl super::Distribution for $name {
            type Value = $value;
        }

        impl super::Scalar for $name {}

        $(impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.$field, f)
            }
        })?
    };
}

mod affine;
mod ahead;
mod alias;
mod any;
mod batches;
mod bernoulli;
mod binomial;
mod box_muller;
mod categorical;
mod cells;
mod chi_square;
mod cornish_fisher;
mod count_quantile;
mod counts;
mod dirichlet;
mod elementary;
mod envelope;
mod exponential;
mod fixed;
mod gamma;
mod gamma_quantile;
mod geometric;
mod half;
mod int;
mod inversion;
mod like;
mod located;
mod lognormal;
mod normal;
#[cfg(feature = "gpu")]
mod pairs;
mod parameters;
mod passes;
mod plain;
mod poisson;
mod precision;
mod quantile;
mod real;
mod registry;
mod rejection;
mod remembered;
mod sampler;
mod source;
mod sphere;
mod standard32;
mod standard64;
mod steps;
mod student;
mod tables;
mod tuned;
mod uniform;
pub(crate) mod varying;
mod weibull;
mod wide;
mod ziggurat;

pub use any::AnyDistribution;
pub(crate) use batches::{Attempts, Batches, Reading, Scan};
pub use bernoulli::Bernoulli;
pub use binomial::{Binomial, Binomial64};
pub use categorical::Categorical;
pub use chi_square::{ChiSquare, ChiSquare64};
pub use dirichlet::{Dirichlet, Dirichlet64};
pub use exponential::{Exponential, Exponential64};
pub use gamma::{Beta, Gamma};
pub use geometric::{Geometric, Geometric64};
pub use half::{Normal16, Uniform16};
pub use int::{Int, Integer};
pub use inversion::Inversion;
pub use like::{F32Like, F64Like};
pub use located::{Cauchy, Cauchy64, Gumbel, Gumbel64};
pub use lognormal::{LogNormal, LogNormal64};
pub use normal::{Normal, Normal64, NormalMethod};
#[cfg(feature = "gpu")]
pub(crate) use pairs::Pairs;
pub(crate) use passes::Passes;
pub use plain::{F32, F64, Raw, Raw64, U32, U64, Word};
pub use poisson::{Poisson, Poisson64};
pub use rejection::Rejection;
#[cfg(feature = "gpu")]
pub(crate) use sampler::Erased;
pub use sampler::ValueType;
pub(crate) use sampler::{
    Reads, Sampler, Shape, TunedMap, Unit, one_value, shape_for, store_words,
};
pub(crate) use source::{DrawSource, Pending};
pub use sphere::Sphere;
pub use student::{StudentT, StudentT64};
pub use uniform::{Uniform, Uniform64};
pub use varying::{Beta64, Gamma64, InKernel, TruncatedNormal, TruncatedNormal64};
pub use weibull::{Weibull, Weibull64};

use crate::error::Result;
use crate::linker::Module;
use crate::spec::Spec;

/// Modules that every user's kernel may call, each with the names of its public functions.
pub(crate) static LIBRARY: &[(&Module, &str)] = &[
    (
        &STANDARD,
        "ms_uniform ms_normal ms_normal_scaled ms_normal64 ms_exponential ms_exponential64 ms_bernoulli",
    ),
    (&int::SHADER, "ms_below ms_int"),
];

static STANDARD: Module =
    Module::new(shader!("library")).using(&[&quantile::SHADER, &affine::SHADER, &steps::SHADER]);

/// A name that [`AnyDistribution`] parses.
struct DistributionEntry {
    name: &'static str,
    /// How the parameters are written, such as `:mean=,sd=`.
    parameters: &'static str,
    /// What the shared tests of fit and of agreement run: one for each path through the code.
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
