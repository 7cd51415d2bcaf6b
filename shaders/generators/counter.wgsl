//! A counter-based generator: block n of a stream is a cipher's four words for the counter (n,
//! stream). The cipher supplies `ms_gen_block`, and a schedule of what all blocks share.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_pick, ms_shr64
//!   engine/state.wgsl: ms_quad, ms_set_quad
//!   the generator: MsGenSchedule, ms_gen_block, ms_gen_schedule, ms_gen_two_blocks

struct MsGen {
    // The block number, then the stream.
    counter: vec4<u32>,
    key: vec2<u32>,
    schedule: MsGenSchedule,
    // The next word of the block.
    index: u32,
    // Whether `block` belongs to `counter`.
    ready: bool,
    block: vec4<u32>,
}

const MS_GEN_PLAN_WORDS: u32 = 3u;

fn ms_gen_new(counter: vec4<u32>, key: vec2<u32>, index: u32) -> MsGen {
    return MsGen(counter, key, ms_gen_schedule(counter.zw, key), index, false, vec4(0u));
}

fn ms_gen_open(at: u32, identity: vec4<u32>) -> MsGen {
    return ms_gen_new(vec4(0u, 0u, identity.zw), identity.xy, 0u);
}

fn ms_gen_load(at: u32) -> MsGen {
    let rest = ms_quad(at, 1u);
    return ms_gen_new(ms_quad(at, 0u), rest.xy, rest.z);
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, (*g).counter);
    ms_set_quad(at, 1u, vec4((*g).key, (*g).index, 0u));
}

fn ms_gen_add_blocks(g: ptr<function, MsGen>, blocks: vec2<u32>) {
    (*g).counter = vec4(ms_add64((*g).counter.xy, blocks), (*g).counter.zw);
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    if !(*g).ready {
        (*g).block = ms_gen_block((*g).counter, (*g).schedule);
    }
    let word = ms_pick((*g).block, (*g).index);
    (*g).index = ((*g).index + 1u) & 3u;
    (*g).ready = (*g).index != 0u;
    ms_gen_add_blocks(g, vec2(u32(!(*g).ready), 0u));
    return vec2(word, 0u);
}

fn ms_gen_aligned(g: ptr<function, MsGen>) -> bool {
    return (*g).index == 0u;
}

// Called only at the start of a block. There `ready` is already false, so it needs no update.
fn ms_gen_next4(g: ptr<function, MsGen>) -> vec4<u32> {
    let block = ms_gen_block((*g).counter, (*g).schedule);
    ms_gen_add_blocks(g, vec2(1u, 0u));
    return block;
}

// The same for two blocks, if the cipher has `ms_gen_two_blocks`.
fn ms_gen_next8(g: ptr<function, MsGen>) -> array<vec4<u32>, 2> {
    let first = (*g).counter;
    ms_gen_add_blocks(g, vec2(1u, 0u));
    let blocks = ms_gen_two_blocks(first, (*g).counter, (*g).schedule);
    ms_gen_add_blocks(g, vec2(1u, 0u));
    return blocks;
}

// The plan is whole blocks (two words), then the words left over.
fn ms_gen_jump(g: ptr<function, MsGen>, plan: array<u32, MS_GEN_PLAN_WORDS>) {
    let index = (*g).index + plan[2];
    ms_gen_add_blocks(g, ms_add64(vec2(plan[0], plan[1]), vec2(index >> 2u, 0u)));
    (*g).index = index & 3u;
    (*g).ready = false;
}

fn ms_gen_seek(g: ptr<function, MsGen>, position: vec2<u32>) {
    (*g).counter = vec4(ms_shr64(position, 2u), (*g).counter.zw);
    (*g).index = position.x & 3u;
    (*g).ready = false;
}
