//! Standard deviates of 64 bits, as the bits of f64 values. The twin of distributions/standard64.rs,
//! which says why none of them falls as the bits rise.
//!
//! Imports:
//!   arithmetic.wgsl: ms_shl64, ms_sub64
//!   elementary.wgsl: ms_ieee64_ln, ms_ieee64_polynomial
//!   fixed.wgsl: MS_SIGN_BIT, ms_negate_if
//!   ieee64.wgsl: MS_IEEE64_ONE, ms_ieee64_add, ms_ieee64_div, ms_ieee64_from_u64, ms_ieee64_mul,
//!     ms_ieee64_neg, ms_ieee64_sub
//! From the host:
//!   MS_TANGENT_ABOVE, MS_TANGENT_BELOW: tables of two polynomials in x^2, whose quotient is tan(x) / x.

// The middle of the numbers that share a positive number's first 49 significant bits.
fn ms_standard_coarse(x: vec2<u32>) -> vec2<u32> {
    return vec2((x.x & ~15u) | 8u, x.y);
}

// The distance of u from the nearer end of the range, in Q65.
fn ms_standard_tail(bits: vec2<u32>) -> vec2<u32> {
    return ms_shl64(select(~bits, bits, bits.y < MS_SIGN_BIT), 1u) | vec2(1u, 0u);
}

// A Q65 number that is not 0, made coarse. The subtraction keeps the conversion from rounding up to
// a power of two.
fn ms_standard_fraction(number: vec2<u32>) -> vec2<u32> {
    let float = ms_ieee64_from_u64(ms_sub64(number, vec2(number.y >> 20u, 0u)));
    return ms_standard_coarse(float - vec2(0u, 65u << 20u));
}

// -ln(1 - u) after one round, and minus the logarithm of that after two. Drivers inline every call, so
// the loop spares a copy of the logarithm. In the lower half, what 1 - u loses to rounding is added
// back after the first round.
fn ms_standard_logarithms(bits: vec2<u32>, rounds: u32) -> vec2<u32> {
    let lower = bits.y < MS_SIGN_BIT;
    let tail = ms_standard_fraction(ms_standard_tail(bits));
    let rounded = ms_ieee64_sub(MS_IEEE64_ONE, tail);
    var lost = select(vec2(0u), ms_ieee64_sub(ms_ieee64_sub(MS_IEEE64_ONE, rounded), tail), lower);
    var argument = select(tail, rounded, lower);
    var result: vec2<u32>;
    for (var i = 0u; i < rounds; i++) {
        result = ms_ieee64_neg(ms_ieee64_add(ms_ieee64_ln(argument), lost));
        argument = ms_standard_coarse(result);
        lost = vec2(0u);
    }
    return result;
}

// -ln(1 - u).
fn ms_standard_exponential(bits: vec2<u32>) -> vec2<u32> {
    return ms_standard_logarithms(bits, 1u);
}

// -ln(-ln u).
fn ms_standard_gumbel(bits: vec2<u32>) -> vec2<u32> {
    return ms_standard_logarithms(~bits, 2u);
}

// tan(pi (u - 1/2)). Its size is the tangent of an angle below pi / 4, or one over such a tangent.
fn ms_standard_cauchy(bits: vec2<u32>) -> vec2<u32> {
    let pi = vec2(0x54442D18u, 0x400921FBu);
    let tail = ms_standard_tail(bits);
    let central = tail.y >= MS_SIGN_BIT;
    let angle = ms_ieee64_mul(pi, ms_standard_fraction(ms_negate_if(tail, central)));
    let square = ms_ieee64_mul(angle, angle);
    let above = ms_ieee64_mul(angle, ms_ieee64_polynomial(MS_TANGENT_ABOVE, 5u, square));
    let below = ms_ieee64_polynomial(MS_TANGENT_BELOW, 5u, square);
    let size = ms_ieee64_div(select(below, above, central), select(above, below, central));
    return size | vec2(0u, ~bits.y & MS_SIGN_BIT);
}
