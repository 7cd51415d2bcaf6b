//! π over MPI ranks. Each rank opens its share of the streams with no message, and the reduction
//! is in integers, so the result is the same to the last digit for any number of ranks.
//!
//! ```sh
//! cargo build --manifest-path examples/mpi/Cargo.toml
//! mpirun -n 3 examples/mpi/target/debug/manystreams-mpi-example
//! ```

use manystreams::{Device, Result, Shard, Streams, distributions::U32, generators::Lxm32};
use mpi::collective::SystemOperation;
use mpi::traits::{Communicator, CommunicatorCollectives};

const STREAMS: u64 = 1000;
const DARTS: u64 = 1000;

fn hits(shard: Shard) -> Result<u64> {
    let share = Streams::new(Lxm32, 42).count(STREAMS).shard(shard)?;
    let words = Device::auto().open(&share)?.read(2 * DARTS, U32)?;
    let inside =
        |[x, y]: &&[u32; 2]| u64::from(*x).pow(2).checked_add(u64::from(*y).pow(2)).is_some();
    Ok(words.as_chunks().0.iter().filter(inside).count() as u64)
}

fn main() -> Result<()> {
    let universe = mpi::initialize().expect("MPI starts once");
    let world = universe.world();
    let own = hits(Shard::new(world.rank() as u32, world.size() as u32)?)?;
    let mut all = 0u64;
    world.all_reduce_into(&own, &mut all, SystemOperation::sum());
    if world.rank() == 0 {
        let darts = (STREAMS * DARTS) as f64;
        let share = all as f64 / darts;
        println!("{all} hits: π ≈ {}", 4.0 * share);
        assert!(
            (share - std::f64::consts::FRAC_PI_4).abs()
                < 4.0 * (share * (1.0 - share) / darts).sqrt()
        );
    }
    Ok(())
}
