//! One element of a permutation, whose size n is the first parameter. The twin of
//! arrays/permutation.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_leading_zeros, ms_leading_zeros64, ms_less64, ms_shl64,
//!     ms_shr64, ms_sub64
//!   distributions/draws.wgsl: MsRng
//!   element.wgsl: MsElement
//!   generators/philox.wgsl: ms_philox
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul_wide
//! From the host:
//!   MS_DIST_SHUFFLES: whether n is small enough for a shuffle.
//!   MS_DIST_WALKS: how often a number is enciphered, at most.

// The place that step `step` of Fisher and Yates's shuffle swaps with its own.
fn ms_dist_partner(key: vec4<u32>, n: u32, step: u32) -> u32 {
    let block = ms_philox(vec4(step / 2u, 0u, key.zw), key.xy);
    let bits = select(block.xy, block.zw, (step & 1u) == 1u);
    let low = ms_mul_wide(bits.x, n - step);
    return step + ms_add64(ms_mul_wide(bits.y, n - step), vec2(low.y, 0u)).y;
}

// Follows the number that ends at `index` back through the swaps, to the place where it started.
fn ms_dist_shuffled(key: vec4<u32>, n: u32, index: u32) -> u32 {
    var place = 0u;
    for (var back = 0u; back <= index; back++) {
        let step = index - back;
        let partner = ms_dist_partner(key, n, step);
        place = select(select(place, step, place == partner), partner, back == 0u);
    }
    return place;
}

// The round function, from Lea's 32-bit mixer.
fn ms_dist_mix(half: u32, key: u32) -> u32 {
    var z = half + key;
    z = (z ^ (z >> 16u)) * 0xD36D884Bu;
    return (z ^ (z >> 16u)) * 0xD36D884Bu;
}

// A Feistel network on `rows` rows of 2^`bits` columns, applied until the number is below n.
fn ms_dist_enciphered(key: vec4<u32>, n: vec2<u32>, index: vec2<u32>) -> vec2<u32> {
    let last = ms_sub64(n, vec2(1u, 0u));
    let bits = (63u - ms_leading_zeros64(last)) / 2u + 1u;
    let spare = 32u - bits;
    let mask = 0xFFFFFFFFu >> spare;
    let rows = ms_shr64(last, bits).x + 1u;
    let pairs = 3u + 31u / (31u - ms_leading_zeros(rows));
    var row = ms_shr64(index, bits).x;
    var column = index.x & mask;
    var number = last;
    for (var walk = 0u; walk < MS_DIST_WALKS; walk++) {
        for (var pair = 0u; pair < pairs; pair++) {
            // The constant is the golden ratio's fraction.
            let keys = select(key.xy, key.zw, (pair & 1u) == 1u) + pair / 2u * 0x9E3779B9u;
            column = (column + (ms_dist_mix(row, keys.x) >> spare)) & mask;
            row += ms_mul_wide(ms_dist_mix(column, keys.y), rows).y;
            row = select(row, row - rows, row >= rows);
        }
        let found = ms_shl64(vec2(row, 0u), bits) | vec2(column, 0u);
        if ms_less64(found, n) {
            number = found;
            break;
        }
    }
    return number;
}

fn ms_dist_array_valid(element: MsElement) -> bool {
    return ms_less64(element.index, element.parameters[0]);
}

fn ms_dist_array_bits(rng: ptr<function, MsRng>, element: MsElement) -> vec2<u32> {
    let n = element.parameters[0];
    let key = ms_philox(element.identity, n);
    if !ms_dist_array_valid(element) {
        return vec2(0xFFFFFFFFu);
    }
    if MS_DIST_SHUFFLES {
        return vec2(ms_dist_shuffled(key, n.x, element.index.x), 0u);
    }
    return ms_dist_enciphered(key, n, element.index);
}
