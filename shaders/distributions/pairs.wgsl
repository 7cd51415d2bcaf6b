//! Two consecutive 16-bit values as one word, the first in the low half. The twin of
//! distributions/pairs.rs.
//!
//! Imports:
//!   draws.wgsl: MsRng, ms_word
//!   the distribution: ms_dist_map32

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    let first = ms_dist_map32(ms_word(rng));
    return array(first | (ms_dist_map32(ms_word(rng)) << 16u));
}
