//! Logarithms and exponentials from IEEE 754 additions, multiplications and divisions alone. The
//! twin of `elementary.wgsl`.
//!
//! Those operations round alike on every processor, Rust never fuses them, and `ieee32.wgsl` and
//! `ieee64.wgsl` reproduce them in integers. So unlike `f64::ln`, these functions have the same
//! bits everywhere. They do not branch, so a loop over them vectorises. Each is within 2 units in
//! the last place. The bits of a NaN differ between platforms, and must never reach a value.

use crate::linker::Module;

pub(super) static IEEE32: Module = Module::new(shader!("ieee32")).using(&[&super::fixed::SHADER]);

pub(super) static IEEE64: Module =
    Module::new(shader!("ieee64")).using(&[&IEEE32, &super::real::SHADER]);

pub(super) static SHADER: Module =
    Module::new(shader!("elementary")).using(&[&IEEE64]).with_tables(&[
        ("MS_LN_TERMS", || bytemuck::cast_slice(&LN_TERMS)),
        ("MS_EXP_TERMS", || bytemuck::cast_slice(&EXP_TERMS)),
    ]);

/// Loop iterations in the WGSL of [`ln`].
pub(super) const LN_LOOPS: u32 = LN_TERMS.len() as u32;

/// The same for [`exp`] or [`exp_m1`]. [`exp32`] has no loop.
pub(super) const EXP_LOOPS: u32 = EXP_TERMS.len() as u32;

/// (2 atanh(s) / s − 2) / s² as a polynomial in s², highest term first. This and the others are
/// Chebyshev fits, from mpmath's `chebyfit`.
pub(super) const LN_TERMS: [f64; 7] = [
    0.14616585424888623,
    0.15331710618210773,
    0.18182889455674947,
    0.22222211130259878,
    0.2857142862600327,
    0.39999999999899444,
    0.666666666666667,
];

/// (e^r − 1 − r) / r², for |r| up to half of ln 2.
pub(super) const EXP_TERMS: [f64; 11] = [
    2.0914707069612355e-9,
    2.510524515390137e-8,
    2.7557273594799413e-7,
    2.755725533255441e-6,
    2.480158732558584e-5,
    0.00019841269874873975,
    0.0013888888888883737,
    0.00833333333332612,
    0.04166666666666667,
    0.1666666666666667,
    0.5,
];
const EXP_TERMS32: [f32; 5] = [0.0013926204, 0.008363195, 0.041666556, 0.16666576, 0.5];

/// Adding this rounds a small number to an integer, which then stands in the low bits of the sum.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;
const ROUNDER32: f32 = (3 << 22) as f32;

/// Just below the bits of √½.
pub(super) const LN_LEAST: u64 = 0x3FE6_A09E << 32;

/// ln 2 in two parts. The first has 32 bits, so its product with a small integer is exact.
pub(super) const LN_2_PARTS: [f64; 2] =
    [f64::from_bits(0x3FE6_2E42_FEE0_0000), f64::from_bits(0x3DEA_39EF_3579_3C76)];

/// The middle of the interval in (0, 1) that the low 52 bits stand for.
#[inline(always)]
pub(super) fn unit(bits: u64) -> f64 {
    f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits()) - 1f64.next_down()
}

/// A polynomial by Horner's rule, highest term first.
#[inline(always)]
pub(super) fn polynomial<T, const N: usize>(terms: &[T; N], x: T) -> T
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Mul<Output = T>,
{
    let mut sum = terms[0];
    for &term in &terms[1..] {
        sum = sum * x + term;
    }
    sum
}

/// The natural logarithm.
///
/// With x = 2^k (1 + f), 1 + f within a factor of √2 of 1, and s = f / (2 + f), the logarithm of
/// 1 + f is 2 atanh(s), and 2s = f − sf.
#[inline(always)]
pub(super) fn ln(x: f64) -> f64 {
    let tiny = x < f64::MIN_POSITIVE;
    let normal = if tiny { x * (1u64 << 54) as f64 } else { x };
    let moved = normal.to_bits().wrapping_add(1f64.to_bits() - LN_LEAST);
    let bias = if tiny { ROUNDER + 1077.0 } else { ROUNDER + 1023.0 };
    let k = f64::from_bits(ROUNDER.to_bits() | moved >> 52) - bias;
    let f = f64::from_bits((moved & ((1 << 52) - 1)).wrapping_add(LN_LEAST)) - 1.0;
    let s = f / (2.0 + f);
    let square = s * s;
    let log = k * std::f64::consts::LN_2 + (f - s * (f - square * polynomial(&LN_TERMS, square)));
    let below = if x == 0.0 { f64::NEG_INFINITY } else { f64::NAN };
    let above = if x == f64::INFINITY { x } else { log };
    if x > 0.0 { above } else { below }
}

/// For x = k ln 2 + r: k as a wrapping integer, and e^r − 1.
#[inline(always)]
fn reduce(x: f64, least: f64) -> (u64, f64) {
    let x = if x < least { least } else { x };
    let x = if 710.0 < x { 710.0 } else { x };
    let rounded = x * std::f64::consts::LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let r = x - k * LN_2_PARTS[0] - k * LN_2_PARTS[1];
    (rounded.to_bits().wrapping_sub(ROUNDER.to_bits()), r + r * r * polynomial(&EXP_TERMS, r))
}

/// e^x.
#[inline(always)]
pub(super) fn exp(x: f64) -> f64 {
    let (k, rest) = reduce(x, -746.0);
    // 2^k may not fit an `f64`, so it comes as two factors. These are their exponent fields.
    let both = k.wrapping_add(2046);
    let (first, second) = (both >> 1, both.wrapping_sub(both >> 1));
    (1.0 + rest) * f64::from_bits(first << 52) * f64::from_bits(second << 52)
}

/// e^x − 1, accurate for small x too.
#[inline(always)]
pub(super) fn exp_m1(x: f64) -> f64 {
    let (k, rest) = reduce(x, -40.0);
    // Half of 2^k always fits an `f64`.
    let power = f64::from_bits(k.wrapping_add(1022) << 52);
    if k == 0 { rest } else { (power * rest + (power - 0.5)) * 2.0 }
}

/// [`exp`] for an `f32`.
#[inline(always)]
pub(super) fn exp32(x: f32) -> f32 {
    const LN_2: [f32; 2] = [f32::from_bits(0x3F31_7200), f32::from_bits(0x35BF_BE8E)];
    let x = if x < -104.0 { -104.0 } else { x };
    let x = if 89.0 < x { 89.0 } else { x };
    let rounded = x * std::f32::consts::LOG2_E + ROUNDER32;
    let k = rounded - ROUNDER32;
    let r = x - k * LN_2[0] - k * LN_2[1];
    let near = 1.0 + (r + r * r * polynomial(&EXP_TERMS32, r));
    let both = rounded.to_bits().wrapping_sub(ROUNDER32.to_bits() - 254);
    let (first, second) = (both >> 1, both.wrapping_sub(both >> 1));
    near * f32::from_bits(first << 23) * f32::from_bits(second << 23)
}

#[cfg(test)]
mod tests;
