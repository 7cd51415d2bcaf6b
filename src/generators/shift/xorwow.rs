//! Marsaglia's xorwow, seeded as cuRAND seeds it.

use std::sync::LazyLock;

use num_bigint::BigUint;

use super::linear;
use crate::arithmetic::gf2::BinaryModulus;
use crate::arithmetic::{halves, low_bits};
use crate::error::{Result, require};
use crate::generators::algorithm::{Layout, Seeding, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "xorwow",
    parameters: "",
    examples: &["xorwow"],
    build: |_| Ok(Xorwow.into()),
}];

/// What Marsaglia's counter adds at each step.
pub(crate) const INCREMENT: u32 = 362_437;
/// Keeps its seed material apart from other generators'. Values depend on it.
const DOMAIN: u32 = 0x201;

static MODULUS: LazyLock<BinaryModulus> = LazyLock::new(|| linear::modulus(shift));

/// `xorwow`: a 160-bit xorshift plus a counter, which is cuRAND's default generator.
///
/// - **Period:** 2^32·(2^160 − 1).
/// - **State and seeding:** five words, oldest first, and the counter. Stream s is
///   `curand_init(seed, s, 0)`. Seeds from 2^64 on, and spawned streams, start from Philox.
/// - **Parallel use:** 2^64 streams, 2^67 draws apart. 4096 of them, interleaved, are cuRAND's
///   default buffer. Skips take O(log n).
/// - **Reference:** Marsaglia, *Xorshift RNGs* (2003); matches cuRAND's `XORWOW`.
#[derive(Debug, Clone)]
pub struct Xorwow;

#[inline]
fn shift([a, b, c, d, e]: [u32; 5]) -> [u32; 5] {
    let t = a ^ (a >> 2);
    [b, c, d, e, e ^ (e << 4) ^ t ^ (t << 1)]
}

#[inline]
pub(in crate::generators) fn next(words: &mut [u32; 5], counter: &mut u32) -> u32 {
    (*words, *counter) = (shift(*words), counter.wrapping_add(INCREMENT));
    words[4].wrapping_add(*counter)
}

pub(in crate::generators) fn parts(state: &mut [u32]) -> (&mut [u32; 5], &mut u32) {
    let (words, rest) = state.as_chunks_mut();
    (&mut words[0], &mut rest[0])
}

impl Stepper for Xorwow {
    fn name(&self) -> String {
        "xorwow".into()
    }

    fn output(&self) -> Output {
        Output::FULL
    }

    fn state_words(&self) -> usize {
        8
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let (words, counter) = parts(state);
        next(words, counter).into()
    }

    fn shader(&self) -> Piece {
        linear::describe(
            Piece::new(include_str!("../../../shaders/generators/shift/xorwow.wgsl"))
                .offering(&[Capability::Jump]),
            5,
        )
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[..5] != [0; 5], "the five words of xorwow must not all be zero");
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Xorwow {
    /// A polynomial in the xorshift's step, then what the counter gains.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let mut plan = linear::power(&MODULUS, distance, 5);
        plan.push(INCREMENT.wrapping_mul(low_bits(distance) as u32));
        Ok(plan)
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let (words, counter) = parts(state);
        (*words, *counter) =
            (linear::apply(shift, *words, &plan[..5]), counter.wrapping_add(plan[5]));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(1024)
    }
}

impl Algorithm for Xorwow {
    fn info(&self) -> Info {
        Info::new("xorshift plus a counter", "2^32·(2^160−1)", "cuRAND XORWOW", Verdict::Legacy)
    }

    fn layout(&self) -> Layout {
        Layout { spacing: Some(1 << 67), ..Layout::INDEPENDENT }
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        identity.fill(DOMAIN, &mut state[..6]);
        state[0] |= u32::from(state[..5] == [0; 5]);
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("xorwow", numbers, 6, 32)?;
        state.iter_mut().zip(numbers).for_each(|(word, &number)| *word = number as u32);
        self.check_state(state)
    }
}

impl Seeding for Xorwow {
    fn seed(&self, seed: u128, _: u64, state: &mut [u32]) -> Result<()> {
        let Ok([low, high]) = u64::try_from(seed).map(halves) else {
            self.open(Identity::new(seed, 0), state);
            return Ok(());
        };
        let p = (low ^ 0xAAD2_6B49).wrapping_mul(1_099_087_573);
        let q = (high ^ 0xF7DC_EFDD).wrapping_mul(2_591_861_531);
        state[..6].copy_from_slice(&[
            p.wrapping_add(123_456_789),
            p ^ 362_436_069,
            q.wrapping_add(521_288_629),
            q ^ 88_675_123,
            p.wrapping_add(5_783_321),
            p.wrapping_add(q).wrapping_add(6_615_241),
        ]);
        Ok(())
    }
}
