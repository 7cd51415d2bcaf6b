//! Congruential generators.

use super::Entry;

pub(super) const FILES: &[&[Entry]] = &[];
