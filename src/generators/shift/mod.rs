//! Shift registers.

use super::Entry;

pub(super) const FILES: &[&[Entry]] = &[];
