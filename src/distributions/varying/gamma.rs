//! The gamma distribution by Marsaglia and Tsang's method, and the beta as X / (X + Y) of two
//! gammas. The twin of `gamma.wgsl`. Each width has its arithmetic in a file of its own.
//!
//! With d = shape − 1/3, c = 1 / √(9d) and a normal z, let t = cz. The value d(1 + t)³ is accepted
//! if an exponential deviate exceeds 3d(t − t²/2 + t³/3 − ln(1 + t)). What is then left over of
//! that deviate is exponential again, and independent of the value. A shape below 1 is raised by
//! one, and its value is *boosted*: multiplied by exp(−leftover / shape). So an attempt reads two
//! units at every shape. A beta's attempt passes if those of both its gammas do.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable};

use super::bits::{Bits, choose};
use super::block::{Block, Spare, UNSURE};
use super::method::{Family, INPUTS, Input, Method};
use super::{Parameter, gamma32, gamma64};
use crate::distributions::Reading;
use crate::distributions::ValueType::{self, F32, F64};
use crate::linker::Piece;

const fn shape_and(name: &'static str, of: ValueType) -> [Parameter; 2] {
    [Parameter::needed("shape", of), Parameter::optional(name, of, 1.0)]
}

const fn shapes(of: ValueType) -> [Parameter; 2] {
    [Parameter::needed("a", of), Parameter::needed("b", of)]
}

pub(super) static GAMMA32: Family<Gamma<u32>> = Family::new(
    &shape_and("scale", F32),
    "the shape must be positive, the scale positive or 0, and (shape + 32) × scale below 1e38",
);
pub(super) static GAMMA64: Family<Gamma<u64>> = Family::new(
    &shape_and("scale", F64),
    "the shape must be positive, the scale positive or 0, and (shape + 32) × scale below 1e307",
);
pub(super) static GAMMA32_BY_RATE: Family<Gamma<u32>> = Family::new(
    &shape_and("rate", F32),
    "the shape and the rate must be positive and finite, and (shape + 32) / rate below 1e38",
)
.inverted();
pub(super) static GAMMA64_BY_RATE: Family<Gamma<u64>> = Family::new(
    &shape_and("rate", F64),
    "the shape and the rate must be positive and finite, and (shape + 32) / rate below 1e307",
)
.inverted();

const SHAPES: &str = "a and b must be positive and finite";

pub(super) static BETA32: Family<Beta<u32>> = Family::new(&shapes(F32), SHAPES);
pub(super) static BETA64: Family<Beta<u64>> = Family::new(&shapes(F64), SHAPES);

/// The arithmetic of one width. `boosts` may be false if no shape is below 1, which saves work.
pub(in crate::distributions) trait Arithmetic: Bits {
    /// The constants of one gamma.
    type Side: Pod + Send + Sync;
    /// One attempt at a gamma whose scale is 1.
    type Outcome: Pod;

    /// Two for each gamma.
    const INPUTS: &[Input];
    /// Loop iterations in the WGSL of one gamma's attempt, and in that of the boost.
    const LOOPS: [u32; 2];
    const SQUEEZES: bool = false;

    /// Takes a positive, finite shape.
    fn side(shape: Self) -> Self::Side;

    fn attempt(side: Self::Side, inputs: [Self; 2]) -> Self::Outcome;

    /// The outcome without its leftover, by bounds that are quicker than the test, and whether they
    /// decide it. Only a width that [`Self::SQUEEZES`] has such bounds.
    #[inline(always)]
    fn squeeze(side: Self::Side, inputs: [Self; 2]) -> (Self::Outcome, bool) {
        (Self::attempt(side, inputs), true)
    }

    fn gamma(shape: Self, scale: Self, x: Self::Outcome, boosts: bool) -> (Self, bool);

    fn beta(shapes: [Self; 2], outcomes: [Self::Outcome; 2], boosts: bool) -> (Self, bool);
}

/// The spare rows that hold the constants of a block's first and second gamma, and their outcomes.
const SIDES: [usize; 2] = [0, 8];
const OUTCOMES: [usize; 2] = [4, 12];

#[inline(always)]
fn inputs<M: Method>(block: &Block<M>, which: usize, lane: usize) -> [M::Unit; 2] {
    [block.inputs[2 * which][lane], block.inputs[2 * which + 1][lane]]
}

#[inline(always)]
fn keep_sides<B: Arithmetic, M: Method<Parameter = B>, const WHICH: usize>(block: &mut Block<M>) {
    block.keep(
        SIDES[WHICH],
        #[inline(always)]
        |block, lane| B::side(block.parameters[WHICH][lane]),
    );
}

#[inline(always)]
fn keep_outcomes<B: Arithmetic, M: Method<Unit = B>, const WHICH: usize>(block: &mut Block<M>) {
    block.keep(
        OUTCOMES[WHICH],
        #[inline(always)]
        |block, lane| B::attempt(block.kept(SIDES[WHICH], lane), inputs(block, WHICH, lane)),
    );
}

#[inline(always)]
fn outcomes<T: Pod, M: Method, const N: usize>(block: &Block<M>, lane: usize) -> [T; N] {
    let mut outcomes = [block.kept(OUTCOMES[0], lane); N];
    outcomes[N - 1] = block.kept(OUTCOMES[N - 1], lane);
    outcomes
}

/// A block of attempts with `N` gammas each. `value` takes the parameters, the gammas' outcomes, and
/// whether to boost.
#[inline(always)]
fn attempts<B: Arithmetic, M, const N: usize>(
    block: &mut Block<M>,
    value: impl Fn([B; 4], [B::Outcome; N], bool) -> (B, bool),
) where
    M: Method<Parameter = B, Unit = B, Value = B>,
{
    let needs_boost = |shapes: [B; 4]| is_boosted(shapes[0]) | is_boosted(shapes[N - 1]);
    // A few lanes that need a boost are left unsure, and get it later with those of other blocks.
    let boosts = block.exact || block.count(needs_boost) > block.lanes().len() / 4;
    if !block.repeats {
        keep_sides::<B, M, 0>(block);
        if N == 2 {
            keep_sides::<B, M, 1>(block);
        }
    }
    if B::SQUEEZES && !boosts {
        return block.finish(
            #[inline(always)]
            |block, lane| {
                let (mut outcomes, mut sure) =
                    ([Zeroable::zeroed(); N], !needs_boost(block.parameters(lane)));
                for (which, outcome) in outcomes.iter_mut().enumerate() {
                    let decided;
                    (*outcome, decided) =
                        B::squeeze(block.kept(SIDES[which], lane), inputs(block, which, lane));
                    sure &= decided;
                }
                let (bits, passed) = value(block.parameters(lane), outcomes, false);
                (bits, choose(sure, passed.into(), UNSURE))
            },
        );
    }
    keep_outcomes::<B, M, 0>(block);
    if N == 2 {
        keep_outcomes::<B, M, 1>(block);
    }
    if boosts {
        return block.finish(
            #[inline(always)]
            |block, lane| value(block.parameters(lane), outcomes(block, lane), true),
        );
    }
    block.finish(
        #[inline(always)]
        |block, lane| {
            let (bits, passed) = value(block.parameters(lane), outcomes(block, lane), false);
            (bits, choose(needs_boost(block.parameters(lane)), UNSURE, passed.into()))
        },
    );
}

#[inline(always)]
fn is_shape<B: Bits>(shape: B) -> bool {
    shape.is_finite() & (shape.float() > 0f32.into())
}

#[inline(always)]
fn is_boosted<B: Bits>(shape: B) -> bool {
    shape.float() < 1f32.into()
}

fn shader<B: Bits>(beta: bool) -> Piece {
    Piece::new(shader!("varying/gamma"))
        .using(if B::WIDE { &gamma64::SHADER } else { &gamma32::SHADER })
        .constant("MS_DIST_BETA", beta)
        .constant("MS_DIST_MOST", most::<B>())
}

/// The bits of the bound on (shape + 32) × scale. No value overflows below it.
const fn most<B: Bits>() -> u64 {
    if B::WIDE { 1e307f64.to_bits() } else { 1e38f32.to_bits() as u64 }
}

#[derive(Debug)]
pub(super) struct Gamma<B>(PhantomData<B>);

impl<B: Arithmetic> Method for Gamma<B> {
    type Parameter = B;
    type Unit = B;
    type Value = B;
    type Spare = Spare<B, 8>;

    const NAME: &str = "gamma";
    const VALUE: ValueType = B::FLOAT;
    const READING: Reading = Reading { unit: B::UNIT, count: 2 };
    const INPUTS: &[Input] = B::INPUTS.split_at(2).0;
    /// At least 95% are accepted, and 0.05^19 is below 2^-80.
    const LIMIT: u32 = 19;
    const ATTEMPT_LOOPS: u32 = B::LOOPS[0] + 2;
    const OTHER_LOOPS: u32 = B::LOOPS[1] + 2;
    const SCALING: Option<usize> = Some(1);
    const SETTLES_IN_BLOCKS: bool = true;

    #[inline(always)]
    fn valid([shape, scale, ..]: [B; 4]) -> bool {
        let size = (shape.float() + 32f32.into()) * scale.float();
        is_shape(shape) & (size < B::of(most::<B>()).float())
    }

    #[inline(always)]
    fn attempt([shape, scale, ..]: [B; 4], [z, e, ..]: [B; INPUTS], _: u32) -> (B, bool) {
        B::gamma(shape, scale, B::attempt(B::side(shape), [z, e]), is_boosted(shape))
    }

    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        attempts(
            block,
            #[inline(always)]
            |[shape, scale, ..], [x], boosts| B::gamma(shape, scale, x, boosts),
        );
    }

    fn shader() -> Piece {
        shader::<B>(false)
    }
}

#[derive(Debug)]
pub(super) struct Beta<B>(PhantomData<B>);

impl<B: Arithmetic> Method for Beta<B> {
    type Parameter = B;
    type Unit = B;
    type Value = B;
    type Spare = Spare<B, 16>;

    const NAME: &str = "beta";
    const VALUE: ValueType = B::FLOAT;
    const READING: Reading = Reading { unit: B::UNIT, count: 4 };
    const INPUTS: &[Input] = B::INPUTS;
    /// At least 90.4% are accepted, and 0.096^24 is below 2^-80.
    const LIMIT: u32 = 24;
    const ATTEMPT_LOOPS: u32 = 2 * B::LOOPS[0] + 3;
    const OTHER_LOOPS: u32 = B::LOOPS[1] + 3;
    const SETTLES_IN_BLOCKS: bool = true;

    #[inline(always)]
    fn valid([a, b, ..]: [B; 4]) -> bool {
        is_shape(a) & is_shape(b)
    }

    #[inline(always)]
    fn attempt(parameters: [B; 4], inputs: [B; INPUTS], _: u32) -> (B, bool) {
        let ([a, b, ..], [z, e, other_z, other_e, _]) = (parameters, inputs);
        let outcomes = [B::attempt(B::side(a), [z, e]), B::attempt(B::side(b), [other_z, other_e])];
        B::beta([a, b], outcomes, is_boosted(a) | is_boosted(b))
    }

    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        attempts(
            block,
            #[inline(always)]
            |[a, b, ..], outcomes, boosts| B::beta([a, b], outcomes, boosts),
        );
    }

    fn shader() -> Piece {
        shader::<B>(true)
    }
}
