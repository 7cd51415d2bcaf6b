//! Counts the draws that a distribution takes, with those of the attempts that it rejects.

use manystreams::distributions::U32;
use manystreams::generators::Lxm32;
use manystreams::{AnyDistribution, Result, Streams};

/// The values over which the mean is taken.
const VALUES: u64 = 1 << 14;

/// The most draws of one value, on average, that can be counted.
const MOST_DRAWS: u64 = 16;

/// The mean draws of `lxm32` in one value, if they are few enough to count.
pub fn draws_per_value(distribution: &AnyDistribution) -> Result<Option<f64>> {
    // After a method that rejects, a set no longer knows its position. So the words that come next
    // are looked for in the whole stream.
    let (stream, mark) = (Streams::new(Lxm32, 1), 4);
    let mut sampled = stream.on_cpu()?;
    sampled.read(VALUES, distribution)?;
    let next = sampled.read(mark, U32)?;
    let words = stream.on_cpu()?.read(MOST_DRAWS * VALUES + mark, U32)?;
    let position = words.windows(next.len()).position(|window| window == next);
    Ok(position.map(|draws| draws as f64 / VALUES as f64))
}
