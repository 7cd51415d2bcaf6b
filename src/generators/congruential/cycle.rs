//! How one short cycle is cut into streams.

use crate::arithmetic::primes::is_prime;
use crate::generators::algorithm::Layout;
use crate::generators::{Info, Verdict};

/// From this length on, streams start at random places on a cycle, and are not blocks of it.
const LONG: u128 = 1 << 96;

/// A cycle below this is used up within a second.
const TINY: u128 = 1 << 28;

/// A single stream that repeats within `cycle` draws.
pub(super) const fn alone(cycle: Option<u128>) -> Layout {
    Layout { streams: 1, spacing: None, cycle }
}

/// Streams for a cycle of this length, or of one that is above 2^128.
///
/// A short cycle of b bits has a little over 2^⌊2b/5⌋ blocks. A congruential sequence all but
/// repeats after a half, a quarter, … of its cycle, so a block is √3/2 of an even share, which
/// keeps clear of those lags, rounded down to a prime.
pub(super) fn streams_of(cycle: Option<u128>) -> Layout {
    let Some(length) = cycle.filter(|&length| length < LONG) else {
        return Layout { cycle, ..Layout::INDEPENDENT };
    };
    let share = length >> (2 * (length.ilog2() + 1) / 5);
    let longest = (share * 866_025_403 / 1_000_000_000) as u64;
    match (3..=longest).rev().find(|&spacing| is_prime(spacing)).map(u128::from) {
        Some(spacing) => Layout { streams: length / spacing, spacing: Some(spacing), cycle },
        None => alone(cycle),
    }
}

/// The description of a generator with the user's parameters, which are flawed if its cycle is tiny.
pub(super) fn describe(summary: &str, period: String, reference: &str, layout: &Layout) -> Info {
    let tiny = layout.cycle.is_some_and(|cycle| cycle < TINY);
    Info::new(summary, period, reference, if tiny { Verdict::Flawed } else { Verdict::Legacy })
}

/// A number as people write it and as parameters are parsed: `6075`, `2^32` or `2^31-1`.
pub(super) fn written(number: u128) -> String {
    let bits = (number - 1).checked_ilog2().map_or(0, |log| log + 1);
    match 1u128.checked_shl(bits).map(|power| power - number) {
        Some(0) if bits >= 16 => format!("2^{bits}"),
        Some(less @ ..1000) if bits >= 24 => format!("2^{bits}-{less}"),
        _ => number.to_string(),
    }
}
