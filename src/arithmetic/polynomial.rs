//! Polynomials modulo 2^64.
