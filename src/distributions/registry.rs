//! The list of all distributions, and what needs it: parsing a name, and the lists for users.

mod synonyms;

use std::str::FromStr;

use super::{AnyDistribution, DistributionEntry};
use crate::error::{Error, Result};
use crate::spec::{Spec, nearest, unknown_name_suggesting};

/// A line here enrols a file's distributions in the command and every shared test.
const FILES: &[&[DistributionEntry]] = &[
    super::plain::ENTRIES,
    super::half::ENTRIES,
    super::uniform::ENTRIES,
    super::int::ENTRIES,
    super::normal::ENTRIES,
    super::varying::TRUNCATED_NORMAL,
    super::exponential::ENTRIES,
    super::lognormal::ENTRIES,
    super::gamma::ENTRIES,
    super::chi_square::ENTRIES,
    super::student::ENTRIES,
    super::located::ENTRIES,
    super::weibull::ENTRIES,
    super::poisson::ENTRIES,
    super::binomial::ENTRIES,
    super::geometric::ENTRIES,
    super::bernoulli::ENTRIES,
    super::categorical::ENTRIES,
    super::dirichlet::ENTRIES,
    super::sphere::ENTRIES,
    super::inversion::ENTRIES,
    super::rejection::ENTRIES,
];

fn registry() -> impl Iterator<Item = &'static DistributionEntry> {
    FILES.iter().copied().flatten()
}

impl AnyDistribution {
    /// Every name with its parameters, such as `normal:mean=,sd=`.
    pub fn syntaxes() -> Vec<String> {
        registry().map(|entry| format!("{}{}", entry.name, entry.parameters)).collect()
    }

    /// A distribution's name and parameters, with other libraries' names rewritten as ours.
    pub(crate) fn translated(mut spec: Spec) -> Result<Spec> {
        synonyms::translate(&mut spec).map(|()| spec)
    }

    /// Every distribution, with parameters that take each of its paths.
    pub fn variants() -> Vec<Self> {
        let examples = registry().flat_map(|entry| entry.examples);
        examples.map(|text| text.parse().expect("registered examples parse")).collect()
    }
}

impl FromStr for AnyDistribution {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut spec = Self::translated(Spec::parse(text)?)?;
        let entry = registry().find(|entry| entry.name == spec.name).ok_or_else(|| {
            let ours: Vec<&str> = registry().map(|entry| entry.name).collect();
            let mut near = nearest(&spec.name, ours.iter().copied());
            if near.is_empty() {
                near = nearest(&spec.name, synonyms::names());
            }
            unknown_name_suggesting("distribution", &spec.name, &near, &ours)
        })?;
        let distribution = (entry.build)(&mut spec)?;
        spec.finish()?;
        Ok(distribution)
    }
}
