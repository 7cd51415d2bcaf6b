//! Generators with lag tables.

mod fibonacci;

pub use fibonacci::Lagged;

use super::Entry;

pub(super) const FILES: &[&[Entry]] = &[fibonacci::ENTRIES];
