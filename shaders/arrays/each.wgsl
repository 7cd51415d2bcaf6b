//! The next element of a row, where each needs something done for it: finding it, reading its
//! parameters, or giving it a stream of its own. The fill kernels take this for their distribution.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64
//!   chunks.wgsl or sequence.wgsl: ms_array_main, ms_array_mark, ms_array_resume,
//!     ms_array_starts_chunk
//!   distributions/draws.wgsl: MsRng
//!   element.wgsl: MsElement, ms_array_begin, ms_array_strayed
//!   faults.wgsl: ms_array_fault
//!   rows.wgsl: MS_ARRAY_INDEXES, ms_array_index, ms_array_job, ms_array_offset
//!   walk.wgsl: ms_array_walk
//! From the host:
//!   MS_ARRAY_CHECKS: whether the parameters are checked here, since the host could not see them.
//!   MS_ARRAY_DRAWS: the first draws of an element.
//!   MS_ARRAY_REJECTS: whether an element may take more than its first draws.
//!   MS_ARRAY_SCATTERED: whether the elements of a row may have indexes that are not consecutive.
//!   MS_DIST_WORDS: the words in one value.
//!   ms_array_parameters: reads the parameters of the element at an offset.
//!   ms_array_valid: whether an element's parameters are valid.
//!   ms_array_value: an element's value, from its draws.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, MS_DIST_WORDS> {
    var index = ms_array_index;
    if MS_ARRAY_SCATTERED {
        index = ms_array_walk(MS_ARRAY_INDEXES, ms_array_offset);
        if any(index != ms_array_index) || ms_array_starts_chunk(index, MS_ARRAY_DRAWS) {
            *rng = ms_array_main(ms_array_job[0], index, MS_ARRAY_DRAWS);
        }
    }
    let element = MsElement(ms_array_job[0], index, ms_array_parameters(ms_array_offset));
    if MS_ARRAY_CHECKS {
        if !ms_array_valid(element) {
            ms_array_fault(index);
        }
    }
    var mark = *rng;
    if MS_ARRAY_REJECTS {
        mark = ms_array_mark(mark, MS_ARRAY_DRAWS);
    }
    ms_array_begin(element, MS_ARRAY_DRAWS);
    let value = ms_array_value(rng, element);
    ms_array_offset++;
    ms_array_index = ms_add64(index, vec2(1u, 0u));
    if MS_ARRAY_REJECTS {
        if ms_array_strayed(MS_ARRAY_DRAWS) {
            *rng = ms_array_resume(mark, element.identity, ms_array_index, MS_ARRAY_DRAWS);
        }
    }
    return value;
}
