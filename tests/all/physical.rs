//! physical.
