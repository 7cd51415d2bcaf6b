//! L'Ecuyer's combination of two multiplicative LCGs, plain and shuffled.
//!
//! Both states start with the pair (x, y). `ran2` adds its last draw, a word of padding and its table.

use std::sync::LazyLock;

use num_bigint::BigUint;

use super::cycle::streams_of;
use super::{Domain, MODULAR, check_padding, residues, seed_below};
use crate::arithmetic::low_bits;
use crate::arithmetic::modular::Modulus;
use crate::error::{Result, require};
use crate::generators::algorithm::{Layout, Seeding, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Module, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[
    GeneratorEntry {
        name: "ecuyer88",
        parameters: "",
        examples: &["ecuyer88"],
        build: |_| Ok(Ecuyer88.into()),
    },
    GeneratorEntry {
        name: "ran2",
        parameters: "",
        examples: &["ran2"],
        build: |_| Ok(Ran2.into()),
    },
];

static PAIR: Module =
    Module::new(include_str!("../../../shaders/generators/congruential/ecuyer.wgsl"))
        .using(&[&MODULAR]);

const LCGS: [(u64, Modulus); 2] = Ecuyer88::LCGS;

/// The largest x, and the largest draw.
const TOP: u32 = LCGS[0].1.top() as u32;
const OUTPUT: Output = residues(LCGS[0].1);

static LAYOUT: LazyLock<Layout> =
    LazyLock::new(|| streams_of(Some((LCGS[0].1.top() * LCGS[1].1.top() / 2).into())));

/// Steps x, or y if `which` is 1.
#[inline]
fn advance(pair: &mut [u32], which: usize) -> u32 {
    let (multiplier, modulus) = LCGS[which];
    pair[which] = modulus.mul(multiplier, pair[which].into()) as u32;
    pair[which]
}

/// x − y, brought into the range of x.
#[inline]
fn difference(x: u32, y: u32) -> u32 {
    x + TOP * u32::from(x <= y) - y
}

fn check_pair(name: &str, pair: &[u32]) -> Result<()> {
    for ((_, modulus), (&value, letter)) in LCGS.iter().zip(pair.iter().zip(["x", "y"])) {
        let top = modulus.top();
        require!(
            (1..=top).contains(&value.into()),
            "{letter} of {name} must be from 1 to {top}, not {value}"
        );
    }
    Ok(())
}

fn set_pair(name: &str, numbers: &[u64], pair: &mut [u32]) -> Result<()> {
    check_numbers(name, numbers, 2, 32)?;
    (pair[0], pair[1]) = (numbers[0] as u32, numbers[1] as u32);
    check_pair(name, pair)
}

/// `ecuyer88`: the difference of 40014·x modulo 2147483563 and 40692·y modulo 2147483399.
///
/// - **Period:** about 2^61.
/// - **State and seeding:** x and y, which both start as the seed, reduced, or as 1 where that is 0.
///   A seed of 2^32 or more picks them through Philox. The raw value is from 1 to 2147483562.
/// - **Parallel use:** streams are blocks of the one cycle. Skips take O(log n).
/// - **Reference:** L'Ecuyer, *Efficient and portable combined random number generators* (1988);
///   matches Boost's `ecuyer1988`.
#[derive(Debug, Clone)]
pub struct Ecuyer88;

impl Ecuyer88 {
    /// The multiplier and the modulus of x, then of y.
    pub(in crate::generators) const LCGS: [(u64, Modulus); 2] =
        [(40014, Modulus::new(2_147_483_563)), (40692, Modulus::new(2_147_483_399))];
}

impl Stepper for Ecuyer88 {
    fn name(&self) -> String {
        "ecuyer88".into()
    }

    fn output(&self) -> Output {
        OUTPUT
    }

    fn state_words(&self) -> usize {
        4
    }

    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        difference(advance(state, 0), advance(state, 1)).into()
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/congruential/ecuyer88.wgsl"))
            .offering(&[Capability::Jump])
            .using(&PAIR)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        check_pair("ecuyer88", state)?;
        check_padding(self, &state[2..])
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Ecuyer88 {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let power =
            |(a, m): (u64, Modulus)| m.pow(a, low_bits(&(distance % m.top())) as u64) as u32;
        Ok(LCGS.map(power).into())
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        for (which, (_, modulus)) in LCGS.iter().enumerate() {
            state[which] = modulus.mul(plan[which].into(), state[which].into()) as u32;
        }
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(64)
    }
}

impl Algorithm for Ecuyer88 {
    fn info(&self) -> Info {
        let summary = "two multiplicative LCGs, combined";
        Info::new(summary, "about 2^61", "Boost ecuyer1988", Verdict::Legacy)
    }

    fn layout(&self) -> Layout {
        LAYOUT.clone()
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        for (which, (_, modulus)) in LCGS.iter().enumerate() {
            let below = seed_below(modulus.top().into(), identity, Domain::Ecuyer, which as u32);
            state[which] = 1 + below as u32;
        }
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        set_pair("ecuyer88", numbers, state)
    }
}

impl Seeding for Ecuyer88 {
    fn seed(&self, seed: u128, _: u64, state: &mut [u32]) -> Result<()> {
        if seed >> 32 == 0 {
            state[..2].copy_from_slice(&LCGS.map(|(_, m)| m.divide(seed as u64).1.max(1) as u32));
        } else {
            self.open(Identity::new(seed, 0), state);
        }
        Ok(())
    }
}

/// `ran2`: [`Ecuyer88`], with x passed through a Bays–Durham shuffle of 32 slots.
///
/// - **Period:** that of `ecuyer88`, about 2^61, or a multiple of it.
/// - **State and seeding:** x and y start as in `ecuyer88`, and an explicit state gives those two.
///   Eight steps of x are discarded, and 32 more fill the table from its end.
/// - **Parallel use:** stream n starts from the x and y of `ecuyer88`'s stream n, so it has about
///   10^11 draws before it reuses the next one's. A skip steps, over at most 2^32 draws.
/// - **Reference:** Katzgraber 3.3; matches GSL's `ran2`.
#[derive(Debug, Clone)]
pub struct Ran2;

impl Ran2 {
    /// The word of the state that holds the last draw, which chooses the next slot.
    const LAST: usize = 2;
    /// The word at which the shuffle's table starts.
    const TABLE: usize = 4;
    const SLOTS: usize = 32;

    /// Fills the table of a state that has only its pair.
    fn prime(state: &mut [u32]) {
        (0..8).for_each(|_| _ = advance(state, 0));
        for slot in (0..Self::SLOTS).rev() {
            state[Self::TABLE + slot] = advance(state, 0);
        }
        state[Self::LAST] = state[0];
    }
}

impl Stepper for Ran2 {
    fn name(&self) -> String {
        "ran2".into()
    }

    fn output(&self) -> Output {
        OUTPUT
    }

    fn state_words(&self) -> usize {
        Self::TABLE + Self::SLOTS
    }

    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        let slot = Self::TABLE + (state[Self::LAST] / (1 + TOP / Self::SLOTS as u32)) as usize;
        let draw = difference(state[slot], advance(state, 1));
        state[slot] = advance(state, 0);
        state[Self::LAST] = draw;
        draw.into()
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/congruential/ran2.wgsl")).using(&PAIR)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        check_pair("ran2", state)?;
        require!(
            state[Self::TABLE..].iter().chain([&state[Self::LAST]]).all(|x| (1..=TOP).contains(x)),
            "the table and the last draw of ran2 must be from 1 to {TOP}"
        );
        check_padding(self, &state[Self::LAST + 1..Self::TABLE])
    }
}

impl Algorithm for Ran2 {
    fn info(&self) -> Info {
        let summary = "two multiplicative LCGs, shuffled and combined";
        Info::new(summary, "about 2^61", "GSL ran2", Verdict::Legacy)
    }

    fn layout(&self) -> Layout {
        LAYOUT.clone()
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        Ecuyer88.open(identity, state);
        Self::prime(state);
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        set_pair("ran2", numbers, state)?;
        Self::prime(state);
        Ok(())
    }
}

impl Seeding for Ran2 {
    fn seed(&self, seed: u128, first: u64, states: &mut [u32]) -> Result<()> {
        let spacing = LAYOUT.spacing.unwrap_or(0);
        let (mut pair, plan) = ([0; 4], Ecuyer88.plan_jump(&spacing.into())?);
        Ecuyer88.seed(seed, 0, &mut pair)?;
        Ecuyer88.jump(&mut pair, &Ecuyer88.plan_jump(&(BigUint::from(spacing) * first))?);
        for state in states.chunks_mut(self.state_words()) {
            state[..4].copy_from_slice(&pair);
            Self::prime(state);
            Ecuyer88.jump(&mut pair, &plan);
        }
        Ok(())
    }
}
