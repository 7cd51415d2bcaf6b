//! The lagged family.
