//! The arithmetic of gamma.wgsl for f32 values, in fixed point. The twin of varying/gamma32.rs.

// 1/3 in Q32, which is also 2/3 in Q31.
const MS_THIRD: u32 = 0x55555555u;

// significand / 2^32 * 2^exponent. The significand need not have its top bit set.
struct MsShort {
    significand: u32,
    exponent: i32,
}

// The constants of one gamma. c has point + 1 fraction bits.
struct MsGamma32Side {
    shape: MsShort,
    d: MsShort,
    c: u32,
    point: u32,
}

// One attempt at a gamma whose scale is 1: its value before the boost, and its leftover in Q27.
struct MsGamma32Outcome {
    value: MsShort,
    leftover: u32,
    passed: bool,
}

// The magnitude of an f32, from its bits.
fn ms_short_of(bits: u32) -> MsShort {
    let parts = ms_ieee32_parts(ms_ieee32_abs(bits));
    return MsShort(parts.significand, parts.field - 125);
}

fn ms_short_normalised(a: MsShort) -> MsShort {
    let zeros = ms_leading_zeros(a.significand | 1u);
    return MsShort(a.significand << zeros, a.exponent - i32(zeros));
}

// Multiplies by 2 to a power.
fn ms_short_boost(a: MsShort, power: MsReal) -> MsShort {
    let bits = ms_real_fixed(power, 32);
    let doublings = clamp(bitcast<i32>(bits.y), -4096, 4096) + 1;
    return MsShort(ms_product_high(a.significand, ms_fixed_exp2(bits.x)), a.exponent + doublings);
}

// Takes the bits of a positive, finite shape.
fn ms_gamma32_side(bits: u32) -> MsGamma32Side {
    let shape = ms_short_of(bits);
    let shift = u32(min(abs(shape.exponent), 31));
    let raised = ((shape.significand >> 1u) >> shift) + MS_THIRD;
    let significand = select(shape.significand - (MS_THIRD >> shift), raised, shape.exponent <= 0);
    let d = MsShort(significand, max(shape.exponent, 1));
    let root = ms_root_of(significand, u32(d.exponent));
    let c = ms_product_high(root.inverse, 2u * MS_THIRD + 1u);
    return MsGamma32Side(shape, d, c, min(30u + root.exponent, 63u));
}

// Takes the words of the normal and of the exponential deviate.
fn ms_gamma32_attempt(side: MsGamma32Side, word: u32, second: u32) -> MsGamma32Outcome {
    let z = ms_normal_q29(ms_word_midpoint(word));
    let allowance = ms_exponential_q27(ms_word_midpoint(second));
    let negative = word < MS_SIGN_BIT;
    // Both t and r = 1 + t are in Q30.
    var t = ms_product_over(z, side.c, side.point);
    let inside = !negative | (t <= 4u * (MS_UNITY - MS_LEAST_RATIO));
    t = select(0u, t, inside);
    let r = 4u * MS_UNITY + select(t, 0u - t, negative);
    let zt = ms_product_high(z, t);
    let excess = ms_shr64(ms_mul_wide(ms_product_over(zt, ms_curve_quartic(r >> 2u), 30u), zt), 27u);
    let passed = inside & (excess.y == 0u) & (excess.x < allowance);
    let base = ms_short_normalised(MsShort(r, 2));
    let square = ms_product_high(base.significand, base.significand);
    let significand = ms_product_high(square, ms_product_high(base.significand, side.d.significand));
    let value = MsShort(significand, side.d.exponent + 3 * base.exponent);
    return MsGamma32Outcome(value, select(0u, allowance - excess.x, passed), passed);
}

// The logarithm to base 2 of the boost, or of one over it. It is 0 for a shape of 1 or more.
fn ms_gamma32_power(side: MsGamma32Side, leftover: u32, divides: bool) -> MsReal {
    let factor = ms_product_over(ms_fixed_reciprocal(side.shape.significand), MS_LOG2_E, 31u);
    let magnitude = ms_mul_wide(select(0u, leftover, side.shape.exponent <= 0), factor);
    return ms_real_new(magnitude, -56 - side.shape.exponent, !divides);
}

// The bits of X / (X + Y). It works out the smaller share, so that values near 1 round rightly too.
fn ms_gamma32_share(first: MsShort, second: MsShort) -> u32 {
    let x = ms_short_normalised(first);
    let y = ms_short_normalised(second);
    let larger = x.exponent > y.exponent;
    let gap = u32(abs(x.exponent - y.exponent));
    let small = select(x.significand, y.significand, larger);
    let sum = (select(y.significand, x.significand, larger) >> 1u) + ((small >> 1u) >> min(gap, 31u));
    let share = ms_mul_wide(small, ms_fixed_reciprocal(sum));
    let rest = ms_sub64(vec2(0u, 0x40000000u), ms_shr64(share, min(gap, 63u)));
    return ms_f32_bits(select(share, rest, larger), select(-i32(gap), 0, larger) - 62, true);
}
