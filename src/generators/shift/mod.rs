//! Shift registers.

pub(super) mod twister;

pub use twister::{Mt19937, Mt19937_64};

use super::Entry;

pub(super) const FILES: &[&[Entry]] = &[twister::ENTRIES];
