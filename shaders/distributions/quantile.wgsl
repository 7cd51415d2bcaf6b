//! Inverse distribution functions in fixed point. The twin of distributions/quantile.rs.
//!
//! n random bits b stand for the probability (b + 1/2) / 2^n. Its distance from the end of the
//! range is called the tail. The tail's leading zeros pick an octave (a range from one power of two
//! to the next), its next bits pick a polynomial, and the rest are that polynomial's argument.
//! Results are odd, so they are never zero, and they never fall as the tail gets smaller.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_leading_zeros, ms_leading_zeros64, ms_shl64
//!   engine/tables.wgsl: ms_table
//!   fixed.wgsl: MS_SIGN_BIT, ms_fixed_f32_bits, ms_product_high
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul64
//!   real.wgsl: MsReal, ms_product_high64, ms_real_fixed, ms_real_new
//! From the host:
//!   MS_EXP2_64_TABLE: a table of eight wide polynomials for 2^x, from 0 to 1.
//!   MS_EXPONENTIAL32_TABLE: a table of sixteen cubics, which serve every octave.
//!   MS_EXPONENTIAL64_TABLE: a table of eight wide polynomials, which serve every octave.
//!   MS_NORMAL32_TABLE: a table of sixteen cubics for each octave.
//!   MS_NORMAL64_TABLE: a table of eight wide polynomials, or 40 quads, for each octave.

// The distance of a word's probability from the nearer end of the range, in Q33. The last bit is
// the 1/2 in b + 1/2.
fn ms_tail_of(word: u32) -> u32 {
    return ((word ^ bitcast<u32>(bitcast<i32>(word) >> 31u)) << 1u) | 1u;
}

// |2u - 1| in Q32. It is odd.
fn ms_centred_of(word: u32) -> u32 {
    return 0u - ms_tail_of(word);
}

// A cubic at x in Q32. Its coefficients have `point`, 35, 41 and 25 fraction bits, so that only one
// product needs to be wide.
fn ms_short_cubic_at(c: vec4<u32>, x: u32, point: u32) -> u32 {
    let coarse = x >> 16u;
    // The mask changes nothing, and lets a compiler use a 24-bit multiplier.
    let curve = (c.z + coarse * (c.w & 0xFFFFu)) >> 16u;
    return c.x + (ms_product_high(x, c.y + ((coarse * curve) >> 6u)) >> (35u - point));
}

// The cubic that gives |z| for a word, and its argument.
fn ms_normal_place(word: u32) -> vec2<u32> {
    let tail = ms_tail_of(word);
    let octave = ms_leading_zeros(tail);
    let place = ~(tail << octave);
    return vec2((octave << 4u) | (place >> 27u), place << 5u);
}

// |z| in Q29. z is negative in the lower half of the range.
fn ms_normal_q29(word: u32) -> u32 {
    let place = ms_normal_place(word);
    return ms_short_cubic_at(ms_table(MS_NORMAL32_TABLE, place.x), place.y, 29u) | 1u;
}

// The same for four words, a stage at a time. A CPU overlaps only instructions that stand close
// together, so a software driver would otherwise wait for each look-up in turn.
fn ms_normal_q29_quad(w: vec4<u32>) -> vec4<u32> {
    let p = array(ms_normal_place(w.x), ms_normal_place(w.y), ms_normal_place(w.z), ms_normal_place(w.w));
    let a = ms_table(MS_NORMAL32_TABLE, p[0].x);
    let b = ms_table(MS_NORMAL32_TABLE, p[1].x);
    let c = ms_table(MS_NORMAL32_TABLE, p[2].x);
    let d = ms_table(MS_NORMAL32_TABLE, p[3].x);
    return vec4(1u) | vec4(
        ms_short_cubic_at(a, p[0].y, 29u),
        ms_short_cubic_at(b, p[1].y, 29u),
        ms_short_cubic_at(c, p[2].y, 29u),
        ms_short_cubic_at(d, p[3].y, 29u),
    );
}

// -ln(1 - u) in Q27.
fn ms_exponential_q27(word: u32) -> u32 {
    let upper = word >> 31u;
    let tail = (~word << upper) | upper;
    let zeros = ms_leading_zeros(tail);
    let place = ~(tail << zeros);
    let within = ms_short_cubic_at(ms_table(MS_EXPONENTIAL32_TABLE, place >> 27u), place << 5u, 27u);
    // Each octave adds ln 2, which is 93032640 in Q27.
    return ((zeros + upper) * 93032640u + within) | 1u;
}

// A wide polynomial has degree 9 and 64-bit coefficients. The top three bits of `place` choose one
// of eight, and its other bits are the argument.
fn ms_wide_polynomial_at(table: u32, place: vec2<u32>) -> vec2<u32> {
    let x = ms_shl64(place, 3u);
    let first = table + (place.y >> 29u) * 5u;
    var sum = vec2(0u);
    for (var quad = 0u; quad < 5u; quad++) {
        let terms = ms_table(first, quad);
        sum = ms_add64(terms.xy, ms_product_high64(sum, x));
        sum = ms_add64(terms.zw, ms_product_high64(sum, x));
    }
    return sum;
}

// A standard normal deviate from 64 bits. The polynomials give |z| in Q60.
fn ms_normal_real(bits: vec2<u32>) -> MsReal {
    let negative = bits.y < MS_SIGN_BIT;
    let tail = ms_shl64(select(~bits, bits, negative), 1u) | vec2(1u, 0u);
    let octave = ms_leading_zeros64(tail);
    let place = ms_shl64(~ms_shl64(tail, octave), 1u);
    let z = ms_wide_polynomial_at(MS_NORMAL64_TABLE + octave * 40u, place);
    return ms_real_new(z | vec2(1u, 0u), -60, negative);
}

// -ln(1 - u) from 64 bits.
fn ms_exponential_real(bits: vec2<u32>) -> MsReal {
    let upper = bits.y >> 31u;
    let tail = ms_shl64(~bits, upper) | vec2(upper, 0u);
    let zeros = ms_leading_zeros64(tail);
    let within = ms_wide_polynomial_at(MS_EXPONENTIAL64_TABLE, ms_shl64(~ms_shl64(tail, zeros), 1u));
    // ln 2 in Q58 for each octave.
    let octaves = ms_mul64(vec2(0xDF473DE0u, 0x02C5C85Fu), vec2(zeros + upper, 0u));
    return ms_real_new(ms_add64(octaves, within) | vec2(1u, 0u), -58, false);
}

// 2 to a power. A power of 4096 or more in magnitude is cut down, but stays at least 2048, which is
// still beyond the range of an f64.
fn ms_real_exp2(power: MsReal) -> MsReal {
    let bits = ms_real_fixed(power, 51);
    let significand = ms_wide_polynomial_at(MS_EXP2_64_TABLE, ms_shl64(bits, 13u));
    return ms_real_new(significand, (bitcast<i32>(bits.y) >> 19u) - 62, false);
}

// The bits of the f32 for z in Q29, with the sign that `word` gives it.
fn ms_normal_f32_bits(z: u32, word: u32) -> u32 {
    return ms_fixed_f32_bits(z, 29u) | (~word & MS_SIGN_BIT);
}
