//! The main sequence of a generator that seeks: one stream, which holds every element's first draws.
//!
//! Imports:
//!   element.wgsl: MsGen
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul64
//!   the first inner generator: ms_part0_open, ms_part0_seek

// The main sequence, where the `draws` first draws of this element start.
fn ms_array_main(identity: vec4<u32>, index: vec2<u32>, draws: u32) -> MsGen {
    var g = ms_part0_open(0u, identity);
    ms_part0_seek(&g, ms_mul64(index, vec2(draws, 0u)));
    return g;
}

fn ms_array_starts_chunk(index: vec2<u32>, draws: u32) -> bool {
    return false;
}

// What `ms_array_resume` needs from before an element: nothing, since it seeks.
fn ms_array_mark(g: MsGen, draws: u32) -> MsGen {
    return g;
}

// Returns to the main sequence, at the element with the index `next`.
fn ms_array_resume(mark: MsGen, identity: vec4<u32>, next: vec2<u32>, draws: u32) -> MsGen {
    return ms_array_main(identity, next, draws);
}
