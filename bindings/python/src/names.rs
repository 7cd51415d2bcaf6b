//! Generators and distributions by name.

use manystreams::distributions::{Categorical, Dirichlet64};
use manystreams::{AnyDistribution, Generator};
use pyo3::prelude::*;

use crate::buffers::{Numbers, contents};
use crate::errors::{Outcome, guarded};

/// A distribution with fixed parameters.
#[pyclass(frozen, module = "manystreams._native")]
pub struct Distribution(pub AnyDistribution);

#[pymethods]
impl Distribution {
    #[new]
    fn new(py: Python<'_>, text: &str) -> Outcome<Self> {
        py.detach(|| guarded(|| Ok(Self(text.parse()?))))
    }

    /// The categorical distribution with these `float64` weights, without a detour through text.
    #[staticmethod]
    fn categorical(weights: Numbers<'_>) -> Outcome<Self> {
        guarded(|| Ok(Self(AnyDistribution::new(Categorical::new(contents(&weights)?)?))))
    }

    /// The Dirichlet distribution with these `float64` weights, if the library takes them.
    #[staticmethod]
    fn dirichlet(alpha: Numbers<'_>) -> Outcome<Option<Self>> {
        guarded(|| Ok(Dirichlet64::new(contents(&alpha)?).ok().map(AnyDistribution::new).map(Self)))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }
}

impl Distribution {
    /// The name of its value type, such as `F32`, and the numbers in one value.
    pub fn layout(&self, generator: &Generator) -> Outcome<(String, usize)> {
        Ok((format!("{:?}", self.0.value_type(generator)?), self.0.dimensions(generator)?))
    }
}

pub fn generator(py: Python<'_>, name: &str) -> Outcome<Generator> {
    py.detach(|| guarded(|| Ok(name.parse()?)))
}

/// For each generator: its name, syntax, verdict, period, summary and reference.
#[pyfunction]
pub fn generators() -> Vec<[String; 6]> {
    let row = |generator: &Generator| {
        let info = generator.info();
        let (name, verdict) = (generator.to_string(), info.verdict.to_string());
        [name, generator.syntax(), verdict, info.period, info.summary, info.reference]
    };
    Generator::catalogue().iter().map(row).collect()
}

#[pyfunction]
pub fn distributions() -> Vec<String> {
    AnyDistribution::syntaxes()
}
