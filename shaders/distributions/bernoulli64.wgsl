// 1 with a probability that needs more than 32 bits. MS_DIST_CHANCE holds it in Q64.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    return array(u32(ms_less64(ms_u64(rng), ms_table(MS_DIST_CHANCE, 0u).xy)));
}
