//! The 128-bit identity of a stream, its descendants, and the words that seed it.

use super::philox4x32::philox;
use crate::arithmetic::{halves, joined};
use crate::linker::Module;

/// The twin of this file.
pub(crate) static SHADER: Module =
    Module::new(include_str!("../../shaders/generators/identity.wgsl"))
        .using(&[&super::philox4x32::SHADER]);

/// Marks the second counter word when seeding. `philox4x32` reaches it only after 2^65 draws.
pub(super) const SEEDING: u32 = 0xF000_0000;

/// The second key word when spawning: "spwn" in ASCII.
const SPAWNING: u32 = 0x7370_776E;

/// The second key word when a seed of more than 64 bits is enciphered: "wide" in ASCII.
const WIDENING: u32 = 0x7769_6465;

/// What a stream is seeded from: for a stream that was not spawned, its seed and its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Identity {
    pub seed: u64,
    pub stream: u64,
}

impl Identity {
    /// The identity of a stream that was not spawned.
    ///
    /// A seed of more than 64 bits leaves no room for the stream's number. Philox then permutes the
    /// seed's 128 bits, and the streams count on from the result. So two such seeds never share
    /// their stream s, and n streams of each have one in common with a chance of about n/2^127.
    pub fn new(seed: u128, stream: u64) -> Self {
        let plain = Self { seed: seed as u64, stream: (seed >> 64) as u64 };
        let first = if plain.stream == 0 { plain } else { plain.enciphered([0, WIDENING]) };
        first.later(stream)
    }

    /// The identity of the stream that is `streams` after this one.
    #[inline]
    pub fn later(self, streams: u64) -> Self {
        Self { stream: self.stream.wrapping_add(streams), ..self }
    }

    /// A hash of an explicit state, for its descendants.
    pub fn of_state(state: &[u32]) -> Self {
        state.iter().fold(Self { seed: 0, stream: 0 }, |hash, &word| hash.child(word))
    }

    /// The identity as WGSL holds it.
    pub fn words(self) -> [u32; 4] {
        let ([a, b], [c, d]) = (halves(self.seed), halves(self.stream));
        [a, b, c, d]
    }

    /// The child that follows `ordinal` earlier ones: the identity, enciphered by Philox with the
    /// ordinal as its key.
    pub fn child(self, ordinal: u32) -> Self {
        self.enciphered([ordinal, SPAWNING])
    }

    fn enciphered(self, key: [u32; 2]) -> Self {
        let words = philox(self.words(), key);
        Self { seed: joined(&words), stream: joined(&words[2..]) }
    }

    /// Four words of seed material. Each generator family has a `domain` of its own, below 2^28.
    pub fn block(self, domain: u32, index: u32) -> [u32; 4] {
        let [low, high] = halves(self.stream);
        philox([index, SEEDING | domain, low, high], halves(self.seed))
    }

    /// Fills `words` from blocks 0, 1, 2, … of the domain.
    pub fn fill(self, domain: u32, words: &mut [u32]) {
        for (index, quad) in (0..).zip(words.chunks_mut(4)) {
            quad.copy_from_slice(&self.block(domain, index)[..quad.len()]);
        }
    }
}

/// One generation of spawning.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Birth {
    /// The sizes of the parent's earlier spawns. With `size` they add up to less than 2^32.
    pub earlier: Vec<u32>,
    /// The children in this spawn.
    pub size: u32,
    /// Which of them, below `size`.
    pub index: u32,
}

impl Birth {
    /// How many children the parent had before this one.
    pub fn ordinal(&self) -> u32 {
        self.earlier.iter().sum::<u32>() + self.index
    }

    /// The identity of this child of `parent`.
    pub fn descend(parent: Identity, birth: &Self) -> Identity {
        parent.child(birth.ordinal())
    }
}

/// How a stream descends from one that was not spawned.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Lineage {
    /// SPRNG's N: one more than the highest stream number of the ancestors' set, saturating.
    pub total: u64,
    /// Oldest first.
    pub births: Vec<Birth>,
}
