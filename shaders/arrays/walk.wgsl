//! From an element's offset in a dispatch to its place: its index in the whole array, or the index of
//! its value of a parameter. The twin of arrays/walk.rs.
//!
//! A walk starts at quad `at` of the job. That has the place of offset 0, and the number of axes.
//! Each axis then has two quads, the fastest axis first. One holds its stride, and how far along it
//! offset 0 lies, in places. The other holds its length, and the steps from offset 0 to its end.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_sub64
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul64
//!   rows.wgsl: ms_array_job

// For a walk of one axis.
fn ms_array_along(at: u32, offset: u32) -> vec2<u32> {
    return ms_add64(ms_array_job[at].xy, ms_mul64(ms_array_job[at + 1u].xy, vec2(offset, 0u)));
}

// For a walk of any number of axes. It adds the offset as one adds digits, with carries.
fn ms_array_walk(at: u32, offset: u32) -> vec2<u32> {
    var place = ms_array_job[at].xy;
    var steps = offset;
    for (var axis = 0u; axis < ms_array_job[at].z; axis++) {
        let moves = ms_array_job[at + 2u * axis + 1u];
        let sizes = ms_array_job[at + 2u * axis + 2u];
        let wraps = steps >= sizes.y;
        let past = steps - sizes.y;
        let turns = past / sizes.x;
        let along = select(steps, past - turns * sizes.x, wraps);
        place = ms_sub64(place, select(vec2(0u), moves.zw, wraps));
        place = ms_add64(place, ms_mul64(moves.xy, vec2(along, 0u)));
        steps = select(0u, turns + 1u, wraps);
    }
    return place;
}
