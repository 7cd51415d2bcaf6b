//! The Mersenne Twister, a word at a time: the [`Ring`] holds the last words before tempering.

use std::sync::OnceLock;

use num_bigint::BigUint;

use crate::arithmetic::gf2::{BinaryModulus, minimal_polynomial};
use crate::error::{Result, require};
use crate::generators::algorithm::{Seeding, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::lagged::ring::{HEAD, Ring};
use crate::generators::{
    Algorithm, Generator, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict,
};
use crate::linker::{Capability, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[
    GeneratorEntry {
        name: "mt19937",
        parameters: "",
        examples: &["mt19937"],
        build: |_| Ok(Mt19937.into()),
    },
    GeneratorEntry {
        name: "mt19937-64",
        parameters: "",
        examples: &["mt19937-64"],
        build: |_| Ok(Mt19937_64.into()),
    },
];

/// The degree of the characteristic polynomial: the bits of the state that count.
const DEGREE: usize = 19937;
/// Keeps its seed material apart from other generators'. Values depend on it.
const DOMAIN: u32 = 0x200;

/// The bits of the oldest word that are never read.
pub(crate) const LOW_BITS: u64 = (1 << 31) - 1;

/// `mt19937`: the Mersenne Twister.
///
/// - **Period:** 2^19937 − 1.
/// - **State and seeding:** 624 words, which an explicit state lists as the authors' array holds
///   them just after seeding. Stream 0 of a seed below 2^32 is `std::mt19937(seed)`. Every other
///   stream is the authors' `init_by_array` of the seed and the stream's number, as four words,
///   each low half first. A seed of 2^64 or more is first mixed into those words by Philox.
///   Spawned streams are filled from Philox.
/// - **Parallel use:** 2^64 streams at unrelated places on one cycle. Skips take O(log n).
/// - **Reference:** Matsumoto and Nishimura (1998); matches C++'s `std::mt19937`.
///
/// ```
/// use manystreams::{Streams, distributions::Raw, generators::Mt19937};
///
/// // The value that the C++ standard requires.
/// assert_eq!(Streams::new(Mt19937, 5489).skip(9999).on_cpu()?.read(1, Raw)?, [4123659995]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Mt19937;

/// `mt19937-64`: the Mersenne Twister on 64-bit words. A `u64` or an `f64` takes one draw.
///
/// - **Period:** 2^19937 − 1.
/// - **State and seeding:** 312 words, which an explicit state lists as the authors' array holds
///   them just after seeding. Stream 0 is `std::mt19937_64(seed)`. Every other stream is the
///   authors' `init_by_array64` of the seed and the stream's number. A seed of 2^64 or more is
///   first mixed into those two words by Philox. Spawned streams are filled from Philox.
/// - **Parallel use:** 2^64 streams at unrelated places on one cycle. Skips take O(log n).
/// - **Reference:** Nishimura (2000); matches C++'s `std::mt19937_64`.
#[derive(Debug, Clone)]
pub struct Mt19937_64;

impl From<Mt19937> for Generator {
    fn from(_: Mt19937) -> Self {
        Twister::<false>.into()
    }
}

impl From<Mt19937_64> for Generator {
    fn from(_: Mt19937_64) -> Self {
        Twister::<true>.into()
    }
}

/// Either of them: `WIDE` for 64-bit words.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Twister<const WIDE: bool>;

impl<const WIDE: bool> Twister<WIDE> {
    const BITS: u32 = if WIDE { 64 } else { 32 };
    pub const RING: Ring = if WIDE { Ring::new(312, 2) } else { Ring::new(624, 1) };
    /// The two words that are joined and twisted, and the one that is added.
    pub const LAGS: [u32; 3] = if WIDE { [312, 311, 156] } else { [624, 623, 227] };
    pub const MATRIX: u64 = if WIDE { 0xB502_6F5A_A966_19E9 } else { 0x9908_B0DF };
    /// The multipliers of seeding by a number, and of the two passes of seeding by an array.
    const SEEDERS: [u64; 3] = if WIDE {
        [6_364_136_223_846_793_005, 3_935_559_000_370_003_845, 2_862_933_555_777_941_757]
    } else {
        [1_812_433_253, 1_664_525, 1_566_083_941]
    };

    /// The next word, from those at the three lags.
    #[inline(always)]
    pub fn twist([oldest, second, middle]: [u64; 3]) -> u64 {
        let joined = (oldest & !LOW_BITS) | (second & LOW_BITS);
        middle ^ (joined >> 1) ^ ((joined & 1) * Self::MATRIX)
    }

    #[inline(always)]
    pub fn temper(word: u64) -> u64 {
        if WIDE {
            let mut y = word ^ (word >> 29 & 0x5555_5555_5555_5555);
            y ^= y << 17 & 0x71D6_7FFF_EDA6_0000;
            y ^= y << 37 & 0xFFF7_EEE0_0000_0000;
            y ^ y >> 43
        } else {
            let mut y = word as u32 ^ word as u32 >> 11;
            y ^= y << 7 & 0x9D2C_5680;
            y ^= y << 15 & 0xEFC6_0000;
            (y ^ y >> 18).into()
        }
    }

    /// The characteristic polynomial, from the bits that the generator makes.
    fn modulus(self) -> &'static BinaryModulus {
        static MODULI: [OnceLock<BinaryModulus>; 2] = [OnceLock::new(), OnceLock::new()];
        MODULI[usize::from(WIDE)].get_or_init(|| {
            let mut state = vec![0; self.state_words()];
            self.open(Identity { seed: 0, stream: 0 }, &mut state);
            BinaryModulus::new(&minimal_polynomial(DEGREE, || self.step(&mut state) & 1 == 1))
        })
    }

    fn diffuse(word: u64, multiplier: u64) -> u64 {
        let word = word & u64::MAX >> (64 - Self::BITS);
        (word ^ word >> (Self::BITS - 2)).wrapping_mul(multiplier)
    }

    /// The authors' `init_genrand`. Bits above the width mean nothing, here and in `from_key`.
    fn from_number(seed: u64) -> Vec<u64> {
        let mut words = vec![seed; Self::RING.slots];
        for i in 1..words.len() {
            words[i] = Self::diffuse(words[i - 1], Self::SEEDERS[0]).wrapping_add(i as u64);
        }
        words
    }

    /// The authors' `init_by_array`, for a key no longer than the state.
    fn from_key(key: &[u64]) -> Vec<u64> {
        let mut words = Self::from_number(19_650_218);
        let (length, mut previous) = (words.len(), words[0]);
        let mut places = (1..length).cycle();
        for ((j, part), i) in (0..).zip(key).cycle().take(length).zip(&mut places) {
            let mixed = words[i] ^ Self::diffuse(previous, Self::SEEDERS[1]);
            words[i] = mixed.wrapping_add(*part).wrapping_add(j);
            previous = words[i];
        }
        for i in places.take(length - 1) {
            words[i] =
                (words[i] ^ Self::diffuse(previous, Self::SEEDERS[2])).wrapping_sub(i as u64);
            previous = words[i];
        }
        words[0] = 1 << (Self::BITS - 1);
        words
    }
}

impl<const WIDE: bool> Stepper for Twister<WIDE> {
    fn name(&self) -> String {
        if WIDE { "mt19937-64" } else { "mt19937" }.into()
    }

    fn output(&self) -> Output {
        if WIDE { Output::WHOLE } else { Output::FULL }
    }

    fn state_words(&self) -> usize {
        Self::RING.state_words()
    }

    #[inline]
    fn step(&self, state: &mut [u32]) -> u64 {
        let word = Self::twist(Self::LAGS.map(|lag| Self::RING.word(state, lag as usize)));
        Self::RING.push(state, word);
        Self::temper(word)
    }

    fn shader(&self) -> Piece {
        let piece = Piece::new(include_str!("../../../shaders/generators/shift/twister.wgsl"))
            .offering(&[Capability::Quads]);
        Self::RING
            .describe(piece.constant("MS_GEN_LAGS", &Self::LAGS[..]))
            .sharing(Self::RING.lag_table(&Self::LAGS, 1))
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        Self::RING.check(state)?;
        let oldest = Self::RING.word(state, Self::RING.slots) & !LOW_BITS;
        let any =
            Self::RING.table(state, Self::RING.slots - 1).fold(oldest, |any, word| any | word);
        require!(any != 0, "the {DEGREE} bits of state of {} must not all be zero", self.name());
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl<const WIDE: bool> Jump for Twister<WIDE> {
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let power = |steps: &BigUint| self.modulus().power_of_x(steps).to_u32_digits();
        Ok(Self::RING.plan_jump(self, distance, 1, power))
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        Self::RING
            .jump(self, state, plan, |state, power| Self::RING.apply_binary(self, state, power));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(Self::RING.binary_cost(DEGREE))
    }
}

impl<const WIDE: bool> Algorithm for Twister<WIDE> {
    fn info(&self) -> Info {
        let summary = format!("{}-bit Mersenne Twister", Self::BITS);
        let reference = format!("C++ std::{}", self.name().replace('-', "_"));
        Info::new(summary, "2^19937−1", reference, Verdict::Legacy)
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        identity.fill(DOMAIN, &mut state[HEAD..]);
        state[HEAD] |= 1 << 31;
    }

    fn seeding(&self) -> Option<&dyn Seeding> {
        Some(self)
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers(&self.name(), numbers, Self::RING.slots, Self::BITS)?;
        Self::RING.set_table(state, numbers.iter().copied());
        self.check_state(state)
    }
}

impl<const WIDE: bool> Seeding for Twister<WIDE> {
    fn seed(&self, seed: u128, first: u64, states: &mut [u32]) -> Result<()> {
        for (offset, state) in (0..).zip(states.chunks_exact_mut(self.state_words())) {
            // Every key has the same length, because the reference repeats a short key, which can
            // then give the same table as a longer one.
            let identity = Identity::new(seed, first + offset);
            let words = match first + offset {
                0 if seed >> Self::BITS == 0 => Self::from_number(identity.seed),
                _ if WIDE => Self::from_key(&[identity.seed, identity.stream]),
                _ => Self::from_key(&identity.words().map(u64::from)),
            };
            Self::RING.set_table(state, words.into_iter());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_draws<const WIDE: bool>(key: [u64; 4]) -> [u64; 2] {
        let mut state = vec![0; Twister::<WIDE>.state_words()];
        Twister::<WIDE>::RING.set_table(&mut state, Twister::<WIDE>::from_key(&key).into_iter());
        [(); 2].map(|()| Twister::<WIDE>.step(&mut state))
    }

    /// The start of the authors' files `mt19937ar.out` and `mt19937-64.out`.
    #[test]
    fn array_seeding_gives_the_published_values() {
        assert_eq!(first_draws::<false>([0x123, 0x234, 0x345, 0x456]), [1067595299, 955945823]);
        let wide = first_draws::<true>([0x12345, 0x23456, 0x34567, 0x45678]);
        assert_eq!(wide, [7266447313870364031, 4946485549665804864]);
    }
}
