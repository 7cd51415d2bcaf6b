//! The threads that do the work while the GIL is released.
//!
//! rayon's global pool cannot be restarted, so after a fork it would wait for ever for threads that
//! are gone. All work that may use threads therefore runs in a pool of ours, and a child process
//! makes a new one.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{Outcome, guarded};

/// How long Ctrl-C may go unnoticed while [`run_cancellable`] waits.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

struct Workers {
    /// 0 leaves the choice to rayon: `RAYON_NUM_THREADS`, or all cores.
    wanted: usize,
    pool: Option<Arc<ThreadPool>>,
    /// The process in which the pool's threads run.
    process: u32,
}

/// The workers of this process. The token shows that the GIL is held.
fn workers(_: Python<'_>) -> MutexGuard<'static, Workers> {
    static WORKERS: Mutex<Workers> = Mutex::new(Workers { wanted: 0, pool: None, process: 0 });
    let mut workers = WORKERS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if workers.process != process {
        // Dropping the parent's pool would take locks that its threads may have held.
        std::mem::forget(workers.pool.take());
        workers.process = process;
    }
    workers
}

fn pool(py: Python<'_>) -> Outcome<Arc<ThreadPool>> {
    let mut workers = workers(py);
    if let Some(pool) = &workers.pool {
        return Ok(pool.clone());
    }
    let builder = ThreadPoolBuilder::new().num_threads(workers.wanted);
    // Shader compilers recurse deeply, and expect a stack like that of a main thread.
    let builder = builder.stack_size(8 << 20).thread_name(|index| format!("manystreams-{index}"));
    let pool = builder
        .build()
        .map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(workers.pool.insert(Arc::new(pool)).clone())
}

/// How many threads share a large fill. Asking starts none if there is to be only one.
pub fn count(py: Python<'_>) -> Outcome<usize> {
    let wanted = workers(py).wanted;
    Ok(if wanted == 0 { pool(py)?.current_num_threads() } else { wanted })
}

/// Sets the threads of later work, and returns the earlier setting. 0 is the default.
#[pyfunction]
pub fn set_threads(py: Python<'_>, threads: usize) -> usize {
    let mut workers = workers(py);
    workers.pool = None;
    std::mem::replace(&mut workers.wanted, threads)
}

/// Does work in the pool, with the GIL released.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    let pool = pool(py)?;
    py.detach(|| guarded(|| pool.install(work)))
}

/// The same, but a signal such as Ctrl-C sets the flag that the work is given. The signal's
/// exception is raised once the work has stopped.
pub fn run_cancellable<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&AtomicBool) -> Outcome<T> + Send,
) -> Outcome<T> {
    let (pool, cancelled) = (pool(py)?, &AtomicBool::new(false));
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(guarded(|| work(cancelled)))));
            loop {
                match receiver.recv_timeout(SIGNAL_INTERVAL) {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                        .inspect_err(|_| cancelled.store(true, Ordering::Relaxed))?,
                    Err(error) => return Err(PyRuntimeError::new_err(error.to_string()).into()),
                }
            }
        })
    })
}
