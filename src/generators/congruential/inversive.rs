//! Inversive congruential generators modulo p = 2^31 − 1, where the inverse of 0 is 0.
//!
//! Each state is two words and two of padding.

use std::sync::LazyLock;

use num_bigint::BigUint;

use super::cycle::streams_of;
use super::recurrence::Recurrence;
use super::{Domain, MODULAR, check_padding, residues, seed_below};
use crate::arithmetic::low_bits;
use crate::arithmetic::modular::Modulus;
use crate::error::{Result, require};
use crate::generators::algorithm::{Layout, Seeding, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Module, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[
    GeneratorEntry { name: "icg", parameters: "", examples: &["icg"], build: |_| Ok(Icg.into()) },
    GeneratorEntry {
        name: "eicg",
        parameters: "",
        examples: &["eicg"],
        build: |_| Ok(Eicg.into()),
    },
];

const P: u32 = (1 << 31) - 1;
const FIELD: Modulus = Modulus::MERSENNE_31;
pub(in crate::generators) const OUTPUT: Output = residues(FIELD);

static INVERSE: Module =
    Module::new(include_str!("../../../shaders/generators/congruential/inverse.wgsl"))
        .using(&[&MODULAR]);

/// The WGSL that loads and stores the state of either generator.
const STATE: &str = include_str!("../../../shaders/generators/congruential/inversive_state.wgsl");

/// Loop iterations in `ms_inverse`.
const INVERSE_LOOPS: u32 = 38;

static LAYOUT: LazyLock<Layout> = LazyLock::new(|| streams_of(Some(P.into())));

/// The distance modulo the period.
fn within_period(distance: &BigUint) -> u32 {
    low_bits(&(distance % P)) as u32
}

/// `icg`: x ← 9102/x + 2110599482 modulo 2^31 − 1. Its tuples do not lie in planes.
///
/// - **Period:** 2^31 − 1.
/// - **State and seeding:** x, which starts as the seed. A seed of 2^31 − 1 or more picks x through
///   Philox. The raw value is the new x.
/// - **Parallel use:** streams are blocks of the one cycle. Skips take O(log n).
/// - **Reference:** Srinivasan 3.4; matches Boost's `hellekalek1995`.
#[derive(Debug, Clone)]
pub struct Icg;

// On a fraction (numerator, denominator) the step is a linear map, whose powers make jumps. It
// takes 0 to ∞ and ∞ to b, where the generator goes from 0 straight to b. So a jump must know
// whether it passes 0, and the state holds x's place: the steps since it was b.
impl Icg {
    /// A and B are the parameters of Boost's `hellekalek1995`.
    pub(in crate::generators) const A: u32 = 9102;
    pub(in crate::generators) const B: u32 = P - 36_884_165;

    const MAP: Recurrence<'static> = Recurrence { modulus: FIELD, factors: &[Self::B, Self::A] };

    /// The state that is `place` steps after x = b.
    fn at_place(place: u32) -> [u32; 4] {
        let mut state = [Self::B, 0, 0, 0];
        Self.jump(&mut state, &Self::plan(place));
        state
    }

    fn plan(distance: u32) -> Vec<u32> {
        [Self::MAP.plan_jump(&distance.into()), vec![distance]].concat()
    }

    /// A discrete logarithm. Up to a constant factor, the powers of the map t are a cyclic group
    /// of 2^31 elements, so it is found a bit at a time (Pohlig and Hellman).
    fn place_of(x: u32) -> u32 {
        let square = |element| Self::MAP.times(&element, &element);
        let mut power = Self::MAP.steps(&1u32.into());
        // t + x − b takes ∞ to x, so it is t^(place + 1).
        let mut element = power;
        element[0] = (x + (P - Self::B)) % P;
        let mut missing = 0;
        for bit in 0..31 {
            if (bit..30).fold(element, |element, _| square(element))[1] != 0 {
                element = Self::MAP.times(&element, &power);
                missing |= 1 << bit;
            }
            power = square(power);
        }
        P - missing
    }
}

impl Stepper for Icg {
    fn name(&self) -> String {
        "icg".into()
    }

    fn output(&self) -> Output {
        OUTPUT
    }

    fn state_words(&self) -> usize {
        4
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let x = FIELD.mul_add(Self::A.into(), FIELD.invert(state[0].into()), Self::B.into());
        (state[0], state[1]) = (x as u32, (state[1] + 1) % P);
        x
    }

    fn shader(&self) -> Piece {
        Piece::new(STATE)
            .text(include_str!("../../../shaders/generators/congruential/icg.wgsl"))
            .offering(&[Capability::Jump])
            .looping(INVERSE_LOOPS)
            .using(&INVERSE)
            .constant("MS_GEN_A", Self::A)
            .constant("MS_GEN_B", Self::B)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(
            state[1] < P && state == Self::at_place(state[1]),
            "x of icg does not match its place in the cycle"
        );
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Icg {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        Ok(Self::plan(within_period(distance)))
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let (mut fraction, place) = ([state[0], 1], state[1] + plan[2]);
        if place >= P {
            Self::MAP.step(&mut fraction);
        }
        Self::MAP.jump(&mut fraction, plan);
        state[0] = FIELD.mul(fraction[0].into(), FIELD.invert(fraction[1].into())) as u32;
        state[1] = place % P;
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(128)
    }
}

impl Algorithm for Icg {
    fn info(&self) -> Info {
        let summary = "inversive congruential, modulus 2^31−1";
        Info::new(summary, "2^31−1", "Boost hellekalek1995", Verdict::Flawed)
    }

    fn layout(&self) -> Layout {
        LAYOUT.clone()
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        let place = seed_below(P.into(), identity, Domain::Icg, 0);
        state.copy_from_slice(&Self::at_place(place as u32));
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("icg", numbers, 1, 32)?;
        let x = numbers[0] as u32;
        require!(x < P, "the state of icg must be below 2^31-1, not {x}");
        (state[0], state[1]) = (x, Self::place_of(x));
        Ok(())
    }
}

impl Seeding for Icg {
    fn seed(&self, seed: u128, _: u64, state: &mut [u32]) -> Result<()> {
        if seed < P.into() {
            return self.set_state(&[seed as u64], state);
        }
        self.open(Identity::new(seed, 0), state);
        Ok(())
    }
}

/// `eicg`: draw n, from 0, is 1/(a·n + b) modulo 2^31 − 1.
///
/// - **Period:** 2^31 − 1.
/// - **State and seeding:** a, which is not 0, and b, from Philox.
/// - **Parallel use:** streams are blocks of the one cycle. A skip is one multiplication.
/// - **Reference:** Srinivasan 3.4.
#[derive(Debug, Clone)]
pub struct Eicg;

/// The state is a·n + b, then a.
impl Stepper for Eicg {
    fn name(&self) -> String {
        "eicg".into()
    }

    fn output(&self) -> Output {
        OUTPUT
    }

    fn state_words(&self) -> usize {
        4
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let argument = state[0];
        state[0] = (argument + state[1]) % P;
        FIELD.invert(argument.into())
    }

    fn shader(&self) -> Piece {
        Piece::new(STATE)
            .text(include_str!("../../../shaders/generators/congruential/eicg.wgsl"))
            .offering(&[Capability::Jump])
            .looping(INVERSE_LOOPS)
            .using(&INVERSE)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!((1..P).contains(&state[1]), "a of eicg must be from 1 to 2^31-2");
        require!(state[0] < P, "b of eicg must be below 2^31-1");
        check_padding(self, &state[2..])
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Eicg {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        Ok(vec![within_period(distance)])
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        state[0] = FIELD.mul_add(state[1].into(), plan[0].into(), state[0].into()) as u32;
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(16)
    }
}

impl Algorithm for Eicg {
    fn info(&self) -> Info {
        let summary = "explicit inversive congruential, modulus 2^31−1";
        Info::new(summary, "2^31−1", "Srinivasan 3.4", Verdict::Flawed)
    }

    fn layout(&self) -> Layout {
        LAYOUT.clone()
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        state[0] = seed_below(P.into(), identity, Domain::Eicg, 0) as u32;
        state[1] = 1 + seed_below((P - 1).into(), identity, Domain::Eicg, 1) as u32;
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("eicg", numbers, 2, 32)?;
        (state[0], state[1]) = (numbers[1] as u32, numbers[0] as u32);
        self.check_state(state)
    }
}
