//! Sets of streams: seeding, skipping, partitions, spawning and checkpoints.

mod checkpoint;
mod header;
mod leapfrog;
mod open;
pub mod recipes;
mod request;
mod set;
mod shard;
mod shuffle;
mod spawn;
mod stream;

#[cfg(feature = "gpu")]
pub(crate) use open::Opener;
pub use request::Order;
pub(crate) use request::{Amount, Request};
pub use set::{Partition, Streams};
pub use shard::Shard;
pub use spawn::Children;
pub use stream::Stream;
