//! NumPy's uniform f64, in [0, 1). The twin of that part of like.rs.
//!
//! Imports:
//!   draws.wgsl: ms_unit_f64
//! From the host:
//!   MS_DIST_WIDE: whether the 64 bits are one output of the generator's reference.

fn ms_dist_map64(bits: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_unit_f64(bits);
    }
    // The top 27 bits of the first word, and then the top bits of the second.
    return ms_unit_f64(vec2(bits.y << 5u, (bits.x & 0xFFFFFFE0u) | (bits.y >> 27u)));
}
