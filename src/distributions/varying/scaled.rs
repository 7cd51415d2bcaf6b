//! The uniform, the normal and the exponential: a standard deviate, scaled and shifted with the
//! arithmetic of the fixed-parameter distributions, so that the values are theirs. The twin of
//! `uniform.wgsl`, `normal.wgsl` and `exponential.wgsl`.

use std::marker::PhantomData;

use super::Parameter;
use super::bits::{Bits, choose, long_product_high};
use super::method::{Family, INPUTS, Input, Method};
use crate::arithmetic::joined;
use crate::distributions::ValueType::{self, F32, F64};
use crate::distributions::affine::{self, Affine};
use crate::distributions::fixed::{f32_bits, product};
use crate::distributions::quantile::WIDE_LOOPS;
use crate::distributions::{Reading, real::Real};
use crate::linker::Piece;

const fn ends(of: ValueType) -> [Parameter; 2] {
    [Parameter::optional("low", of, 0.0), Parameter::optional("high", of, 1.0)]
}

const fn moments(of: ValueType) -> [Parameter; 2] {
    [Parameter::optional("mean", of, 0.0), Parameter::optional("sd", of, 1.0)]
}

const ENDS: &str = "the ends must be finite, and low must not be above high";
const MOMENTS: &str = "sd must be positive or 0, and |mean| + 10 sd must be finite";
const RATE: &str = "the rate must be positive, and both it and 46 / rate must be finite";
const SCALE: &str = "the scale must be positive or 0, and 46 × scale must be finite";

pub(super) static UNIFORM32: Family<Uniform<u32>> = Family::new(&ends(F32), ENDS);
pub(super) static UNIFORM64: Family<Uniform<u64>> = Family::new(&ends(F64), ENDS);
pub(super) static NORMAL32: Family<Normal<u32>> = Family::new(&moments(F32), MOMENTS);
pub(super) static NORMAL64: Family<Normal<u64>> = Family::new(&moments(F64), MOMENTS);
pub(super) static EXPONENTIAL32: Family<Exponential<u32>> =
    Family::new(&[Parameter::optional("rate", F32, 1.0)], RATE);
pub(super) static EXPONENTIAL64: Family<Exponential<u64>> =
    Family::new(&[Parameter::optional("rate", F64, 1.0)], RATE);
pub(super) static EXPONENTIAL32_BY_SCALE: Family<Exponential<u32>> =
    Family::new(&[Parameter::optional("scale", F32, 1.0)], SCALE).inverted();
pub(super) static EXPONENTIAL64_BY_SCALE: Family<Exponential<u64>> =
    Family::new(&[Parameter::optional("scale", F64, 1.0)], SCALE).inverted();

#[inline(always)]
fn narrow(bits: impl Bits) -> f32 {
    f32::from_bits(bits.into() as u32)
}

/// [`Real::from_f64`], from the bits.
#[inline(always)]
fn real(bits: u64) -> Real {
    let field = (bits.magnitude() >> 52).max(1) - 1;
    Real::new(bits.magnitude() - (field << 52), field as i32 - 1074, !bits.is_lower())
}

/// The product of two [`Real`]s, in a form that vectorises.
#[inline(always)]
fn times(a: Real, b: Real) -> Real {
    let (a, b) = (a.quad(), b.quad());
    let exponent = a[2] as i32 + b[2] as i32 + 64;
    Real::new(long_product_high(joined(&a), joined(&b)), exponent, a[3] != b[3])
}

#[derive(Debug)]
pub(super) struct Uniform<B>(PhantomData<B>);

impl<B: Bits> Method for Uniform<B> {
    type Parameter = B;
    type Unit = B;
    type Value = B;

    const NAME: &str = "uniform";
    const VALUE: ValueType = B::FLOAT;
    const READING: Reading = Reading { unit: B::UNIT, count: 1 };
    const INPUTS: &[Input] = &[Input::Unit(0)];

    #[inline(always)]
    fn valid([low, high, ..]: [B; 4]) -> bool {
        low.is_finite() & high.is_finite() & (low.float() <= high.float())
    }

    #[inline(always)]
    fn attempt([low, high, ..]: [B; 4], [unit, ..]: [B; INPUTS], _: u32) -> (B, bool) {
        let bits = if B::WIDE {
            let width = real(high.into()) + real(low.into() ^ 1 << 63);
            let share = times(width, Real::new(unit.into() >> 11, -53, false));
            (real(low.into()) + share).f64_bits(false)
        } else {
            let line = Affine::between(narrow(low), narrow(high));
            line.floor(unit.into() as u32 & 0xFFFF_FF00).into()
        };
        (B::of(bits), true)
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/uniform")).using(&affine::SHADER)
    }
}

#[derive(Debug)]
pub(super) struct Normal<B>(PhantomData<B>);

impl<B: Bits> Method for Normal<B> {
    type Parameter = B;
    type Unit = B;
    type Value = B;

    const NAME: &str = "normal";
    const VALUE: ValueType = B::FLOAT;
    const READING: Reading = Reading { unit: B::UNIT, count: 1 };
    const INPUTS: &[Input] = &[Input::Normal(0)];
    const ATTEMPT_LOOPS: u32 = if B::WIDE { WIDE_LOOPS } else { 0 };

    #[inline(always)]
    fn valid([mean, sd, ..]: [B; 4]) -> bool {
        let largest = mean.magnitude().float() + sd.float() * 10f32.into();
        (sd.float() >= 0f32.into()) & B::of_float(largest).is_finite()
    }

    #[inline(always)]
    fn attempt([mean, sd, ..]: [B; 4], [z, ..]: [B; INPUTS], _: u32) -> (B, bool) {
        let (z, negative) = z.size_and_sign();
        let bits = if B::WIDE {
            let spread = times(real(sd.into()), Real::new(z.into(), -60, negative));
            (real(mean.into()) + spread).f64_bits(true)
        } else {
            Affine::about(narrow(mean), narrow(sd)).nearest(z.into() as u32, negative).into()
        };
        (B::of(bits), true)
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/normal")).using(&affine::SHADER)
    }
}

/// Its parameter is the rate, which is infinite for a scale of 0.
#[derive(Debug)]
pub(super) struct Exponential<B>(PhantomData<B>);

impl<B: Bits> Exponential<B> {
    /// The bits of the least rate. At rate 1, no value reaches 46.
    const LEAST: u64 =
        if B::WIDE { (46.0 / f64::MAX).to_bits() } else { (46.0 / f32::MAX).to_bits() as u64 };
}

/// [`Real::reciprocal`] of a normal `f64`, with no 128-bit division.
///
/// For a significand m of 53 bits, that is ⌊2^115 / m⌋. One float division gives its top 53 bits,
/// and the remainder gives the other ten.
#[inline(always)]
fn reciprocal(bits: u64) -> Real {
    /// Adding this rounds a small number to an integer, which then stands in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    let fraction = bits & ((1 << 52) - 1);
    let (m, inverse) = (fraction | 1 << 52, 1.0 / f64::from_bits(fraction | 1f64.to_bits()));
    let top = inverse.to_bits() - 0.25f64.to_bits();
    // This is 2^105 − top × m, which is at most m / 2 in magnitude.
    let rest = top.wrapping_mul(m).wrapping_neg();
    let half = f64::from_bits(ROUNDER.to_bits().wrapping_add((rest as i64 >> 1) as u64)) - ROUNDER;
    let near =
        (half * inverse * 0.5f64.powi(41) + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
    let over = (rest << 10).wrapping_sub(near.wrapping_mul(m)) >> 63;
    Real::new((top << 10).wrapping_add(near) - over, 960 - (bits >> 52) as i32, false)
}

impl<B: Bits> Method for Exponential<B> {
    type Parameter = B;
    type Unit = B;
    type Value = B;

    const NAME: &str = "exponential";
    const VALUE: ValueType = B::FLOAT;
    const READING: Reading = Reading { unit: B::UNIT, count: 1 };
    const INPUTS: &[Input] = &[Input::Exponential(0)];
    const ATTEMPT_LOOPS: u32 = if B::WIDE { WIDE_LOOPS + 4 } else { 0 };
    const SCALING: Option<usize> = Some(0);

    #[inline(always)]
    fn valid([rate, ..]: [B; 4]) -> bool {
        rate.float() >= B::of(Self::LEAST).float()
    }

    #[inline(always)]
    fn attempt([rate, ..]: [B; 4], [x, ..]: [B; INPUTS], _: u32) -> (B, bool) {
        let bits = if B::WIDE {
            times(reciprocal(rate.into()), Real::new(x.into(), -58, false)).f64_bits(true)
        } else {
            // The mean, rounded to 31 bits.
            let mean = (1.0 / f64::from(narrow(rate))).to_bits();
            let significand = (((mean >> 21) as u32 | 1 << 31) >> 1) + ((mean >> 21) as u32 & 1);
            f32_bits(product(significand, x.into() as u32), (mean >> 52) as i32 - 1080, true).into()
        };
        (B::of(choose(rate.is_finite(), bits, 0)), true)
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/exponential")).constant("MS_DIST_LEAST_RATE", Self::LEAST)
    }
}
