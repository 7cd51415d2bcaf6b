//! The inverse distribution function of a categorical, Poisson or binomial distribution. The twin of
//! `count_quantile.wgsl`.

use std::fmt;
use std::panic::UnwindSafe;
use std::sync::{Arc, LazyLock};

use super::DrawSource;
use super::cornish_fisher::{self, Expansion};
use super::steps::{self, SLACK, Steps};
use crate::arithmetic::halves;
use crate::generators::Output;
use crate::linker::Piece;

/// 2^-33, in Q64: the least u that a Poisson or binomial distribution takes from an unscrambled
/// point. The origin then lies as deep in the tail as it does for the normal distribution. At u = 0
/// it would be the least possible count, which can be far enough out to spoil any average.
const ORIGIN: u32 = 1 << 31;

pub(super) enum QuantileMethod {
    Listed(Steps),
    Expanded(Expansion),
}

pub(super) struct CountQuantile {
    /// The first outcome of a list, or the whole part of the mean for an expansion.
    pub base: u64,
    /// The least u, in Q64, that an unscrambled point stands for.
    least: u32,
    /// What [`steps::point`] adds to an unscrambled point.
    slack: u32,
    pub method: QuantileMethod,
}

impl CountQuantile {
    /// For counts from `first`, with these shares of the 2^64 inputs.
    pub fn listed(first: u64, masses: &[u128]) -> Self {
        // Rounding the masses can move a step by one input for each outcome.
        let slack = SLACK + masses.len() as u32;
        Self {
            base: first,
            least: ORIGIN,
            slack,
            method: QuantileMethod::Listed(Steps::new(masses)),
        }
    }

    /// For categories, which have no tail. The origin gives the first that has any weight.
    pub fn categories(masses: &[u128]) -> Self {
        Self { least: 0, ..Self::listed(0, masses) }
    }

    /// `centre` is the whole part of the mean.
    pub fn expanded(centre: u64, expansion: Expansion) -> Self {
        Self {
            base: centre,
            least: ORIGIN,
            slack: SLACK,
            method: QuantileMethod::Expanded(expansion),
        }
    }

    /// The u that 64 bits stand for, in Q64.
    #[inline(always)]
    pub fn point(&self, bits: u64, output: Output) -> u64 {
        steps::point(bits, output, self.slack).max(self.least(output).into())
    }

    #[inline]
    pub fn sample(&self, source: &mut DrawSource<'_>) -> u64 {
        let u = self.point(source.u64(), source.output);
        match &self.method {
            QuantileMethod::Listed(steps) => self.base + steps.find(u),
            QuantileMethod::Expanded(expansion) => {
                self.base.wrapping_add_signed(expansion.distance(u))
            }
        }
    }

    #[inline]
    fn least(&self, output: Output) -> u32 {
        if output.is_unscrambled() { self.least } else { 0 }
    }

    pub fn loops(&self) -> u32 {
        match &self.method {
            QuantileMethod::Listed(steps) => steps.loops(),
            QuantileMethod::Expanded(_) => cornish_fisher::LOOPS,
        }
    }

    /// The piece that defines `ms_dist_count`.
    pub fn shader(&self, output: Output) -> Piece {
        let (text, count, words) = match &self.method {
            QuantileMethod::Listed(steps) => {
                (shader!("count_listed"), steps.count(), steps.words())
            }
            QuantileMethod::Expanded(expansion) => {
                (shader!("count_expanded"), 0, expansion.words())
            }
        };
        let [low, high] = halves(self.base);
        Piece::new(shader!("count_quantile"))
            .text(text)
            .using(&steps::SHADER)
            .using(&cornish_fisher::SHADER)
            .table("MS_DIST_RANGE", vec![low, high, self.least(output), self.slack, count])
            .table("MS_DIST_TABLE", words)
    }
}

type Maker = Box<dyn FnOnce() -> CountQuantile + Send + UnwindSafe>;

/// A quantile function that is made on first use, since most programs never ask for one.
#[derive(Clone)]
pub(super) struct LazyQuantile(Arc<LazyLock<CountQuantile, Maker>>);

impl LazyQuantile {
    pub fn new(make: impl FnOnce() -> CountQuantile + Send + UnwindSafe + 'static) -> Self {
        Self(Arc::new(LazyLock::new(Box::new(make))))
    }

    #[inline]
    pub fn get(&self) -> &CountQuantile {
        &self.0
    }
}

impl fmt::Debug for LazyQuantile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("LazyQuantile")
    }
}
