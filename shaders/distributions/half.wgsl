//! Uniform and normal values of 16 bits: the f32 values, rounded. The twin of distributions/half.rs.
//! It rounds in integers, because `pack2x16float` may round either way.
//!
//! Imports:
//!   affine.wgsl: ms_affine_floor, ms_affine_nearest
//!   draws.wgsl: ms_word_midpoint
//!   engine/tables.wgsl: ms_table
//!   fixed.wgsl: MS_SIGN_BIT
//!   quantile.wgsl: ms_normal_f32_bits, ms_normal_q29
//! From the host:
//!   MS_DIST_DROPPED: the bits of an f32's significand that the type lacks.
//!   MS_DIST_LEAST_FIELD: the exponent field that the type's least normal number has as an f32.
//!   MS_DIST_LINE: a table with the line, as affine.wgsl has it, that scales and shifts the values.
//!   MS_DIST_NORMAL: whether the values are normal, or else uniform.
//!   MS_DIST_SCALED: whether there is a line to apply.

// The 16 bits for the bits of an f32 that fits. A normal value is rounded to nearest, with ties to
// even, and a uniform one down.
fn ms_dist_rounded(bits: u32) -> u32 {
    // Below the least normal number, the significand is shifted further and the field is 0.
    let field = clamp((bits >> 23u) & 0xFFu, 1u, MS_DIST_LEAST_FIELD);
    let size = (bits & ~MS_SIGN_BIT) - ((field - 1u) << 23u);
    let shift = min(MS_DIST_DROPPED + MS_DIST_LEAST_FIELD - field, 25u);
    let lost = (1u << shift) - 1u;
    var carry = select(0u, lost, bits >= MS_SIGN_BIT);
    if MS_DIST_NORMAL {
        carry = (lost >> 1u) + ((size >> shift) & 1u);
    }
    return ((size + carry) >> shift) | ((bits >> 31u) << 15u);
}

fn ms_dist_unrounded(bits: u32) -> u32 {
    if MS_DIST_NORMAL {
        let word = ms_word_midpoint(bits);
        let z = ms_normal_q29(word);
        if MS_DIST_SCALED {
            return ms_affine_nearest(ms_table(MS_DIST_LINE, 0u), z, word < MS_SIGN_BIT);
        }
        return ms_normal_f32_bits(z, word);
    }
    return ms_affine_floor(ms_table(MS_DIST_LINE, 0u), bits & 0xFFFFFF00u);
}

fn ms_dist_map32(bits: u32) -> u32 {
    return ms_dist_rounded(ms_dist_unrounded(bits));
}
