//! Repeats the words of a table, so that chosen words can be fed to a distribution.
//!
//! Imports:
//!   cycle.wgsl: MsGen, ms_gen_next_index
//!   engine/tables.wgsl: ms_table_word
//! From the host:
//!   MS_GEN_WORDS: the table of words.

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    return vec2(ms_table_word(MS_GEN_WORDS, ms_gen_next_index(g)), 0u);
}
