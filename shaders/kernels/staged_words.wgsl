// Writes staged.wgsl's tile where rows start at any word: 32 neighbours share a row.

@group(0) @binding(2) var<storage, read_write> ms_out: array<u32>;

fn ms_put(index: u32, value: u32) {
    ms_out[index] = value;
}

// Writes words `done` to `done + now` of the first `rows` rows.
fn ms_write_tile(local: u32, rows: u32, done: u32, now: u32) {
    let word = local % 32u;
    if word < now {
        for (var row = local / 32u; row < rows; row += MS_WORKGROUP / 32u) {
            let quad = ms_tile[row * MS_TILE_PITCH + word / 4u];
            ms_put(ms_starts[row] + done + word, ms_pick(quad, word));
        }
    }
}
