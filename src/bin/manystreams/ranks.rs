//! File names with `{rank}` in them, and the checkpoints that they stand for.

use std::path::{Path, PathBuf};

use manystreams::{Error, Shard, Streams};

use crate::failure::{Failure, Outcome};

const RANK: &str = "{rank}";

pub fn names_rank(path: &Path) -> bool {
    path.to_str().is_some_and(|path| path.contains(RANK))
}

pub fn for_rank(path: &Path, rank: u32) -> PathBuf {
    path.to_str()
        .map_or_else(|| path.to_owned(), |path| path.replace(RANK, &rank.to_string()).into())
}

pub fn load(path: &Path) -> Outcome<Streams> {
    Streams::load(path).map_err(|error| match error {
        Error::Checkpoint(why) => Failure::Work(format!("{}: {why}", path.display())),
        other => other.into(),
    })
}

/// This rank's own checkpoint, if it holds just the rank's share. Then no other file is needed.
pub fn own_share(pattern: &Path, shard: Shard) -> Option<Streams> {
    let own = load(&for_rank(pattern, shard.rank())).ok()?;
    let (first, last) = own.whole().into_inner();
    let share =
        own.clone().first_stream(first).count((last - first).checked_add(1)?).shard(shard).ok()?;
    ((share.first(), share.len()) == (own.first(), own.len())).then_some(own)
}

/// The checkpoints of ranks 0, 1, 2, … up to the one that ends their set, joined.
pub fn every_rank(pattern: &Path) -> Outcome<Streams> {
    let mut parts = Vec::new();
    for rank in 0..u32::MAX {
        let part: &Streams = parts.push_mut(load(&for_rank(pattern, rank))?);
        if part.first() + (part.len() - 1) >= *part.whole().end() {
            break;
        }
    }
    Ok(Streams::join(&parts)?)
}
