//! The 64-bit Cauchy and Gumbel distributions: loc + scale * x, for a standard deviate x. The twin of
//! distributions/located.rs.
//!
//! Imports:
//!   engine/tables.wgsl: ms_table
//!   ieee64.wgsl: ms_ieee64_add, ms_ieee64_mul
//!   standard64.wgsl: ms_standard_cauchy, ms_standard_gumbel
//! From the host:
//!   MS_DIST_CAUCHY: whether the distribution is Cauchy's, or else Gumbel's.
//!   MS_DIST_LINE: a table with the bits of the scale and of the location.

fn ms_dist_deviate(bits: vec2<u32>) -> vec2<u32> {
    if MS_DIST_CAUCHY {
        return ms_standard_cauchy(bits);
    }
    return ms_standard_gumbel(bits);
}

fn ms_dist_map64(bits: vec2<u32>) -> vec2<u32> {
    let line = ms_table(MS_DIST_LINE, 0u);
    return ms_ieee64_add(ms_ieee64_mul(ms_dist_deviate(bits), line.xy), line.zw);
}
