//! pcg64 (O'Neill, 2014): a 128-bit LCG whose halves are xored and rotated. A 128-bit number is a
//! vec4<u32>, lowest word first.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64
//!   engine/state.wgsl: ms_quad, ms_set_quad
//!   generators/identity.wgsl: ms_seed_block
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul_wide
//! From the host:
//!   MS_GEN_DOMAIN: the number that keeps this generator's seed material apart from others'.
//!   MS_GEN_HALVES: whether each step makes two draws of 32 bits, the low half first.

struct MsGen {
    x: vec4<u32>,
    addend: vec4<u32>,
    // 1 if the high half of the last output is still to be drawn.
    waiting: u32,
}

const MS_GEN_PLAN_WORDS: u32 = 9u;

// O'Neill's multiplier for 128 bits.
const MS_GEN_MULTIPLIER = vec4(0x9FCCF645u, 0x4385DF64u, 0x1FC65DA4u, 0x2360ED05u);

fn ms_gen_open(at: u32, identity: vec4<u32>) -> MsGen {
    let addend = ms_seed_block(identity, MS_GEN_DOMAIN, 1u) | vec4(1u, 0u, 0u, 0u);
    return MsGen(ms_seed_block(identity, MS_GEN_DOMAIN, 0u), addend, 0u);
}

fn ms_gen_load(at: u32) -> MsGen {
    var g = MsGen(ms_quad(at, 0u), ms_quad(at, 1u), 0u);
    if MS_GEN_HALVES {
        g.waiting = ms_quad(at, 2u).x;
    }
    return g;
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, (*g).x);
    ms_set_quad(at, 1u, (*g).addend);
    if MS_GEN_HALVES {
        ms_set_quad(at, 2u, vec4((*g).waiting, 0u, 0u, 0u));
    }
}

// One step of long multiplication. The result is at most 2^64 - 1, so nothing is lost.
fn ms_gen_digit(a: u32, b: u32, sum: u32, carry: u32) -> vec2<u32> {
    return ms_add64(ms_add64(ms_mul_wide(a, b), vec2(sum, 0u)), vec2(carry, 0u));
}

// a * b + c, modulo 2^128. Products that land in the top word need only their low halves.
fn ms_gen_multiply_add(a: vec4<u32>, b: vec4<u32>, c: vec4<u32>) -> vec4<u32> {
    let xx = ms_gen_digit(a.x, b.x, c.x, 0u);
    let xy = ms_gen_digit(a.x, b.y, c.y, xx.y);
    let xz = ms_gen_digit(a.x, b.z, c.z, xy.y);
    let yx = ms_gen_digit(a.y, b.x, xy.x, 0u);
    let yy = ms_gen_digit(a.y, b.y, xz.x, yx.y);
    let zx = ms_gen_digit(a.z, b.x, yy.x, 0u);
    let top = a * b.wzyx;
    return vec4(xx.x, yx.x, zx.x, c.w + xz.y + yy.y + zx.y + top.x + top.y + top.z + top.w);
}

// The output of the step that led to x: its halves xored, and rotated right by its top six bits.
fn ms_gen_permuted(x: vec4<u32>) -> vec2<u32> {
    let folded = x.xy ^ x.zw;
    let bits = select(folded, folded.yx, x.w >= 0x80000000u);
    let turn = (x.w >> 26u) & 31u;
    // The bits that cross between the halves move in two steps, so that no shift reaches 32.
    return (bits >> vec2(turn)) | ((bits.yx << vec2(1u)) << vec2(31u - turn));
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    if MS_GEN_HALVES {
        if (*g).waiting == 0u {
            (*g).x = ms_gen_multiply_add((*g).x, MS_GEN_MULTIPLIER, (*g).addend);
        }
        (*g).waiting ^= 1u;
        let both = ms_gen_permuted((*g).x);
        return vec2(select(both.y, both.x, (*g).waiting != 0u), 0u);
    }
    (*g).x = ms_gen_multiply_add((*g).x, MS_GEN_MULTIPLIER, (*g).addend);
    return ms_gen_permuted((*g).x);
}

// The plan for n steps is a^n and 1 + a + ... + a^(n-1), for the multiplier a, and then 1 if half a
// step is left over.
fn ms_gen_jump(g: ptr<function, MsGen>, plan: array<u32, MS_GEN_PLAN_WORDS>) {
    let gain = ms_gen_multiply_add((*g).addend, vec4(plan[4], plan[5], plan[6], plan[7]), vec4(0u));
    (*g).x = ms_gen_multiply_add((*g).x, vec4(plan[0], plan[1], plan[2], plan[3]), gain);
    if MS_GEN_HALVES {
        if plan[8] != 0u {
            _ = ms_gen_next(g);
        }
    }
}
