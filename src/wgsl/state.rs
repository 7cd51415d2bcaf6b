//! How states lie in GPU buffers. `shaders/engine/state.wgsl` is the other half.

use crate::error::{Error, Result};
use crate::linker::Piece;

/// Streams whose quads lie side by side, so that a wave reads whole cache lines.
pub(crate) const TILE: usize = 32;

/// The quads before the first state in the GPU engine's buffers. `watch.wgsl` uses the first, and
/// the rest keep the states on whole cache lines.
#[cfg(feature = "gpu")]
pub(crate) const HEADER_QUADS: usize = 8;

/// The states of a set, as quads (`vec4<u32>`) in one or more buffers.
///
/// Streams form tiles. Within a tile, quad q of stream s is at `q * tile + s`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StateLayout {
    /// Quads in one state.
    pub quads: usize,
    pub tile: usize,
    /// Quads before the first state of each buffer.
    pub header: usize,
    /// Streams in each buffer but the last: whole tiles.
    pub part_streams: usize,
    /// Whether a shader moves the quads of two neighbouring streams at once. It binds one buffer.
    pub paired: bool,
}

impl StateLayout {
    /// For states of `words` words, in buffers of at most `binding_bytes` bytes, with tiles of at
    /// most `tile` streams after a header of `header` quads.
    pub fn new(words: usize, binding_bytes: u64, tile: usize, header: usize) -> Result<Self> {
        let room = binding_bytes.saturating_sub(16 * header as u64);
        let fit = usize::try_from(room / (4 * words as u64)).unwrap_or(usize::MAX);
        if fit == 0 {
            return Err(Error::Limit(format!(
                "one stream's state takes {} bytes, and the device binds at most {binding_bytes}",
                4 * words + 16 * header
            )));
        }
        let tile = tile.min(1 << fit.ilog2());
        Ok(Self { quads: words / 4, tile, header, part_streams: fit / tile * tile, paired: false })
    }

    #[cfg(feature = "gpu")]
    pub fn state_words(self) -> usize {
        4 * self.quads
    }

    /// The same, with `streams` streams shared evenly among as few buffers as they need. A dispatch
    /// uses one buffer, so a last one with few streams would leave the device nearly idle.
    #[cfg(feature = "gpu")]
    pub fn evened(self, streams: u64) -> Self {
        match (streams as usize).div_ceil(self.part_streams) {
            0 | 1 => self,
            parts => {
                // The widest tile also suits the kernels that take streams in groups.
                let share = (streams as usize).div_ceil(parts).next_multiple_of(TILE);
                Self { part_streams: share.min(self.part_streams), ..self }
            }
        }
    }

    /// The words in a buffer that holds `streams` streams.
    pub fn buffer_words(self, streams: usize) -> usize {
        (self.header + streams.next_multiple_of(self.tile) * self.quads) * 4
    }

    fn place(self, stream: usize, quad: usize) -> usize {
        self.header + (stream / self.tile * self.quads + quad) * self.tile + stream % self.tile
    }

    /// Arranges consecutive states in a buffer.
    pub fn pack(self, states: &[u32], buffer: &mut [u32]) {
        let buffer = buffer.as_chunks_mut::<4>().0;
        for (stream, state) in states.as_chunks().0.chunks(self.quads).enumerate() {
            for (quad, words) in state.iter().enumerate() {
                buffer[self.place(stream, quad)] = *words;
            }
        }
    }

    /// The reverse of [`Self::pack`].
    #[cfg(feature = "gpu")]
    pub fn unpack(self, buffer: &[u32], states: &mut [u32]) {
        let buffer = buffer.as_chunks::<4>().0;
        for (stream, state) in states.as_chunks_mut().0.chunks_mut(self.quads).enumerate() {
            for (quad, words) in state.iter_mut().enumerate() {
                *words = buffer[self.place(stream, quad)];
            }
        }
    }

    /// The accessors, for a shader that binds `parts` buffers in `group`.
    pub(super) fn shader(self, group: u32, parts: usize) -> String {
        let mut text = Piece::new(include_str!("../../shaders/engine/state.wgsl"))
            .constant("MS_TILE", self.tile as u32)
            .constant("MS_HEADER_QUADS", self.header as u32)
            .constant("MS_STATE_QUADS", self.quads as u32)
            .text;
        let declaration = if self.paired {
            include_str!("../../shaders/engine/state_pairs.wgsl")
        } else {
            include_str!("../../shaders/engine/state_buffer.wgsl")
        };
        let buffer = |part: usize| {
            declaration
                .replace("MS_GROUP", &group.to_string())
                .replace("MS_BINDING", &state_binding(part).to_string())
        };
        if parts == 1 {
            return text + &buffer(0).replace("_NUMBER", "");
        }
        // WGSL has no arrays of buffers, so each gets a test of its own.
        let (mut reads, mut writes) = (String::new(), String::new());
        for part in 0..parts {
            text += &buffer(part).replace("_NUMBER", &format!("_{part}"));
            // Indexes count the first buffer's header alone.
            let start = self.part_streams * self.quads * part;
            let test = format!("if index >= {}u", if part == 0 { 0 } else { start + self.header });
            let index = format!("index - {start}u");
            reads = format!("    {test} {{ return ms_state_read_{part}({index}); }}\n{reads}");
            writes = format!(
                "    {test} {{ ms_state_write_{part}({index}, value); return; }}\n{writes}"
            );
        }
        text + &format!(
            "\nfn ms_state_read(index: u32) -> vec4<u32> {{\n{reads}    return vec4(0u);\n}}\n\
             \nfn ms_state_write(index: u32, value: vec4<u32>) {{\n{writes}}}\n"
        )
    }
}

/// The binding of the tables.
pub(crate) const TABLES_BINDING: u32 = 1;

/// The binding of a buffer of states: 0, and then from 2 on.
pub(crate) fn state_binding(part: usize) -> u32 {
    if part == 0 { 0 } else { part as u32 + 1 }
}
