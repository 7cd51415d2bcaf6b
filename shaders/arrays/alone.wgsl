//! One element on its own, for a user's kernel.

// If the parameters are invalid, every bit of the value is set.
fn ms_dist_array_element(keyed: MsArray, index: vec2<u32>, parameters: array<vec2<u32>, 4>) -> array<u32, MS_DIST_WORDS> {
    var rng = ms_array_main(keyed.identity, index, MS_DIST_ARRAY_DRAWS);
    ms_array_begin(keyed.identity, index, MS_DIST_ARRAY_DRAWS);
    var words = ms_dist_array_value(&rng, parameters);
    if !ms_dist_array_valid(parameters) {
        words[0] = 0xFFFFFFFFu;
        words[MS_DIST_WORDS - 1u] = 0xFFFFFFFFu;
    }
    return words;
}
