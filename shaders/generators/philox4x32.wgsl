// philox4x32 is counter.wgsl over the cipher of philox.wgsl.

fn ms_gen_block(counter: vec4<u32>, key: vec2<u32>) -> vec4<u32> {
    return ms_philox(counter, key);
}
