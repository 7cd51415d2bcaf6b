//! Threefry4x32-20.

use super::counter::Cipher;
use super::{GeneratorEntry, Info, Tuned, Verdict};
use crate::linker::{Capability, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "threefry4x32",
    parameters: "",
    examples: &["threefry4x32"],
    build: |_| Ok(Threefry4x32.into()),
}];

/// The two rotations of each round, repeating after eight.
pub(super) const ROTATIONS: [[u32; 2]; 8] =
    [[10, 26], [11, 21], [13, 27], [23, 5], [6, 20], [17, 11], [25, 10], [18, 20]];

/// `threefry4x32`: twenty rounds of addition, rotation and exclusive or over a counter.
///
/// - **Period:** 2^66 for each of 2^64 streams.
/// - **State and seeding:** as [`Philox4x32`](super::Philox4x32); the last two key words are zero.
/// - **Parallel use:** skips take constant time, and a kernel can open or spawn a stream with no
///   state buffer.
/// - **Reference:** Salmon, Moraes, Dror and Shaw, *Parallel random numbers: as easy as 1, 2, 3*
///   (2011); matches Random123.
#[derive(Debug, Clone)]
pub struct Threefry4x32;

/// The four key words, and then their exclusive or with Threefry's parity constant.
#[inline]
pub(super) fn key_schedule(key: [u32; 2]) -> [u32; 5] {
    [key[0], key[1], 0, 0, 0x1BD1_1BDA ^ key[0] ^ key[1]]
}

impl Cipher for Threefry4x32 {
    const NAME: &'static str = "threefry4x32";

    fn description() -> Info {
        Info::new("counter-based, 20 rounds", "2^66", "Random123", Verdict::Recommended)
    }

    fn block(counter: [u32; 4], key: [u32; 2]) -> [u32; 4] {
        let schedule = key_schedule(key);
        let add_key = |x: [u32; 4], turn: usize| {
            let mut x: [u32; 4] =
                std::array::from_fn(|i| x[i].wrapping_add(schedule[(turn + i) % 5]));
            x[3] = x[3].wrapping_add(turn as u32);
            x
        };
        let mut x = add_key(counter, 0);
        for round in 0..20 {
            let [left, right] = ROTATIONS[round % 8];
            let (a, c) = (x[0].wrapping_add(x[1]), x[2].wrapping_add(x[3]));
            x = [a, x[3].rotate_left(right) ^ c, c, x[1].rotate_left(left) ^ a];
            if round % 4 == 3 {
                x = add_key(x, round / 4 + 1);
            }
        }
        x
    }

    fn block_shader() -> Piece {
        Piece::new(include_str!("../../shaders/generators/threefry4x32.wgsl"))
            .offering(&[Capability::Eights])
    }

    fn tuned_blocks(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}
