//! A family with the same parameters for every value. The twin of varying/constant.rs.
//!
//! From the host:
//!   MS_DIST_PARAMETERS: a table with the four parameters, 64 bits each.
//!   MS_DIST_WORDS: the words in a value.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, MS_DIST_WORDS> {
    let first = ms_table(MS_DIST_PARAMETERS, 0u);
    let second = ms_table(MS_DIST_PARAMETERS, 1u);
    let value = ms_dist_draw(rng, array(first.xy, first.zw, second.xy, second.zw));
    var words = array<u32, MS_DIST_WORDS>();
    words[MS_DIST_WORDS - 1u] = value.y;
    words[0] = value.x;
    return words;
}
