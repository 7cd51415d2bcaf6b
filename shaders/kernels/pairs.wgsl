//! Lag tables in storage, for software drivers. Such a driver pays for each access and hardly for its
//! size, so each invocation runs two neighbouring streams, and moves a quad of both tables at once.
//!
//! A row is a multiple of eight words. In interleaved order, values are single words and the streams
//! are a multiple of 16. Eight neighbours then transpose their values, and write whole cache lines.
//!
//! Imports:
//!   eight_int64.wgsl: ms_put_eight
//!   engine/state.wgsl: ms_state_of
//!   engine/state_pairs.wgsl: ms_pair_read
//!   job.wgsl: ms_address, ms_job, ms_next_eight, ms_row_close
//!   transpose.wgsl: ms_transpose
//!   pair_ring.wgsl: ms_pair_close, ms_pair_open, ms_pair_quads
//!   whole_streams.wgsl: ms_row_open
//! From the host:
//!   MS_DIST_WORDS: the words in one value.
//!   MS_GEN_WIDTH: the u32s in one of the generator's words: 1 or 2.
//!   MS_PAIR_INTERLEAVES: whether the output is in interleaved order.

// Stores eight words of each stream at two eighths of the output.
fn ms_put_pair(local: u32, eighths: vec2<u32>, even: array<vec4<u32>, 2>, odd: array<vec4<u32>, 2>) {
    if MS_PAIR_INTERLEAVES {
        let a = ms_transpose(local, even);
        let b = ms_transpose(local, odd);
        ms_put_eight(eighths.x, vec4(a[0].xy, b[0].xy).xzyw, vec4(a[0].zw, b[0].zw).xzyw);
        ms_put_eight(eighths.y, vec4(a[1].xy, b[1].xy).xzyw, vec4(a[1].zw, b[1].zw).xzyw);
        return;
    }
    ms_put_eight(eighths.x, even[0], even[1]);
    ms_put_eight(eighths.y, odd[0], odd[1]);
}

fn ms_work(id: vec3<u32>, group: vec3<u32>, local: u32) {
    let stream = 2u * id.x;
    if stream >= ms_job.streams {
        return;
    }
    let at = ms_state_of(ms_job.first + stream);
    let heads = ms_pair_read(at);
    var fast = (heads.even.x == heads.odd.x) & (heads.even.x * MS_GEN_WIDTH % 4u == 0u);
    var eighths = vec2(ms_address(stream, 0u), ms_address(stream + 1u, 0u)) / 8u;
    var step = 1u;
    if MS_PAIR_INTERLEAVES {
        // Those that transpose together must take the same path.
        fast = subgroupAll(fast);
        eighths = ms_address(stream & ~15u, local & 7u) / 8u + vec2(0u, 1u);
        // Eight rows have as many eighths as one row has words.
        step = ms_job.group_stride;
    }
    let rounds = ms_job.count * MS_DIST_WORDS / 8u;
    if fast {
        var pair = ms_pair_open(at, heads.even.x);
        for (var done = 0u; done < rounds; done++) {
            let first = ms_pair_quads(&pair);
            let last = ms_pair_quads(&pair);
            ms_put_pair(local, eighths, array(first.even, last.even), array(first.odd, last.odd));
            eighths += step;
        }
        ms_pair_close(&pair);
        return;
    }
    var even = ms_row_open(stream);
    var odd = ms_row_open(stream + 1u);
    for (var done = 0u; done < rounds; done++) {
        let words = ms_next_eight(&even);
        ms_put_pair(local, eighths, words, ms_next_eight(&odd));
        eighths += step;
    }
    ms_row_close(stream, &even);
    ms_row_close(stream + 1u, &odd);
}
