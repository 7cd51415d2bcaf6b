//! One element on its own, for a user's kernel.
//!
//! Imports:
//!   arithmetic.wgsl: ms_hidden_zero
//!   chunks.wgsl or sequence.wgsl: ms_array_main
//!   element.wgsl: MsElement, ms_array_begin
//!   the distribution: ms_dist_array_valid, ms_dist_array_value
//! From the host:
//!   MS_DIST_ARRAY_DRAWS: the first draws of an element.
//!   MS_DIST_ARRAY_INVALID: the top word of the value that marks invalid parameters.
//!   MS_DIST_WORDS: the words in one value.

// If the parameters are invalid, it is the lowest finite float, or an integer with every bit set.
fn ms_dist_array_alone(given: MsElement) -> array<u32, MS_DIST_WORDS> {
    let index = given.index + ms_hidden_zero(given.index.x ^ given.index.y);
    let element = MsElement(given.identity, index, given.parameters);
    var rng = ms_array_main(element.identity, element.index, MS_DIST_ARRAY_DRAWS);
    ms_array_begin(element, MS_DIST_ARRAY_DRAWS);
    var words = ms_dist_array_value(&rng, element);
    if !ms_dist_array_valid(element) {
        words[0] = 0xFFFFFFFFu;
        words[MS_DIST_WORDS - 1u] = MS_DIST_ARRAY_INVALID;
    }
    return words;
}
