//! Stands in for state_buffer.wgsl in a kernel that runs two neighbouring streams in one invocation.
//! Their quads lie side by side, so one access of 32 bytes moves a quad of each.
//!
//! Imports:
//!   kernels/eight_int64.wgsl: ms_pack_eight
//! From the host:
//!   MS_GROUP, MS_BINDING: where the buffer is bound. The host writes the numbers in their place.

@group(MS_GROUP) @binding(MS_BINDING) var<storage, read_write> ms_state_pairs: array<vec4<u64>>;

// A quad of a stream whose index in the buffer is even, and one of the next stream.
struct MsPair {
    even: vec4<u32>,
    odd: vec4<u32>,
}

// `index` is that of either quad.
fn ms_pair_read(index: u32) -> MsPair {
    let packed = ms_state_pairs[index / 2u];
    let low = vec4<u32>(packed);
    let high = vec4<u32>(packed >> vec4(32u));
    return MsPair(vec4(low.x, high.x, low.y, high.y), vec4(low.z, high.z, low.w, high.w));
}

fn ms_pair_write(index: u32, pair: MsPair) {
    ms_state_pairs[index / 2u] = ms_pack_eight(pair.even, pair.odd);
}

fn ms_state_read(index: u32) -> vec4<u32> {
    let pair = ms_pair_read(index);
    return select(pair.even, pair.odd, (index & 1u) != 0u);
}

// It rewrites the other stream's quad too, which belongs to the same invocation.
fn ms_state_write(index: u32, value: vec4<u32>) {
    let old = ms_pair_read(index);
    let odd = (index & 1u) != 0u;
    ms_pair_write(index, MsPair(select(value, old.even, odd), select(old.odd, value, odd)));
}
