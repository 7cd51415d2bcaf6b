//! PCG with 128 bits of state and the output XSL RR, seeded as NumPy seeds it.
//!
//! The state is a quad for x and a quad for the addend, each lowest word first. `pcg64:bits=32` has
//! a third quad, whose first word is 1 if the high half of the last output is still to be drawn.

use num_bigint::BigUint;

use super::seed_sequence;
use crate::arithmetic::{halves, joined, low_bits, power};
use crate::error::{Error, Result, require};
use crate::generators::algorithm::{Layout, Seeding, check_numbers};
use crate::generators::identity::{self, Birth, Identity};
use crate::generators::{
    Algorithm, Generator, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict,
};
use crate::linker::{Capability, Piece};
use crate::spec::parse_integer;

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "pcg64",
    parameters: ":bits=",
    examples: &["pcg64", "pcg64:bits=32"],
    build: |spec| match spec.take("bits", parse_integer::<u32>)? {
        None | Some(64) => Ok(Pcg64.into()),
        Some(32) => Ok(Pcg64Halves.into()),
        Some(bits) => Err(Error::Invalid(format!("pcg64: bits is 32 or 64, not {bits}"))),
    },
}];

/// O'Neill's multiplier for 128 bits.
pub(in crate::generators) const MULTIPLIER: u128 = 0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645;

/// The steps in NumPy's `jumped(1)`: the period over the golden ratio, made odd.
const JUMP: u128 = 0x9E37_79B9_7F4A_7C15_F39C_C060_5CED_C835;

/// The least distance on the cycle between any two of the first 2^64 multiples of [`JUMP`].
const LEAST_GAP: u128 = 13_128_691_380_588_402_143;

/// Keeps its seed material apart from other generators'. Values depend on it.
const DOMAIN: u32 = 0x300;

/// The word of the state that says whether a high half is waiting.
pub(in crate::generators) const WAITING: usize = 8;

/// `pcg64`: NumPy's default generator, a 128-bit LCG whose halves are xored and rotated.
///
/// `raw` and `u64` are NumPy's `random_raw()`, and `f64` is its `random()`. A `u32` or an `f32` takes
/// the high half of a draw and drops the rest. NumPy uses both halves, as [`Pcg64Halves`] does.
///
/// - **Period:** 2^128.
/// - **State and seeding:** the LCG's state and its odd addend. An explicit state is NumPy's
///   `state` and then its `inc`, each as two 64-bit numbers, the low one first. Stream 0 is
///   `default_rng(seed)`, and its descendants, to any depth, are those of NumPy's `spawn`.
/// - **Parallel use:** stream s is `jumped(s)` of stream 0, and a descendant of stream s is
///   `jumped(s)` of that descendant of stream 0. No two of the 2^64 streams start within 2^63 draws
///   of each other. Skips take O(log n), and are NumPy's `advance`.
/// - **Reference:** O'Neill, *PCG: a family of simple fast space-efficient statistically good
///   algorithms for random number generation* (2014); matches NumPy's `PCG64`.
///
/// ```
/// use manystreams::{Streams, distributions::F64, generators::Pcg64};
///
/// // numpy.random.default_rng(42).random()
/// assert_eq!(Streams::new(Pcg64, 42).on_cpu()?.read(1, F64)?, [0.7739560485559633]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pcg64;

/// `pcg64:bits=32`: the streams of [`Pcg64`], with each of its draws cut into two, low half first.
///
/// These are NumPy's 32-bit values: `u32` is `integers(2**32, dtype=uint32)`, and `f32` is
/// `random(dtype=float32)`. Positions and skips count halves.
///
/// ```
/// use manystreams::{Streams, distributions::F32, generators::Pcg64Halves};
///
/// // numpy.random.default_rng(42).random(2, dtype=numpy.float32)
/// assert_eq!(Streams::new(Pcg64Halves, 42).on_cpu()?.read(2, F32)?, [0.08925092, 0.773956]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pcg64Halves;

impl From<Pcg64> for Generator {
    fn from(_: Pcg64) -> Self {
        WidePcg::<false>.into()
    }
}

impl From<Pcg64Halves> for Generator {
    fn from(_: Pcg64Halves) -> Self {
        WidePcg::<true>.into()
    }
}

/// Either of them: `HALVES` if a step of the LCG makes two draws.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WidePcg<const HALVES: bool>;

/// The two numbers that a state or a plan starts with.
#[inline(always)]
pub(in crate::generators) fn numbers(words: &[u32]) -> [u128; 2] {
    bytemuck::cast::<[u32; 8], _>(words.as_chunks().0[0])
}

/// Sets the LCG's state, which is the first of those numbers.
#[inline(always)]
pub(in crate::generators) fn set_x(state: &mut [u32], x: u128) {
    state[..4].copy_from_slice(bytemuck::cast_slice(&[x]));
}

#[inline(always)]
pub(in crate::generators) fn stepped(x: u128, addend: u128) -> u128 {
    x.wrapping_mul(MULTIPLIER).wrapping_add(addend)
}

/// The output of the step that led to `x`.
#[inline(always)]
pub(in crate::generators) fn permuted(x: u128) -> u64 {
    ((x >> 64) as u64 ^ x as u64).rotate_right((x >> 122) as u32)
}

impl<const HALVES: bool> WidePcg<HALVES> {
    const DRAWS_PER_STEP: u32 = if HALVES { 2 } else { 1 };
}

impl<const HALVES: bool> Stepper for WidePcg<HALVES> {
    fn name(&self) -> String {
        if HALVES { "pcg64:bits=32" } else { "pcg64" }.into()
    }

    fn output(&self) -> Output {
        if HALVES { Output::HALVES } else { Output::WHOLE }
    }

    fn state_words(&self) -> usize {
        if HALVES { 12 } else { 8 }
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let [x, addend] = numbers(state);
        if HALVES {
            state[WAITING] ^= 1;
            if state[WAITING] == 0 {
                return permuted(x) >> 32;
            }
        }
        let x = stepped(x, addend);
        set_x(state, x);
        if HALVES { halves(permuted(x))[0].into() } else { permuted(x) }
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/pcg/pcg64.wgsl"))
            .offering(&[Capability::Open, Capability::Jump])
            .using(&identity::SHADER)
            .constant("MS_GEN_DOMAIN", DOMAIN)
            .constant("MS_GEN_HALVES", HALVES)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[4] & 1 == 1, "the addend of pcg64 must be odd");
        require!(
            matches!(state[WAITING..], [] | [0 | 1, 0, 0, 0]),
            "the last four words of a state of pcg64:bits=32 must be 0 or 1, and then zeros"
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

impl<const HALVES: bool> Jump for WidePcg<HALVES> {
    /// The factors of the state and of the addend, then 1 if half a step is left over.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let then = |&[a, g]: &[u128; 2], &[b, h]: &[u128; 2]| {
            [a.wrapping_mul(b), g.wrapping_mul(b).wrapping_add(h)]
        };
        // Steps count modulo the period.
        let steps = low_bits(&(distance / Self::DRAWS_PER_STEP));
        let factors = power(&[MULTIPLIER, 1], &steps.into(), [1, 0], then);
        Ok([bytemuck::cast_slice(&factors), &[u32::from(HALVES && distance.bit(0))][..]].concat())
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let ([x, addend], [factor, sum]) = (numbers(state), numbers(plan));
        set_x(state, x.wrapping_mul(factor).wrapping_add(addend.wrapping_mul(sum)));
        if plan[8] == 1 {
            self.step(state);
        }
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(256)
    }
}

impl<const HALVES: bool> Algorithm for WidePcg<HALVES> {
    fn info(&self) -> Info {
        let (summary, period) = if HALVES {
            ("128-bit LCG, permuted to two draws of 32 bits", "2^129")
        } else {
            ("128-bit LCG, permuted to 64 bits", "2^128")
        };
        Info::new(summary, period, "NumPy default_rng", Verdict::Legacy)
    }

    fn layout(&self) -> Layout {
        let spacing = Some(LEAST_GAP * u128::from(Self::DRAWS_PER_STEP));
        Layout { spacing, ..Layout::INDEPENDENT }
    }

    fn stream_jump(&self) -> Option<BigUint> {
        Some(BigUint::from(JUMP) * Self::DRAWS_PER_STEP)
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        identity.fill(DOMAIN, &mut state[..8]);
        state[4] |= 1;
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("pcg64", numbers, 4, 64)?;
        state[..8].copy_from_slice(bytemuck::cast_slice(numbers));
        self.check_state(state)
    }
}

impl<const HALVES: bool> Seeding for WidePcg<HALVES> {
    fn seed(&self, seed: u128, _: u64, state: &mut [u32]) -> Result<()> {
        self.seed_descendant(seed, &[], state);
        Ok(())
    }

    fn seed_descendant(&self, seed: u128, births: &[Birth], state: &mut [u32]) -> bool {
        let words: [u32; 8] = seed_sequence::generate(seed, births.iter().map(Birth::ordinal));
        // NumPy reads these as 64-bit words, and puts the first of each pair on top.
        let [start, sequence] = [0, 4].map(|at| {
            u128::from(joined(&words[at..])) << 64 | u128::from(joined(&words[at + 2..]))
        });
        let addend = sequence << 1 | 1;
        let x = stepped(start.wrapping_add(addend), addend);
        state[..8].copy_from_slice(bytemuck::cast_slice(&[x, addend]));
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Euclid's algorithm on the period and the jump visits each multiple of the jump that comes
    /// nearer to the start of the cycle than all before it.
    #[test]
    fn the_least_gap_is_that_of_the_last_stream_to_set_a_record() {
        let (mut gaps, mut streams) = ([JUMP, JUMP.wrapping_neg()], [1u128, 1]);
        loop {
            let next = streams[0] + gaps[0] / gaps[1] * streams[1];
            if next >> 64 != 0 {
                break;
            }
            (gaps, streams) = ([gaps[1], gaps[0] % gaps[1]], [streams[1], next]);
        }
        assert_eq!(gaps[1], LEAST_GAP);
        let place = JUMP.wrapping_mul(streams[1]);
        assert_eq!(place.min(place.wrapping_neg()), LEAST_GAP);
    }
}
