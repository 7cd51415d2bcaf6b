//! Completes a distribution that maps 32 bits to one value, by drawing those bits for it.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng, ms_u32, ms_word
//!   the distribution: ms_dist_map32
//! From the host:
//!   MS_DIST_JOINS: whether the bits are a u32, which may join several draws, or else one word.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    if MS_DIST_JOINS {
        return array(ms_dist_map32(ms_u32(rng)));
    }
    return array(ms_dist_map32(ms_word(rng)));
}
