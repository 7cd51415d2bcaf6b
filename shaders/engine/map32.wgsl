// A distribution that maps one word, or one u32, to one value.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    if MS_DIST_JOINS {
        return array(ms_dist_map32(ms_u32(rng)));
    }
    return array(ms_dist_map32(ms_word(rng)));
}

fn ms_dist_map_quad(w: vec4<u32>) -> vec4<u32> {
    return vec4(ms_dist_map32(w.x), ms_dist_map32(w.y), ms_dist_map32(w.z), ms_dist_map32(w.w));
}
