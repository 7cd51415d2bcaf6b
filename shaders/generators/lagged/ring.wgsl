//! A ring of the last words, each MS_GEN_WIDTH u32s wide and MS_GEN_RING u32s in all. Quad 0 of the
//! state holds the next slot, and the ring follows.
//!
//! Four u32s at a lag may straddle two quads. A generator carries the first of those from its last
//! step, so that each lag costs one read for each quad that it makes.
//!
//! Imports:
//!   arithmetic.wgsl: ms_pick, ms_reduce_once
//!   engine/state.wgsl: ms_quad, ms_set_quad
//! From the host:
//!   MS_GEN_RING: the u32s in the ring.
//!   MS_GEN_WIDTH: the u32s in one of the generator's words: 1 or 2.

struct MsGenRing {
    at: u32,
    // Where the next word goes, in u32s.
    place: u32,
}

// A place below twice the ring, reduced.
fn ms_gen_wrap(place: u32) -> u32 {
    return ms_reduce_once(place, MS_GEN_RING);
}

// The quad that holds the u32 `offset` places after the word `lag` steps back. A lag of 0 is unused.
fn ms_gen_tap(ring: MsGenRing, lag: u32, offset: u32) -> vec4<u32> {
    if lag == 0u {
        return vec4(0u);
    }
    let place = ms_gen_wrap(ring.place + MS_GEN_RING + offset - lag * MS_GEN_WIDTH);
    return ms_quad(ring.at, 1u + place / 4u);
}

// The word `lag` steps back, at the front of a vector, given the quad that holds it.
fn ms_gen_one(ring: MsGenRing, lag: u32, quad: vec4<u32>) -> vec4<u32> {
    let place = ring.place - lag * MS_GEN_WIDTH;
    if MS_GEN_WIDTH == 1u {
        return vec4(ms_pick(quad, place));
    }
    return select(quad.xyxy, quad.zwzw, (place & 2u) != 0u);
}

// The four u32s from the word `lag` steps back, given the quads that hold the first and the last
// of them. The ring is at the start of a quad.
fn ms_gen_four(lag: u32, first: vec4<u32>, last: vec4<u32>) -> vec4<u32> {
    let behind = (lag * MS_GEN_WIDTH) & 3u;
    if behind == 1u {
        return vec4(first.w, last.xyz);
    }
    if behind == 2u {
        return vec4(first.zw, last.xy);
    }
    if behind == 3u {
        return vec4(first.yzw, last.x);
    }
    return last;
}

// `old`, the quad that the next word goes into, with the word at the front of `value` in it.
fn ms_gen_with_one(ring: MsGenRing, old: vec4<u32>, value: vec4<u32>) -> vec4<u32> {
    let chosen = vec4((ring.place & 3u) / MS_GEN_WIDTH) == (vec4(0u, 1u, 2u, 3u) / MS_GEN_WIDTH);
    return select(old, select(value.xyxy, value.xxxx, MS_GEN_WIDTH == 1u), chosen);
}

// Writes that, and gives the ring after it.
fn ms_gen_push_one(ring: MsGenRing, old: vec4<u32>, value: vec4<u32>) -> MsGenRing {
    ms_set_quad(ring.at, 1u + ring.place / 4u, ms_gen_with_one(ring, old, value));
    return MsGenRing(ring.at, ms_gen_wrap(ring.place + MS_GEN_WIDTH));
}

// The quad that the next word goes into.
fn ms_gen_oldest(ring: MsGenRing) -> vec4<u32> {
    return ms_quad(ring.at, 1u + ring.place / 4u);
}

fn ms_gen_push_four(ring: MsGenRing, value: vec4<u32>) -> MsGenRing {
    ms_set_quad(ring.at, 1u + ring.place / 4u, value);
    return MsGenRing(ring.at, ms_gen_wrap(ring.place + 4u));
}
