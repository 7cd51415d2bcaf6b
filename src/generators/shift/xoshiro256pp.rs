//! xoshiro256++, seeded as rand seeds it. The state is its four words, each low half first.

use std::sync::LazyLock;

use bytemuck::cast;
use num_bigint::BigUint;

use super::linear;
use crate::arithmetic::gf2::BinaryModulus;
use crate::error::{Result, require};
use crate::generators::algorithm::{Seeding, check_numbers};
use crate::generators::identity::{self, Identity};
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "xoshiro256pp",
    parameters: "",
    examples: &["xoshiro256pp"],
    build: |_| Ok(Xoshiro256pp.into()),
}];

const WORDS: usize = 8;
/// Keeps its seed material apart from other generators'. Values depend on it.
const DOMAIN: u32 = 0x301;

static MODULUS: LazyLock<BinaryModulus> =
    LazyLock::new(|| linear::modulus::<WORDS>(|words| cast(shift(cast(words)))));

/// `xoshiro256pp`: xoshiro256++, a linear generator of 256 bits with two sums in its output. A `u64`
/// or an `f64` takes one draw, and a `u32` is the high half of one, as in rand.
///
/// - **Period:** 2^256 − 1.
/// - **State and seeding:** four 64-bit words, which an explicit state lists as the authors' array
///   holds them. Stream 0 is rand's `seed_from_u64(seed)`, which fills them from SplitMix64. Seeds
///   from 2^64 on, and spawned streams, start from Philox.
/// - **Parallel use:** stream s is stream 0 after s calls of `jump()`, so the 2^64 streams are 2^128
///   draws apart, from a seed or from an explicit state. Skips take O(log n).
/// - **Reference:** Blackman and Vigna, *Scrambled linear pseudorandom number generators* (2021);
///   matches `rand_xoshiro`'s `Xoshiro256PlusPlus`.
///
/// ```
/// use manystreams::{Streams, distributions::U64, generators::Xoshiro256pp};
///
/// // Xoshiro256PlusPlus::seed_from_u64(0).next_u64()
/// assert_eq!(Streams::new(Xoshiro256pp, 0).on_cpu()?.read(1, U64)?, [5987356902031041503]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Xoshiro256pp;

#[inline(always)]
fn shift([a, b, c, d]: [u64; 4]) -> [u64; 4] {
    [a ^ b ^ d, a ^ b ^ c, a ^ c ^ b << 17, (b ^ d).rotate_left(45)]
}

/// One step. The draw comes from the state before it.
#[inline(always)]
pub(in crate::generators) fn next(words: &mut [u64; 4]) -> u64 {
    let [a, _, _, d] = *words;
    *words = shift(*words);
    a.wrapping_add(d).rotate_left(23).wrapping_add(a)
}

/// Lets `work` change a state as its four 64-bit words.
#[inline(always)]
pub(in crate::generators) fn with_words<T>(
    state: &mut [u32],
    work: impl FnOnce(&mut [u64; 4]) -> T,
) -> T {
    let state: &mut [u32; WORDS] = &mut state.as_chunks_mut().0[0];
    let mut words = cast(*state);
    let result = work(&mut words);
    *state = cast(words);
    result
}

/// Output `index` of Steele, Lea and Flood's SplitMix64, with Stafford's constants.
fn split_mix(seed: u64, index: u64) -> u64 {
    let mut z = seed.wrapping_add((index + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

impl Stepper for Xoshiro256pp {
    fn name(&self) -> String {
        "xoshiro256pp".into()
    }

    fn output(&self) -> Output {
        Output::WHOLE
    }

    fn state_words(&self) -> usize {
        WORDS
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        with_words(state, next)
    }

    fn shader(&self) -> Piece {
        let piece = Piece::new(include_str!("../../../shaders/generators/shift/xoshiro256pp.wgsl"))
            .offering(&[Capability::Open, Capability::Jump]);
        linear::describe(piece.using(&identity::SHADER).constant("MS_GEN_DOMAIN", DOMAIN), WORDS)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state != [0; WORDS], "the state of xoshiro256pp must not be all zeros");
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Xoshiro256pp {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        Ok(linear::power(&MODULUS, distance, WORDS))
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        with_words(state, |words| *words = linear::apply(shift, *words, plan));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(1024)
    }
}

impl Algorithm for Xoshiro256pp {
    fn info(&self) -> Info {
        let summary = "xoshiro, 256 bits, with two sums in its output";
        Info::new(summary, "2^256−1", "rand Xoshiro256PlusPlus", Verdict::Legacy)
    }

    fn stream_jump(&self) -> Option<BigUint> {
        Some(BigUint::from(1u32) << 128)
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        // Philox is a permutation, so at most one of the two blocks is zero.
        identity.fill(DOMAIN, state);
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("xoshiro256pp", numbers, 4, 64)?;
        state.copy_from_slice(bytemuck::cast_slice(numbers));
        self.check_state(state)
    }
}

impl Seeding for Xoshiro256pp {
    fn seed(&self, seed: u128, _: u64, state: &mut [u32]) -> Result<()> {
        match u64::try_from(seed) {
            // SplitMix64 never repeats a value, so at most one of these is zero.
            Ok(seed) => {
                with_words(state, |words| *words = [0, 1, 2, 3].map(|i| split_mix(seed, i)))
            }
            Err(_) => self.open(Identity::new(seed, 0), state),
        }
        Ok(())
    }
}
