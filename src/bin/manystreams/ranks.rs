//! File names with `{rank}` in them, and the checkpoints that they stand for.

use std::path::{Path, PathBuf};

use manystreams::{Error, Shard, Streams};

use crate::clash::is_null_device;
use crate::failure::{Failure, Outcome, refuse_if};

const RANK: &str = "{rank}";

pub fn names_rank(path: &Path) -> bool {
    path.to_str().is_some_and(|path| path.contains(RANK))
}

pub fn for_rank(path: &Path, rank: u32) -> PathBuf {
    path.to_str()
        .map_or_else(|| path.to_owned(), |path| path.replace(RANK, &rank.to_string()).into())
}

/// Refuses a file that several ranks would all write.
pub fn check_own_file(path: Option<&Path>, shard: Option<Shard>) -> Outcome {
    let shared = |path: &Path| !names_rank(path) && path != Path::new("-") && !is_null_device(path);
    refuse_if(
        shard.is_some_and(|shard| shard.ranks() > 1) && path.is_some_and(shared),
        "every rank would write the same file; put {rank} in its name",
    )
}

/// Where a path leads, so that two spellings of one file compare equal.
pub fn place(path: &Path) -> Option<PathBuf> {
    path.canonicalize().or_else(|_| std::path::absolute(path)).ok()
}

pub fn load(path: &Path) -> Outcome<Streams> {
    Streams::load(path).map_err(|error| match error {
        Error::Checkpoint(why) => Failure::Work(format!("{}: {why}", path.display())),
        other => other.into(),
    })
}

/// All the streams in these checkpoints, as one set. A name with `{rank}` stands for every rank's.
pub fn load_joined(paths: &[PathBuf]) -> Outcome<Streams> {
    let whole = |path: &PathBuf| match names_rank(path) {
        true => Ok(Streams::load_shard(|rank| for_rank(path, rank), Shard::new(0, 1)?)?),
        false => load(path),
    };
    let parts = paths.iter().map(whole).collect::<Outcome<Vec<_>>>()?;
    Streams::join(&parts).map_err(|error| match error {
        Error::Invalid(why) => {
            let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
            Failure::Usage(format!("cannot join {}: {why}", names.join(", ")))
        }
        other => other.into(),
    })
}

/// Whether some of these ranks, saving as `save`, would replace a checkpoint that `resume` names.
pub fn overwrites(save: &Path, resume: &Path, ranks: u32) -> bool {
    if names_rank(resume) {
        return place(&for_rank(save, 0)) == place(&for_rank(resume, 0));
    }
    // Comparing the names first spares the file system a look-up for each rank.
    let saved = (0..ranks).map(|rank| for_rank(save, rank));
    saved
        .filter(|path| path.file_name() == resume.file_name())
        .any(|path| place(&path) == place(resume))
}
