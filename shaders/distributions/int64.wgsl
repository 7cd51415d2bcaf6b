// 64-bit integers in a range. MS_DIST_RANGE holds the first of them, their number n, and 2^64 mod n.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 2> {
    let range = ms_table(MS_DIST_RANGE, 0u);
    let value = ms_add64(range.xy, ms_bounded_wide(rng, range.zw, ms_table(MS_DIST_RANGE, 1u).xy));
    return array(value.x, value.y);
}
