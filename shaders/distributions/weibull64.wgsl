//! The 64-bit Weibull distribution by inversion. The twin of distributions/weibull.rs.
//!
//! Imports:
//!   elementary.wgsl: ms_ieee64_exp
//!   engine/tables.wgsl: ms_table
//!   ieee64.wgsl: ms_ieee64_add, ms_ieee64_mul, ms_ieee64_sub
//!   standard64.wgsl: ms_standard_gumbel
//! From the host:
//!   MS_DIST_FACTORS: a table with the bits of -1 / shape and of the scale.

fn ms_dist_map64(bits: vec2<u32>) -> vec2<u32> {
    let factors = ms_table(MS_DIST_FACTORS, 0u);
    let power = ms_ieee64_mul(ms_standard_gumbel(~bits), factors.xy);
    // This makes the power's steps so large that the rounding of the exponential cannot undo them.
    let twelve = vec2(0u, 0x40280000u);
    let coarse = ms_ieee64_sub(ms_ieee64_add(power, twelve), twelve);
    return ms_ieee64_mul(ms_ieee64_exp(coarse), factors.zw);
}
