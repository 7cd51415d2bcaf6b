//! A distribution chosen at run time.

use std::fmt;
use std::sync::Arc;

use super::{Distribution, Sampler, Sealed, ValueType, shape_for};
use crate::error::Result;
use crate::generators::Generator;

/// A distribution chosen by name, as `--dist` takes it.
///
/// The names that NumPy, SciPy and R use are accepted too: `norm:loc=1,scale=2` is
/// `normal:mean=1,sd=2`. For `weights=@FILE`, see [`inline_files`](crate::inline_files).
///
/// Its values arrive as 32-bit words, low halves first; [`Self::value_type`] says what they hold.
/// A 16-bit number stands in the low half of a word of its own, except in a buffer on the GPU, where
/// such numbers are always packed.
///
/// ```
/// use manystreams::distributions::{AnyDistribution, ValueType};
/// use manystreams::{Generator, Streams};
///
/// let (generator, distribution): (Generator, AnyDistribution) = ("mlfg".parse()?, "f32".parse()?);
/// assert_eq!(distribution.value_type(&generator)?, ValueType::F32);
/// let words = Streams::new(generator, 7).on_cpu()?.read(10, &distribution)?;
/// assert!(words.into_iter().all(|bits| f32::from_bits(bits) < 1.0));
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct AnyDistribution(Arc<dyn Sampler>);

impl AnyDistribution {
    /// Forgets the type of a distribution.
    pub fn new(distribution: impl Distribution) -> Self {
        Self(distribution.sampler().shared())
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn from_shared(sampler: Arc<dyn Sampler>) -> Self {
        Self(sampler)
    }

    /// The type of its numbers when it reads `generator`.
    ///
    /// # Errors
    ///
    /// If the distribution cannot read that generator; the message says why.
    pub fn value_type(&self, generator: &Generator) -> Result<ValueType> {
        Ok(shape_for(&*self.0, &*generator.0)?.value_type)
    }

    /// The numbers in one value, or in one point of a quasi-random `generator`.
    ///
    /// # Errors
    ///
    /// As for [`Self::value_type`].
    pub fn dimensions(&self, generator: &Generator) -> Result<usize> {
        Ok(shape_for(&*self.0, &*generator.0)?.dimensions * generator.dimensions().unwrap_or(1))
    }
}

#[doc(hidden)]
impl<S: Sampler> From<S> for AnyDistribution {
    fn from(sampler: S) -> Self {
        Self(Arc::new(sampler))
    }
}

impl fmt::Display for AnyDistribution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.to_string())
    }
}

impl Sealed for AnyDistribution {
    fn sampler(&self) -> &dyn Sampler {
        &*self.0
    }
}

impl Distribution for AnyDistribution {
    type Value = u32;
}
