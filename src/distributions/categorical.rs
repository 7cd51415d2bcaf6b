//! Outcomes with given weights.

use super::alias::Alias;
use super::count_quantile::CountQuantile;
use super::counts::{CountTable, Counts};
use super::parameters::asks_for_inversion;
use super::{AnyDistribution, DistributionEntry};
use crate::error::{Result, require};
use crate::spec::{list, parse_real};

pub(super) const ENTRIES: &[DistributionEntry] = &[DistributionEntry {
    name: "categorical",
    parameters: ":weights=W/W/…,method=",
    examples: &[
        "categorical:weights=1/0/2/3/0.5",
        "categorical:weights=0/1/0/2/3/0,method=inversion",
    ],
    build: |spec| {
        let Categorical(counts) = Categorical::new(&spec.need("weights", list(parse_real))?)?;
        Ok(AnyDistribution::from(counts.with_inversion(asks_for_inversion(spec)?)))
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
    ///
    /// # Errors
    ///
    /// If the weights are not as described.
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
        // The name lists the weights, unless there are so many that the text would cost far more
        // time and memory than the table.
        let (name, listed) = if count > 1 << 16 {
            (format!("categorical of {count} weights"), &[][..])
        } else {
            ("categorical:weights=".into(), weights)
        };
        let alias = Alias::new(weights);
        let table = CountTable::listed(0, alias.clone());
        let quantile = move || CountQuantile::categories(&alias.inputs());
        Ok(Self(Counts::new(&name, false, table, quantile).listing(listed)))
    }

    /// `method=inversion`: the same distribution by [inversion](super#discrete-distributions-by-inversion).
    #[must_use]
    pub fn by_inversion(self) -> Self {
        Self(self.0.with_inversion(true))
    }
}
