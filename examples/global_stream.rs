//! Srinivasan's pattern: a local stream for each worker, and one global stream that all share.
//!
//! Each worker holds its own copy of the global stream, so all make the same collective choice
//! with no message. Here that choice is which coordinate every walker moves along next.

use manystreams::distributions::{F64, U32};
use manystreams::{Result, Streams, generators::Philox4x32};

const WORKERS: u64 = 4;
const STEPS: usize = 10_000;

/// The axes that a worker moved along, and where its walker ended.
fn work(streams: &Streams, worker: u64) -> Result<(Vec<usize>, [f64; 2])> {
    let (mut global, mut local) = (streams.stream(0)?, streams.stream(1 + worker)?);
    let (mut axes, mut place) = (Vec::new(), [0.0; 2]);
    for _ in 0..STEPS {
        let axis = (global.sample(U32) >> 31) as usize;
        place[axis] += local.sample(F64) - 0.5;
        axes.push(axis);
    }
    Ok((axes, place))
}

fn main() -> Result<()> {
    let streams = &Streams::new(Philox4x32, 42).count(1 + WORKERS);
    let results = std::thread::scope(|scope| {
        let workers: Vec<_> =
            (0..WORKERS).map(|worker| scope.spawn(move || work(streams, worker))).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().expect("a worker panicked"))
            .collect::<Result<Vec<_>>>()
    })?;
    for (worker, (_, place)) in results.iter().enumerate() {
        println!("worker {worker} ends at {place:7.2?}");
    }
    assert!(results.windows(2).all(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1));
    assert_eq!(results[2], work(streams, 2)?);
    Ok(())
}
