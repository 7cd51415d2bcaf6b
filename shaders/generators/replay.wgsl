//! Repeats draws that another generator made on the CPU. When a kernel's functions are proved, it
//! stands in for a generator whose own WGSL would take too long to compile.
//!
//! Imports:
//!   cycle.wgsl: MsGen, ms_gen_next_index
//!   engine/tables.wgsl: ms_table
//! From the host:
//!   MS_GEN_DRAWS: a table of the draws, two in each quad.

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    let index = ms_gen_next_index(g);
    let pair = ms_table(MS_GEN_DRAWS, index / 2u);
    return select(pair.xy, pair.zw, (index & 1u) != 0u);
}
