// Stores word by word, at any address. In interleaved order neighbours write neighbouring values.

@group(0) @binding(2) var<storage, read_write> ms_out: array<u32>;

fn ms_put(index: u32, value: u32) {
    ms_out[index] = value;
}

@compute @workgroup_size(MS_WORKGROUP)
fn ms_main(@builtin(global_invocation_id) id: vec3<u32>) {
    let row = id.x;
    if row >= ms_job.rows {
        return;
    }
    var rng = ms_row_open(row);
    var k = 0u;
    if ms_is_fast(&rng) {
        // A quad is four values of one word, or two of two.
        let values = max(4u / MS_DIST_WORDS, 1u);
        for (; k + values <= ms_job.count; k += values) {
            let quad = ms_fast_quad(&rng);
            ms_put(ms_address(row, k), quad.x);
            ms_put(ms_address(row, k + 1u / MS_DIST_WORDS) + 1u % MS_DIST_WORDS, quad.y);
            ms_put(ms_address(row, k + 2u / MS_DIST_WORDS) + 2u % MS_DIST_WORDS, quad.z);
            ms_put(ms_address(row, k + 3u / MS_DIST_WORDS) + 3u % MS_DIST_WORDS, quad.w);
        }
    }
    for (; k < ms_job.count; k++) {
        var value = ms_dist_bits(&rng);
        for (var word = 0u; word < MS_DIST_WORDS; word++) {
            ms_put(ms_address(row, k) + word, value[word]);
        }
    }
    ms_row_close(row, &rng);
}
