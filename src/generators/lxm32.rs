//! L32X64Mix.

use num_bigint::BigUint;

use super::algorithm::{Layout, check_numbers};
use super::identity::{self, Identity};
use super::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::arithmetic::{affine, halves, joined, low_bits, power};
use crate::error::{Result, require};
use crate::linker::{Capability, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "lxm32",
    parameters: "",
    examples: &["lxm32"],
    build: |_| Ok(Lxm32.into()),
}];

/// The LCG's multiplier in Java's `L32X64MixRandom`.
pub(super) const MULTIPLIER: u32 = 0xADB4_A92D;
/// The multiplier of Lea's 32-bit mixing function, which makes the output.
pub(super) const MIXER: u32 = 0xD36D_884B;
/// Keeps its seed material apart from other generators'. Values depend on it.
pub(super) const DOMAIN: u32 = 1;

/// The characteristic polynomial of xoroshiro64, less its leading x^64.
pub(super) const POLYNOMIAL: u64 = 0x053B_E9DA_6E22_86C1;

/// `lxm32`: a 32-bit LCG plus xoroshiro64, then a mixer. It needs no wide multiply, which makes
/// it the fastest good generator in WGSL.
///
/// - **Period:** 2^32·(2^64 − 1).
/// - **State and seeding:** the addend a, the LCG's state s, and xoroshiro's x0 and x1, from one
///   Philox block. The low bit of a is set, in an explicit state too, as Java does.
/// - **Parallel use:** 2^64 streams, each at a random place on one of 2^31 cycles. Skips take
///   O(log n), and a kernel can open or spawn a stream with no state buffer.
/// - **Reference:** Steele and Vigna, *LXM: better splittable pseudorandom number generators*
///   (2021); matches Java 17's `L32X64MixRandom`.
#[derive(Debug, Clone)]
pub struct Lxm32;

#[inline]
fn xoroshiro([x0, x1]: [u32; 2]) -> [u32; 2] {
    let mixed = x0 ^ x1;
    [x0.rotate_left(26) ^ mixed ^ (mixed << 9), mixed.rotate_left(13)]
}

#[inline]
pub(super) fn next([a, s, x0, x1]: &mut [u32; 4]) -> u32 {
    let mut z = s.wrapping_add(*x0);
    z = (z ^ (z >> 16)).wrapping_mul(MIXER);
    z = (z ^ (z >> 16)).wrapping_mul(MIXER);
    *s = s.wrapping_mul(MULTIPLIER).wrapping_add(*a);
    [*x0, *x1] = xoroshiro([*x0, *x1]);
    z ^ (z >> 16)
}

pub(super) fn quad(state: &mut [u32]) -> &mut [u32; 4] {
    &mut state.as_chunks_mut().0[0]
}

/// The product of two polynomials over GF(2), modulo xoroshiro's.
fn times(a: &u64, b: &u64) -> u64 {
    (0..64).rev().fold(0, |sum, bit| (sum << 1) ^ ((sum >> 63) * POLYNOMIAL) ^ ((b >> bit & 1) * a))
}

impl Stepper for Lxm32 {
    fn name(&self) -> String {
        "lxm32".into()
    }

    fn output(&self) -> Output {
        Output::FULL
    }

    fn state_words(&self) -> usize {
        4
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        next(quad(state)).into()
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../shaders/generators/lxm32.wgsl"))
            .offering(&[Capability::Open, Capability::Jump])
            .using(&identity::SHADER)
            .constant("MS_GEN_DOMAIN", DOMAIN)
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[0] & 1 == 1, "the addend of lxm32 must be odd");
        require!(state[2] | state[3] != 0, "x0 and x1 of lxm32 must not both be zero");
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Lxm32 {
    /// The LCG's two factors, then x^distance modulo xoroshiro's polynomial.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let (factor, sum) = affine::jump(MULTIPLIER.into(), low_bits(distance));
        let [low, high] = halves(power(&2, distance, 1, times));
        Ok(vec![factor as u32, sum as u32, low, high])
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let [a, s, x0, x1] = *quad(state);
        let (mut x, mut sum) = ([x0, x1], [0, 0]);
        for bit in 0..64 {
            let used = (joined(&plan[2..]) >> bit) as u32 & 1;
            sum = [sum[0] ^ (x[0] * used), sum[1] ^ (x[1] * used)];
            x = xoroshiro(x);
        }
        let s = s.wrapping_mul(plan[0]).wrapping_add(a.wrapping_mul(plan[1]));
        *quad(state) = [a, s, sum[0], sum[1]];
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(256)
    }
}

impl Algorithm for Lxm32 {
    fn info(&self) -> Info {
        let (summary, period) = ("32-bit LCG plus xoroshiro64, mixed", "2^32·(2^64−1)");
        Info::new(summary, period, "Java 17 L32X64MixRandom", Verdict::Recommended)
    }

    fn layout(&self) -> Layout {
        Layout { cycle: Some(u128::from(u64::MAX) << 32), ..Layout::INDEPENDENT }
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        let [a, s, x0, x1] = identity.block(DOMAIN, 0);
        state.copy_from_slice(&[a | 1, s, x0 | u32::from(x0 | x1 == 0), x1]);
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("lxm32", numbers, 4, 32)?;
        *quad(state) = std::array::from_fn(|i| numbers[i] as u32);
        state[0] |= 1;
        self.check_state(state)
    }
}
