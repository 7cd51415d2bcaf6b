//! The state of a generator that goes round a table: the index of its next entry.
//!
//! Imports:
//!   engine/state.wgsl: ms_quad, ms_set_quad
//! From the host:
//!   MS_GEN_PERIOD: the number of entries.

struct MsGen {
    index: u32,
}

fn ms_gen_load(at: u32) -> MsGen {
    return MsGen(ms_quad(at, 0u).x);
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, vec4((*g).index, 0u, 0u, 0u));
}

fn ms_gen_next_index(g: ptr<function, MsGen>) -> u32 {
    let index = (*g).index;
    (*g).index = (index + 1u) % MS_GEN_PERIOD;
    return index;
}
