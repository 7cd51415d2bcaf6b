//! A distribution that takes its parameters at run time, with a value of one word or two.

fn ms_dist_array_valid(parameters: array<vec2<u32>, 4>) -> bool {
    return ms_dist_valid(parameters);
}

fn ms_dist_array_value(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> array<u32, MS_DIST_WORDS> {
    let bits = ms_dist_draw(rng, parameters);
    var words: array<u32, MS_DIST_WORDS>;
    words[MS_DIST_WORDS - 1u] = bits.y;
    words[0] = bits.x;
    return words;
}
