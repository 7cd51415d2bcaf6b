//! The main sequence of a generator that does not seek: a stream for each chunk of elements.
//!
//! Imports:
//!   arithmetic.wgsl: ms_leading_zeros, ms_shr64
//!   element.wgsl: MsGen, ms_array_stream
//!   the first inner generator: ms_part0_next, ms_part0_open

// The base 2 logarithm of the elements in a chunk, whose draws are at most 2^8 if it has several.
fn ms_array_chunk_bits(draws: u32) -> u32 {
    return max(ms_leading_zeros(2u * draws - 1u), 23u) - 23u;
}

// How many elements come before this one in its chunk.
fn ms_array_within(index: vec2<u32>, draws: u32) -> u32 {
    return index.x & ((1u << ms_array_chunk_bits(draws)) - 1u);
}

// The main sequence, where the `draws` first draws of this element start.
fn ms_array_main(identity: vec4<u32>, index: vec2<u32>, draws: u32) -> MsGen {
    let chunk = ms_shr64(index, ms_array_chunk_bits(draws));
    var g = ms_part0_open(0u, ms_array_stream(identity, chunk));
    for (var left = ms_array_within(index, draws) * draws; left != 0u; left--) {
        _ = ms_part0_next(&g);
    }
    return g;
}

fn ms_array_starts_chunk(index: vec2<u32>, draws: u32) -> bool {
    return ms_array_within(index, draws) == 0u;
}

// What `ms_array_resume` needs from before an element: the generator after its first draws.
fn ms_array_mark(g: MsGen, draws: u32) -> MsGen {
    var after = g;
    for (var left = draws; left != 0u; left--) {
        _ = ms_part0_next(&after);
    }
    return after;
}

// Returns to the main sequence, at the element with the index `next`.
fn ms_array_resume(mark: MsGen, identity: vec4<u32>, next: vec2<u32>, draws: u32) -> MsGen {
    return mark;
}
