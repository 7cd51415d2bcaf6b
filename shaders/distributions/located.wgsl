//! The Cauchy and Gumbel distributions: loc + scale * x, for a standard deviate x. The twin of
//! distributions/located.rs.
//!
//! Imports:
//!   draws.wgsl: ms_word_midpoint
//!   engine/tables.wgsl: ms_table
//!   ieee32.wgsl: ms_ieee32_add, ms_ieee32_mul
//!   standard32.wgsl: ms_cauchy_f32_bits, ms_gumbel_f32_bits
//! From the host:
//!   MS_DIST_CAUCHY: whether the distribution is Cauchy's, or else Gumbel's.
//!   MS_DIST_LINE: a table with the bits of the scale and of the location.
//!   MS_DIST_SCALED: whether those differ from 1 and 0.

fn ms_dist_deviate(word: u32) -> u32 {
    if MS_DIST_CAUCHY {
        return ms_cauchy_f32_bits(word);
    }
    return ms_gumbel_f32_bits(word);
}

fn ms_dist_map32(bits: u32) -> u32 {
    let x = ms_dist_deviate(ms_word_midpoint(bits));
    if MS_DIST_SCALED {
        let line = ms_table(MS_DIST_LINE, 0u);
        return ms_ieee32_add(ms_ieee32_mul(x, line.x), line.y);
    }
    return x;
}
