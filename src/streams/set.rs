//! The description of a set of streams.

use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use num_bigint::BigUint;

use super::history::History;
use crate::error::{Error, Result};
use crate::generators::Generator;
use crate::generators::identity::Lineage;

/// How the streams of a set relate.
///
/// All but [`Independent`](Self::Independent) cut one serial sequence: stream 0 of the seed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Partition {
    /// The generator's own streams.
    #[default]
    Independent,
    /// Stream s is this many draws, from draw s × length on. Drawing more is refused.
    Block(u128),
    /// With this stride n, stream s takes draws s, s + n, s + 2n, … There are n streams.
    Leapfrog(u64),
    /// Leapfrog, and then each stream passes through a Bays–Durham shuffle of 32 draws, which
    /// breaks up the correlations of a regular stride. Such streams skip by stepping.
    ShuffledLeapfrog(u64),
}

/// What stream 0 starts from.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Start {
    Seed(u128),
    State(Arc<[u64]>),
}

/// The states of consecutive streams.
#[derive(Clone)]
pub(super) struct Saved {
    pub streams: Range<u128>,
    pub states: Arc<Vec<u32>>,
}

/// A set of consecutive streams of one generator and seed, at one position.
///
/// This is a description, and cheap to clone. It is checked when it is opened, by
/// [`on_cpu`](Self::on_cpu), `on` or [`stream`](Self::stream). An engine's `snapshot` gives one
/// back, which can be [saved](Self::save) or opened on another engine.
///
/// ```
/// use manystreams::{Streams, distributions::U32, generators::Philox4x32};
///
/// let all = Streams::new(Philox4x32, 42).count(100).on_cpu()?.read(8, U32)?;
/// let some = Streams::new(Philox4x32, 42).first_stream(7).skip(2).on_cpu()?.read(6, U32)?;
/// assert_eq!(some, all[7 * 8 + 2..8 * 8]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Clone)]
pub struct Streams {
    pub(super) generator: Generator,
    pub(super) start: Start,
    pub(super) first: u64,
    pub(super) count: u64,
    /// SPRNG's total, if it was given.
    pub(super) total: Option<u64>,
    /// The numbers of the larger set that this one was taken from.
    pub(super) whole: Option<RangeInclusive<u64>>,
    pub(super) partition: Partition,
    pub(super) lineage: Lineage,
    /// The sizes of the spawns that each stream has made.
    pub(super) spawns: Vec<u32>,
    /// Where the streams stand before `skip`, if not at their start.
    pub(super) saved: Option<Saved>,
    /// Draws still to pass over.
    pub(super) skip: BigUint,
    /// Draws since the start, `skip` included. An upper bound unless `exact`.
    pub(super) spent: BigUint,
    pub(super) exact: bool,
    /// What tells apart sets whose positions are not exact.
    pub(super) history: History,
}

#[cfg(any(not(browser), feature = "wasm-js"))]
fn entropy() -> Result<u64> {
    getrandom::u64().map_err(|error| Error::Entropy(error.to_string()))
}

#[cfg(all(browser, not(feature = "wasm-js")))]
fn entropy() -> Result<u64> {
    Err(Error::Entropy("turn on the `wasm-js` feature of manystreams, or pass a seed".into()))
}

impl Streams {
    /// The most streams in one set.
    pub const MAX_COUNT: u64 = u32::MAX as u64;

    /// The most state in one opened set: 16 GiB.
    pub const MAX_STATE_BYTES: u64 = 16 << 30;

    /// Stream 0 of a generator with this seed. [`from_seed`](Self::from_seed) takes a larger one.
    pub fn new(generator: impl Into<Generator>, seed: u64) -> Self {
        Self::from_seed(generator, seed.into())
    }

    /// Stream 0 of a generator with a seed of up to 128 bits, all of which count. Below 2^64 this is
    /// [`new`](Self::new).
    ///
    /// ```
    /// use manystreams::{Streams, generators::Lxm32};
    ///
    /// let streams = Streams::from_seed(Lxm32, 1 << 100);
    /// assert_eq!((streams.seed128(), streams.seed()), (Some(1 << 100), None));
    /// ```
    pub fn from_seed(generator: impl Into<Generator>, seed: u128) -> Self {
        Self::starting(generator.into(), Start::Seed(seed))
    }

    /// Stream 0 with its state set outright; each generator's page gives the order of the numbers.
    /// Further streams need a [`Partition`], or a generator whose streams are blocks of one cycle.
    pub fn from_state(generator: impl Into<Generator>, state: &[u64]) -> Self {
        Self::starting(generator.into(), Start::State(state.into()))
    }

    /// Stream 0 with a seed from the operating system, which [`seed`](Self::seed) reports. It is
    /// one that the generator takes.
    ///
    /// # Errors
    ///
    /// Fails if the operating system gives no entropy. In a browser it needs the `wasm-js` feature.
    pub fn from_entropy(generator: impl Into<Generator>) -> Result<Self> {
        let generator = generator.into();
        let seed = entropy()?;
        // Some references take only seeds that are odd or short, so ever shorter ones are tried.
        let candidates = [seed, seed >> 33 | 1, seed >> 34 | 1, seed >> 52 | 1, 1];
        let mut sets = candidates.into_iter().map(|seed| Self::new(&generator, seed));
        Ok(sets.find(|set| set.open().is_ok()).unwrap_or_else(|| Self::new(&generator, seed)))
    }

    pub(super) fn starting(generator: Generator, start: Start) -> Self {
        Self {
            generator,
            start,
            first: 0,
            count: 1,
            total: None,
            whole: None,
            partition: Partition::Independent,
            lineage: Lineage::default(),
            spawns: Vec::new(),
            saved: None,
            skip: BigUint::ZERO,
            spent: BigUint::ZERO,
            exact: true,
            history: History::default(),
        }
    }

    /// Sets how many streams there are.
    #[must_use]
    pub fn count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Sets the number of the first stream.
    #[must_use]
    pub fn first_stream(self, first: u64) -> Self {
        Self { first, ..self }
    }

    /// Sets SPRNG's total: the number of streams that all workers hold between them. The `sprng-*`
    /// generators number children from there on, so give it before spawning. It is at least one more
    /// than the last number of the [`whole`](Self::whole) set, and by default just that.
    #[must_use]
    pub fn total(self, total: u64) -> Self {
        Self { total: Some(total), ..self }
    }

    /// Sets how the streams relate. Streams that have a saved state keep their partition, and
    /// refuse to open with another.
    #[must_use]
    pub fn partition(mut self, partition: Partition) -> Self {
        if let Some(saved) = self.saved.as_mut().filter(|_| partition != self.partition) {
            // A builder cannot fail, so an empty range tells `check` to refuse these states.
            saved.streams = 0..0;
        }
        Self { partition, ..self }
    }

    /// Passes over this many more draws in every stream, or points of a quasi-random sequence.
    #[must_use]
    pub fn skip(self, draws: u128) -> Self {
        let draws = BigUint::from(draws) * self.draws_per_step();
        self.skip_draws(&draws)
    }

    pub(crate) fn skip_draws(mut self, draws: &BigUint) -> Self {
        self.skip += draws;
        self.spent += draws;
        self
    }

    /// The draws in one unit of a count, a skip or a block.
    pub(super) fn draws_per_step(&self) -> usize {
        self.generator.dimensions().unwrap_or(1)
    }

    /// The generator.
    pub fn generator(&self) -> &Generator {
        &self.generator
    }

    /// The seed, if there is one and it is below 2^64. [`seed128`](Self::seed128) gives any seed.
    pub fn seed(&self) -> Option<u64> {
        self.seed128()?.try_into().ok()
    }

    /// The seed, unless the streams started from an explicit state.
    pub fn seed128(&self) -> Option<u128> {
        match self.start {
            Start::Seed(seed) => Some(seed),
            Start::State(_) => None,
        }
    }

    /// The number of the first stream.
    pub fn first(&self) -> u64 {
        self.first
    }

    /// How many streams there are.
    #[expect(clippy::len_without_is_empty, reason = "an empty set does not open")]
    pub fn len(&self) -> u64 {
        self.count
    }

    /// The draws, or quasi-random points, that each stream has passed. It is `None` past 2^128, and
    /// once a rejection method or your own kernel has drawn, since streams then differ.
    pub fn position(&self) -> Option<u128> {
        u128::try_from(&self.spent / self.draws_per_step()).ok().filter(|_| self.exact)
    }

    pub(super) fn numbers(&self) -> Range<u128> {
        u128::from(self.first)..u128::from(self.first) + u128::from(self.count)
    }

    /// The numbers of the set that these streams are a [`shard`](Self::shard) or a
    /// [`subset`](Self::subset) of, or else their own.
    pub fn whole(&self) -> RangeInclusive<u64> {
        self.whole
            .clone()
            .unwrap_or(self.first..=self.first.saturating_add(self.count.saturating_sub(1)))
    }

    pub(super) fn whole_total(&self) -> u64 {
        let end = self.whole().end().saturating_add(1).max(self.first.saturating_add(self.count));
        self.total.unwrap_or(0).max(end)
    }

    /// This description with no states, for an engine that holds them itself.
    pub(crate) fn without_states(&self) -> Self {
        Self { saved: None, skip: BigUint::ZERO, ..self.clone() }
    }

    /// This description with the states that an engine hands back.
    pub(crate) fn with_states(&self, states: Vec<u32>) -> Self {
        let saved = Saved { streams: self.numbers(), states: Arc::new(states) };
        Self { saved: Some(saved), ..self.without_states() }
    }

    /// These streams, having made the spawns that `other` has.
    #[cfg(feature = "gpu")]
    pub(crate) fn with_spawns_of(self, other: &Self) -> Self {
        Self { spawns: other.spawns.clone(), ..self }
    }

    /// Notes that the streams may have moved by unknown amounts.
    #[cfg(feature = "gpu")]
    pub(crate) fn lose_position(&mut self) {
        self.exact = false;
        self.history.note_kernel();
    }
}

/// One line of provenance.
impl fmt::Display for Streams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.seed128() {
            Some(seed) => write!(f, "{}, seed {seed}", self.generator)?,
            None => write!(f, "{}, explicit state", self.generator)?,
        }
        match self.count {
            1 => write!(f, ", stream {}", self.first)?,
            count => write!(f, ", {count} streams from {}", self.first)?,
        }
        for birth in &self.lineage.births {
            write!(f, ", child {} of {}", birth.index, birth.size)?;
        }
        match self.partition {
            Partition::Independent => {}
            Partition::Block(length) => write!(f, ", blocks of {length}")?,
            Partition::Leapfrog(stride) => write!(f, ", leapfrog {stride}")?,
            Partition::ShuffledLeapfrog(stride) => write!(f, ", shuffled leapfrog {stride}")?,
        }
        match self.position() {
            Some(position) => write!(f, ", at position {position}"),
            None => write!(f, ", at saved positions"),
        }
    }
}

impl fmt::Debug for Streams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Streams({self})")
    }
}
