//! IEEE 754 arithmetic on the bits of `f64` values, in integers. It follows ieee32.wgsl step by step,
//! with each number in a vec2<u32>, low half first.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_leading_zeros64, ms_less64, ms_shl64, ms_shr64, ms_sub64
//!   fixed.wgsl: MS_SIGN_BIT, ms_negate_if, ms_product_high
//!   ieee32.wgsl: MS_IEEE32_INFINITY, ms_ieee32_abs, ms_ieee32_parts, ms_roots
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul64, ms_mul_wide
//!   real.wgsl: ms_product_high64

const MS_IEEE64_ONE: vec2<u32> = vec2(0u, 0x3FF00000u);
const MS_IEEE64_INFINITY: vec2<u32> = vec2(0u, 0x7FF00000u);
const MS_IEEE64_NAN: vec2<u32> = vec2(0u, 0x7FF80000u);

// A magnitude that is finite and not zero. The significand's top bit is set, and `field` is one less
// than the exponent field, so it is negative for a subnormal.
struct MsIeee64Parts {
    significand: vec2<u32>,
    field: i32,
}

fn ms_ieee64_neg(a: vec2<u32>) -> vec2<u32> {
    return vec2(a.x, a.y ^ MS_SIGN_BIT);
}

fn ms_ieee64_abs(a: vec2<u32>) -> vec2<u32> {
    return vec2(a.x, a.y & 0x7FFFFFFFu);
}

fn ms_ieee64_is_zero(a: vec2<u32>) -> bool {
    return (a.x | (a.y << 1u)) == 0u;
}

fn ms_ieee64_is_infinite(a: vec2<u32>) -> bool {
    return all(ms_ieee64_abs(a) == MS_IEEE64_INFINITY);
}

fn ms_ieee64_is_nan(a: vec2<u32>) -> bool {
    return ms_less64(MS_IEEE64_INFINITY, ms_ieee64_abs(a));
}

// One less than the exponent field of a magnitude, but 0 for a subnormal.
fn ms_ieee64_field(size: vec2<u32>) -> u32 {
    return max(size.y >> 20u, 1u) - 1u;
}

// The 53 bits of a magnitude's significand.
fn ms_ieee64_significand(size: vec2<u32>) -> vec2<u32> {
    return vec2(size.x, size.y - (ms_ieee64_field(size) << 20u));
}

fn ms_ieee64_parts(size: vec2<u32>) -> MsIeee64Parts {
    let significand = ms_ieee64_significand(size);
    let zeros = ms_leading_zeros64(significand) & 63u;
    return MsIeee64Parts(ms_shl64(significand, zeros), i32(ms_ieee64_field(size)) + 11 - i32(zeros));
}

// Sets the lowest bit if `inexact`.
fn ms_ieee64_mark(a: vec2<u32>, inexact: bool) -> vec2<u32> {
    return vec2(a.x | u32(inexact), a.y);
}

// Shifts right, and sets the lowest bit if any bit was lost.
fn ms_ieee64_sticky(a: vec2<u32>, bits: u32) -> vec2<u32> {
    let shift = min(bits, 63u);
    let kept = ms_shr64(a, shift);
    return ms_ieee64_mark(kept, any(ms_shl64(kept, shift) != a));
}

// Rounds a magnitude with the parts of `MsIeee64Parts`.
fn ms_ieee64_round(significand: vec2<u32>, field: i32) -> vec2<u32> {
    let bits = ms_ieee64_sticky(significand, u32(max(-field, 0)));
    let kept = ms_shr64(bits, 11u);
    let up = u32((bits.x & 0x7FFu) + (kept.x & 1u) > 0x400u);
    let size = ms_add64(kept, vec2(up, u32(clamp(field, 0, 2046)) << 20u));
    return select(size, MS_IEEE64_INFINITY, size.y >= MS_IEEE64_INFINITY.y);
}

fn ms_ieee64_add(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    let swap = ms_less64(ms_ieee64_abs(a), ms_ieee64_abs(b));
    let large = ms_ieee64_abs(select(a, b, swap));
    let small = ms_ieee64_abs(select(b, a, swap));
    let sign = vec2(0u, select(a.y, b.y, swap) & MS_SIGN_BIT);
    let opposed = (a.y ^ b.y) >= MS_SIGN_BIT;
    let field = ms_ieee64_field(large);
    let x = ms_shl64(ms_ieee64_significand(large), 10u);
    let y = ms_ieee64_sticky(ms_shl64(ms_ieee64_significand(small), 10u), field - ms_ieee64_field(small));
    let sum = ms_add64(x, ms_negate_if(y, opposed));
    let zeros = ms_leading_zeros64(sum);
    let rounded = sign | ms_ieee64_round(ms_shl64(sum, zeros & 63u), i32(field) + 1 - i32(zeros));
    let finite = select(rounded, vec2(0u, a.y & b.y & MS_SIGN_BIT), zeros == 64u);
    let special = select(sign | large, MS_IEEE64_NAN, opposed & all(small == large));
    return select(finite, special, large.y >= MS_IEEE64_INFINITY.y);
}

fn ms_ieee64_sub(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    return ms_ieee64_add(a, ms_ieee64_neg(b));
}

// The result of a product or quotient, given whether the operands make it zero, infinite or both.
fn ms_ieee64_settle(a: vec2<u32>, b: vec2<u32>, size: vec2<u32>, zero: bool, infinite: bool) -> vec2<u32> {
    let nan = (zero & infinite) | ms_ieee64_is_nan(a) | ms_ieee64_is_nan(b);
    let settled = select(select(size, vec2(0u), zero), MS_IEEE64_INFINITY, infinite);
    return select(settled | vec2(0u, (a.y ^ b.y) & MS_SIGN_BIT), MS_IEEE64_NAN, nan);
}

fn ms_ieee64_mul(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    let x = ms_ieee64_parts(ms_ieee64_abs(a));
    let y = ms_ieee64_parts(ms_ieee64_abs(b));
    let high = ms_product_high64(x.significand, y.significand);
    let inexact = any(ms_mul64(x.significand, y.significand) != vec2(0u));
    let carry = high.y >> 31u;
    let significand = ms_ieee64_mark(select(ms_shl64(high, 1u), high, carry == 1u), inexact);
    let size = ms_ieee64_round(significand, x.field + y.field - 1022 + i32(carry));
    let zero = ms_ieee64_is_zero(a) | ms_ieee64_is_zero(b);
    return ms_ieee64_settle(a, b, size, zero, ms_ieee64_is_infinite(a) | ms_ieee64_is_infinite(b));
}

// 2^63 / (d + 1) for a d whose top bit is set. It is never too large, and within 2^-28 of itself.
fn ms_ieee64_reciprocal(d: u32) -> u32 {
    let coarse = (0xFFFFFFFFu / ((d >> 16u) + 1u)) << 15u;
    let error = ms_shr64(ms_sub64(vec2(0u, MS_SIGN_BIT), ms_mul_wide(coarse, d)), 17u).x;
    return coarse + (ms_product_high(coarse, error) >> 14u) - 2u;
}

// The next 27 bits of a quotient in z, and the remainder in xy. The divisor has 53 bits.
fn ms_ieee64_digit(remainder: vec2<u32>, divisor: vec2<u32>, reciprocal: u32) -> vec3<u32> {
    // The guess is right or one too small, so the true remainder fits 64 bits.
    let guess = ms_product_high(ms_shr64(remainder, 21u).x, reciprocal) >> 4u;
    let left = ms_sub64(ms_shl64(remainder, 27u), ms_mul64(divisor, vec2(guess, 0u)));
    return select(vec3(ms_sub64(left, divisor), guess + 1u), vec3(left, guess), ms_less64(left, divisor));
}

fn ms_ieee64_div(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    let x = ms_ieee64_parts(ms_ieee64_abs(a));
    let y = ms_ieee64_parts(ms_ieee64_abs(b));
    let borrow = ms_less64(x.significand, y.significand);
    let dividend = select(ms_shr64(x.significand, 11u), ms_shr64(x.significand, 10u), borrow);
    let divisor = ms_shr64(y.significand, 11u);
    let reciprocal = ms_ieee64_reciprocal(y.significand.y);
    let first = ms_ieee64_digit(ms_sub64(dividend, divisor), divisor, reciprocal);
    let second = ms_ieee64_digit(first.xy, divisor, reciprocal);
    let quotient = vec2(second.z << 9u, MS_SIGN_BIT | (first.z << 4u) | (second.z >> 23u));
    let significand = ms_ieee64_mark(quotient, any(second.xy != vec2(0u)));
    let size = ms_ieee64_round(significand, x.field - y.field + 1022 - i32(borrow));
    let zero = ms_ieee64_is_zero(a) | ms_ieee64_is_infinite(b);
    return ms_ieee64_settle(a, b, size, zero, ms_ieee64_is_infinite(a) | ms_ieee64_is_zero(b));
}

fn ms_ieee64_sqrt(a: vec2<u32>) -> vec2<u32> {
    let x = ms_ieee64_parts(ms_ieee64_abs(a));
    let m = ms_shr64(x.significand, 1u - (bitcast<u32>(x.field) & 1u));
    let roots = ms_roots(m.y);
    // One step of Newton's method gives a root of 54 bits that is right or one too small.
    let error = ms_shr64(ms_sub64(ms_shr64(m, 2u), ms_mul_wide(roots.x, roots.x)), 4u).x;
    let guess = ms_add64(ms_shl64(vec2(roots.x, 0u), 23u), vec2(ms_product_high(error, roots.y) >> 3u, 0u));
    let left = ms_sub64(ms_shl64(m, 44u), ms_mul64(guess, guess));
    let step = ms_ieee64_mark(ms_shl64(guess, 1u), true);
    let root = ms_add64(guess, vec2(u32(!ms_less64(left, step)), 0u));
    let significand = ms_ieee64_mark(ms_shl64(root, 10u), any(left != vec2(0u)) & any(left != step));
    let size = ms_ieee64_round(significand, (x.field + 1022) >> 1u);
    let unchanged = ms_ieee64_is_zero(a) | all(a == MS_IEEE64_INFINITY);
    return select(select(size, MS_IEEE64_NAN, ms_less64(MS_IEEE64_INFINITY, a)), a, unchanged);
}

// A key that orders numbers as unsigned integers, with both zeros alike.
fn ms_ieee64_rank(a: vec2<u32>) -> vec2<u32> {
    return select(ms_ieee64_neg(a), ms_sub64(vec2(0u), a), a.y >= MS_SIGN_BIT);
}

// a < b, which is false if either is a NaN.
fn ms_ieee64_less(a: vec2<u32>, b: vec2<u32>) -> bool {
    return !(ms_ieee64_is_nan(a) | ms_ieee64_is_nan(b)) & ms_less64(ms_ieee64_rank(a), ms_ieee64_rank(b));
}

// Rust's `n as f64`.
fn ms_ieee64_from_u64(n: vec2<u32>) -> vec2<u32> {
    let zeros = ms_leading_zeros64(n);
    return select(ms_ieee64_round(ms_shl64(n, zeros & 63u), 1085 - i32(zeros)), n, zeros == 64u);
}

fn ms_ieee64_from_i32(n: i32) -> vec2<u32> {
    let bits = bitcast<u32>(n);
    return ms_ieee64_from_u64(vec2(select(bits, 0u - bits, n < 0), 0u)) | vec2(0u, bits & MS_SIGN_BIT);
}

// Rust's `a as u64`, which rounds down, saturates, and gives 0 for a NaN.
fn ms_ieee64_to_u64(a: vec2<u32>) -> vec2<u32> {
    let significand = ms_shl64(a, 11u) | vec2(0u, MS_SIGN_BIT);
    let whole = ms_shr64(significand, 1086u - clamp(a.y >> 20u, 1023u, 1086u));
    let zero = (a.y < MS_IEEE64_ONE.y) | ms_less64(MS_IEEE64_INFINITY, a);
    return select(select(whole, vec2(0xFFFFFFFFu), a.y >= 0x43F00000u), vec2(0u), zero);
}

fn ms_ieee64_from_f32(a: u32) -> vec2<u32> {
    let size = ms_ieee32_abs(a);
    let x = ms_ieee32_parts(size);
    let field = select(u32(x.field + 896), 2046u, size >= MS_IEEE32_INFINITY);
    let wide = vec2(x.significand << 21u, (field << 20u) + (x.significand >> 11u));
    return select(wide, vec2(0u), size == 0u) | vec2(0u, a & MS_SIGN_BIT);
}
