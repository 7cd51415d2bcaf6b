//! Arithmetic modulo any number.
