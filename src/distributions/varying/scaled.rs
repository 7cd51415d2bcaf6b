//! The uniform, the normal and the exponential: a standard deviate, scaled and shifted with the
//! arithmetic of the fixed-parameter distributions, so that the values are theirs. The twin of
//! `uniform.wgsl`, `normal.wgsl` and `exponential.wgsl`.

use std::marker::PhantomData;

use super::Parameter;
use super::bits::{Bits, choose};
use super::block::{Block, PASSED, passed_if};
use super::method::{Family, INPUTS, Input, Method};
use super::quick::Quick;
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

fn real(bits: impl Bits) -> Real {
    Real::from_f64(f64::from_bits(bits.into()))
}

/// A block of attempts: in 32 bits by the reference, and in 64 bits by a shortcut. That takes the
/// bits of the first two parameters and of the input.
#[inline(always)]
fn attempts<B: Bits, M>(block: &mut Block<M>, shortcut: impl Fn([u64; 3]) -> (u64, bool))
where
    M: Method<Parameter = B, Unit = B, Value = B>,
{
    block.finish(
        #[inline(always)]
        |block, lane| {
            let (parameters, inputs) = (block.parameters(lane), block.inputs(lane));
            if !B::WIDE {
                return (M::attempt(parameters, inputs, 0).0, PASSED);
            }
            let (bits, sure) =
                shortcut([parameters[0].into(), parameters[1].into(), inputs[0].into()]);
            (B::of(bits), passed_if(sure))
        },
    );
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
            let width = real(high) + real(B::of_float(-low.float()));
            (real(low) + width * Real::new(unit.into() >> 11, -53, false)).f64_bits(false)
        } else {
            let line = Affine::between(narrow(low), narrow(high));
            line.floor(unit.into() as u32 & 0xFFFF_FF00).into()
        };
        (B::of(bits), true)
    }

    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        attempts(
            block,
            #[inline(always)]
            |[low, high, unit]| {
                let width = Quick::of(high).plus(Quick::of(low ^ 1 << 63));
                Quick::of(low)
                    .plus(width.times(Quick::new(unit >> 11 << 11, -64, 0)))
                    .f64_bits(false)
            },
        );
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
            (real(mean) + real(sd) * Real::new(z.into(), -60, negative)).f64_bits(true)
        } else {
            Affine::about(narrow(mean), narrow(sd)).nearest(z.into() as u32, negative).into()
        };
        (B::of(bits), true)
    }

    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        attempts(
            block,
            #[inline(always)]
            |[mean, sd, z]| {
                let z = Quick::new(z | 1, -60, (z & 1).wrapping_sub(1));
                Quick::of(mean).plus(Quick::of(sd).times(z)).f64_bits(true)
            },
        );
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
            let mean = if rate.is_finite() { real(rate).reciprocal() } else { Real::ZERO };
            (mean * Real::new(x.into(), -58, false)).f64_bits(true)
        } else {
            // The mean, rounded to 31 bits.
            let mean = (1.0 / f64::from(narrow(rate))).to_bits();
            let significand = (((mean >> 21) as u32 | 1 << 31) >> 1) + ((mean >> 21) as u32 & 1);
            f32_bits(product(significand, x.into() as u32), (mean >> 52) as i32 - 1080, true).into()
        };
        (B::of(choose(rate.is_finite(), bits, 0)), true)
    }

    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        attempts(
            block,
            #[inline(always)]
            |[rate, _, x]| Quick::reciprocal(rate).times(Quick::new(x, -58, 0)).f64_bits(true),
        );
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/exponential")).constant("MS_DIST_LEAST_RATE", Self::LEAST)
    }
}
