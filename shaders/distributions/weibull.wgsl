//! The Weibull distribution by inversion: scale * E^(1/shape) for an exponential deviate E. The twin
//! of distributions/weibull.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64
//!   draws.wgsl: ms_word_midpoint
//!   engine/tables.wgsl: ms_table
//!   fixed.wgsl: MS_SIGN_BIT, ms_exp2_f32_bits, ms_fraction_of
//!   standard32.wgsl: ms_gumbel_q26
//! From the host:
//!   MS_DIST_LINE: a table with the value's logarithm to base 2 where ln E is -32, in Q32, and
//!     1 / (shape ln 2) in Q38, 64 bits each.

fn ms_dist_map32(bits: u32) -> u32 {
    let line = ms_table(MS_DIST_LINE, 0u);
    // ln E + 32 in Q26. ln E is minus the Gumbel deviate of 1 - u.
    let log = MS_SIGN_BIT - ms_gumbel_q26(~ms_word_midpoint(bits));
    return ms_exp2_f32_bits(ms_add64(line.xy, ms_fraction_of(line.zw, log)));
}
