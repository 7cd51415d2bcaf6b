// 32-bit integers in a range. MS_DIST_RANGE holds the first of them and their number, 64 bits each.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    let range = ms_table(MS_DIST_RANGE, 0u);
    return array(range.x + ms_below(rng, range.z));
}
