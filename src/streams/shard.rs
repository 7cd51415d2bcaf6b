//! Sharing a set among ranks or devices, and putting it together again.

use std::fmt;
use std::str::FromStr;

use super::Streams;
use crate::error::{Error, Result, require, try_zeros};
use crate::spec::{excerpt, parse_integer};

/// The variables that hold a rank and the number of ranks: Open MPI, MPICH, Slurm. `mpirun` within
/// a Slurm job sets both, and its own are the right ones.
const LAUNCHERS: [[&str; 2]; 3] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"],
    ["PMI_RANK", "PMI_SIZE"],
    ["SLURM_PROCID", "SLURM_NTASKS"],
];

/// One of several equal shares. It parses from `I/N`, or from `auto` as [`Shard::from_env`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shard {
    rank: u32,
    ranks: u32,
}

impl Shard {
    /// Share `rank` of `ranks`, counted from 0.
    pub fn new(rank: u32, ranks: u32) -> Result<Self> {
        require!(rank < ranks, "there is no shard {rank} of {ranks}: ranks count from 0");
        Ok(Self { rank, ranks })
    }

    /// This process's share under Open MPI, MPICH or Slurm.
    pub fn from_env() -> Result<Self> {
        for names in LAUNCHERS {
            if let [Ok(rank), Ok(ranks)] = names.map(std::env::var) {
                let named =
                    |error| Error::Invalid(format!("{} and {}: {error}", names[0], names[1]));
                return Self::parse(&rank, &ranks).map_err(named);
            }
        }
        Err(Error::Invalid(format!(
            "no rank in the environment ({}); run under mpirun or srun, or give the shard as I/N",
            LAUNCHERS.map(|[rank, _]| rank).join(", ")
        )))
    }

    fn parse(rank: &str, ranks: &str) -> Result<Self> {
        Self::new(parse_integer(rank)?, parse_integer(ranks)?)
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
    pub fn shard(&self, shard: Shard) -> Result<Self> {
        let Shard { rank, ranks } = shard;
        require!(
            self.count >= ranks.into(),
            "{} streams are too few for {ranks} ranks",
            self.count
        );
        let edge =
            |rank: u32| (u128::from(self.count) * u128::from(rank) / u128::from(ranks)) as u64;
        self.subset(edge(rank), edge(rank + 1) - edge(rank))
    }

    /// Joins neighbouring parts of one set that stand at the same position, given in any order.
    /// This is how checkpoints from some number of ranks resume on another.
    pub fn join(parts: &[Self]) -> Result<Self> {
        let mut parts: Vec<&Self> = parts.iter().collect();
        parts.sort_by_key(|part| part.first);
        let head =
            *parts.first().ok_or_else(|| Error::Invalid("there is nothing to join".into()))?;
        let mut whole = head.without_states();
        for pair in parts.windows(2) {
            let (before, part) = (pair[0], pair[1]);
            let alike = (&part.generator, &part.start, part.partition, &part.lineage, &part.spawns)
                == (&head.generator, &head.start, head.partition, &head.lineage, &head.spawns);
            require!(alike, "these are not parts of one set: ({head}) and ({part})");
            require!(
                (&part.spent, part.exact) == (&head.spent, head.exact),
                "these parts stand at different positions: ({head}) and ({part})"
            );
            require!(
                before.numbers().end == part.numbers().start,
                "these parts overlap or leave a gap: ({before}) and ({part})"
            );
            whole.count = whole.count.saturating_add(part.count);
        }
        let words = whole.opener()?.algorithm.state_words();
        let mut states = try_zeros(u128::from(whole.count) * words as u128, "the streams' states")?;
        for part in parts {
            let (_, own) = part.open()?;
            states[(part.first - head.first) as usize * words..][..own.len()].copy_from_slice(&own);
        }
        Ok(whole.with_states(states))
    }
}
