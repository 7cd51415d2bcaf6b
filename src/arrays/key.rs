//! From a seed and a path of integers to the identity of an array. The twin of `key.wgsl`.

use crate::arithmetic::{halves, joined};
use crate::generators::identity::Identity;
use crate::generators::philox4x32::philox;

/// The second word of the last cipher key: "aray" in ASCII. No stream's identity ends with this
/// key, so no way of seeding or spawning leads to an array's identity except by chance.
const CLOSING: u32 = 0x6172_6179;

/// A seed, enciphered once by each integer of a path.
///
/// Every step is a permutation of 128 bits, so two seeds never meet on one path. Every integer
/// takes a step, 0 too, so `[1]` and `[1, 0]` are unrelated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Key([u32; 4]);

impl Key {
    /// The key of the empty path.
    pub const fn new(seed: u128) -> Self {
        Self([seed as u32, (seed >> 32) as u32, (seed >> 64) as u32, (seed >> 96) as u32])
    }

    /// The key whose path has one more integer.
    pub fn then(self, integer: u64) -> Self {
        Self(philox(self.0, halves(integer)))
    }

    /// The key as WGSL holds it.
    pub fn words(self) -> [u32; 4] {
        self.0
    }

    pub fn identity(self) -> Identity {
        let words = philox(self.0, [0, CLOSING]);
        Identity { seed: joined(&words), stream: joined(&words[2..]) }
    }
}
