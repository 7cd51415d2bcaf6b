// 1 with probability p. MS_DIST_CHANCE holds p in Q64, in three words.

// Where p is a multiple of 2^-32.
fn ms_dist_map32(word: u32) -> u32 {
    let p = ms_table(MS_DIST_CHANCE, 0u);
    return u32(word < p.y) | p.z;
}
