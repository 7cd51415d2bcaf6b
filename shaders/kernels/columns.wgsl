//! Interleaved order for software drivers that cannot run transposed.wgsl: each invocation runs
//! eight neighbouring streams, so that one store holds a value of each. Values are single words, and
//! `count` is a multiple of 16.
//!
//! Imports:
//!   eight_int64.wgsl or eight_portable.wgsl: ms_put_eight
//!   job.wgsl: ms_address, ms_row_close
//!   job.wgsl or seed.wgsl: ms_job
//!   no_quads.wgsl or quads.wgsl: ms_fast_quad, ms_is_fast
//!   segments.wgsl or whole_streams.wgsl: ms_row_open
//!   the distribution: ms_dist_bits

fn ms_put_row(stream: u32, k: u32, first: vec4<u32>, last: vec4<u32>) {
    ms_put_eight(ms_address(stream, k) / 8u, first, last);
}

// The slow way, for streams that stand in the middle of a block.
fn ms_draw_singly(stream: u32) {
    for (var k = 0u; k < ms_job.count; k++) {
        var first: vec4<u32>;
        var last: vec4<u32>;
        for (var j = 0u; j < 8u; j++) {
            var rng = ms_row_open(stream + j);
            first = vec4(first.yzw, last.x);
            last = vec4(last.yzw, ms_dist_bits(&rng)[0]);
            ms_row_close(stream + j, &rng);
        }
        ms_put_row(stream, k, first, last);
    }
}

fn ms_work(id: vec3<u32>, group: vec3<u32>, local: u32) {
    let live = 8u * id.x < ms_job.streams;
    let stream = min(8u * id.x, ms_job.streams - 8u);
    var r0 = ms_row_open(stream);
    var r1 = ms_row_open(stream + 1u);
    var r2 = ms_row_open(stream + 2u);
    var r3 = ms_row_open(stream + 3u);
    var r4 = ms_row_open(stream + 4u);
    var r5 = ms_row_open(stream + 5u);
    var r6 = ms_row_open(stream + 6u);
    var r7 = ms_row_open(stream + 7u);
    let fast = all(vec4(ms_is_fast(&r0), ms_is_fast(&r1), ms_is_fast(&r2), ms_is_fast(&r3)))
        & all(vec4(ms_is_fast(&r4), ms_is_fast(&r5), ms_is_fast(&r6), ms_is_fast(&r7)));
    for (var band = 0u; band < ms_job.count; band += 16u) {
        for (var k = band; live && fast && k < band + 16u; k += 4u) {
            let a = ms_fast_quad(&r0);
            let b = ms_fast_quad(&r1);
            let c = ms_fast_quad(&r2);
            let d = ms_fast_quad(&r3);
            let e = ms_fast_quad(&r4);
            let f = ms_fast_quad(&r5);
            let g = ms_fast_quad(&r6);
            let h = ms_fast_quad(&r7);
            ms_put_row(stream, k, vec4(a.x, b.x, c.x, d.x), vec4(e.x, f.x, g.x, h.x));
            ms_put_row(stream, k + 1u, vec4(a.y, b.y, c.y, d.y), vec4(e.y, f.y, g.y, h.y));
            ms_put_row(stream, k + 2u, vec4(a.z, b.z, c.z, d.z), vec4(e.z, f.z, g.z, h.z));
            ms_put_row(stream, k + 3u, vec4(a.w, b.w, c.w, d.w), vec4(e.w, f.w, g.w, h.w));
        }
        // The driver runs a workgroup's invocations one after another. This makes them all finish
        // a band of rows before any starts the next, so memory is written in long runs.
        workgroupBarrier();
    }
    if live && fast {
        ms_row_close(stream, &r0);
        ms_row_close(stream + 1u, &r1);
        ms_row_close(stream + 2u, &r2);
        ms_row_close(stream + 3u, &r3);
        ms_row_close(stream + 4u, &r4);
        ms_row_close(stream + 5u, &r5);
        ms_row_close(stream + 6u, &r6);
        ms_row_close(stream + 7u, &r7);
    } else if live {
        ms_draw_singly(stream);
    }
}
