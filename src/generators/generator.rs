//! A generator chosen at run time.

use std::fmt;
use std::sync::Arc;

use super::{Algorithm, Info};
use crate::error::Result;
use crate::spec::Spec;

/// A generator with its parameters. It holds no state: [`Streams`](crate::Streams) seeds it.
///
/// Parsing never opens a file. For `lags=@FILE`, see [`inline_files`](crate::inline_files).
///
/// ```
/// use manystreams::Generator;
/// use manystreams::generators::Lxm32;
///
/// assert_eq!(Generator::from(Lxm32), "LXM32".parse()?);
/// let lagged: Generator = "mlfg:lags=1279/418".parse()?;
/// assert_eq!(lagged.to_string(), "mlfg:lags=1279/418");
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator(pub(crate) Arc<dyn Algorithm>);

/// A name that [`Generator`] parses. Each generator's file has a list of them, for the registry.
pub(crate) struct GeneratorEntry {
    pub name: &'static str,
    /// How the parameters are written, such as `:lags=L/K`.
    pub parameters: &'static str,
    /// What the shared tests run. The first stands for the name in the catalogue.
    pub examples: &'static [&'static str],
    pub build: fn(&mut Spec) -> Result<Generator>,
}

impl Generator {
    /// The name without parameters.
    pub fn family(&self) -> String {
        let name = self.0.name();
        name[..name.find([':', '(']).unwrap_or(name.len())].to_owned()
    }

    /// Its period, reference and verdict.
    pub fn info(&self) -> Info {
        self.0.info()
    }

    /// The size of one stream's state.
    pub fn state_bytes(&self) -> usize {
        4 * self.0.state_words()
    }

    /// How many streams a seed has.
    pub fn max_streams(&self) -> u128 {
        self.0.layout().streams
    }

    /// If the streams are blocks of one cycle, the draws in each, if that is below 2^128.
    pub fn stream_length(&self) -> Option<u128> {
        self.0.layout().spacing
    }

    /// The width of a raw value.
    pub fn raw_bits(&self) -> u32 {
        self.0.output().raw_bits()
    }

    /// How many of the top bits of a word count as random. Below 32, a `u32` joins several draws.
    pub fn good_bits(&self) -> u32 {
        self.0.output().good_bits()
    }

    /// False if the seed changes nothing, as for an unscrambled quasi-random sequence.
    pub fn uses_seed(&self) -> bool {
        self.0.uses_seed()
    }

    /// For a quasi-random sequence, the coordinates of a point; `None` for any other generator.
    pub fn dimensions(&self) -> Option<usize> {
        self.0.dimensions()
    }
}

impl<A: Algorithm> From<A> for Generator {
    fn from(algorithm: A) -> Self {
        Self(Arc::new(algorithm))
    }
}

impl From<&Generator> for Generator {
    fn from(generator: &Generator) -> Self {
        generator.clone()
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.name())
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Generator({self})")
    }
}

impl PartialEq for Generator {
    fn eq(&self, other: &Self) -> bool {
        self.0.name() == other.0.name()
    }
}

impl Eq for Generator {}
