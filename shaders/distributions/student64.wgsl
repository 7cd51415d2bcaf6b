//! The 64-bit Student's t distribution, as one coordinate of a point with a uniform angle. The twin of
//! distributions/student.rs, which explains the radius.
//!
//! Imports:
//!   draws.wgsl: MsRng, ms_u64
//!   elementary.wgsl: MS_IEEE64_TWO, ms_ieee64_exp_m1, ms_ieee64_polynomial
//!   engine/tables.wgsl: ms_table
//!   fixed.wgsl: MS_SIGN_BIT
//!   ieee64.wgsl: ms_ieee64_add, ms_ieee64_from_u64, ms_ieee64_mul, ms_ieee64_sqrt
//!   standard64.wgsl: ms_standard_exponential, ms_standard_tail
//! From the host:
//!   MS_DIST_FACTORS: a table with the bits of 1 / df, df and sqrt(df).
//!   MS_DIST_SINE_TERMS: a table of the nine terms of sin(pi v / 2) / v in v^2, highest first.

fn ms_dist_radius(exponential: vec2<u32>) -> vec2<u32> {
    let factors = ms_table(MS_DIST_FACTORS, 0u);
    let m = ms_ieee64_exp_m1(ms_ieee64_mul(exponential, factors.xy));
    // This is the upper half of 2^54.
    let large = m.y >= 0x43500000u;
    let scaled = ms_ieee64_mul(m, select(factors.zw, ms_table(MS_DIST_FACTORS, 1u).xy, large));
    return select(ms_ieee64_sqrt(ms_ieee64_mul(scaled, ms_ieee64_add(m, MS_IEEE64_TWO))), scaled, large);
}

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 2> {
    let radius = ms_dist_radius(ms_standard_exponential(ms_u64(rng)));
    let bits = ms_u64(rng);
    // |2u - 1| is in Q64, and the sign is that of u - 1/2.
    let size = ms_ieee64_from_u64(ms_standard_tail(vec2(bits.x, bits.y ^ MS_SIGN_BIT)));
    let v = vec2(size.x, (size.y - (64u << 20u)) | (~bits.y & MS_SIGN_BIT));
    let sine = ms_ieee64_mul(v, ms_ieee64_polynomial(MS_DIST_SINE_TERMS, 9u, ms_ieee64_mul(v, v)));
    let value = ms_ieee64_mul(radius, sine);
    return array(value.x, value.y);
}
