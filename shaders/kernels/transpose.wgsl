//! Transposes eight words of eight neighbouring invocations in registers, with subgroup shuffles.

// Swaps the top bit of a word's place in an invocation with one bit of the invocation's number. It
// then interleaves the two quads, which brings the next bit of the place to the top.
fn ms_exchange(local: u32, bit: u32, quads: array<vec4<u32>, 2>) -> array<vec4<u32>, 2> {
    let upper = (local & bit) != 0u;
    let a = select(quads[0], subgroupShuffleXor(quads[1], bit), upper);
    let b = select(subgroupShuffleXor(quads[0], bit), quads[1], upper);
    return array(vec4(a.x, b.x, a.y, b.y), vec4(a.z, b.z, a.w, b.w));
}

// Eight neighbouring invocations each give eight words, and the nth of them gets the nth word of
// each. They must be lanes of one subgroup, and call it together.
fn ms_transpose(local: u32, quads: array<vec4<u32>, 2>) -> array<vec4<u32>, 2> {
    return ms_exchange(local, 1u, ms_exchange(local, 2u, ms_exchange(local, 4u, quads)));
}
