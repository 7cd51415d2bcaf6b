// A Bays-Durham shuffle. After the inner state comes a quad with the next slot, then 32 draws.

struct MsGen {
    inner: MsPart0,
    own: u32,
    slot: u32,
}

fn ms_gen_load(at: u32) -> MsGen {
    let own = ms_state_after(at, MS_GEN_INNER_QUADS);
    return MsGen(ms_part0_load(at), own, ms_quad(own, 0u).x);
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    var inner = (*g).inner;
    ms_part0_store(at, &inner);
    ms_set_quad((*g).own, 0u, vec4((*g).slot, 0u, 0u, 0u));
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    // Core WGSL passes pointers to whole variables only.
    var inner = (*g).inner;
    let fresh = ms_part0_next(&inner);
    (*g).inner = inner;
    let quad = 1u + (*g).slot / 2u;
    let second = ((*g).slot & 1u) != 0u;
    let pair = ms_quad((*g).own, quad);
    ms_set_quad((*g).own, quad, select(vec4(fresh, pair.zw), vec4(pair.xy, fresh), second));
    let draw = select(pair.xy, pair.zw, second);
    (*g).slot = ms_gen_word(draw) >> 27u;
    return draw;
}
