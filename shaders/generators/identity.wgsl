// An identity is (seed low, seed high, stream low, stream high).

// The identity of the child that follows `ordinal` earlier ones.
fn ms_child_identity(identity: vec4<u32>, ordinal: u32) -> vec4<u32> {
    return ms_philox(identity, vec2(ordinal, 0x7370776Eu));
}

// Four words of seed material from a generator family's domain.
fn ms_seed_block(identity: vec4<u32>, domain: u32, index: u32) -> vec4<u32> {
    return ms_philox(vec4(index, 0xF0000000u | domain, identity.zw), identity.xy);
}
