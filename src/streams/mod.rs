//! Sets of streams: seeding, skipping, partitions, spawning, checkpoints and warnings.

mod checkpoint;
mod header;
mod history;
mod launcher;
mod leapfrog;
mod open;
mod ranks;
pub mod recipes;
mod request;
mod seeding;
mod set;
mod shard;
mod shuffle;
mod spawn;
mod stream;
mod warnings;

pub(crate) use open::Origin;
pub use request::Order;
pub(crate) use request::{Amount, Request};
pub use set::{Partition, Streams};
pub use shard::Shard;
pub use spawn::Children;
pub use stream::Stream;
pub use warnings::Warning;
