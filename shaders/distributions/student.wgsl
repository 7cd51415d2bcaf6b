//! Student's t distribution, as one coordinate of a point with a uniform angle. The twin of
//! distributions/student.rs, which explains the radius. Every number here is the bits of an f32.
//!
//! Imports:
//!   draws.wgsl: MsRng, ms_word, ms_word_midpoint
//!   engine/tables.wgsl: ms_table, ms_table_word
//!   fixed.wgsl: MS_SIGN_BIT, ms_fixed_f32_bits
//!   ieee32.wgsl: MS_IEEE32_ONE, ms_ieee32_add, ms_ieee32_from_u32, ms_ieee32_mul, ms_ieee32_sqrt,
//!     ms_ieee32_sub
//!   quantile.wgsl: ms_centred_of, ms_exponential_q27
//! From the host:
//!   MS_DIST_FACTORS: a table with 1 / (df ln 2), df and sqrt(df).
//!   MS_DIST_POWER_TERMS: a table of the six terms of (2^f - 1) / f, highest first.
//!   MS_DIST_SINE_TERMS: a table of the five terms of sin(pi v / 2) / v, in v^2.

fn ms_dist_polynomial(table: u32, terms: u32, x: u32) -> u32 {
    var sum = ms_table(table, 0u).x;
    for (var i = 1u; i < terms; i++) {
        sum = ms_ieee32_add(ms_ieee32_mul(sum, x), ms_table_word(table, i));
    }
    return sum;
}

// The radius, given E in Q27.
fn ms_dist_radius(exponential: u32) -> u32 {
    let factors = ms_table(MS_DIST_FACTORS, 0u);
    // m is 2^(k + f) - 1, for a whole k. Adding 3 * 2^22 leaves k in the low bits of the sum.
    let power = ms_ieee32_mul(ms_fixed_f32_bits(exponential, 27u), factors.x);
    let k = ms_ieee32_add(power, 0x4B400000u) & 0xFFu;
    let f = ms_ieee32_sub(power, ms_ieee32_from_u32(k));
    let whole = (k + 127u) << 23u;
    let rest = ms_ieee32_mul(f, ms_dist_polynomial(MS_DIST_POWER_TERMS, 6u, f));
    let m = ms_ieee32_add(ms_ieee32_mul(rest, whole), ms_ieee32_sub(whole, MS_IEEE32_ONE));
    // 0x4C000000 is 2^25, and 0x40000000 is 2.
    let large = m >= 0x4C000000u;
    let scaled = ms_ieee32_mul(m, select(factors.y, factors.z, large));
    return select(ms_ieee32_sqrt(ms_ieee32_mul(scaled, ms_ieee32_add(m, 0x40000000u))), scaled, large);
}

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    let radius = ms_dist_radius(ms_exponential_q27(ms_word_midpoint(ms_word(rng))));
    let word = ms_word_midpoint(ms_word(rng));
    // |2u - 1| is in Q32, and the sign is that of u - 1/2.
    let v = (ms_ieee32_from_u32(ms_centred_of(word)) - (32u << 23u)) | (~word & MS_SIGN_BIT);
    let sine = ms_ieee32_mul(v, ms_dist_polynomial(MS_DIST_SINE_TERMS, 5u, ms_ieee32_mul(v, v)));
    return array(ms_ieee32_mul(radius, sine));
}
