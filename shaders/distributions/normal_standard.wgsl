// From |z| in Q29, with the sign that `word` gives it, to the bits of z.
fn ms_dist_finish(z: u32, word: u32) -> u32 {
    return ms_normal_f32_bits(z, word);
}
