//! IEEE 754 arithmetic on the bits of `f32` values, in integers. Results round to nearest, ties to
//! even, and equal the CPU's, subnormals and infinities included. Only the bits of a NaN may differ.
//!
//! Imports:
//!   arithmetic.wgsl: ms_leading_zeros, ms_shr64
//!   fixed.wgsl: MS_SIGN_BIT, ms_product_high
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul_wide

const MS_IEEE32_ONE: u32 = 0x3F800000u;
const MS_IEEE32_INFINITY: u32 = 0x7F800000u;
const MS_IEEE32_NAN: u32 = 0x7FC00000u;

// A magnitude that is finite and not zero. The significand's top bit is set, and `field` is one less
// than the exponent field, so it is negative for a subnormal.
struct MsIeee32Parts {
    significand: u32,
    field: i32,
}

fn ms_ieee32_neg(a: u32) -> u32 {
    return a ^ MS_SIGN_BIT;
}

fn ms_ieee32_abs(a: u32) -> u32 {
    return a & 0x7FFFFFFFu;
}

// One less than the exponent field of a magnitude, but 0 for a subnormal.
fn ms_ieee32_field(size: u32) -> u32 {
    return max(size >> 23u, 1u) - 1u;
}

fn ms_ieee32_parts(size: u32) -> MsIeee32Parts {
    let field = ms_ieee32_field(size);
    let significand = (size - (field << 23u)) << 8u;
    let zeros = ms_leading_zeros(significand | 1u);
    return MsIeee32Parts(significand << zeros, i32(field) - i32(zeros));
}

// Shifts right, and sets the lowest bit if any bit was lost. Rounding needs to know no more.
fn ms_ieee32_sticky(a: u32, bits: u32) -> u32 {
    let shift = min(bits, 31u);
    let kept = a >> shift;
    return kept | u32((kept << shift) != a);
}

// Rounds a magnitude with the parts of `MsIeee32Parts`.
fn ms_ieee32_round(significand: u32, field: i32) -> u32 {
    let bits = ms_ieee32_sticky(significand, u32(max(-field, 0)));
    let kept = bits >> 8u;
    let up = u32((bits & 0xFFu) + (kept & 1u) > 0x80u);
    return min((u32(clamp(field, 0, 254)) << 23u) + kept + up, MS_IEEE32_INFINITY);
}

fn ms_ieee32_add(a: u32, b: u32) -> u32 {
    let large = max(ms_ieee32_abs(a), ms_ieee32_abs(b));
    let small = min(ms_ieee32_abs(a), ms_ieee32_abs(b));
    let sign = select(b, a, ms_ieee32_abs(a) == large) & MS_SIGN_BIT;
    let opposed = (a ^ b) >= MS_SIGN_BIT;
    let field = ms_ieee32_field(large);
    let lower = ms_ieee32_field(small);
    let x = (large - (field << 23u)) << 7u;
    let y = ms_ieee32_sticky((small - (lower << 23u)) << 7u, field - lower);
    let sum = select(x + y, x - y, opposed);
    let zeros = ms_leading_zeros(sum | 1u);
    let rounded = sign | ms_ieee32_round(sum << zeros, i32(field) + 1 - i32(zeros));
    let finite = select(rounded, a & b & MS_SIGN_BIT, sum == 0u);
    let special = select(sign | large, MS_IEEE32_NAN, opposed & (small == large));
    return select(finite, special, large >= MS_IEEE32_INFINITY);
}

fn ms_ieee32_sub(a: u32, b: u32) -> u32 {
    return ms_ieee32_add(a, ms_ieee32_neg(b));
}

// The result of a product or quotient, given whether the operands make it zero, infinite or both.
fn ms_ieee32_settle(a: u32, b: u32, size: u32, zero: bool, infinite: bool) -> u32 {
    let nan = (zero & infinite) | (max(ms_ieee32_abs(a), ms_ieee32_abs(b)) > MS_IEEE32_INFINITY);
    let settled = select(select(size, 0u, zero), MS_IEEE32_INFINITY, infinite);
    return select(settled | ((a ^ b) & MS_SIGN_BIT), MS_IEEE32_NAN, nan);
}

fn ms_ieee32_mul(a: u32, b: u32) -> u32 {
    let sizes = vec2(ms_ieee32_abs(a), ms_ieee32_abs(b));
    let x = ms_ieee32_parts(sizes.x);
    let y = ms_ieee32_parts(sizes.y);
    let product = ms_mul_wide(x.significand, y.significand);
    let carry = product.y >> 31u;
    let significand = (product.y << (1u - carry)) | u32(product.x != 0u);
    let size = ms_ieee32_round(significand, x.field + y.field - 126 + i32(carry));
    let infinite = max(sizes.x, sizes.y) == MS_IEEE32_INFINITY;
    return ms_ieee32_settle(a, b, size, min(sizes.x, sizes.y) == 0u, infinite);
}

fn ms_ieee32_div(a: u32, b: u32) -> u32 {
    let sizes = vec2(ms_ieee32_abs(a), ms_ieee32_abs(b));
    let x = ms_ieee32_parts(sizes.x);
    let y = ms_ieee32_parts(sizes.y);
    let borrow = u32(x.significand < y.significand);
    // The set bit keeps a divisor of zero out of the division.
    let divisor = (y.significand >> 8u) | 0x800000u;
    // After its leading 1, the quotient comes a byte at a time.
    let first = ((x.significand >> (8u - borrow)) - divisor) << 8u;
    let second = (first % divisor) << 8u;
    let third = (second % divisor) << 8u;
    let fraction = ((first / divisor) << 16u) | ((second / divisor) << 8u) | (third / divisor);
    let significand = MS_SIGN_BIT | (fraction << 7u) | u32(third % divisor != 0u);
    let size = ms_ieee32_round(significand, x.field - y.field + 126 - i32(borrow));
    let zero = (sizes.x == 0u) | (sizes.y == MS_IEEE32_INFINITY);
    return ms_ieee32_settle(a, b, size, zero, (sizes.x == MS_IEEE32_INFINITY) | (sizes.y == 0u));
}

// One step of Newton's method for y = 1 / sqrt(m), with m in Q32 and y in Q30.
fn ms_inverse_root_step(m: u32, y: u32) -> u32 {
    let square = ms_shr64(ms_mul_wide(ms_product_high(m, y), y), 30u).x;
    return ms_shr64(ms_mul_wide(y, 0xC0000000u - square), 31u).x;
}

// For m from 1/4 to 1 in Q32: sqrt(m) in Q31 and 1 / sqrt(m) in Q30. Neither is too large, even if
// m was rounded down, and they are at most 12 and 5 units too small.
fn ms_roots(m: u32) -> vec2<u32> {
    // The line 2.13 - 1.22 m is within 9%, and each step about squares the error.
    let line = 0x8851EB85u - (m >> 16u) * 0x4E14u;
    let near = ms_inverse_root_step(m, ms_inverse_root_step(m, line));
    let inverse = ms_inverse_root_step(m, ms_inverse_root_step(m, near)) - 4u;
    return vec2(ms_shr64(ms_mul_wide(m, inverse), 31u).x, inverse);
}

fn ms_ieee32_sqrt(a: u32) -> u32 {
    let x = ms_ieee32_parts(ms_ieee32_abs(a));
    let m = x.significand >> (1u - (bitcast<u32>(x.field) & 1u));
    // A root of 25 bits is right or one too small. Its remainder fits a word, so wrapping is harmless.
    let guess = ms_roots(m).x >> 6u;
    let root = guess + u32((m << 18u) - guess * guess > 2u * guess);
    let size = ms_ieee32_round((root << 7u) | u32(root * root != (m << 18u)), (x.field + 126) >> 1u);
    let unchanged = (ms_ieee32_abs(a) == 0u) | (a == MS_IEEE32_INFINITY);
    return select(select(size, MS_IEEE32_NAN, a > MS_IEEE32_INFINITY), a, unchanged);
}

// A key that orders numbers as unsigned integers, with both zeros alike.
fn ms_ieee32_rank(a: u32) -> u32 {
    return select(MS_SIGN_BIT + a, 0u - a, a >= MS_SIGN_BIT);
}

// a < b, which is false if either is a NaN.
fn ms_ieee32_less(a: u32, b: u32) -> bool {
    let numbers = max(ms_ieee32_abs(a), ms_ieee32_abs(b)) <= MS_IEEE32_INFINITY;
    return numbers & (ms_ieee32_rank(a) < ms_ieee32_rank(b));
}

// Rust's `n as f32`.
fn ms_ieee32_from_u32(n: u32) -> u32 {
    let zeros = ms_leading_zeros(n | 1u);
    return select(ms_ieee32_round(n << zeros, 157 - i32(zeros)), 0u, n == 0u);
}

fn ms_ieee32_from_i32(n: i32) -> u32 {
    let bits = bitcast<u32>(n);
    return ms_ieee32_from_u32(select(bits, 0u - bits, n < 0)) | (bits & MS_SIGN_BIT);
}
