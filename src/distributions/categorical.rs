//! Outcomes with given weights.

use super::counts::{Counts, Table};
use super::{AnyDistribution, Entry};
use crate::error::{Result, require};
use crate::spec::{list, parse_real, slashed};

pub(super) const ENTRIES: &[Entry] = &[Entry {
    name: "categorical",
    parameters: ":weights=W/W/…",
    examples: &["categorical:weights=1/0/2/3/0.5"],
    build: |spec| {
        Ok(AnyDistribution::new(Categorical::new(&spec.need("weights", list(parse_real))?)?))
    },
}];

/// `categorical:weights=1/2/3`: an index from 0, with a probability in proportion to its weight,
/// by the alias method from one `u64`. An index whose weight is zero never comes up.
///
/// ```
/// use manystreams::{Streams, distributions::Categorical, generators::Lxm32};
///
/// let odd = Categorical::new(&[0.0, 1.0, 0.0, 3.0])?;
/// let values = Streams::new(Lxm32, 42).on_cpu()?.read(100, &odd)?;
/// assert!(values.iter().all(|index| index % 2 == 1));
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Categorical(Counts);

scalar!(Categorical.0: u32);

impl Categorical {
    /// Takes from 1 to 2^22 finite weights, none negative and not all zero.
    pub fn new(weights: &[f64]) -> Result<Self> {
        let count = weights.len();
        require!(
            (1..=1 << 22).contains(&count),
            "categorical takes 1 to 2^22 weights, not {count}"
        );
        for (index, weight) in weights.iter().enumerate() {
            require!(
                weight.is_finite() && *weight >= 0.0,
                "categorical: weights must be finite and not negative, and number {index} is {weight:?}"
            );
        }
        require!(weights.iter().any(|weight| *weight > 0.0), "categorical: every weight is zero");
        // No command line holds more, and their text would cost far more than their table.
        let name = if count > 1 << 16 {
            format!("categorical of {count} weights")
        } else {
            format!("categorical:weights={}", slashed(weights.iter().map(|w| format!("{w:?}"))))
        };
        Ok(Self(Counts::new(&name, false, Table::listed(0, weights))))
    }
}
