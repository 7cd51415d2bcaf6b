//! What the categorical, Poisson and binomial distributions share. The twin of `counts.wgsl`.
//!
//! The host tabulates the probabilities with IEEE arithmetic and `libm`, so the tables are the same
//! everywhere. A narrow distribution lists every outcome that is likelier than 2^-64. A wide one is
//! smooth enough to be a cubic in each sixteenth of a standard deviation, out to ten of them.
//!
//! Neither method is monotone in its input, so each distribution also has a quantile function, for
//! quasi-random points and for `method=inversion`.

use std::fmt;
use std::panic::UnwindSafe;
use std::sync::Arc;

use super::alias::Alias;
use super::cells::cells;
use super::count_quantile::{CountQuantile, LazyQuantile};
use super::envelope::{self, Envelope};
use super::parameters::method_text;
use super::{Batches, DrawSource, Reads, Sampler, Shape, ValueType};
use crate::arithmetic::halves;
use crate::error::Result;
use crate::generators::Output;
use crate::linker::Piece;
use crate::spec::slashed;

/// The least variance of a wide distribution.
pub(super) const WIDE_VARIANCE: f64 = 1024.0;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum CountMethod {
    Listed(Alias),
    /// With 2^`cell_bits` integers in a cell.
    Smooth {
        envelope: Envelope,
        cell_bits: u32,
    },
}

/// A distribution on the integers from `first`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct CountTable {
    pub first: u64,
    pub method: CountMethod,
}

impl CountTable {
    pub fn listed(first: u64, alias: Alias) -> Self {
        Self { first, method: CountMethod::Listed(alias) }
    }

    /// `log_weight` takes the distance from `centre`, the whole part of the mean.
    pub fn smooth(centre: u64, variance: f64, log_weight: impl Fn(f64) -> f64) -> Self {
        let sd = libm::sqrt(variance);
        // A cell is the largest power of two of integers that is at most a sixteenth of sd.
        let cell_bits = ((sd / 16.0) as u64).ilog2();
        let each_side = ((10.0 * sd) as u64 >> cell_bits) + 1;
        let (reach, cell) = (each_side << cell_bits, f64::from(1 << cell_bits));
        let weight = |third| libm::exp(log_weight(third as f64 * cell / 3.0 - reach as f64));
        let weights: Vec<f64> = (0..=6 * each_side).map(weight).collect();
        let envelope = Envelope::new(&cells(&weights), cell_bits);
        Self { first: centre - reach, method: CountMethod::Smooth { envelope, cell_bits } }
    }
}

/// The first outcome and the weights of a narrow distribution, where `ratio(k)` is the probability
/// of k + 1 over that of k.
pub(super) fn around_mode(mode: u64, ratio: impl Fn(u64) -> f64) -> (u64, Vec<f64>) {
    // Below 1e-20 of the mode's, a weight is less than one of the 2^64 inputs.
    let counts = |weight: f64| (weight > 1e-20).then_some(weight);
    let below = (0..mode).rev().scan(1.0, |weight, k| {
        *weight /= ratio(k);
        counts(*weight)
    });
    let above = (mode..).scan(1.0, |weight, k| {
        *weight *= ratio(k);
        counts(*weight)
    });
    let mut weights: Vec<f64> = below.collect();
    let first = mode - weights.len() as u64;
    weights.reverse();
    weights.extend([1.0].into_iter().chain(above));
    (first, weights)
}

/// The logarithm of the Poisson probability of mean + excess, up to a constant, in Loader's
/// saddle-point form, which cancels nothing. It takes a mean from 1024, and an excess below half
/// of that.
pub(super) fn poisson_log_weight(mean: f64, excess: f64) -> f64 {
    let (r, count) = (excess / mean, mean + excess);
    // The deviance is mean × ((1 + r) ln(1 + r) − r), the sum of mean × (−r)^k / k(k − 1) from k = 2.
    let (mut deviance, mut power, mut k) = (0.0, excess * r, 2.0);
    while power.abs() > 1e-13 {
        deviance += power / (k * (k - 1.0));
        (power, k) = (-r * power, k + 1.0);
    }
    let stirling = (1.0 / 12.0 - 1.0 / (360.0 * count * count)) / count;
    -deviance - libm::log1p(r) / 2.0 - stirling
}

/// Text, and numbers that follow it. Writing those out takes longer than building their table, so
/// it waits until the name is shown.
#[derive(Debug, PartialEq)]
struct Name(String, Vec<f64>);

/// A distribution on the integers, with both of its ways of being drawn.
#[derive(Debug, Clone)]
pub(super) struct Counts {
    name: Arc<Name>,
    pub value_type: ValueType,
    pub table: CountTable,
    quantile: LazyQuantile,
    /// Whether the user asked for inversion on every generator.
    pub inversion: bool,
}

/// The quantile function follows from the other fields. Copies share their name, so comparing them
/// is quick.
impl PartialEq for Counts {
    fn eq(&self, other: &Self) -> bool {
        self.inversion == other.inversion
            && (Arc::ptr_eq(&self.name, &other.name)
                || (&self.name, &self.table) == (&other.name, &other.table))
    }
}

impl Eq for Counts {}

impl Counts {
    /// It displays as `name`, with `bits=64` added if it is `wide`.
    pub fn new(
        name: &str,
        wide: bool,
        table: CountTable,
        quantile: impl FnOnce() -> CountQuantile + Send + UnwindSafe + 'static,
    ) -> Self {
        let (bits, value_type) =
            if wide { (",bits=64", ValueType::U64) } else { ("", ValueType::U32) };
        let (name, quantile) =
            (Name(format!("{name}{bits}"), Vec::new()).into(), LazyQuantile::new(quantile));
        Self { name, value_type, table, quantile, inversion: false }
    }

    /// The same, with these numbers after its name.
    pub fn listing(self, numbers: &[f64]) -> Self {
        Self { name: Name(self.name.0.clone(), numbers.to_vec()).into(), ..self }
    }

    pub fn with_inversion(self, inversion: bool) -> Self {
        Self { inversion, ..self }
    }

    /// The quantile function, if a generator with this output is drawn through it. The alias method
    /// is unbiased on scrambled points, but rejection takes several coordinates for one value.
    #[inline]
    pub fn quantile_for(&self, output: Output) -> Option<&CountQuantile> {
        let rejects = matches!(self.table.method, CountMethod::Smooth { .. });
        (self.inversion || output.is_unscrambled() || output.is_quasi_random() && rejects)
            .then(|| self.quantile.get())
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Name(text, numbers) = &*self.name;
        let numbers = slashed(numbers.iter().map(|number| format!("{number:?}")));
        write!(f, "{text}{numbers}{}", method_text(self.inversion))
    }
}

impl Sampler for Counts {
    fn shape(&self, output: Output) -> Result<Shape> {
        let one_u64 = Shape::scalar(self.value_type, Reads::Fixed(output.draws_per_u64()));
        Ok(match (self.quantile_for(output), &self.table.method) {
            (Some(quantile), _) => Shape { loops: quantile.loops(), ..one_u64 },
            (None, CountMethod::Listed(_)) => one_u64,
            (None, CountMethod::Smooth { envelope, .. }) => envelope.shape(self.value_type, output),
        })
    }

    #[inline]
    fn sample(&self, source: &mut DrawSource<'_>, out: &mut [u32]) {
        let CountTable { first, method } = &self.table;
        let count = match (self.quantile_for(source.output), method) {
            (Some(quantile), _) => quantile.sample(source),
            (None, CountMethod::Listed(alias)) => first + u64::from(alias.pick(source.u64())),
            (None, CountMethod::Smooth { envelope, cell_bits }) => {
                first + (envelope.point(source) >> (32 - cell_bits))
            }
        };
        for (word, half) in out.iter_mut().zip(halves(count)) {
            *word = half;
        }
    }

    fn batches(&self, output: Output) -> Option<Batches<'_>> {
        let rejects = matches!(self.table.method, CountMethod::Smooth { .. });
        (!rejects || self.quantile_for(output).is_some() || Envelope::suits_batches(output))
            .then_some(Batches::Attempts(self))
    }

    fn shader(&self, output: Output) -> Piece {
        if let Some(quantile) = self.quantile_for(output) {
            return quantile.shader(output).text(shader!("counts"));
        }
        let (rejects, width, words) = match &self.table.method {
            CountMethod::Listed(alias) => (false, alias.width(), alias.words().to_vec()),
            CountMethod::Smooth { envelope, cell_bits } => (true, *cell_bits, envelope.words()),
        };
        let [low, high] = halves(self.table.first);
        // The table whose length varies comes last, so that no offset in the text does.
        Piece::new(shader!("count_table"))
            .text(shader!("counts"))
            .using(&envelope::SHADER)
            .constant("MS_DIST_REJECTS", rejects)
            .table("MS_DIST_RANGE", vec![low, high, width])
            .table("MS_DIST_TABLE", words)
    }
}

#[cfg(test)]
impl Counts {
    /// Checks the exact probabilities of the table, where no sample could see an error. Within five
    /// standard deviations each is right to 1e-5 of itself, and in all to 1e-7.
    pub fn assert_follows(&self, pmf: impl Fn(u64) -> f64) {
        let weights = match &self.table.method {
            CountMethod::Listed(alias) => alias.inputs().into_iter().map(|n| n as f64).collect(),
            CountMethod::Smooth { envelope, .. } => envelope.weights(),
        };
        let (total, top) =
            (weights.iter().sum::<f64>(), weights.iter().copied().fold(0.0, f64::max));
        let mut distance = 0.0;
        for (count, weight) in (self.table.first..).zip(weights) {
            let error = (weight / total - pmf(count)).abs();
            assert!(weight < 3e-6 * top || error < 1e-5 * pmf(count), "{self} at {count}");
            distance += error;
        }
        assert!(distance < 1e-7, "{self}: {distance:e}");
    }
}
