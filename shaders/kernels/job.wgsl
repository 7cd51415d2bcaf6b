//! What the fill kernels share. A row is one invocation's work: `count` values of one stream.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   engine/attest.wgsl: ms_ledger
//!   engine/state.wgsl: ms_store
//!   segments.wgsl or whole_streams.wgsl: ms_row_segment, ms_row_stream
//!   the distribution: ms_dist_bits
//! From the host:
//!   MS_DIST_WORDS: the words in one value.
//!   MS_GROUP_VALUES: the values of a stream that stay together: a quasi-random point, or 1.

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
    padding: vec2<u32>,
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

// The value whose words `ms_next_word` is handing out, and how many of them it has handed out.
var<private> ms_value: array<u32, MS_DIST_WORDS>;
var<private> ms_value_used: u32;

// The next word of output, for any distribution and position.
fn ms_next_word(rng: ptr<function, MsRng>) -> u32 {
    if MS_DIST_WORDS == 1u {
        return ms_dist_bits(rng)[0];
    }
    let used = ms_value_used % MS_DIST_WORDS;
    if used == 0u {
        ms_value = ms_dist_bits(rng);
    }
    ms_value_used = used + 1u;
    return ms_value[used];
}

// The next eight words of output, for any distribution and position.
fn ms_next_eight(rng: ptr<function, MsRng>) -> array<vec4<u32>, 2> {
    var first: vec4<u32>;
    var last: vec4<u32>;
    // With a bound that it knows, the compiler would make eight copies of the generator.
    for (var i = 0u; i < 8u + ms_ledger.zero; i++) {
        first = vec4(first.yzw, last.x);
        last = vec4(last.yzw, ms_next_word(rng));
    }
    return array(first, last);
}
