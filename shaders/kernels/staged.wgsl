// Stream order for real GPUs. Each invocation puts 128 bytes of its row in workgroup memory; then
// neighbours write neighbouring parts of one row, so every store covers whole cache lines.

// Eight quads a row, and a ninth that keeps rows off each other's memory banks.
const MS_TILE_PITCH: u32 = 9u;

var<workgroup> ms_tile: array<vec4<u32>, MS_WORKGROUP * MS_TILE_PITCH>;
// The address of each row.
var<workgroup> ms_starts: array<u32, MS_WORKGROUP>;

@compute @workgroup_size(MS_WORKGROUP)
fn ms_main(
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_index) local: u32,
) {
    let rows = min(ms_job.rows - group.x * MS_WORKGROUP, MS_WORKGROUP);
    // Invocations past the last row draw nothing, but they store and must reach each barrier.
    let live = local < rows;
    let row = group.x * MS_WORKGROUP + min(local, rows - 1u);
    var rng = ms_row_open(row);
    ms_starts[local] = ms_address(row, 0u);
    let mine = local * MS_TILE_PITCH;
    let words = ms_job.count * MS_DIST_WORDS;
    let fast = ms_is_fast(&rng);
    for (var done = 0u; done < words; done += 32u) {
        let now = min(words - done, 32u);
        if live && fast && now == 32u {
            for (var quad = 0u; quad < 8u; quad++) {
                ms_tile[mine + quad] = ms_fast_quad(&rng);
            }
        } else if live {
            for (var word = 0u; word < now; word += 4u) {
                ms_tile[mine + word / 4u] = ms_slow_quad(&rng, min(now - word, 4u));
            }
        }
        workgroupBarrier();
        ms_write_tile(local, rows, done, now);
        workgroupBarrier();
    }
    if live {
        ms_row_close(row, &rng);
    }
}
