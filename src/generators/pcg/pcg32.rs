//! PCG with 64 bits of state and the output XSH RR. The state is x, then the addend.

use num_bigint::BigUint;

use crate::arithmetic::{affine, halves, joined, low_bits, put};
use crate::error::{Result, require};
use crate::generators::algorithm::{Layout, check_numbers};
use crate::generators::identity::Identity;
use crate::generators::{Algorithm, GeneratorEntry, Info, Jump, Output, Stepper, Tuned, Verdict};
use crate::linker::{Capability, Piece};

pub(crate) const ENTRIES: &[GeneratorEntry] = &[GeneratorEntry {
    name: "pcg32",
    parameters: "",
    examples: &["pcg32"],
    build: |_| Ok(Pcg32.into()),
}];

/// Knuth's multiplier for MMIX, which O'Neill takes.
pub(in crate::generators) const MULTIPLIER: u64 = 6_364_136_223_846_793_005;

/// `pcg32`: a 64-bit LCG whose top bits choose how its state is rotated into a 32-bit draw.
///
/// - **Period:** 2^64.
/// - **State and seeding:** the LCG's state and its odd addend, which an explicit state lists in
///   that order. Stream s is `pcg32_srandom_r(seed, s)` in O'Neill's C library, and
///   `Pcg32::new(seed, s)` in `rand_pcg`. Seeds from 2^64 on, and spawned streams, take both
///   arguments from Philox.
/// - **Parallel use:** 2^63 streams, each with an addend of its own. One stream is sound, but the
///   states of neighbouring streams or seeds are evenly spaced, and the battery fails them together.
///   Spawned streams are unrelated. Skips take O(log n), and a kernel can open or spawn a stream
///   with no state buffer.
/// - **Reference:** O'Neill, *PCG: a family of simple fast space-efficient statistically good
///   algorithms for random number generation* (2014); matches `rand_pcg`'s `Pcg32`.
///
/// ```
/// use manystreams::{Streams, distributions::U32, generators::Pcg32};
///
/// // The first values of O'Neill's demonstration program.
/// let values = Streams::new(Pcg32, 42).first_stream(54).on_cpu()?.read(2, U32)?;
/// assert_eq!(values, [0xA15C_02B7, 0x7B47_F409]);
/// # Ok::<(), manystreams::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Pcg32;

/// One step. The draw comes from the state before it.
#[inline(always)]
pub(in crate::generators) fn next(x: &mut u64, addend: u64) -> u32 {
    let draw = (((*x ^ *x >> 18) >> 27) as u32).rotate_right((*x >> 59) as u32);
    *x = x.wrapping_mul(MULTIPLIER).wrapping_add(addend);
    draw
}

impl Stepper for Pcg32 {
    fn name(&self) -> String {
        "pcg32".into()
    }

    fn output(&self) -> Output {
        Output::FULL
    }

    fn state_words(&self) -> usize {
        4
    }

    fn step(&self, state: &mut [u32]) -> u64 {
        let mut x = joined(state);
        let draw = next(&mut x, joined(&state[2..]));
        put(state, x);
        draw.into()
    }

    fn shader(&self) -> Piece {
        Piece::new(include_str!("../../../shaders/generators/pcg/pcg32.wgsl"))
            .offering(&[Capability::Open, Capability::Jump])
    }

    fn check_state(&self, state: &[u32]) -> Result<()> {
        require!(state[2] & 1 == 1, "the addend of pcg32 must be odd");
        Ok(())
    }

    fn jumps(&self) -> Option<&dyn Jump> {
        Some(self)
    }

    fn tuned(&self) -> Option<&dyn Tuned> {
        Some(self)
    }
}

impl Jump for Pcg32 {
    /// The factors of the state and of the addend.
    fn plan_jump(&self, distance: &BigUint) -> Result<Vec<u32>> {
        let (factor, sum) = affine::jump(MULTIPLIER, low_bits(distance));
        Ok([halves(factor), halves(sum)].concat())
    }

    fn jump(&self, state: &mut [u32], plan: &[u32]) {
        let [x, gain] = [0, 2].map(|at| joined(&state[at..]).wrapping_mul(joined(&plan[at..])));
        put(state, x.wrapping_add(gain));
    }

    fn jump_cost(&self) -> Option<u64> {
        Some(128)
    }
}

impl Algorithm for Pcg32 {
    fn info(&self) -> Info {
        Info::new("64-bit LCG, permuted to 32 bits", "2^64", "rand_pcg Pcg32", Verdict::Flawed)
    }

    fn layout(&self) -> Layout {
        Layout { streams: 1 << 63, spacing: None, cycle: Some(1 << 64) }
    }

    fn open(&self, identity: Identity, state: &mut [u32]) {
        let addend = identity.stream << 1 | 1;
        put(state, identity.seed.wrapping_add(addend));
        put(&mut state[2..], addend);
        self.step(state);
    }

    fn set_state(&self, numbers: &[u64], state: &mut [u32]) -> Result<()> {
        check_numbers("pcg32", numbers, 2, 64)?;
        state.copy_from_slice(bytemuck::cast_slice(numbers));
        self.check_state(state)
    }
}
