//! NumPy's `SeedSequence`, which hashes a seed and a line of descent into the words of a state.
//! The design and its constants are O'Neill's, from her `seed_seq_fe`.

/// A hash of one word, whose multiplier changes with every use.
struct Hash {
    multiplier: u32,
    /// What the multiplier is multiplied by each time.
    growth: u32,
}

impl Hash {
    fn of(&mut self, word: u32) -> u32 {
        let salted = word ^ self.multiplier;
        self.multiplier = self.multiplier.wrapping_mul(self.growth);
        spread(salted.wrapping_mul(self.multiplier))
    }
}

/// Carries the high bits of a product down to its low ones.
fn spread(word: u32) -> u32 {
    word ^ word >> 16
}

fn mix(pooled: u32, hashed: u32) -> u32 {
    spread(pooled.wrapping_mul(0xCA01_F9DD).wrapping_sub(hashed.wrapping_mul(0x4973_F715)))
}

/// The values of `SeedSequence(seed, spawn_key=key).generate_state(N)`.
///
/// The pool has four words. NumPy pads a shorter seed with zeros, so a seed below 2^128 fills the
/// pool exactly, and only the key is left to stir in.
pub(super) fn generate<const N: usize>(seed: u128, key: impl Iterator<Item = u32>) -> [u32; N] {
    let mut hash = Hash { multiplier: 0x43B0_D7E5, growth: 0x931E_8875 };
    let mut pool = [0, 32, 64, 96].map(|shift| hash.of((seed >> shift) as u32));
    for source in 0..4 {
        for target in (0..4).filter(|&target| target != source) {
            pool[target] = mix(pool[target], hash.of(pool[source]));
        }
    }
    for word in key {
        pool = pool.map(|pooled| mix(pooled, hash.of(word)));
    }
    let mut hash = Hash { multiplier: 0x8B51_F9DD, growth: 0x58F3_8DED };
    std::array::from_fn(|i| hash.of(pool[i % 4]))
}
