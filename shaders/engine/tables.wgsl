//! Reads the tables of generators and distributions, which share one read-only binding. The host
//! defines the name of each table as its offset in quads, and that is what `table` takes.
//!
//! Imports:
//!   arithmetic.wgsl: ms_pick
//! From the host:
//!   MS_PREFERS_INT64: whether one 64-bit operation is cheaper than two of 32 bits.
//!   ms_tables: the binding, an array of quads. With MS_PREFERS_INT64 each is two 64-bit numbers,
//!     because a software driver gathers each component of a vector separately.

fn ms_table(table: u32, quad: u32) -> vec4<u32> {
    let entry = ms_tables[table + quad];
    if MS_PREFERS_INT64 {
        return vec4(vec2<u32>(entry), vec2<u32>(entry >> vec2(32u))).xzyw;
    }
    return entry;
}

fn ms_table_word(table: u32, word: u32) -> u32 {
    return ms_pick(ms_table(table, word / 4u), word);
}
