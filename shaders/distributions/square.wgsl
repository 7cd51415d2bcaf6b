//! The chi-square distribution with one degree of freedom, as the square of the normal deviate of
//! (1 + u) / 2. The twin of `Square` in distributions/chi_square.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_shr64
//!   draws.wgsl: ms_word_midpoint
//!   fixed.wgsl: MS_SIGN_BIT, ms_fixed_f32_bits
//!   ieee32.wgsl: ms_ieee32_mul
//!   ieee64.wgsl: ms_ieee64_mul
//!   quantile.wgsl: ms_normal_q29, ms_normal_real
//!   real.wgsl: ms_real_f64_bits

fn ms_dist_map32(bits: u32) -> u32 {
    let z = ms_fixed_f32_bits(ms_normal_q29((ms_word_midpoint(bits) >> 1u) | MS_SIGN_BIT), 29u);
    return ms_ieee32_mul(z, z);
}

fn ms_dist_map64(bits: vec2<u32>) -> vec2<u32> {
    let z = ms_real_f64_bits(ms_normal_real(ms_shr64(bits, 1u) | vec2(0u, MS_SIGN_BIT)), true);
    return ms_ieee64_mul(z, z);
}
