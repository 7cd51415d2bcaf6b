// Writes staged.wgsl's tile where rows are aligned: eight neighbours share a row.

@group(0) @binding(2) var<storage, read_write> ms_out: array<vec4<u32>>;

fn ms_put(index: u32, value: vec4<u32>) {
    ms_out[index] = value;
}

// Writes words `done` to `done + now` of the first `rows` rows.
fn ms_write_tile(local: u32, rows: u32, done: u32, now: u32) {
    let quad = local % 8u;
    for (var turn = 0u; turn < 8u; turn++) {
        let row = turn * (MS_WORKGROUP / 8u) + local / 8u;
        if row < rows && 4u * quad < now {
            ms_put((ms_starts[row] + done) / 4u + quad, ms_tile[row * MS_TILE_PITCH + quad]);
        }
    }
}
