//! A generator chosen at run time.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::{Algorithm, Info, registry};
use crate::error::{Error, Result};
use crate::spec::{Spec, unknown_name};

/// A generator with its parameters. It holds no state: [`Streams`](crate::Streams) seeds it.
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

impl Generator {
    /// Every generator of the catalogue, with default or typical parameters.
    pub fn catalogue() -> Vec<Self> {
        Self::examples(1)
    }

    /// The catalogue, and its generators again with parameters that take other paths.
    pub fn variants() -> Vec<Self> {
        Self::examples(usize::MAX)
    }

    fn examples(each: usize) -> Vec<Self> {
        let examples = registry().flat_map(|entry| entry.examples.iter().take(each));
        examples.map(|text| text.parse().expect("registered examples parse")).collect()
    }

    /// The name without parameters.
    pub fn family(&self) -> String {
        let name = self.0.name();
        name[..name.find([':', '(']).unwrap_or(name.len())].to_owned()
    }

    /// How the family's parameters are written, such as `mlfg:lags=L/K`.
    pub fn syntax(&self) -> String {
        let family = self.family();
        let entry = registry().find(|entry| entry.name == family);
        family + entry.map_or("", |entry| entry.parameters)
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

    /// If the streams are blocks of one cycle, the draws in each.
    pub fn stream_length(&self) -> Option<u128> {
        self.0.layout().spacing
    }

    /// The width of a raw value.
    pub fn raw_bits(&self) -> u32 {
        self.0.output().raw_bits()
    }

    /// The top bits of a word that count as random. Below 32, a `u32` joins several draws.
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

impl FromStr for Generator {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut spec = Spec::parse(text)?;
        let entry = registry().find(|entry| entry.name == spec.name).ok_or_else(|| {
            unknown_name("generator", &spec.name, registry().map(|entry| entry.name))
        })?;
        let generator = (entry.build)(&mut spec)?;
        spec.finish()?;
        Ok(generator)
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
