//! The geometric distribution by inversion: 1 + floor(E / lambda), for an exponential deviate E and
//! lambda = -ln(1 - p). The twin of distributions/geometric.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64
//!   draws.wgsl: MsRng, ms_u64
//!   engine/tables.wgsl: ms_table
//!   fixed.wgsl: ms_product_high
//!   ieee64.wgsl: ms_ieee64_mul, ms_ieee64_to_u64
//!   quantile.wgsl: ms_exponential_q27
//!   standard64.wgsl: ms_standard_exponential
//! From the host:
//!   MS_DIST_INVERSE: a table with the bits of 1 / lambda, and then a lower and an upper bound on it
//!     in Q20, or zeros if it is too large for that.
//!   MS_DIST_ROUGH_LIMIT, MS_DIST_ROUGH_MARGIN: below this top word, its exponential deviate is
//!     within this margin of the 64-bit one, in Q27.
//!   MS_DIST_WORDS: the words in a value.

fn ms_dist_failures(bits: vec2<u32>) -> vec2<u32> {
    let inverse = ms_table(MS_DIST_INVERSE, 0u);
    // The 32-bit deviate costs far less than the 64-bit one, and nearly always settles the value.
    let rough = ms_exponential_q27(bits.y);
    let margin = MS_DIST_ROUGH_MARGIN;
    let least = ms_product_high(max(rough, margin) - margin, inverse.z) >> 15u;
    let most = ms_product_high(rough + margin, inverse.w) >> 15u;
    if least == most && inverse.w != 0u && bits.y < MS_DIST_ROUGH_LIMIT {
        return vec2(least, 0u);
    }
    return ms_ieee64_to_u64(ms_ieee64_mul(ms_standard_exponential(bits), inverse.xy));
}

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, MS_DIST_WORDS> {
    let trials = ms_add64(ms_dist_failures(ms_u64(rng)), vec2(1u, 0u));
    // A value of one word keeps the low half, which is written last.
    var value: array<u32, MS_DIST_WORDS>;
    value[MS_DIST_WORDS - 1u] = trials.y;
    value[0] = trials.x;
    return value;
}
