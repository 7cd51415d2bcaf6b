//! The Philox4x32-10 cipher (Salmon, Moraes, Dror and Shaw, 2011).
//!
//! Imports:
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul_wide, ms_mul_wide_light

// The part of the work that is the same for all blocks of a stream. It is done once and kept,
// because not every compiler lifts it out of a loop by itself.
struct MsPhiloxSchedule {
    // The result of the first round, without the terms that depend on the block number.
    first: vec3<u32>,
    // The keys of rounds 2 and 3, 4 and 5, and so on.
    keys2: vec4<u32>,
    keys4: vec4<u32>,
    keys6: vec4<u32>,
    keys8: vec4<u32>,
    key10: vec2<u32>,
}

const MS_PHILOX_MULTIPLIERS = vec2(0xD2511F53u, 0xCD9E8D57u);

fn ms_philox_keys(key: vec2<u32>, earlier_rounds: u32) -> vec4<u32> {
    // What each round adds to the key: the fractions of the golden ratio and of sqrt(3), in Q32.
    let step = vec2(0x9E3779B9u, 0xBB67AE85u);
    return vec4(key + earlier_rounds * step, key + (earlier_rounds + 1u) * step);
}

// `stream` is the upper half of the counter.
fn ms_philox_schedule(stream: vec2<u32>, key: vec2<u32>) -> MsPhiloxSchedule {
    let product = ms_mul_wide(stream.x, MS_PHILOX_MULTIPLIERS.y);
    return MsPhiloxSchedule(
        vec3(product.y ^ key.x, product.x, stream.y ^ key.y),
        ms_philox_keys(key, 1u),
        ms_philox_keys(key, 3u),
        ms_philox_keys(key, 5u),
        ms_philox_keys(key, 7u),
        ms_philox_keys(key, 9u).xy,
    );
}

fn ms_philox_round(x: vec4<u32>, key: vec2<u32>) -> vec4<u32> {
    let p0 = ms_mul_wide_light(x.x, MS_PHILOX_MULTIPLIERS.x);
    let p1 = ms_mul_wide(x.z, MS_PHILOX_MULTIPLIERS.y);
    return vec4(p1.y ^ x.y ^ key.x, p1.x, p0.y ^ x.w ^ key.y, p0.x);
}

fn ms_philox_two_rounds(x: vec4<u32>, keys: vec4<u32>) -> vec4<u32> {
    return ms_philox_round(ms_philox_round(x, keys.xy), keys.zw);
}

fn ms_philox_first_round(number: vec2<u32>, schedule: MsPhiloxSchedule) -> vec4<u32> {
    let product = ms_mul_wide_light(number.x, MS_PHILOX_MULTIPLIERS.x);
    return vec4(schedule.first.x ^ number.y, schedule.first.y, schedule.first.z ^ product.y, product.x);
}

// The rounds are written out: a loop would count against the driver's limit on iterations.
fn ms_philox_block(number: vec2<u32>, schedule: MsPhiloxSchedule) -> vec4<u32> {
    var x = ms_philox_first_round(number, schedule);
    x = ms_philox_two_rounds(x, schedule.keys2);
    x = ms_philox_two_rounds(x, schedule.keys4);
    x = ms_philox_two_rounds(x, schedule.keys6);
    x = ms_philox_two_rounds(x, schedule.keys8);
    return ms_philox_round(x, schedule.key10);
}

fn ms_philox(counter: vec4<u32>, key: vec2<u32>) -> vec4<u32> {
    return ms_philox_block(counter.xy, ms_philox_schedule(counter.zw, key));
}
