//! distributions.
