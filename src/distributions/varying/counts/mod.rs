//! The Poisson and the binomial distribution, in fixed point. The twin of `counts.wgsl`.
//!
//! A binomial counts its rarer outcome, so p is at most 1/2, and a Poisson is its limit as p goes
//! to 0. Both are described by a *centre* λ: the Poisson's mean, or (n + 1)p. Below a centre of 16
//! a value is found by a search, and from there by rejection. Both widths work from the same
//! numbers, so equal parameters give equal values.

pub(super) mod hat;
pub(super) mod search;

use std::marker::PhantomData;

use super::Parameter;
use super::bits::{Bits, Root, choose, long_product_high};
use super::block::{BLOCK, Block, Spare, UNSURE, passed_if, vectorised};
use super::curves;
use super::method::{Family, INPUTS, Input, Method};
use crate::arithmetic::joined;
use crate::distributions::ValueType::{self, F32, F64, U32, U64};
use crate::distributions::fixed::product_high;
use crate::distributions::quantile::WIDE_LOOPS;
use crate::distributions::{Reading, Unit};
use crate::linker::{Module, Piece};

static TABLES: Module = Module::new("").using(&[&curves::SHADER]).with_tables(&[
    ("MS_COUNT_RECIPROCALS", || &search::RECIPROCALS),
    ("MS_COUNT_STIRLING", || &hat::STIRLING),
]);

/// The spare rows that hold each lane's σ or else its proposal, and whether its centre is small.
const SIGMA: usize = 0;
const PROPOSAL: usize = 0;
const SMALL: usize = 3;

const TRIALS: &str = "p must be from 0 to 1";

pub(super) static POISSON32: Family<Counts<u32, false>> =
    Family::new(&[Parameter::needed("mean", F32)], "the mean must be from 0 to 4e9");
pub(super) static POISSON64: Family<Counts<u64, false>> =
    Family::new(&[Parameter::needed("mean", F64)], "the mean must be from 0 to 1e19");
pub(super) static BINOMIAL32: Family<Counts<u32, true>> =
    Family::new(&[Parameter::needed("n", U32), Parameter::needed("p", F32)], TRIALS);
pub(super) static BINOMIAL64: Family<Counts<u64, true>> =
    Family::new(&[Parameter::needed("n", U64), Parameter::needed("p", F64)], TRIALS);

/// One distribution. A Poisson's p is 0, and its n is the largest `u64`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Law<const BINOMIAL: bool> {
    /// The centre is this / 2^64 × 2^`exponent`. Its top bit is set, unless it is 0.
    centre: u64,
    exponent: i32,
    /// p is this / 2^32 × 2^-`rarity`. Its top bit is set, unless it is 0.
    chance: u32,
    rarity: u32,
    n: u64,
}

impl<const BINOMIAL: bool> Law<BINOMIAL> {
    #[inline(always)]
    pub fn new<B: Bits>([first, p, ..]: [B; 4]) -> Self {
        if !BINOMIAL {
            let (centre, exponent) = first.parts();
            return Self { centre, exponent, chance: 0, rarity: 0, n: u64::MAX };
        }
        let other = B::of_float(B::Float::from(1.0) - p.float());
        let (chance, power) = choose(is_flipped(p), other, p).parts();
        let trials = first.into().saturating_add(1);
        let zeros = trials.leading_zeros();
        let product = long_product_high(trials << zeros, chance);
        let short = u32::from(product >> 63 == 0);
        Self {
            centre: product << short,
            exponent: power + 64 - (zeros + short) as i32,
            chance: (chance >> 32) as u32,
            rarity: power.unsigned_abs(),
            n: first.into(),
        }
    }

    /// p in Q32.
    #[inline(always)]
    fn p(self) -> u32 {
        self.chance >> self.rarity.min(31)
    }

    /// The root of λq, for a centre that is not small.
    #[inline(always)]
    pub fn sigma(self) -> Root {
        let top = (self.centre >> 32) as u32;
        Root::of(if BINOMIAL { product_high(top, !self.p()) } else { top }, self.exponent as u32)
    }

    /// The same law if its centre is not small, and else some law whose centre is not.
    #[inline(always)]
    fn enlarged(self) -> Self {
        Self { centre: self.centre | 1 << 63, exponent: self.exponent.max(5), ..self }
    }

    #[inline(always)]
    pub fn is_small(self) -> bool {
        self.exponent <= 4
    }
}

/// Whether a binomial counts its failures.
#[inline(always)]
fn is_flipped<B: Bits>(p: B) -> bool {
    p.float() > 0.5f32.into()
}

#[derive(Debug)]
pub(super) struct Counts<B, const BINOMIAL: bool>(PhantomData<B>);

impl<B: Bits, const BINOMIAL: bool> Counts<B, BINOMIAL> {
    /// The bits of the largest mean, or of the largest p.
    const MOST: u64 = match (BINOMIAL, B::WIDE) {
        (false, false) => 4e9f32.to_bits() as u64,
        (false, true) => 1e19f64.to_bits(),
        (true, false) => 1f32.to_bits() as u64,
        (true, true) => 1f64.to_bits(),
    };

    /// The value, from the count of the rarer outcome.
    #[inline(always)]
    fn value([n, p, ..]: [B; 4], count: u64) -> B {
        B::of(choose(BINOMIAL && is_flipped(p), n.into().wrapping_sub(count), count))
    }

    /// Runs one of the two methods. Its loops vectorise only if they are compiled for one block.
    #[inline(never)]
    fn run(block: &mut Block<Self>, searches: bool) {
        if searches {
            vectorised(
                block.level,
                #[inline(always)]
                move || Self::search(block),
            );
        } else if block.constant {
            vectorised(
                block.level,
                #[inline(always)]
                move || Self::reject_alike(block),
            );
        } else {
            vectorised(
                block.level,
                #[inline(always)]
                move || Self::reject(block),
            );
        }
    }

    /// Makes the attempts of the lanes whose centre is not small, and is unsure of the others.
    #[inline(always)]
    fn reject(block: &mut Block<Self>) {
        block.keep(
            SIGMA,
            #[inline(always)]
            |block, lane| Law::<BINOMIAL>::new(block.parameters(lane)).enlarged().sigma(),
        );
        block.finish(
            #[inline(always)]
            |block, lane| {
                let (parameters, [word, _, third, z, allowance]) =
                    (block.parameters(lane), block.inputs(lane));
                let law = Law::<BINOMIAL>::new(parameters);
                let hat = hat::Hat::new(law.enlarged(), block.kept(SIGMA, lane));
                let (count, passed) = hat.attempt(z >> 2, word.is_lower(), allowance, third);
                (
                    Self::value(parameters, count),
                    choose(law.is_small() | hat::is_far(word), UNSURE, passed.into()),
                )
            },
        );
    }

    /// The same where all lanes have one centre that is not small, so that they share a hat.
    #[inline(always)]
    fn reject_alike(block: &mut Block<Self>) {
        let parameters = block.parameters(0);
        let law = Law::<BINOMIAL>::new(parameters);
        let hat = hat::Hat::new(law, law.sigma());
        block.keep(
            PROPOSAL,
            #[inline(always)]
            |block, lane| {
                let [word, _, _, z, _] = block.inputs(lane);
                let (cell, density) = hat.propose(z >> 2, word.is_lower());
                [cell as u32, (cell >> 32) as u32, density]
            },
        );
        block.finish(
            #[inline(always)]
            |block, lane| {
                let ([word, _, third, _, allowance], [low, high, density]) =
                    (block.inputs(lane), block.kept::<[u32; 3]>(PROPOSAL, lane));
                let (count, excess) = hat.judge((joined(&[low, high]), density), third);
                let passed = hat::allows(allowance, excess);
                (Self::value(parameters, count), choose(hat::is_far(word), UNSURE, passed.into()))
            },
        );
    }

    /// Finds the values of the lanes whose centre is small, and is unsure of the others.
    #[inline(always)]
    fn search(block: &mut Block<Self>) {
        let mut lanes = search::Lanes::new();
        for lane in block.lanes() {
            let [high, low, ..] = block.inputs(lane);
            lanes.start(lane, Law::<BINOMIAL>::new(block.parameters(lane)), [high, low]);
        }
        lanes.search::<BINOMIAL>(block.groups);
        block.finish(
            #[inline(always)]
            |block, lane| {
                let (parameters, count) = (block.parameters(lane), lanes.counts[lane]);
                let law = Law::<BINOMIAL>::new(parameters);
                (
                    Self::value(parameters, count),
                    passed_if(law.is_small() & (count < search::TERMS.into()) & (count <= law.n)),
                )
            },
        );
    }
}

impl<B: Bits, const BINOMIAL: bool> Method for Counts<B, BINOMIAL> {
    type Parameter = B;
    type Unit = u32;
    type Value = B;
    type Spare = Spare<u32, 4>;

    const NAME: &str = if BINOMIAL { "binomial" } else { "poisson" };
    const VALUE: ValueType = B::UNSIGNED;
    const READING: Reading = Reading { unit: Unit::U32, count: 3 };
    const INPUTS: &[Input] =
        &[Input::Unit(0), Input::Unit(1), Input::Unit(2), Input::Normal(0), Input::Exponential(1)];
    /// At least 81% are accepted, and 0.19^34 is below 2^-80.
    const LIMIT: u32 = 34;
    const ATTEMPT_LOOPS: u32 = WIDE_LOOPS;
    const OTHER_LOOPS: u32 = 2 * (search::TERMS + 2) + 1;

    #[inline(always)]
    fn valid(parameters: [B; 4]) -> bool {
        let number = parameters[usize::from(BINOMIAL)].float();
        (number >= 0f32.into()) & (number <= B::of(Self::MOST).float())
    }

    #[inline(always)]
    fn attempt(parameters: [B; 4], inputs: [u32; INPUTS], _: u32) -> (B, bool) {
        let [word, second, third, z, allowance] = inputs;
        let law = Law::<BINOMIAL>::new(parameters);
        let (count, passed) = if law.is_small() {
            (search::find(law, [word, second, third]), true)
        } else {
            let z = if hat::is_far(word) { hat::far_deviate(word, third) } else { z >> 2 };
            hat::Hat::new(law, law.sigma()).attempt(z, word.is_lower(), allowance, third)
        };
        (Self::value(parameters, count), passed)
    }

    /// If nearly all the lanes need one method, it leaves the others to the reference. Otherwise it
    /// sorts them into a block for each method.
    #[inline(always)]
    fn attempts(block: &mut Block<Self>) {
        if !block.repeats {
            block.keep(
                SMALL,
                #[inline(always)]
                |block, lane| u32::from(Law::<BINOMIAL>::new(block.parameters(lane)).is_small()),
            );
        }
        let lanes = block.lanes().len();
        let small = block
            .lanes()
            .map(|lane| block.kept::<u32>(SMALL, lane) as usize)
            .fold(0, usize::wrapping_add);
        let mut part = None;
        if small.min(lanes - small) > lanes / 12 {
            part = Some(Block::new(block.level, 0));
        }
        let mixed = part.is_some();
        for searches in
            [2 * small > lanes, 2 * small <= lanes].into_iter().take(1 + usize::from(mixed))
        {
            let (mut chosen, mut count) = ([0; BLOCK], 0);
            if let Some(part) = &mut part {
                for lane in block.lanes() {
                    chosen[count % BLOCK] = lane as u8;
                    count += usize::from(block.kept::<u32>(SMALL, lane) == u32::from(searches));
                }
                part.take(block, &chosen[..count]);
            }
            let target = part.as_mut().unwrap_or(&mut *block);
            Self::run(target, searches);
            if let Some(part) = &part {
                part.give_back(block, &chosen[..count]);
            }
        }
    }

    fn shader() -> Piece {
        Piece::new(shader!("varying/counts"))
            .text(shader!("varying/search"))
            .text(shader!("varying/hat"))
            .using(&TABLES)
            .constant("MS_DIST_BINOMIAL", BINOMIAL)
            .constant("MS_DIST_MOST", Self::MOST)
    }
}
