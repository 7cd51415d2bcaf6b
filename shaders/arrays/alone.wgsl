//! One element on its own, for a user's kernel.

// If the parameters are invalid, it is the lowest finite float, or an integer with every bit set.
fn ms_dist_array_alone(element: MsElement) -> array<u32, MS_DIST_WORDS> {
    var rng = ms_array_main(element.identity, element.index, MS_DIST_ARRAY_DRAWS);
    ms_array_begin(element, MS_DIST_ARRAY_DRAWS);
    var words = ms_dist_array_value(&rng, element);
    if !ms_dist_array_valid(element) {
        words[0] = 0xFFFFFFFFu;
        words[MS_DIST_WORDS - 1u] = MS_DIST_ARRAY_INVALID;
    }
    return words;
}
