//! pcg32 (O'Neill, 2014): a 64-bit LCG whose top bits choose how its state is rotated into a draw.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_shl64, ms_shr64
//!   engine/state.wgsl: ms_quad, ms_set_quad
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul64

struct MsGen {
    x: vec2<u32>,
    addend: vec2<u32>,
}

const MS_GEN_PLAN_WORDS: u32 = 4u;

// 6364136223846793005, which is Knuth's multiplier for MMIX.
const MS_GEN_MULTIPLIER = vec2(0x4C957F2Du, 0x5851F42Du);

fn ms_gen_stepped(x: vec2<u32>, addend: vec2<u32>) -> vec2<u32> {
    return ms_add64(ms_mul64(x, MS_GEN_MULTIPLIER), addend);
}

fn ms_gen_open(at: u32, identity: vec4<u32>) -> MsGen {
    let addend = ms_shl64(identity.zw, 1u) | vec2(1u, 0u);
    return MsGen(ms_gen_stepped(ms_add64(identity.xy, addend), addend), addend);
}

fn ms_gen_load(at: u32) -> MsGen {
    let w = ms_quad(at, 0u);
    return MsGen(w.xy, w.zw);
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, vec4((*g).x, (*g).addend));
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    let x = (*g).x;
    (*g).x = ms_gen_stepped(x, (*g).addend);
    let bits = ms_shr64(x ^ ms_shr64(x, 18u), 27u).x;
    let turn = x.y >> 27u;
    // The mask keeps the second shift below 32 when the turn is 0.
    return vec2((bits >> turn) | (bits << ((32u - turn) & 31u)), 0u);
}

// The plan for n steps is a^n and 1 + a + ... + a^(n-1), for the multiplier a.
fn ms_gen_jump(g: ptr<function, MsGen>, plan: array<u32, MS_GEN_PLAN_WORDS>) {
    let gain = ms_mul64((*g).addend, vec2(plan[2], plan[3]));
    (*g).x = ms_add64(ms_mul64((*g).x, vec2(plan[0], plan[1])), gain);
}
