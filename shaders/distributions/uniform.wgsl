// Uniform in [low, high), from the top 24 bits of a word.

fn ms_dist_map32(word: u32) -> u32 {
    return ms_affine_floor(ms_table(MS_DIST_LINE, 0u), word & 0xFFFFFF00u);
}
