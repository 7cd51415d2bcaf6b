//! The threads that a fill may use.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::split::WORDS_PER_TASK;
use crate::error::{Error, Result, require};

#[derive(Clone)]
pub(crate) enum Threads {
    /// Those of the rayon pool that the caller is in.
    Ambient,
    One,
    Own(Arc<ThreadPool>),
}

impl Threads {
    pub fn new(threads: usize) -> Result<Self> {
        require!((1..=1024).contains(&threads), "use 1 to 1024 threads, not {threads}");
        if threads == 1 {
            return Ok(Self::One);
        }
        let pool = ThreadPoolBuilder::new().num_threads(threads).build();
        Ok(Self::Own(Arc::new(pool.map_err(|error| Error::Limit(error.to_string()))?)))
    }

    /// Runs a fill of so many words in the pool, and tells it how many threads to use.
    pub fn run<T: Send>(&self, words: u64, fill: impl FnOnce(usize) -> T + Send) -> T {
        match self {
            _ if words < 2 * WORDS_PER_TASK as u64 => fill(1),
            Self::One => fill(1),
            Self::Ambient => fill(rayon::current_num_threads()),
            Self::Own(pool) => pool.install(|| fill(pool.current_num_threads())),
        }
    }
}
