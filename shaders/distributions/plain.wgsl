// The plain outputs as distributions. MS_DIST_FLOAT tells f32 and f64 from the integers.

fn ms_dist_map32(word: u32) -> u32 {
    return select(word, bitcast<u32>(ms_unit_f32(word)), MS_DIST_FLOAT);
}

fn ms_dist_map64(bits: vec2<u32>) -> vec2<u32> {
    if MS_DIST_FLOAT {
        return ms_unit_f64(bits);
    }
    return bits;
}
