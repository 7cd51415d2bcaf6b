//! The Mersenne Twister on 32-bit or 64-bit words, a word or a quad at a time. The ring holds the
//! words before tempering. MS_GEN_LAGS are the two words that are twisted and the one that is added.
//!
//! Imports:
//!   arithmetic.wgsl: ms_shl64, ms_shr64
//!   engine/state.wgsl: ms_quad, ms_set_quad
//!   generators/lagged/ring.wgsl: MsGenRing, ms_gen_four, ms_gen_oldest, ms_gen_one,
//!     ms_gen_push_four, ms_gen_push_one, ms_gen_tap, ms_gen_with_one
//! From the host:
//!   MS_GEN_LAGS: the lags, longest first. Unused ones are 0.
//!   MS_GEN_WIDTH: the u32s in one of the generator's words: 1 or 2.

struct MsGen {
    ring: MsGenRing,
    // The quad that the next word goes into.
    oldest: vec4<u32>,
    // The quad last read at the short lag.
    middle: vec4<u32>,
}

fn ms_gen_load(at: u32) -> MsGen {
    let ring = MsGenRing(at, ms_quad(at, 0u).x * MS_GEN_WIDTH);
    return MsGen(ring, ms_gen_oldest(ring), ms_gen_tap(ring, MS_GEN_LAGS[2], 0u));
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, vec4((*g).ring.place / MS_GEN_WIDTH, 0u, 0u, 0u));
}

fn ms_gen_twist64(oldest: vec2<u32>, second: vec2<u32>) -> vec2<u32> {
    let joined = vec2((oldest.x & 0x80000000u) | (second.x & 0x7FFFFFFFu), oldest.y);
    return ms_shr64(joined, 1u) ^ (vec2(0u - (joined.x & 1u)) & vec2(0xA96619E9u, 0xB5026F5Au));
}

// The new words, from those at the three lags.
fn ms_gen_twist(oldest: vec4<u32>, second: vec4<u32>, middle: vec4<u32>) -> vec4<u32> {
    if MS_GEN_WIDTH == 2u {
        return middle ^ vec4(ms_gen_twist64(oldest.xy, second.xy), ms_gen_twist64(oldest.zw, second.zw));
    }
    let joined = (oldest & vec4(0x80000000u)) | (second & vec4(0x7FFFFFFFu));
    return middle ^ (joined >> vec4(1u)) ^ ((vec4(0u) - (joined & vec4(1u))) & vec4(0x9908B0DFu));
}

fn ms_gen_temper64(word: vec2<u32>) -> vec2<u32> {
    var y = word ^ (ms_shr64(word, 29u) & vec2(0x55555555u));
    y ^= ms_shl64(y, 17u) & vec2(0xEDA60000u, 0x71D67FFFu);
    y ^= ms_shl64(y, 37u) & vec2(0u, 0xFFF7EEE0u);
    return y ^ ms_shr64(y, 43u);
}

fn ms_gen_temper(words: vec4<u32>) -> vec4<u32> {
    if MS_GEN_WIDTH == 2u {
        return vec4(ms_gen_temper64(words.xy), ms_gen_temper64(words.zw));
    }
    var y = words ^ (words >> vec4(11u));
    y ^= (y << vec4(7u)) & vec4(0x9D2C5680u);
    y ^= (y << vec4(15u)) & vec4(0xEFC60000u);
    return y ^ (y >> vec4(18u));
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    let ring = (*g).ring;
    let middle = ms_gen_tap(ring, MS_GEN_LAGS[2], 0u);
    let second = ms_gen_tap(ring, MS_GEN_LAGS[1], 0u);
    let word = ms_gen_twist(
        ms_gen_one(ring, MS_GEN_LAGS[0], (*g).oldest),
        ms_gen_one(ring, MS_GEN_LAGS[1], second),
        ms_gen_one(ring, MS_GEN_LAGS[2], middle),
    );
    let after = ms_gen_push_one(ring, (*g).oldest, word);
    let same_quad = (after.place & 3u) != 0u;
    *g = MsGen(after, select(second, ms_gen_with_one(ring, second, word), same_quad), middle);
    let draw = ms_gen_temper(word);
    return vec2(draw.x, select(0u, draw.y, MS_GEN_WIDTH == 2u));
}

fn ms_gen_aligned(g: ptr<function, MsGen>) -> bool {
    return ((*g).ring.place & 3u) == 0u;
}

// Makes the next quad of the ring, and tempers it.
fn ms_gen_quad(g: ptr<function, MsGen>) -> vec4<u32> {
    let second = ms_gen_tap((*g).ring, MS_GEN_LAGS[1], 3u);
    let middle = ms_gen_tap((*g).ring, MS_GEN_LAGS[2], 3u);
    let quad = ms_gen_twist(
        (*g).oldest,
        ms_gen_four(MS_GEN_LAGS[1], (*g).oldest, second),
        ms_gen_four(MS_GEN_LAGS[2], (*g).middle, middle),
    );
    *g = MsGen(ms_gen_push_four((*g).ring, quad), second, middle);
    return ms_gen_temper(quad);
}

fn ms_gen_next4(g: ptr<function, MsGen>) -> vec4<u32> {
    let first = ms_gen_quad(g);
    if MS_GEN_WIDTH == 1u {
        return first;
    }
    return vec4(first.yw, ms_gen_quad(g).yw);
}

// For a pair of streams: the new words, from those at each lag.
fn ms_gen_rule(taps: array<vec4<u32>, 6>) -> vec4<u32> {
    return ms_gen_twist(taps[0], taps[1], taps[2]);
}

// For a team: the next word, from the one at each lag.
fn ms_gen_team_word(w: array<vec2<u32>, 6>) -> vec2<u32> {
    return ms_gen_twist(w[0].xyxy, w[1].xyxy, w[2].xyxy).xy;
}

// For a team: a draw, which takes one word.
fn ms_gen_team_draw(first: vec2<u32>, last: vec2<u32>) -> vec2<u32> {
    let draw = ms_gen_temper(first.xyxy);
    return vec2(draw.x, select(0u, draw.y, MS_GEN_WIDTH == 2u));
}
