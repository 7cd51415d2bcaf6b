//! Physical tests.
