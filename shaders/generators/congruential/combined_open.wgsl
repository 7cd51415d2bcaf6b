// Seeding for a combination of two generators that both seed on the device.

fn ms_gen_open(at: u32, identity: vec4<u32>) -> MsGen {
    let first = ms_part0_open(at, ms_seed_block(identity, MS_GEN_DOMAIN, 0u));
    let after = ms_state_after(at, MS_GEN_FIRST_QUADS);
    return MsGen(first, ms_part1_open(after, ms_seed_block(identity, MS_GEN_DOMAIN, 1u)));
}
