//! The congruential family.
