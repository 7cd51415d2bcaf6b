// A distribution on the integers from a first one. The twin of distributions/counts.rs.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, MS_DIST_WORDS> {
    // The first integer, and the width in bits of a cell or of the alias table.
    let range = ms_table(MS_DIST_RANGE, 0u);
    var count = range.xy;
    if MS_DIST_REJECTS {
        count = ms_add64(count, ms_shr64(ms_envelope_point(rng, MS_DIST_TABLE), 32u - range.z));
    } else {
        count = ms_add64(count, vec2(ms_alias_pick(MS_DIST_TABLE, range.z, ms_u64(rng)), 0u));
    }
    // With one word, the second assignment replaces the first.
    var words: array<u32, MS_DIST_WORDS>;
    words[MS_DIST_WORDS - 1u] = count.y;
    words[0] = count.x;
    return words;
}
