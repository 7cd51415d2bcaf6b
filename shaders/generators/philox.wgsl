// The Philox4x32-10 cipher (Salmon, Moraes, Dror and Shaw, 2011).

fn ms_philox_round(x: vec4<u32>, key: vec2<u32>, number: u32) -> vec4<u32> {
    let k = key + number * vec2(0x9E3779B9u, 0xBB67AE85u);
    let p0 = ms_mul_wide(x.x, 0xD2511F53u);
    let p1 = ms_mul_wide(x.z, 0xCD9E8D57u);
    return vec4(p1.y ^ x.y ^ k.x, p1.x, p0.y ^ x.w ^ k.y, p0.x);
}

// The rounds are written out: a loop would count against the driver's limit on iterations.
fn ms_philox(counter: vec4<u32>, key: vec2<u32>) -> vec4<u32> {
    var x = ms_philox_round(counter, key, 0u);
    x = ms_philox_round(x, key, 1u);
    x = ms_philox_round(x, key, 2u);
    x = ms_philox_round(x, key, 3u);
    x = ms_philox_round(x, key, 4u);
    x = ms_philox_round(x, key, 5u);
    x = ms_philox_round(x, key, 6u);
    x = ms_philox_round(x, key, 7u);
    x = ms_philox_round(x, key, 8u);
    return ms_philox_round(x, key, 9u);
}
