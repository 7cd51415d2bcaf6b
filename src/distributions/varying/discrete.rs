//! Integers in a range, and single trials. The twin of `int.wgsl` and `bernoulli.wgsl`.

use std::marker::PhantomData;

use super::Parameter;
use super::bits::{Bits, choose, long_product_high};
use super::block::{Block, passed_if};
use super::method::{Family, INPUTS, Input, Method};
use crate::distributions::ValueType::{self, F32, F64, I32, I64, U32, U64};
use crate::distributions::fixed::product;
use crate::distributions::parameters::CERTAINTY;
use crate::distributions::{Reading, Unit};
use crate::linker::Piece;

const fn range(of: ValueType) -> [Parameter; 2] {
    [Parameter::optional("low", of, 0.0), Parameter::needed("high", of)]
}

const RANGE: &str = "low must be below high";
const CHANCE: &str = "p must be from 0 to 1";

pub(super) static INT_U32: Family<Int<u32, false>> = Family::new(&range(U32), RANGE);
pub(super) static INT_I32: Family<Int<u32, true>> = Family::new(&range(I32), RANGE);
pub(super) static INT_U64: Family<Int<u64, false>> = Family::new(&range(U64), RANGE);
pub(super) static INT_I64: Family<Int<u64, true>> = Family::new(&range(I64), RANGE);
pub(super) static BERNOULLI32: Family<Bernoulli<u32>> =
    Family::new(&[Parameter::optional("p", F32, 0.5)], CHANCE);
pub(super) static BERNOULLI64: Family<Bernoulli<u64>> =
    Family::new(&[Parameter::optional("p", F64, 0.5)], CHANCE);

/// Lemire's multiplication, as in `int`.
#[derive(Debug)]
pub(super) struct Int<B, const SIGNED: bool>(PhantomData<B>);

/// The value that a unit gives, the low half of its product, and the length of the range.
#[inline(always)]
fn multiply<B: Bits>([low, high, ..]: [B; 4], unit: B) -> (B, u64, u64) {
    let length = B::of(high.into().wrapping_sub(low.into())).into();
    let (offset, rest) = if B::WIDE {
        (long_product_high(unit.into(), length), unit.into().wrapping_mul(length))
    } else {
        let whole = product(unit.into() as u32, length as u32);
        (whole >> 32, whole & 0xFFFF_FFFF)
    };
    (B::of(low.into().wrapping_add(offset)), rest, length)
}

impl<B: Bits, const SIGNED: bool> Method for Int<B, SIGNED> {
    type Parameter = B;
    type Unit = B;
    type Value = B;

    const NAME: &str = "int";
    const VALUE: ValueType = [B::UNSIGNED, [I32, I64][B::WIDE as usize]][SIGNED as usize];
    const READING: Reading =
        Reading { unit: if B::WIDE { Unit::U64 } else { Unit::U32 }, count: 1 };
    const INPUTS: &[Input] = &[Input::Unit(0)];
    const LIMIT: u32 = CERTAINTY;
    const ATTEMPT_LOOPS: u32 = B::WIDE as u32;
    const OTHER_LOOPS: u32 = if B::WIDE { 64 } else { 0 };

    #[inline(always)]
    fn valid([low, high, ..]: [B; 4]) -> bool {
        let sign = u64::from(SIGNED) << (B::BITS - 1);
        low.into() ^ sign < high.into() ^ sign
    }

    fn harmless() -> [B; 4] {
        [0, 1, 0, 0].map(B::of)
    }

    #[inline(always)]
    fn attempt(parameters: [B; 4], [unit, ..]: [B; INPUTS], _: u32) -> (B, bool) {
        let (value, rest, length) = multiply(parameters, unit);
        (value, rest >= length || rest >= B::of(length.wrapping_neg()).into() % length)
    }

    /// Only an attempt whose low half is below the length needs the division.
    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        block.finish(
            #[inline(always)]
            |block, lane| {
                let (value, rest, length) = multiply(block.parameters(lane), block.inputs(lane)[0]);
                (value, passed_if(rest >= length))
            },
        );
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/int")).constant("MS_DIST_SIGNED", SIGNED)
    }
}

/// Compares a uniform number with p in Q64, one `u32` at a time. Only a tie needs the second.
#[derive(Debug)]
pub(super) struct Bernoulli<B>(PhantomData<B>);

impl<B: Bits> Method for Bernoulli<B> {
    type Parameter = B;
    type Unit = u32;
    type Value = u32;

    const NAME: &str = "bernoulli";
    const VALUE: ValueType = U32;
    const READING: Reading = Reading { unit: Unit::U32, count: 1 };
    const INPUTS: &[Input] = &[Input::Unit(0)];
    const LIMIT: u32 = 2;

    #[inline(always)]
    fn valid([p, ..]: [B; 4]) -> bool {
        (p.float() >= 0f32.into()) & (p.float() <= 1f32.into())
    }

    #[inline(always)]
    fn attempt([p, ..]: [B; 4], [word, ..]: [u32; INPUTS], failed: u32) -> (u32, bool) {
        let (significand, exponent) = p.parts();
        let exact = choose((-63..=0).contains(&exponent), significand >> (-exponent & 63), 0);
        // As in `bernoulli`, a p from 2^-9 to 1 − 2^-9 is rounded to a multiple of 2^-32.
        let is_rare = exact.min(exact.wrapping_neg()) < 1 << 55;
        let chance = choose(is_rare, exact, exact.wrapping_add(1 << 31) >> 32 << 32);
        let digit = choose(failed == 0, (chance >> 32) as u32, chance as u32);
        let tie = (failed == 0) & (word == digit) & (chance as u32 != 0);
        (u32::from((word < digit) | (exponent > 0)), !tie)
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/bernoulli"))
    }
}
