//! The gamma distribution by Marsaglia and Tsang's method, and the beta as X / (X + Y) of two
//! gammas. The twin of varying/gamma.rs, which explains the method.
//!
//! Imports:
//!   arithmetic.wgsl: ms_less64
//!   distributions/draws.wgsl: MsRng
//!   distributions/fixed.wgsl: ms_f32_bits
//!   distributions/real.wgsl: ms_real_plus
//!   family.wgsl: ms_dist_units
//!   gamma32.wgsl: MsGamma32Outcome, ms_gamma32_attempt, ms_gamma32_power, ms_gamma32_share,
//!     ms_gamma32_side, ms_short_boost, ms_short_of
//!   gamma64.wgsl: MsGamma64Outcome, ms_gamma64_attempt, ms_gamma64_share, ms_gamma64_side,
//!     ms_gamma64_value
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul_wide
//!   width.wgsl: ms_dist_add, ms_dist_is_positive, ms_dist_less, ms_dist_mul, ms_dist_number
//! From the host:
//!   MS_DIST_BETA: whether this is the beta.
//!   MS_DIST_LIMIT: the attempts for one value, at most.
//!   MS_DIST_MOST: the bits of the bound on (shape + 32) * scale.
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

fn ms_dist_rule(parameters: array<vec2<u32>, 4>) -> bool {
    let shape = parameters[0];
    if MS_DIST_BETA {
        return ms_dist_is_positive(shape) & ms_dist_is_positive(parameters[1]);
    }
    // Two numbers below 2^60 need no arithmetic. 0x42000000 is 32.
    let modest = ms_dist_number(0x5D800000u);
    var fits = ms_less64(shape, modest) & ms_less64(parameters[1], modest);
    if !fits {
        let size = ms_dist_mul(ms_dist_add(shape, ms_dist_number(0x42000000u)), parameters[1]);
        fits = ms_dist_less(size, MS_DIST_MOST);
    }
    return ms_dist_is_positive(shape) & fits;
}

fn ms_dist_narrow(rng: ptr<function, MsRng>, first: u32, second: u32) -> u32 {
    let a = ms_gamma32_side(first);
    var b = a;
    if MS_DIST_BETA {
        b = ms_gamma32_side(second);
    }
    var x: MsGamma32Outcome;
    var y: MsGamma32Outcome;
    for (var attempt = 0u; attempt < MS_DIST_LIMIT; attempt++) {
        let units = ms_dist_units(rng);
        x = ms_gamma32_attempt(a, units[0].x, units[1].x);
        y = x;
        if MS_DIST_BETA {
            y = ms_gamma32_attempt(b, units[2].x, units[3].x);
        }
        if x.passed & y.passed {
            break;
        }
    }
    var value = x.value;
    if min(a.shape.exponent, b.shape.exponent) <= 0 {
        var power = ms_gamma32_power(a, x.leftover, false);
        if MS_DIST_BETA {
            // Both powers can be huge, so only their difference is cut to size.
            power = ms_real_plus(power, ms_gamma32_power(b, y.leftover, true));
        }
        value = ms_short_boost(value, power);
    }
    if MS_DIST_BETA {
        return ms_gamma32_share(value, y.value);
    }
    let scale = ms_short_of(second);
    let significand = ms_mul_wide(value.significand, scale.significand);
    return ms_f32_bits(significand, value.exponent + scale.exponent - 64, true);
}

// A beta's two gammas take turns in loops here, so that the long code of each stands only once.
fn ms_dist_wide(rng: ptr<function, MsRng>, first: vec2<u32>, second: vec2<u32>) -> vec2<u32> {
    let sides = select(1u, 2u, MS_DIST_BETA);
    var a = vec4(0u);
    var b = vec4(0u);
    for (var side = 0u; side < sides; side++) {
        b = ms_gamma64_side(select(second, first, side == 0u));
        a = select(a, b, side == 0u);
    }
    var x: MsGamma64Outcome;
    var y: MsGamma64Outcome;
    var units = array<vec2<u32>, 4>();
    // One loop and not two nested ones, since FXC's time multiplies with each level.
    for (var turn = 0u; turn < MS_DIST_LIMIT * sides; turn++) {
        let starts = turn % sides == 0u;
        if starts {
            units = ms_dist_units(rng);
        }
        let pair = select(vec4(units[2], units[3]), vec4(units[0], units[1]), starts);
        y = ms_gamma64_attempt(select(b, a, starts), pair.xy, pair.zw);
        if starts {
            x = y;
        }
        if (turn % sides == sides - 1u) & x.passed & y.passed {
            break;
        }
    }
    if MS_DIST_BETA {
        return ms_gamma64_share(first, second, x, y);
    }
    return ms_gamma64_value(first, second, x);
}

fn ms_dist_sample(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_dist_wide(rng, parameters[0], parameters[1]);
    }
    return vec2(ms_dist_narrow(rng, parameters[0].x, parameters[1].x), 0u);
}
