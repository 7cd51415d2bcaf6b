//! Stores eight words at a multiple of eight, with SHADER_INT64. A software driver pays for each
//! store and hardly for its size, so one of 32 bytes takes half as long as two of 16.

@group(0) @binding(2) var<storage, read_write> ms_out: array<vec4<u64>>;

fn ms_put(index: u32, value: vec4<u64>) {
    ms_out[index] = value;
}

// llvmpipe stores in a loop over its SIMD lanes, and LLVM moves simple arithmetic into that loop,
// where it runs a lane at a time. The `max` changes nothing, and LLVM moves nothing past it.
fn ms_pack_eight(first: vec4<u32>, last: vec4<u32>) -> vec4<u64> {
    let low = vec4<u64>(vec4(first.xz, last.xz));
    let high = vec4<u64>(vec4(first.yw, last.yw));
    return max(low | (high << vec4(32u)), high);
}

fn ms_put_eight(eighth: u32, first: vec4<u32>, last: vec4<u32>) {
    ms_put(eighth, ms_pack_eight(first, last));
}
