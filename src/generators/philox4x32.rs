//! Philox4x32-10.

use super::counter::Cipher;
use super::{GeneratorEntry, Info, Tuned, Verdict};
use crate::arithmetic::halves;
use crate::linker::{Capability, Module, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "philox4x32",
    parameters: "",
    examples: &["philox4x32"],
    build: |_| Ok(Philox4x32.into()),
}];

/// `ms_philox`, which seeding and spawning use too.
pub(super) static SHADER: Module =
    Module::new(include_str!("../../shaders/generators/philox.wgsl"));

/// Random123's default, as are the constants below.
const ROUNDS: usize = 10;
pub(super) const MULTIPLIERS: [u32; 2] = [0xD251_1F53, 0xCD9E_8D57];
/// What each round adds to the key: the golden ratio and √3 − 1.
pub(super) const KEY_STEPS: [u32; 2] = [0x9E37_79B9, 0xBB67_AE85];

/// `philox4x32`: ten rounds of wide multiplication over a counter.
///
/// - **Period:** 2^66 for each of 2^64 streams.
/// - **State and seeding:** the key is the seed, low half first. The counter is the block number
///   and then the stream. A seed of 2^64 or more is enciphered into a key and the number that its
///   streams count on from. An explicit state is the four counter words, then the two key words.
/// - **Parallel use:** stream s is cuRAND's subsequence s. Skips take constant time, and a kernel
///   can open or spawn a stream with no state buffer.
/// - **Reference:** Salmon, Moraes, Dror and Shaw, *Parallel random numbers: as easy as 1, 2, 3*
///   (2011); matches Random123.
#[derive(Debug, Clone)]
pub struct Philox4x32;

#[inline]
pub(super) fn philox(mut x: [u32; 4], mut key: [u32; 2]) -> [u32; 4] {
    for _ in 0..ROUNDS {
        let [low0, high0] = halves(u64::from(MULTIPLIERS[0]) * u64::from(x[0]));
        let [low1, high1] = halves(u64::from(MULTIPLIERS[1]) * u64::from(x[2]));
        x = [high1 ^ x[1] ^ key[0], low1, high0 ^ x[3] ^ key[1], low0];
        key = [key[0].wrapping_add(KEY_STEPS[0]), key[1].wrapping_add(KEY_STEPS[1])];
    }
    x
}

impl Cipher for Philox4x32 {
    const NAME: &'static str = "philox4x32";

    fn description() -> Info {
        Info::new("counter-based, 10 rounds", "2^66", "Random123, cuRAND", Verdict::Recommended)
    }

    fn block(counter: [u32; 4], key: [u32; 2]) -> [u32; 4] {
        philox(counter, key)
    }

    fn block_shader() -> Piece {
        Piece::new(include_str!("../../shaders/generators/philox4x32.wgsl"))
            .using(&SHADER)
            .offering(&[Capability::Eights])
    }

    fn tuned_blocks(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}
