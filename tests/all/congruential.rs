//! congruential.
