//! The lag tables of two neighbouring streams, which stand at the start of the same quad of their
//! rings. Each access then serves both. As in ring.wgsl, the quad last read at each lag is carried.
//!
//! Imports:
//!   engine/state.wgsl: ms_state_after
//!   engine/state_pairs.wgsl: MsPair, ms_pair_read, ms_pair_write
//!   generators/lagged/ring.wgsl: MsGenRing, ms_gen_four, ms_gen_wrap
//!   generators/output.wgsl: ms_gen_word
//!   the distribution: ms_dist_map_quad
//!   the generator: ms_gen_rule, ms_gen_team_draw
//! From the host:
//!   MS_GEN_RING: the u32s in the ring.
//!   MS_GEN_WIDTH: the u32s in one of the generator's words: 1 or 2.
//!   MS_PAIR_DRAW_STEPS: the words of the table in one draw.
//!   MS_PAIR_LAGS: the six lags. Unused ones are 0.
//!   MS_PAIR_TRAILS: whether the quad to read at the first lag is the one carried for the second.

struct MsPairRing {
    // That of the even stream.
    ring: MsGenRing,
    carried: array<MsPair, 6>,
}

fn ms_pair_tap(ring: MsGenRing, lag: u32, offset: u32) -> MsPair {
    if lag == 0u {
        return MsPair();
    }
    let place = ms_gen_wrap(ring.place + MS_GEN_RING + offset - lag * MS_GEN_WIDTH);
    return ms_pair_read(ms_state_after(ring.at, 1u + place / 4u));
}

fn ms_pair_taps(ring: MsGenRing, offset: u32) -> array<MsPair, 6> {
    return array(
        ms_pair_tap(ring, MS_PAIR_LAGS[0], offset),
        ms_pair_tap(ring, MS_PAIR_LAGS[1], offset),
        ms_pair_tap(ring, MS_PAIR_LAGS[2], offset),
        ms_pair_tap(ring, MS_PAIR_LAGS[3], offset),
        ms_pair_tap(ring, MS_PAIR_LAGS[4], offset),
        ms_pair_tap(ring, MS_PAIR_LAGS[5], offset),
    );
}

fn ms_pair_open(at: u32, slot: u32) -> MsPairRing {
    let ring = MsGenRing(at, slot * MS_GEN_WIDTH);
    return MsPairRing(ring, ms_pair_taps(ring, 0u));
}

fn ms_pair_close(pair: ptr<function, MsPairRing>) {
    let head = vec4((*pair).ring.place / MS_GEN_WIDTH, 0u, 0u, 0u);
    ms_pair_write((*pair).ring.at, MsPair(head, head));
}

// Makes the next quad of both rings.
fn ms_pair_step(pair: ptr<function, MsPairRing>) -> MsPair {
    let ring = (*pair).ring;
    let first = (*pair).carried;
    var last = ms_pair_taps(ring, 3u);
    if MS_PAIR_TRAILS {
        // The driver drops the read whose result this replaces.
        last[0] = first[1];
    }
    let even = ms_gen_rule(array(
        ms_gen_four(MS_PAIR_LAGS[0], first[0].even, last[0].even),
        ms_gen_four(MS_PAIR_LAGS[1], first[1].even, last[1].even),
        ms_gen_four(MS_PAIR_LAGS[2], first[2].even, last[2].even),
        ms_gen_four(MS_PAIR_LAGS[3], first[3].even, last[3].even),
        ms_gen_four(MS_PAIR_LAGS[4], first[4].even, last[4].even),
        ms_gen_four(MS_PAIR_LAGS[5], first[5].even, last[5].even),
    ));
    let odd = ms_gen_rule(array(
        ms_gen_four(MS_PAIR_LAGS[0], first[0].odd, last[0].odd),
        ms_gen_four(MS_PAIR_LAGS[1], first[1].odd, last[1].odd),
        ms_gen_four(MS_PAIR_LAGS[2], first[2].odd, last[2].odd),
        ms_gen_four(MS_PAIR_LAGS[3], first[3].odd, last[3].odd),
        ms_gen_four(MS_PAIR_LAGS[4], first[4].odd, last[4].odd),
        ms_gen_four(MS_PAIR_LAGS[5], first[5].odd, last[5].odd),
    ));
    ms_pair_write(ms_state_after(ring.at, 1u + ring.place / 4u), MsPair(even, odd));
    *pair = MsPairRing(MsGenRing(ring.at, ms_gen_wrap(ring.place + 4u)), last);
    return MsPair(even, odd);
}

// The generator's word for a draw that is one word of the table.
fn ms_pair_word(slot: vec2<u32>) -> u32 {
    return ms_gen_word(ms_gen_team_draw(slot, slot));
}

// Shifts into `words` those of the four, two or one draws in a quad of the ring.
fn ms_pair_append(words: vec4<u32>, quad: vec4<u32>) -> vec4<u32> {
    if MS_PAIR_DRAW_STEPS == 2u {
        return vec4(words.yzw, ms_gen_word(ms_gen_team_draw(quad.xy, quad.zw)));
    }
    if MS_GEN_WIDTH == 2u {
        return vec4(words.zw, ms_pair_word(quad.xy), ms_pair_word(quad.zw));
    }
    return vec4(
        ms_pair_word(vec2(quad.x, 0u)),
        ms_pair_word(vec2(quad.y, 0u)),
        ms_pair_word(vec2(quad.z, 0u)),
        ms_pair_word(vec2(quad.w, 0u)),
    );
}

fn ms_pair_draw(pair: ptr<function, MsPairRing>, words: MsPair) -> MsPair {
    let quads = ms_pair_step(pair);
    return MsPair(ms_pair_append(words.even, quads.even), ms_pair_append(words.odd, quads.odd));
}

// The next four words of output from each stream.
fn ms_pair_quads(pair: ptr<function, MsPairRing>) -> MsPair {
    var words = ms_pair_draw(pair, MsPair());
    if MS_GEN_WIDTH == 2u {
        words = ms_pair_draw(pair, words);
    }
    if MS_PAIR_DRAW_STEPS == 2u {
        words = ms_pair_draw(pair, words);
        words = ms_pair_draw(pair, words);
    }
    return MsPair(ms_dist_map_quad(words.even), ms_dist_map_quad(words.odd));
}
