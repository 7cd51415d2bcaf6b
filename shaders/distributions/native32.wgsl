// A raw value of at most 32 bits that is not the word.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    return array(ms_raw(rng));
}
