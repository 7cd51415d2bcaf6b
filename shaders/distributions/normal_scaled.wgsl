// From |z| in Q29, with the sign that `word` gives it, to the bits of mean + sd * z.
fn ms_dist_finish(z: u32, word: u32) -> u32 {
    return ms_affine_nearest(ms_table(MS_DIST_LINE, 0u), z, word < MS_SIGN_BIT);
}
