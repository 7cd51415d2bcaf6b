//! Lets the fill kernels make an array. They take each row for a stream, and load and store its
//! state. Here a row is consecutive elements of a slice, which are opened where they lie.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64
//!   chunks.wgsl or sequence.wgsl: ms_array_main
//!   element.wgsl: MsGen
//! From the host:
//!   MS_ARRAY_DRAWS: the first draws of an element.
//!   MS_ARRAY_JOB_BINDING: where the job is bound.
//!   MS_ARRAY_JOB_QUADS: its size.
//!   MS_ARRAY_SCATTERED: whether the elements of a row may have indexes that are not consecutive.

// The array's identity; the elements from one row to the next, and the size of a permutation; the walk
// to the elements' indexes; and then each parameter's bits or its walk.
@group(0) @binding(MS_ARRAY_JOB_BINDING) var<uniform> ms_array_job: array<vec4<u32>, MS_ARRAY_JOB_QUADS>;

const MS_ARRAY_INDEXES: u32 = 2u;

// The offset of the row's next element in the dispatch.
var<private> ms_array_offset: u32;
// The element at whose first draws the generator stands.
var<private> ms_array_index: vec2<u32>;

fn ms_gen_load(row: u32) -> MsGen {
    ms_array_offset = row * ms_array_job[1].x;
    if MS_ARRAY_SCATTERED {
        // No element has this index, so the first one opens the generator.
        ms_array_index = vec2(0xFFFFFFFFu);
        var closed: MsGen;
        return closed;
    }
    ms_array_index = ms_add64(ms_array_job[MS_ARRAY_INDEXES].xy, vec2(ms_array_offset, 0u));
    return ms_array_main(ms_array_job[0], ms_array_index, MS_ARRAY_DRAWS);
}

// An array has no state.
fn ms_gen_store(row: u32, g: ptr<function, MsGen>) {
}
