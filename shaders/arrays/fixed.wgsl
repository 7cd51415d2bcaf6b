//! The elements of a distribution with fixed parameters.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   the distribution: ms_dist_bits
//!   element.wgsl: MsElement
//! From the host:
//!   MS_DIST_WORDS: the words in one value.

fn ms_dist_array_valid(element: MsElement) -> bool {
    return true;
}

fn ms_dist_array_value(rng: ptr<function, MsRng>, element: MsElement) -> array<u32, MS_DIST_WORDS> {
    return ms_dist_bits(rng);
}
