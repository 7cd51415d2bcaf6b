//! The two widths of a family, and integer arithmetic that several families share. The twin of
//! `width.wgsl` and `roots.wgsl`.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

use bytemuck::{Pod, Zeroable};

use crate::distributions::fixed::{SIGN_BIT, product};
use crate::distributions::quantile::{exponential_q27, exponential_real, normal_q29, normal_real};
use crate::distributions::{Unit, ValueType, elementary};
use crate::linker::Module;

pub(super) static ROOTS: Module =
    Module::new(shader!("varying/roots")).using(&[&elementary::IEEE64]);

/// 1 / ln 2, in Q31.
pub(super) const LOG2_E: u32 = 0xB8AA_3B29;

/// `u32` or `u64`: the bits of a parameter, of a unit or of a value.
pub(in crate::distributions) trait Bits:
    bytemuck::Pod + Into<u64> + Debug + Send + Sync
{
    /// The float of this width.
    type Float: Copy
        + PartialOrd
        + From<f32>
        + Neg<Output = Self::Float>
        + Add<Output = Self::Float>
        + Sub<Output = Self::Float>
        + Mul<Output = Self::Float>
        + Div<Output = Self::Float>;

    const FLOAT: ValueType;
    const UNSIGNED: ValueType;
    /// What a real number of this width is drawn from.
    const UNIT: Unit;
    const WORDS: usize = size_of::<Self>() / 4;
    const BITS: u32 = 32 * Self::WORDS as u32;
    const WIDE: bool = Self::WORDS == 2;
    /// The fraction bits of [`Self::normal`] and of [`Self::exponential`].
    const POINTS: [u32; 2];

    /// The low bits.
    fn of(bits: u64) -> Self;

    fn float(self) -> Self::Float;

    fn of_float(float: Self::Float) -> Self;

    /// The nearest float to these bits as a number with `point` fraction bits.
    fn fraction(self, point: u32) -> Self::Float;

    /// The normal deviate that a unit stands for, in fixed point. Its magnitude is always odd, so
    /// the last bit holds the sign: 1 for positive.
    fn normal(self) -> Self;

    /// The exponential deviate that a unit stands for, in fixed point.
    fn exponential(self) -> Self;

    /// The magnitude of a [`Self::normal`], and whether it is negative.
    #[inline(always)]
    fn size_and_sign(self) -> (Self, bool) {
        (Self::of(self.into() | 1), self.into() & 1 == 0)
    }

    /// Whether the top bit is clear, as it is in a unit that stands for a negative normal deviate.
    #[inline(always)]
    fn is_lower(self) -> bool {
        self.into() >> (Self::BITS - 1) == 0
    }

    /// The bits of a float, with its sign cleared.
    #[inline(always)]
    fn magnitude(self) -> Self {
        Self::of(self.into() & (u64::MAX >> (65 - Self::BITS)))
    }

    #[inline(always)]
    fn is_finite(self) -> bool {
        self.magnitude().float() < f32::INFINITY.into()
    }

    /// The magnitude of a float as m / 2^64 × 2^e. The top bit of m is set, unless m is 0.
    fn parts(self) -> (u64, i32);
}

impl Bits for u32 {
    type Float = f32;

    const FLOAT: ValueType = ValueType::F32;
    const UNSIGNED: ValueType = ValueType::U32;
    const UNIT: Unit = Unit::Word;
    const POINTS: [u32; 2] = [29, 27];

    #[inline(always)]
    fn of(bits: u64) -> Self {
        bits as u32
    }

    #[inline(always)]
    fn float(self) -> f32 {
        f32::from_bits(self)
    }

    #[inline(always)]
    fn of_float(float: f32) -> Self {
        float.to_bits()
    }

    #[inline(always)]
    fn fraction(self, point: u32) -> f32 {
        self as f32 * f32::from_bits((127 - point) << 23)
    }

    #[inline(always)]
    fn normal(self) -> Self {
        normal_q29(self) & !1 | self >> 31
    }

    #[inline(always)]
    fn exponential(self) -> Self {
        exponential_q27(self)
    }

    #[inline(always)]
    fn parts(self) -> (u64, i32) {
        let field = (self.magnitude() >> 23).max(1) - 1;
        let significand = (self.magnitude() - (field << 23)) << 8;
        let zeros = (significand | 1).leading_zeros();
        (u64::from(significand << zeros) << 32, field as i32 - zeros as i32 - 125)
    }
}

impl Bits for u64 {
    type Float = f64;

    const FLOAT: ValueType = ValueType::F64;
    const UNSIGNED: ValueType = ValueType::U64;
    const UNIT: Unit = Unit::U64;
    const POINTS: [u32; 2] = [60, 58];

    #[inline(always)]
    fn of(bits: u64) -> Self {
        bits
    }

    #[inline(always)]
    fn float(self) -> f64 {
        f64::from_bits(self)
    }

    #[inline(always)]
    fn of_float(float: f64) -> Self {
        float.to_bits()
    }

    #[inline(always)]
    fn fraction(self, point: u32) -> f64 {
        self as f64 * f64::from_bits(u64::from(1023 - point) << 52)
    }

    #[inline(always)]
    fn normal(self) -> Self {
        normal_real(self).fixed(59).unsigned_abs() << 1 | self >> 63
    }

    #[inline(always)]
    fn exponential(self) -> Self {
        exponential_real(self).fixed(57).unsigned_abs() << 1 | 1
    }

    #[inline(always)]
    fn parts(self) -> (u64, i32) {
        let field = (self.magnitude() >> 52).max(1) - 1;
        let significand = (self.magnitude() - (field << 52)) << 11;
        let zeros = (significand | 1).leading_zeros();
        (significand << zeros, field as i32 - zeros as i32 - 1021)
    }
}

/// A choice between two values that are both at hand, which leaves a loop free of branches.
#[inline(always)]
pub(super) fn choose<T>(condition: bool, yes: T, no: T) -> T {
    std::hint::select_unpredictable(condition, yes, no)
}

/// A [`Bits::normal`] as a float.
#[inline(always)]
pub(in crate::distributions) fn normal_float<B: Bits>(deviate: B) -> B::Float {
    let size = deviate.size_and_sign().0.fraction(B::POINTS[0]);
    B::of(B::of_float(size).into() | !deviate.into() << (B::BITS - 1)).float()
}

/// The upper half of the 128-bit product, from the 32-bit products that vectors have.
#[inline(always)]
pub(super) fn long_product_high(a: u64, b: u64) -> u64 {
    let [(a0, a1), (b0, b1)] = [(a as u32, (a >> 32) as u32), (b as u32, (b >> 32) as u32)];
    let (first, second) = (product(a1, b0), product(a0, b1));
    // The middle terms are summed in halves. The compiler knows the usual ways to carry, and would
    // turn them back into a scalar multiplication.
    let rest = ((product(a0, b0) >> 32) + (first & 1) + (second & 1)) >> 1;
    product(a1, b1) + (((first >> 1) + (second >> 1) + rest) >> 31)
}

/// The product, shifted right, where that fits a word.
#[inline(always)]
pub(super) fn product_over(a: u32, b: u32, shift: u32) -> u32 {
    (product(a, b) >> shift) as u32
}

/// 1 / √m in Q30, for m from 1/4 to 1 in Q32, by Newton's method. It is at most 5 units too small.
#[inline(always)]
pub(super) fn inverse_root(m: u32) -> u32 {
    // In 64 bits throughout, which spares vectors the changes of width.
    let times = |a: u64, b: u64| (a & 0xFFFF_FFFF) * (b & 0xFFFF_FFFF);
    let mut y = 0x8851_EB85 - times(u64::from(m) >> 16, 0x4E14);
    for _ in 0..4 {
        y = times(y, 0xC000_0000 - (times(times(m.into(), y) >> 32, y) >> 30)) >> 31;
    }
    y as u32 - 4
}

/// 1 / m in Q29, for the same m.
#[inline(always)]
pub(super) fn reciprocal(m: u32) -> u32 {
    let root = inverse_root(m);
    product_over(root, root, 31)
}

/// A square root: `root` × 2^`exponent`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(in crate::distributions) struct Root {
    /// From 1/2 to 1, in Q31.
    pub root: u32,
    /// One over that, in Q30.
    pub inverse: u32,
    pub exponent: u32,
}

impl Root {
    /// The root of m × 2^exponent, for m from 1/4 to 1 in Q32 and an exponent above 0.
    #[inline(always)]
    pub fn of(m: u32, exponent: u32) -> Self {
        let (odd, high) = (exponent & 1, m >= SIGN_BIT);
        let even = choose(high, m >> odd, m << odd);
        let inverse = inverse_root(even);
        let exponent = (exponent + u32::from(high)) >> 1;
        Self { root: product_over(even, inverse, 31), inverse, exponent }
    }
}
