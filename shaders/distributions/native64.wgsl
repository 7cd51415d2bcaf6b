// A raw value of 64 bits, or SPRNG's double.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 2> {
    var bits: vec2<u32>;
    if MS_DIST_FLOAT {
        bits = ms_f64(rng);
    } else {
        bits = ms_raw64(rng);
    }
    return array(bits.x, bits.y);
}
