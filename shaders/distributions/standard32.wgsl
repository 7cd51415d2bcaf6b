//! The standard Gumbel and Cauchy deviates of a word, in fixed point. The twin of
//! distributions/standard32.rs. A word picks an octave and a cubic as it does in quantile.wgsl.
//!
//! Imports:
//!   arithmetic.wgsl: ms_leading_zeros
//!   engine/tables.wgsl: ms_table
//!   fixed.wgsl: MS_SIGN_BIT, ms_product_high
//!   ieee32.wgsl: ms_ieee32_from_i32, ms_ieee32_from_u32
//!   quantile.wgsl: ms_tail_of
//! From the host:
//!   MS_CAUCHY32_TABLE: a table of 32 cubics for each octave.
//!   MS_GUMBEL32_TABLE: a table of sixteen cubics for each octave, of the lower half and then the upper.

// A cubic at x in Q32. Its coefficients have `point`, 35, 40 and 24 fraction bits, and the first and
// the third may be negative.
fn ms_signed_cubic_at(c: vec4<u32>, x: u32, point: u32) -> u32 {
    let coarse = x >> 16u;
    // The mask changes nothing, and lets a compiler use a 24-bit multiplier.
    let curve = bitcast<i32>(c.z + coarse * (c.w & 0xFFFFu)) >> 16u;
    let slope = c.y + bitcast<u32>((i32(coarse) * curve) >> 5u);
    return c.x + (ms_product_high(x, slope) >> (35u - point));
}

// -ln(-ln u) in Q26, in two's complement. It is odd. The cubic's argument takes steps of 2^-20, which
// no rounding can undo.
fn ms_gumbel_q26(word: u32) -> u32 {
    let tail = ms_tail_of(word);
    let octave = ms_leading_zeros(tail);
    let place = ~(tail << octave);
    let piece = ms_table(MS_GUMBEL32_TABLE, ((word >> 31u) << 9u) | (octave << 4u) | (place >> 27u));
    let size = ms_signed_cubic_at(piece, ((place << 5u) & 0xFFFFF000u) | 0x800u, 26u) | 1u;
    return select(size, 0u - size, word < MS_SIGN_BIT);
}

// The same as the bits of an f32.
fn ms_gumbel_f32_bits(word: u32) -> u32 {
    return ms_ieee32_from_i32(bitcast<i32>(ms_gumbel_q26(word))) - (26u << 23u);
}

// The bits of tan(pi (u - 1/2)). The table holds its size in Q30, halved once for each octave.
fn ms_cauchy_f32_bits(word: u32) -> u32 {
    let tail = ms_tail_of(word);
    let octave = ms_leading_zeros(tail);
    let place = ~(tail << octave);
    let piece = ms_table(MS_CAUCHY32_TABLE, (octave << 5u) | (place >> 26u));
    let size = ms_signed_cubic_at(piece, place << 6u, 30u) | 1u;
    return (ms_ieee32_from_u32(size) + (octave << 23u) - (30u << 23u)) | (~word & MS_SIGN_BIT);
}
