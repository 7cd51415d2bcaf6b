//! Sharing a set among ranks or devices, and putting it together again.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::{Streams, launcher};
use crate::error::{Error, Result, require, try_zeros};
use crate::generators::algorithm::Seeding;
use crate::spec::{excerpt, parse_integer};

/// One of several equal shares. It parses from `I/N`, or from `auto` as [`Shard::from_env`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shard {
    rank: u32,
    ranks: u32,
}

impl Shard {
    /// Share `rank` of `ranks`, counted from 0.
    ///
    /// # Errors
    ///
    /// Fails unless `rank` is below `ranks`.
    pub fn new(rank: u32, ranks: u32) -> Result<Self> {
        require!(rank < ranks, "there is no shard {rank} of {ranks}: ranks count from 0");
        Ok(Self { rank, ranks })
    }

    /// This process's share under Open MPI, MPICH or Slurm.
    ///
    /// # Errors
    ///
    /// Fails if no launcher gives both a rank and the number of ranks, or in a Slurm job of several
    /// tasks if neither `srun` nor `mpirun` started this process.
    pub fn from_env() -> Result<Self> {
        launcher::own_shard()
    }

    pub(super) fn parse(rank: &str, ranks: &str) -> Result<Self> {
        Self::new(parse_integer(rank)?, parse_integer(ranks)?)
    }

    /// This share of some stream numbers.
    pub(crate) fn of(self, numbers: Range<u128>) -> Range<u128> {
        let count = numbers.end - numbers.start;
        let edge = |rank: u32| numbers.start + count * u128::from(rank) / u128::from(self.ranks);
        edge(self.rank)..edge(self.rank + 1)
    }

    /// Which share this is.
    pub fn rank(self) -> u32 {
        self.rank
    }

    /// How many shares there are.
    pub fn ranks(self) -> u32 {
        self.ranks
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/') {
            Some((rank, ranks)) => Self::parse(rank, ranks),
            None if text.eq_ignore_ascii_case("auto") => Self::from_env(),
            None => Err(Error::Invalid(format!(
                "write a shard as I/N or auto, not `{}`",
                excerpt(text)
            ))),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.rank, self.ranks)
    }
}

impl Streams {
    /// `count` streams of the set, from the one at `offset`. They draw and spawn as in the whole.
    ///
    /// # Errors
    ///
    /// Fails if they are not all in the set.
    pub fn subset(&self, offset: u64, count: u64) -> Result<Self> {
        let inside = offset.checked_add(count).is_some_and(|end| end <= self.count);
        require!(inside, "a set of {} has no {count} streams from offset {offset}", self.count);
        let first = self.first.checked_add(offset);
        let first = first.ok_or_else(|| Error::Limit("stream numbers end at 2^64-1".into()))?;
        Ok(self.part(first, count))
    }

    pub(super) fn part(&self, first: u64, count: u64) -> Self {
        Self { first, count, whole: Some(self.whole()), ..self.clone() }
    }

    /// A rank's contiguous share: of n streams, rank i of N takes those from ⌊i·n/N⌋ to before
    /// ⌊(i+1)·n/N⌋.
    ///
    /// # Errors
    ///
    /// Fails if there are fewer streams than ranks.
    pub fn shard(&self, shard: Shard) -> Result<Self> {
        let (count, ranks) = (self.count, shard.ranks);
        require!(count >= ranks.into(), "{count} streams are too few for {ranks} ranks");
        let Range { start, end } = shard.of(0..count.into());
        self.subset(start as u64, (end - start) as u64)
    }

    /// Joins neighbouring parts of one set that stand at the same position, given in any order.
    /// The parts may come from separate runs with one seed.
    ///
    /// # Errors
    ///
    /// Fails if the parts differ in generator, seed, partition, spawning or position, if different
    /// rejection methods have drawn from them, if they overlap or leave a gap, or if the joined set
    /// would not open.
    pub fn join(parts: &[Self]) -> Result<Self> {
        let whole = Self::join_descriptions(parts)?;
        let words = whole.opener()?.stepper.state_words();
        let mut states = try_zeros(u128::from(whole.count) * words as u128, "the streams' states")?;
        for part in parts {
            let (_, own) = part.open()?;
            states[(part.first - whole.first) as usize * words..][..own.len()]
                .copy_from_slice(&own);
        }
        Ok(whole.with_states(states))
    }

    /// What [`join`](Self::join) gives, but for its states.
    pub(super) fn join_descriptions(parts: &[Self]) -> Result<Self> {
        let mut parts: Vec<&Self> = parts.iter().collect();
        parts.sort_by_key(|part| part.first);
        let head =
            *parts.first().ok_or_else(|| Error::Invalid("there is nothing to join".into()))?;
        let mut joined = head.without_states();
        for &[before, part] in parts.array_windows() {
            if let Some(fault) = joined.mismatch(part) {
                return Err(Error::Invalid(format!("these {fault}: ({head}) and ({part})")));
            }
            require!(
                before.numbers().end == part.numbers().start,
                "these parts overlap or leave a gap: ({before}) and ({part})"
            );
            joined.count = joined.count.saturating_add(part.count);
            if joined.history.fingerprint() == 0 {
                joined.history = part.history;
            }
        }
        // The parts of separate runs make a set that is larger than the first run's.
        let last = joined.first.saturating_add(joined.count.saturating_sub(1));
        joined.whole = (joined.whole.take())
            .map(|whole| joined.first.min(*whole.start())..=last.max(*whole.end()));
        Ok(joined)
    }

    /// Whether a stream of either set would be the same stream if it were in the other.
    pub(super) fn same_family(&self, other: &Self) -> bool {
        (&self.generator, &self.start, self.partition, &self.lineage)
            == (&other.generator, &other.start, other.partition, &other.lineage)
    }

    /// Why two parts cannot be in one set, whatever their stream numbers, as the end of a sentence
    /// about both.
    pub(super) fn mismatch(&self, other: &Self) -> Option<&'static str> {
        let numbers_children = self.generator.0.seeding().and_then(Seeding::numbering).is_some();
        // The first release recorded no history, so a missing one is taken to agree.
        let histories = [self, other].map(|part| part.history.fingerprint());
        if !self.same_family(other) || self.spawns != other.spawns {
            Some("are not parts of one set")
        } else if numbers_children && self.total.zip(other.total).is_some_and(|(a, b)| a != b) {
            Some("are not parts of one set, as their totals differ")
        } else if (&self.spent, self.exact) != (&other.spent, other.exact) {
            Some("stand at different positions")
        } else if histories[0] != histories[1] && !histories.contains(&0) {
            Some("stand at different positions, after different distributions or kernels")
        } else {
            None
        }
    }
}
