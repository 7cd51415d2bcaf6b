//! The Poisson and the binomial distribution. The twin of varying/counts/mod.rs.
//!
//! From the host:
//!   MS_DIST_BINOMIAL: whether this is the binomial.
//!   MS_DIST_LIMIT: the attempts for one value, at most.
//!   MS_DIST_MOST: the bits of the largest mean, or of the largest p.
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

// One distribution. A Poisson's p is 0, and its n is the largest u64.
struct MsDistLaw {
    // The centre is this / 2^64 * 2^exponent. Its top bit is set, unless it is 0.
    centre: vec2<u32>,
    exponent: i32,
    // p is this / 2^32 * 2^-rarity. Its top bit is set, unless it is 0.
    chance: u32,
    rarity: u32,
    // p in Q32.
    p: u32,
    n: vec2<u32>,
}

fn ms_dist_rule(parameters: array<vec2<u32>, 4>) -> bool {
    return ms_dist_is_within(select(parameters[0], parameters[1], MS_DIST_BINOMIAL), MS_DIST_MOST);
}

fn ms_dist_law(first: vec2<u32>, p: vec2<u32>, flipped: bool) -> MsDistLaw {
    if !MS_DIST_BINOMIAL {
        let mean = ms_dist_parts(first);
        return MsDistLaw(mean.xy, bitcast<i32>(mean.z), 0u, 0u, 0u, vec2(0xFFFFFFFFu));
    }
    let chance = ms_dist_parts(select(p, ms_dist_sub(ms_dist_number(MS_IEEE32_ONE), p), flipped));
    let trials = ms_add64(first, vec2(u32(any(first != vec2(0xFFFFFFFFu))), 0u));
    let zeros = ms_leading_zeros64(trials);
    // A 32-bit n + 1 has at most 32 significant bits, and so has p.
    let top = ms_shl64(trials, zeros);
    var product = ms_mul_wide(top.y, chance.y);
    if MS_DIST_WIDE {
        product = ms_product_high64(top, chance.xy);
    }
    let low = u32(product.y < MS_SIGN_BIT);
    let exponent = bitcast<i32>(chance.z + 64u - zeros - low);
    let rarity = 0u - chance.z;
    return MsDistLaw(ms_shl64(product, low), exponent, chance.y, rarity, chance.y >> min(rarity, 31u), first);
}

fn ms_dist_sample(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> vec2<u32> {
    // A binomial counts its failures if p is above 1/2.
    let flipped = MS_DIST_BINOMIAL & ms_less64(ms_dist_number(0x3F000000u), ms_dist_abs(parameters[1]));
    let law = ms_dist_law(parameters[0], parameters[1], flipped);
    let small = law.exponent <= 4;
    var hat: MsDistHat;
    if !small {
        hat = ms_dist_hat(law);
    }
    // Both methods draw in this one place, so that the generator's code stands only once.
    var words = vec3(0u);
    var count = vec2(0u);
    for (var attempt = 0u; attempt < MS_DIST_LIMIT; attempt++) {
        let units = ms_dist_units(rng);
        words = vec3(units[0].x, units[1].x, units[2].x);
        var passed = true;
        if !small {
            let outcome = ms_dist_attempt(law, hat, words);
            count = outcome.xy;
            passed = outcome.z != 0u;
        }
        if passed {
            break;
        }
    }
    if small {
        count = vec2(ms_dist_search(law, words), 0u);
    }
    let value = select(count, ms_sub64(law.n, count), flipped);
    return vec2(value.x, select(0u, value.y, MS_DIST_WIDE));
}
