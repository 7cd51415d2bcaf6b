//! The Threefry4x32-20 cipher (Salmon, Moraes, Dror and Shaw, 2011), for counter.wgsl.
//!
//! Imports:
//!   arithmetic.wgsl: ms_rotl

// The round keys are cheap enough to work out in each block, so the schedule is just the key.
alias MsGenSchedule = vec2<u32>;

fn ms_gen_schedule(stream: vec2<u32>, key: vec2<u32>) -> MsGenSchedule {
    return key;
}

// One round, with its two rotations. The rotations below are the authors' constants.
fn ms_gen_round(x: vec4<u32>, left: u32, right: u32) -> vec4<u32> {
    let sums = x.xz + x.yw;
    return vec4(sums.x, ms_rotl(x.w, right) ^ sums.y, sums.y, ms_rotl(x.y, left) ^ sums.x);
}

fn ms_gen_even_rounds(x: vec4<u32>) -> vec4<u32> {
    let two = ms_gen_round(ms_gen_round(x, 10u, 26u), 11u, 21u);
    return ms_gen_round(ms_gen_round(two, 13u, 27u), 23u, 5u);
}

fn ms_gen_odd_rounds(x: vec4<u32>) -> vec4<u32> {
    let two = ms_gen_round(ms_gen_round(x, 6u, 20u), 17u, 11u);
    return ms_gen_round(ms_gen_round(two, 25u, 10u), 18u, 20u);
}

// What is added before the first round, and after every four. The five words (key, 0, 0, parity)
// rotate by one each time, and the first four are added, with a count of these additions in the
// last. The constant in the parity is the upper half of Threefish's.
fn ms_gen_subkeys(key: vec2<u32>) -> array<vec4<u32>, 6> {
    let parity = 0x1BD11BDAu ^ key.x ^ key.y;
    return array(
        vec4(key, 0u, 0u),
        vec4(key.y, 0u, 0u, parity + 1u),
        vec4(0u, 0u, parity, key.x + 2u),
        vec4(0u, parity, key.x, key.y + 3u),
        vec4(parity, key, 4u),
        vec4(key, 0u, 5u),
    );
}

fn ms_gen_block(counter: vec4<u32>, key: vec2<u32>) -> vec4<u32> {
    let k = ms_gen_subkeys(key);
    var x = counter + k[0];
    x = ms_gen_even_rounds(x) + k[1];
    x = ms_gen_odd_rounds(x) + k[2];
    x = ms_gen_even_rounds(x) + k[3];
    x = ms_gen_odd_rounds(x) + k[4];
    return ms_gen_even_rounds(x) + k[5];
}

// Two blocks, which take turns.
fn ms_gen_two_blocks(a: vec4<u32>, b: vec4<u32>, key: vec2<u32>) -> array<vec4<u32>, 2> {
    let k = ms_gen_subkeys(key);
    var x = array(a + k[0], b + k[0]);
    x = array(ms_gen_even_rounds(x[0]) + k[1], ms_gen_even_rounds(x[1]) + k[1]);
    x = array(ms_gen_odd_rounds(x[0]) + k[2], ms_gen_odd_rounds(x[1]) + k[2]);
    x = array(ms_gen_even_rounds(x[0]) + k[3], ms_gen_even_rounds(x[1]) + k[3]);
    x = array(ms_gen_odd_rounds(x[0]) + k[4], ms_gen_odd_rounds(x[1]) + k[4]);
    return array(ms_gen_even_rounds(x[0]) + k[5], ms_gen_even_rounds(x[1]) + k[5]);
}
