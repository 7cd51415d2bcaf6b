//! Stream order for software drivers: each invocation writes its own run, eight words at a time.
//!
//! Imports:
//!   eight_int64.wgsl or eight_portable.wgsl: ms_put_eight
//!   job.wgsl: ms_address, ms_next_eight, ms_row_close
//!   job.wgsl or seed.wgsl: ms_job
//!   no_quads.wgsl or quads.wgsl: ms_is_fast
//!   segments.wgsl or whole_streams.wgsl: ms_row_open
//!   sixteen_in_eights.wgsl or sixteen_rolled.wgsl or sixteen_unrolled.wgsl: ms_fast_sixteen
//! From the host:
//!   MS_DIST_WORDS: the words in one value.

fn ms_work(id: vec3<u32>, group: vec3<u32>, local: u32) {
    let row = id.x;
    if row >= ms_job.rows {
        return;
    }
    var rng = ms_row_open(row);
    var eighth = ms_address(row, 0u) / 8u;
    let end = eighth + ms_job.count * MS_DIST_WORDS / 8u;
    if ms_is_fast(&rng) {
        for (; eighth + 1u < end; eighth += 2u) {
            let quads = ms_fast_sixteen(&rng);
            ms_put_eight(eighth, quads[0], quads[1]);
            ms_put_eight(eighth + 1u, quads[2], quads[3]);
        }
    }
    for (; eighth < end; eighth++) {
        let quads = ms_next_eight(&rng);
        ms_put_eight(eighth, quads[0], quads[1]);
    }
    ms_row_close(row, &rng);
}
