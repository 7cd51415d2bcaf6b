// What the fill kernels share. A row is one invocation's work: `count` values of one stream.

struct MsJob {
    // The first stream, as an index in the state buffer.
    first: u32,
    streams: u32,
    rows: u32,
    count: u32,
    // Value k of stream s starts at word
    //   base + s * stream_stride + j / MS_GROUP_VALUES * group_stride + j % MS_GROUP_VALUES * MS_DIST_WORDS
    // of the output, where j = phase + k.
    base: u32,
    stream_stride: u32,
    group_stride: u32,
    phase: u32,
    // The segment of the first rows, and whether the states are saved.
    segment: u32,
    save: u32,
    // Four quads for each b: the plan that jumps 2^b segments.
    @align(16) plans: array<vec4<u32>, 64>,
}

@group(0) @binding(3) var<uniform> ms_job: MsJob;

fn ms_address(row: u32, k: u32) -> u32 {
    let j = ms_job.phase + ms_row_segment(row) * ms_job.count + k;
    return ms_job.base + ms_row_stream(row) * ms_job.stream_stride
        + j / MS_GROUP_VALUES * ms_job.group_stride + j % MS_GROUP_VALUES * MS_DIST_WORDS;
}

fn ms_row_close(row: u32, rng: ptr<function, MsRng>) {
    if ms_job.save != 0u {
        ms_store(ms_job.first + ms_row_stream(row), rng);
    }
}

// The value whose words `ms_slow_quad` is handing out, and how many it has.
var<private> ms_value: array<u32, MS_DIST_WORDS>;
var<private> ms_value_used: u32;

// The next `words` words of output, at most four, for any distribution and position.
fn ms_slow_quad(rng: ptr<function, MsRng>, words: u32) -> vec4<u32> {
    var quad = vec4(0u);
    for (var i = 0u; i < words; i++) {
        let used = ms_value_used % MS_DIST_WORDS;
        if used == 0u {
            ms_value = ms_dist_bits(rng);
        }
        quad = select(quad, vec4(ms_value[used]), vec4(i) == vec4(0u, 1u, 2u, 3u));
        ms_value_used = used + 1u;
    }
    return quad;
}
