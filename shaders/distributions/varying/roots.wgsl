//! Roots and reciprocals in fixed point, and deviates as floats. The twin of varying/bits.rs.

// 1 / ln 2 in Q31.
const MS_LOG2_E: u32 = 0xB8AA3B29u;

// A square root: root * 2^exponent.
struct MsRoot {
    // From 1/2 to 1, in Q31.
    root: u32,
    // One over that, in Q30.
    inverse: u32,
    exponent: u32,
}

// The product, shifted right by up to 63 bits, where that fits a word.
fn ms_product_over(a: u32, b: u32, shift: u32) -> u32 {
    return ms_shr64(ms_mul_wide(a, b), shift).x;
}

// 1 / m in Q29, for m from 1/4 to 1 in Q32.
fn ms_fixed_reciprocal(m: u32) -> u32 {
    let root = ms_roots(m).y;
    return ms_product_over(root, root, 31u);
}

// The root of m * 2^exponent, for m from 1/4 to 1 in Q32 and an exponent above 0.
fn ms_root_of(m: u32, exponent: u32) -> MsRoot {
    let odd = exponent & 1u;
    let roots = ms_roots(select(m << odd, m >> odd, m >= MS_SIGN_BIT));
    return MsRoot(roots.x, roots.y, (exponent + (m >> 31u)) >> 1u);
}

// The nearest f64 to a 64-bit normal or exponential deviate, with ties to even.
fn ms_float_of_deviate(x: MsReal) -> vec2<u32> {
    return ms_ieee64_round(x.significand, x.exponent + 1085) | vec2(0u, u32(x.negative) << 31u);
}
