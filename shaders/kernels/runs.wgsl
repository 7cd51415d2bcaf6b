// Stream order for software drivers: each invocation writes its own run of aligned vectors.

@group(0) @binding(2) var<storage, read_write> ms_out: array<vec4<u32>>;

fn ms_put(index: u32, value: vec4<u32>) {
    ms_out[index] = value;
}

@compute @workgroup_size(MS_WORKGROUP)
fn ms_main(@builtin(global_invocation_id) id: vec3<u32>) {
    let row = id.x;
    if row >= ms_job.rows {
        return;
    }
    var rng = ms_row_open(row);
    var index = ms_address(row, 0u) / 4u;
    let end = index + ms_job.count * MS_DIST_WORDS / 4u;
    if ms_is_fast(&rng) {
        for (; index < end; index++) {
            ms_put(index, ms_fast_quad(&rng));
        }
    }
    for (; index < end; index++) {
        ms_put(index, ms_slow_quad(&rng, 4u));
    }
    ms_row_close(row, &rng);
}
