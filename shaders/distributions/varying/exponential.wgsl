//! The exponential distribution, with the values of `exponential`. Its parameter is the rate, which
//! is infinite for a scale of 0. The twin of varying/scaled.rs.
//!
//! From the host:
//!   MS_DIST_LEAST_RATE: the bits of the least rate at which no value overflows.
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

fn ms_dist_rule(parameters: array<vec2<u32>, 4>) -> bool {
    return !ms_less64(parameters[0], MS_DIST_LEAST_RATE);
}

// One over a normal f64, rounded down to 63 bits. For a significand m that is 2^115 / m, whose
// digits are 27, 27 and 9 bits long.
fn ms_dist_reciprocal(a: vec2<u32>) -> MsReal {
    let divisor = ms_ieee64_significand(a);
    let estimate = ms_ieee64_reciprocal(ms_shl64(divisor, 11u).y | MS_SIGN_BIT);
    var digit = vec3(0u, 0x100000u, 0u);
    var quotient = vec2(0u);
    for (var i = 0u; i < 3u; i++) {
        digit = ms_ieee64_digit(digit.xy, divisor, estimate);
        let kept = select(27u, 9u, i == 2u);
        quotient = ms_add64(ms_shl64(quotient, kept), vec2(digit.z >> (27u - kept), 0u));
    }
    return ms_real_new(quotient, 960 - i32(a.y >> 20u), false);
}

fn ms_dist_scaled(unit: vec2<u32>, rate: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_real_f64_bits(ms_real_times(ms_dist_reciprocal(rate), ms_exponential_real(unit)), true);
    }
    // The mean, rounded to 31 bits.
    let mean = ms_ieee64_div(MS_IEEE64_ONE, ms_ieee64_from_f32(rate.x));
    let top = ms_shr64(mean, 21u).x | MS_SIGN_BIT;
    let x = ms_mul_wide((top >> 1u) + (top & 1u), ms_exponential_q27(ms_word_midpoint(unit.x)));
    return vec2(ms_f32_bits(x, i32(mean.y >> 20u) - 1080, true), 0u);
}

fn ms_dist_sample(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> vec2<u32> {
    let value = ms_dist_scaled(ms_dist_unit(rng), parameters[0]);
    return select(vec2(0u), value, ms_dist_is_finite(parameters[0]));
}
