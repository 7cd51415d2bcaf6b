// A distribution that maps one u64 to one value.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 2> {
    let bits = ms_dist_map64(ms_u64(rng));
    return array(bits.x, bits.y);
}

fn ms_dist_map_quad(w: vec4<u32>) -> vec4<u32> {
    return vec4(ms_dist_map64(w.xy), ms_dist_map64(w.zw));
}
