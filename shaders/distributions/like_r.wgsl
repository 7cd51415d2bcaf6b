//! R's uniform f64, in (0, 1). The twin of that part of like.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_leading_zeros
//!   draws.wgsl: MsRng, ms_fraction_to_f64, ms_raw, ms_u32
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul_wide
//! From the host:
//!   MS_DIST_LEAST: the bits of the f64 that R gives in place of 0.
//!   MS_DIST_LECUYER: whether the generator is mrg32k3a, whose raw values R multiplies.
//!   MS_DIST_SCALE: the f64 that it multiplies them by, times 2^95.

// The product of the scale and a draw that is not 0, rounded as an f64 product is.
fn ms_dist_scaled(draw: u32) -> vec2<u32> {
    let zeros = ms_leading_zeros(draw);
    let low = ms_mul_wide(draw << zeros, MS_DIST_SCALE.x);
    let top = ms_add64(ms_mul_wide(draw << zeros, MS_DIST_SCALE.y), vec2(low.y, 0u));
    // Of the lowest 32 of the product's 96 bits, rounding needs to know only whether any is set.
    let rounded = ms_fraction_to_f64(vec2(top.x | u32(low.x != 0u), top.y));
    return vec2(rounded.x, rounded.y + 0x100000u - (zeros << 20u));
}

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 2> {
    var value: vec2<u32>;
    if MS_DIST_LECUYER {
        value = ms_dist_scaled(ms_raw(rng));
    } else {
        let bits = ms_u32(rng);
        value = select(ms_fraction_to_f64(vec2(0u, bits)), MS_DIST_LEAST, bits == 0u);
    }
    return array(value.x, value.y);
}
