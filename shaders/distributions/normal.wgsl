// The normal distribution by inversion.

fn ms_dist_map32(word: u32) -> u32 {
    return ms_dist_finish(ms_normal_q29(word), word);
}
