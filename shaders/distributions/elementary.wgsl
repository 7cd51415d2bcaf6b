//! Logarithms and exponentials of IEEE numbers. The twin of distributions/elementary.rs, which
//! explains each step.
//!
//! Imports:
//!   engine/tables.wgsl: ms_table
//!   ieee32.wgsl: MS_IEEE32_INFINITY, MS_IEEE32_ONE, ms_ieee32_abs, ms_ieee32_add,
//!     ms_ieee32_from_i32, ms_ieee32_less, ms_ieee32_mul, ms_ieee32_sub
//!   ieee64.wgsl: MS_IEEE64_INFINITY, MS_IEEE64_NAN, MS_IEEE64_ONE, ms_ieee64_abs, ms_ieee64_add,
//!     ms_ieee64_div, ms_ieee64_from_i32, ms_ieee64_is_nan, ms_ieee64_is_zero, ms_ieee64_less,
//!     ms_ieee64_mul, ms_ieee64_neg, ms_ieee64_parts, ms_ieee64_sub
//! From the host:
//!   MS_EXP_TERMS, MS_LN_TERMS: tables of the polynomials' f64 terms, highest first.

const MS_IEEE64_TWO: vec2<u32> = vec2(0u, 0x40000000u);

// A polynomial by Horner's rule. Its loop counts as `terms` iterations.
fn ms_ieee64_polynomial(table: u32, terms: u32, x: vec2<u32>) -> vec2<u32> {
    var sum = ms_table(table, 0u).xy;
    for (var i = 1u; i < terms; i++) {
        let pair = ms_table(table, i / 2u);
        sum = ms_ieee64_add(ms_ieee64_mul(sum, x), select(pair.xy, pair.zw, (i & 1u) == 1u));
    }
    return sum;
}

fn ms_ieee64_ln(x: vec2<u32>) -> vec2<u32> {
    let parts = ms_ieee64_parts(ms_ieee64_abs(x));
    let fraction = (parts.significand.y >> 11u) & 0xFFFFFu;
    let halved = u32(fraction >= 0x6A09Eu);
    let low = (parts.significand.y << 21u) | (parts.significand.x >> 11u);
    let f = ms_ieee64_sub(vec2(low, fraction | ((1023u - halved) << 20u)), MS_IEEE64_ONE);
    let s = ms_ieee64_div(f, ms_ieee64_add(MS_IEEE64_TWO, f));
    let square = ms_ieee64_mul(s, s);
    let tail = ms_ieee64_mul(square, ms_ieee64_polynomial(MS_LN_TERMS, 7u, square));
    let near = ms_ieee64_sub(f, ms_ieee64_mul(s, ms_ieee64_sub(f, tail)));
    let k = ms_ieee64_from_i32(parts.field - 1022 + i32(halved));
    let finite = ms_ieee64_add(ms_ieee64_mul(k, vec2(0xFEFA39EFu, 0x3FE62E42u)), near);
    let special = select(MS_IEEE64_NAN, x, all(x == MS_IEEE64_INFINITY));
    let nonzero = select(finite, special, x.y >= MS_IEEE64_INFINITY.y);
    return select(nonzero, ms_ieee64_neg(MS_IEEE64_INFINITY), ms_ieee64_is_zero(x));
}

// For x = k ln 2 + r: e^r - 1 in xy, and k in z. An x below `least` or above 710 counts as that.
fn ms_ieee64_reduce(x: vec2<u32>, least: vec2<u32>) -> vec3<u32> {
    let most = vec2(0u, 0x40863000u);
    let rounder = vec2(0u, 0x43380000u);
    let within = select(select(x, least, ms_ieee64_less(x, least)), most, ms_ieee64_less(most, x));
    let rounded = ms_ieee64_add(ms_ieee64_mul(within, vec2(0x652B82FEu, 0x3FF71547u)), rounder);
    let k = ms_ieee64_from_i32(bitcast<i32>(rounded.x));
    let coarse = ms_ieee64_sub(within, ms_ieee64_mul(k, vec2(0xFEE00000u, 0x3FE62E42u)));
    let r = ms_ieee64_sub(coarse, ms_ieee64_mul(k, vec2(0x35793C76u, 0x3DEA39EFu)));
    let tail = ms_ieee64_mul(ms_ieee64_mul(r, r), ms_ieee64_polynomial(MS_EXP_TERMS, 11u, r));
    return vec3(ms_ieee64_add(r, tail), rounded.x);
}

fn ms_ieee64_exp(x: vec2<u32>) -> vec2<u32> {
    let reduced = ms_ieee64_reduce(x, vec2(0u, 0xC0875000u));
    let both = reduced.z + 2046u;
    // The first factor leaves the number normal, so it only adds to the exponent field.
    let scaled = ms_ieee64_add(MS_IEEE64_ONE, reduced.xy) + vec2(0u, (both / 2u - 1023u) << 20u);
    return select(ms_ieee64_mul(scaled, vec2(0u, (both - both / 2u) << 20u)), x, ms_ieee64_is_nan(x));
}

fn ms_ieee64_exp_m1(x: vec2<u32>) -> vec2<u32> {
    let reduced = ms_ieee64_reduce(x, vec2(0u, 0xC0440000u));
    let power = vec2(0u, (reduced.z + 1022u) << 20u);
    let sum = ms_ieee64_add(ms_ieee64_mul(power, reduced.xy), ms_ieee64_sub(power, vec2(0u, 0x3FE00000u)));
    return select(ms_ieee64_mul(sum, MS_IEEE64_TWO), reduced.xy, reduced.z == 0u);
}

// One step of Horner's rule: sum * x + term.
fn ms_ieee32_horner(sum: u32, x: u32, term: u32) -> u32 {
    return ms_ieee32_add(ms_ieee32_mul(sum, x), term);
}

fn ms_ieee32_exp(x: u32) -> u32 {
    let least = 0xC2D00000u;
    let most = 0x42B20000u;
    let rounder = 0x4B400000u;
    let within = select(select(x, least, ms_ieee32_less(x, least)), most, ms_ieee32_less(most, x));
    let whole = ms_ieee32_horner(within, 0x3FB8AA3Bu, rounder) - rounder;
    let k = ms_ieee32_from_i32(bitcast<i32>(whole));
    let coarse = ms_ieee32_sub(within, ms_ieee32_mul(k, 0x3F317200u));
    let r = ms_ieee32_sub(coarse, ms_ieee32_mul(k, 0x35BFBE8Eu));
    let upper = ms_ieee32_horner(ms_ieee32_horner(0x3AB68896u, r, 0x3C0905C8u), r, 0x3D2AAA8Du);
    let terms = ms_ieee32_horner(ms_ieee32_horner(upper, r, 0x3E2AAA6Eu), r, 0x3F000000u);
    let near = ms_ieee32_add(MS_IEEE32_ONE, ms_ieee32_horner(ms_ieee32_mul(r, r), terms, r));
    let both = whole + 254u;
    let value = ms_ieee32_mul(near + ((both / 2u - 127u) << 23u), (both - both / 2u) << 23u);
    return select(value, x, ms_ieee32_abs(x) > MS_IEEE32_INFINITY);
}
