//! xoshiro256++ (Blackman and Vigna, 2021): a linear generator of 256 bits, with two sums in its
//! output.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_shl64
//!   engine/state.wgsl: ms_quad, ms_set_quad
//!   generators/identity.wgsl: ms_seed_block
//!   linear.wgsl: ms_gen_apply
//! From the host:
//!   MS_GEN_DOMAIN: the number that keeps this generator's seed material apart from others'.

// The four 64-bit words a, b, c and d, two to a quad.
struct MsGenBits {
    ab: vec4<u32>,
    cd: vec4<u32>,
}

alias MsGen = MsGenBits;

const MS_GEN_PLAN_WORDS: u32 = 8u;

fn ms_gen_open(at: u32, identity: vec4<u32>) -> MsGen {
    let ab = ms_seed_block(identity, MS_GEN_DOMAIN, 0u);
    return MsGenBits(ab, ms_seed_block(identity, MS_GEN_DOMAIN, 1u));
}

fn ms_gen_load(at: u32) -> MsGen {
    return MsGenBits(ms_quad(at, 0u), ms_quad(at, 1u));
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, (*g).ab);
    ms_set_quad(at, 1u, (*g).cd);
}

// Rotates a 64-bit word left by 1 to 31 bits.
fn ms_gen_rotate(word: vec2<u32>, bits: u32) -> vec2<u32> {
    return (word << vec2(bits)) | (word.yx >> vec2(32u - bits));
}

fn ms_gen_shift(v: MsGenBits) -> MsGenBits {
    // The two halves of this are a ^ c and b ^ d.
    let mixed = v.ab ^ v.cd;
    // Swapping the halves of b ^ d rotates it by 32 bits, and 13 more make 45.
    let cd = vec4(mixed.xy ^ ms_shl64(v.ab.zw, 17u), ms_gen_rotate(mixed.wz, 13u));
    return MsGenBits(v.ab ^ mixed.zwxy, cd);
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    let a = (*g).ab.xy;
    let draw = ms_add64(ms_gen_rotate(ms_add64(a, (*g).cd.zw), 23u), a);
    *g = ms_gen_shift(*g);
    return draw;
}

fn ms_gen_add_masked(sum: MsGenBits, v: MsGenBits, mask: u32) -> MsGenBits {
    return MsGenBits(sum.ab ^ (v.ab & vec4(mask)), sum.cd ^ (v.cd & vec4(mask)));
}

// The plan is a polynomial in the step.
fn ms_gen_jump(g: ptr<function, MsGen>, plan: array<u32, MS_GEN_PLAN_WORDS>) {
    *g = ms_gen_apply(*g, plan);
}
