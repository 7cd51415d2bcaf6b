//! Interleaved order for llvmpipe. Each invocation runs one stream, and eight neighbours transpose
//! their values in registers, so that one store holds a value of each. Values are single words,
//! `count` is a multiple of 16, and the streams are a multiple of 8.
//!
//! The driver runs a workgroup's subgroups one after another. The barriers make them all finish a
//! band of rows before any starts the next, so memory is written in long runs.
//!
//! Imports:
//!   eight_int64.wgsl or eight_portable.wgsl: ms_put_eight
//!   job.wgsl: ms_address, ms_next_eight, ms_row_close
//!   job.wgsl or seed.wgsl: ms_job
//!   no_quads.wgsl or quads.wgsl: ms_is_fast
//!   segments.wgsl or whole_streams.wgsl: ms_row_open
//!   sixteen_in_eights.wgsl or sixteen_rolled.wgsl or sixteen_unrolled.wgsl: ms_fast_sixteen
//!   transpose.wgsl: ms_transpose
//! From the host:
//!   MS_KEEPS_BANDS: whether to have those barriers.
//!   MS_MAKES_QUADS: whether values can be made four words at a time.

// Not zero if any invocation of the workgroup disagrees.
var<workgroup> ms_dissent: atomic<u32>;

// Whether `agrees` holds for every invocation of the workgroup. All must call it, and only once.
fn ms_all_agree(local: u32, agrees: bool) -> bool {
    if local == 0u {
        atomicStore(&ms_dissent, 0u);
    }
    workgroupBarrier();
    if !agrees {
        atomicStore(&ms_dissent, 1u);
    }
    workgroupBarrier();
    return atomicLoad(&ms_dissent) == 0u;
}

fn ms_put_transposed(local: u32, eighth: u32, quads: array<vec4<u32>, 2>) {
    let across = ms_transpose(local, quads);
    ms_put_eight(eighth, across[0], across[1]);
}

fn ms_work(id: vec3<u32>, group: vec3<u32>, local: u32) {
    // An invocation past the last stream draws nothing, but it must reach each barrier.
    let live = id.x < ms_job.streams;
    let stream = min(id.x, ms_job.streams - 1u);
    var rng = ms_row_open(stream);
    // Eight rows have as many eighths as one row has words.
    let step = ms_job.group_stride;
    var eighth = ms_address(stream & ~7u, local & 7u) / 8u;
    var left = ms_job.count;
    if MS_MAKES_QUADS {
        // A test in this loop would make the driver copy the whole state in each round.
        let fast = select(0u, left, ms_all_agree(local, live & ms_is_fast(&rng)));
        for (var k = 0u; k < fast; k += 16u) {
            let quads = ms_fast_sixteen(&rng);
            ms_put_transposed(local, eighth, array(quads[0], quads[1]));
            ms_put_transposed(local, eighth + step, array(quads[2], quads[3]));
            eighth += 2u * step;
            if MS_KEEPS_BANDS {
                workgroupBarrier();
            }
        }
        left -= fast;
    }
    if live {
        for (; left != 0u; left -= 8u) {
            ms_put_transposed(local, eighth, ms_next_eight(&rng));
            eighth += step;
        }
        ms_row_close(stream, &rng);
    }
}
