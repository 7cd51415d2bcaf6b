//! The shift family.
