// Lagged Fibonacci on 64-bit words. Quad 0 of the state holds the next slot, and each later quad
// two slots of the ring. Unused lags are 0.

struct MsGen {
    at: u32,
    slot: u32,
}

// Four consecutive words.
struct MsGenFour {
    first: vec4<u32>,
    last: vec4<u32>,
}

fn ms_gen_load(at: u32) -> MsGen {
    return MsGen(at, ms_quad(at, 0u).x);
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, vec4((*g).slot, 0u, 0u, 0u));
}

fn ms_gen_open(at: u32, identity: vec4<u32>) -> MsGen {
    let odd = u32(MS_GEN_MULTIPLY);
    for (var i = 0u; i < MS_GEN_RING / 2u; i++) {
        var words = ms_seed_block(identity, MS_GEN_DOMAIN, i) | vec4(odd, 0u, odd, 0u);
        if i == MS_GEN_RING / 2u - 1u {
            // The newest word is odd in a sum, and 3 or 5 modulo 8 in a product.
            words.z = select(words.z | 1u, (words.z & ~4u) | ((~words.z & 2u) << 1u), MS_GEN_MULTIPLY);
        }
        ms_set_quad(at, 1u + i, words);
    }
    return MsGen(at, 0u);
}

// A slot below twice the ring, reduced.
fn ms_gen_wrap(slot: u32) -> u32 {
    return min(slot, slot - MS_GEN_RING);
}

fn ms_gen_pair(g: ptr<function, MsGen>, slot: u32) -> vec4<u32> {
    return ms_quad((*g).at, 1u + ms_gen_wrap(slot) / 2u);
}

fn ms_gen_combine(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    if MS_GEN_MULTIPLY {
        return ms_mul64(a, b);
    }
    return ms_add64(a, b);
}

fn ms_gen_tap(g: ptr<function, MsGen>, lag: u32) -> vec2<u32> {
    let slot = (*g).slot + MS_GEN_RING - lag;
    let pair = ms_gen_pair(g, slot);
    return select(pair.xy, pair.zw, (slot & 1u) != 0u);
}

fn ms_gen_with_tap(g: ptr<function, MsGen>, x: vec2<u32>, lag: u32) -> vec2<u32> {
    return ms_gen_combine(x, ms_gen_tap(g, lag));
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    var x = ms_gen_with_tap(g, ms_gen_tap(g, MS_GEN_LAGS[0]), MS_GEN_LAGS[1]);
    if MS_GEN_LAGS[2] != 0u { x = ms_gen_with_tap(g, x, MS_GEN_LAGS[2]); }
    if MS_GEN_LAGS[3] != 0u { x = ms_gen_with_tap(g, x, MS_GEN_LAGS[3]); }
    if MS_GEN_LAGS[4] != 0u { x = ms_gen_with_tap(g, x, MS_GEN_LAGS[4]); }
    if MS_GEN_LAGS[5] != 0u { x = ms_gen_with_tap(g, x, MS_GEN_LAGS[5]); }
    let slot = (*g).slot;
    let pair = ms_gen_pair(g, slot);
    ms_set_quad((*g).at, 1u + slot / 2u, select(vec4(x, pair.zw), vec4(pair.xy, x), (slot & 1u) != 0u));
    (*g).slot = ms_gen_wrap(slot + 1u);
    return vec2(x.y, 0u);
}

// Four new words must not depend on each other.
fn ms_gen_aligned(g: ptr<function, MsGen>) -> bool {
    return MS_GEN_SHORT_LAG >= 4u && ((*g).slot & 3u) == 0u;
}

fn ms_gen_tap4(g: ptr<function, MsGen>, lag: u32) -> MsGenFour {
    let slot = (*g).slot + MS_GEN_RING - lag;
    let a = ms_gen_pair(g, slot);
    let b = ms_gen_pair(g, slot + 2u);
    if (lag & 1u) == 0u {
        return MsGenFour(a, b);
    }
    return MsGenFour(vec4(a.zw, b.xy), vec4(b.zw, ms_gen_pair(g, slot + 3u).xy));
}

fn ms_gen_with_tap4(g: ptr<function, MsGen>, x: MsGenFour, lag: u32) -> MsGenFour {
    let y = ms_gen_tap4(g, lag);
    return MsGenFour(
        vec4(ms_gen_combine(x.first.xy, y.first.xy), ms_gen_combine(x.first.zw, y.first.zw)),
        vec4(ms_gen_combine(x.last.xy, y.last.xy), ms_gen_combine(x.last.zw, y.last.zw)),
    );
}

fn ms_gen_next4(g: ptr<function, MsGen>) -> vec4<u32> {
    var x = ms_gen_with_tap4(g, ms_gen_tap4(g, MS_GEN_LAGS[0]), MS_GEN_LAGS[1]);
    if MS_GEN_LAGS[2] != 0u { x = ms_gen_with_tap4(g, x, MS_GEN_LAGS[2]); }
    if MS_GEN_LAGS[3] != 0u { x = ms_gen_with_tap4(g, x, MS_GEN_LAGS[3]); }
    if MS_GEN_LAGS[4] != 0u { x = ms_gen_with_tap4(g, x, MS_GEN_LAGS[4]); }
    if MS_GEN_LAGS[5] != 0u { x = ms_gen_with_tap4(g, x, MS_GEN_LAGS[5]); }
    let slot = (*g).slot;
    ms_set_quad((*g).at, 1u + slot / 2u, x.first);
    ms_set_quad((*g).at, 2u + slot / 2u, x.last);
    (*g).slot = ms_gen_wrap(slot + 4u);
    return vec4(x.first.yw, x.last.yw);
}
