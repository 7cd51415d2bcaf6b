//! Floats of a family's width, so that one text serves both. The twin of varying/bits.rs.
//!
//! Every number is a vec2<u32>. A 32-bit one stands in x, and its y is 0.
//!
//! From the host:
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

fn ms_dist_add(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_ieee64_add(a, b);
    }
    return vec2(ms_ieee32_add(a.x, b.x), 0u);
}

fn ms_dist_sub(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    return ms_dist_add(a, ms_dist_neg(b));
}

fn ms_dist_mul(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_ieee64_mul(a, b);
    }
    return vec2(ms_ieee32_mul(a.x, b.x), 0u);
}

fn ms_dist_div(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_ieee64_div(a, b);
    }
    return vec2(ms_ieee32_div(a.x, b.x), 0u);
}

fn ms_dist_less(a: vec2<u32>, b: vec2<u32>) -> bool {
    if MS_DIST_WIDE {
        return ms_ieee64_less(a, b);
    }
    return ms_ieee32_less(a.x, b.x);
}

// The top bit of a number.
fn ms_dist_sign() -> vec2<u32> {
    return select(vec2(MS_SIGN_BIT, 0u), vec2(0u, MS_SIGN_BIT), MS_DIST_WIDE);
}

fn ms_dist_neg(a: vec2<u32>) -> vec2<u32> {
    return a ^ ms_dist_sign();
}

fn ms_dist_abs(a: vec2<u32>) -> vec2<u32> {
    return a & ~ms_dist_sign();
}

// Whether the top bit is clear, as it is in a unit that stands for a negative normal deviate.
fn ms_dist_is_lower(a: vec2<u32>) -> bool {
    return select(a.x, a.y, MS_DIST_WIDE) < MS_SIGN_BIT;
}

// A positive constant, from its bits as an f32. It must be normal, and end in three zero bits.
fn ms_dist_number(bits: u32) -> vec2<u32> {
    return select(vec2(bits, 0u), vec2(0u, (bits >> 3u) + 0x38000000u), MS_DIST_WIDE);
}

fn ms_dist_infinity() -> vec2<u32> {
    return select(vec2(MS_IEEE32_INFINITY, 0u), MS_IEEE64_INFINITY, MS_DIST_WIDE);
}

fn ms_dist_is_finite(a: vec2<u32>) -> bool {
    return ms_less64(ms_dist_abs(a), ms_dist_infinity());
}

// Whether a is from 0 to `most`. Floats that are not negative lie in the order of their bits.
fn ms_dist_is_within(a: vec2<u32>, most: vec2<u32>) -> bool {
    return !ms_less64(most, a) | all(a == ms_dist_sign());
}

fn ms_dist_is_positive(a: vec2<u32>) -> bool {
    return any(a != vec2(0u)) & ms_less64(a, ms_dist_infinity());
}

// The nearest float to a number that is not 0 and has `point` fraction bits.
fn ms_dist_fraction(bits: vec2<u32>, point: u32) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_ieee64_from_u64(bits) - vec2(0u, point << 20u);
    }
    return vec2(ms_ieee32_from_u32(bits.x) - (point << 23u), 0u);
}

// The magnitude of a float as m / 2^64 * 2^e, with m in xy and e in z. The top bit of m is set,
// unless m is 0.
fn ms_dist_parts(a: vec2<u32>) -> vec3<u32> {
    if MS_DIST_WIDE {
        let wide = ms_ieee64_parts(ms_ieee64_abs(a));
        let field = select(wide.field, -63, ms_ieee64_is_zero(a));
        return vec3(wide.significand, bitcast<u32>(field - 1021));
    }
    let narrow = ms_ieee32_parts(ms_ieee32_abs(a.x));
    return vec3(0u, narrow.significand, bitcast<u32>(narrow.field - 125));
}

// An f64 as a real number.
fn ms_dist_real(a: vec2<u32>) -> MsReal {
    let size = ms_ieee64_abs(a);
    let exponent = i32(ms_ieee64_field(size)) - 1074;
    return ms_real_new(ms_ieee64_significand(size), exponent, a.y >= MS_SIGN_BIT);
}
