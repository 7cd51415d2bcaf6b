//! Which draws an element takes. The twin of `element.wgsl`, `sequence.wgsl` and `chunks.wgsl`.
//!
//! Every element has the same number of *first draws*: all that its value takes if nothing is
//! rejected. Those of all elements lie end to end in the array's *main sequence*, so they are made
//! in bulk, as a stream's are. The few elements that need more draws each open a stream of their own.

use crate::error::{Error, Result};
use crate::generators::Generator;
use crate::generators::algorithm::Keyed;
use crate::generators::identity::Identity;

/// The most words in the state of a generator that arrays take.
pub(super) const STATE_WORDS: usize = 8;

/// A chunk has at most 2 to the power of this many draws, unless one element takes more. Opening a
/// chunk then costs a few percent of making it, and an element is still reached in few steps.
const CHUNK_DRAW_BITS: u32 = 8;

/// The generator, if arrays take it.
pub(super) fn keyed(generator: &Generator) -> Result<&dyn Keyed> {
    generator.0.keyed().ok_or_else(|| {
        Error::Invalid(format!(
            "an array must reach any element in a few steps, and {generator} is not set up for \
             that; use philox4x32, threefry4x32 or lxm32"
        ))
    })
}

/// The draws of the elements of one array, for one distribution.
#[derive(Clone, Copy)]
pub(super) struct Draws<'a> {
    pub generator: &'a dyn Keyed,
    pub identity: Identity,
    /// The first draws of each element.
    pub first: u32,
}

impl Draws<'_> {
    /// If the generator cannot seek, the main sequence is cut into chunks, each of which is a
    /// stream. This is the base 2 logarithm of the elements in one.
    pub fn chunk_bits(&self) -> Option<u32> {
        let bits = CHUNK_DRAW_BITS.saturating_sub(self.first.next_power_of_two().ilog2());
        (!self.generator.seeks()).then_some(bits)
    }

    /// The stream that is a chunk, or the whole main sequence if there are no chunks.
    pub fn chunk(&self, number: u64) -> Identity {
        Identity { stream: self.identity.stream.wrapping_add(number), ..self.identity }
    }

    /// Sets a state to where an element's first draws start.
    pub fn open_main(&self, index: u64, state: &mut [u32]) {
        let (chunk, before) = match self.chunk_bits() {
            Some(bits) => (index >> bits, index % (1 << bits)),
            None => (0, index),
        };
        state.fill(0);
        self.generator.open(self.chunk(chunk), state);
        self.generator.pass(state, before * u64::from(self.first));
    }

    /// An element's own stream. These count down from the array's stream number, and chunks count up.
    #[inline]
    pub fn own(&self, index: u64) -> Identity {
        self.chunk(!index)
    }
}
