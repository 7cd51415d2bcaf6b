//! The exponential distribution by the logarithm of an f64. The twin of `by_logarithm` in
//! distributions/wide.rs.
//!
//! Imports:
//!   elementary.wgsl: ms_ieee64_ln
//!   engine/tables.wgsl: ms_table
//!   ieee64.wgsl: ms_ieee64_from_u64, ms_ieee64_mul, ms_ieee64_neg
//! From the host:
//!   MS_DIST_MEAN: a table with the bits of the mean.

fn ms_dist_map64(bits: vec2<u32>) -> vec2<u32> {
    // Taking 64 from the exponent field divides by 2^64.
    var tail = ms_ieee64_from_u64(~bits | vec2(1u, 0u)) - vec2(0u, 64u << 20u);
    if tail.y == 0x3FF00000u {
        // It has rounded up to 1, and becomes the f64 before that.
        tail = vec2(0xFFFFFFFFu, 0x3FEFFFFFu);
    }
    return ms_ieee64_mul(ms_ieee64_neg(ms_ieee64_ln(tail)), ms_table(MS_DIST_MEAN, 0u).xy);
}
