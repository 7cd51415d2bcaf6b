//! Turns the bits of an element that is a single number into its one word or two.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   element.wgsl: MsElement
//!   the distribution: ms_dist_array_bits
//! From the host:
//!   MS_DIST_WORDS: the words in one value.

fn ms_dist_array_value(rng: ptr<function, MsRng>, element: MsElement) -> array<u32, MS_DIST_WORDS> {
    let bits = ms_dist_array_bits(rng, element);
    var words: array<u32, MS_DIST_WORDS>;
    words[MS_DIST_WORDS - 1u] = bits.y;
    words[0] = bits.x;
    return words;
}
