//! The truncated normal distribution, by Robert's three proposals. The twin of
//! varying/truncated.rs, which explains the method.
//!
//! From the host:
//!   MS_DIST_LIMIT: the attempts for one value, at most.
//!   MS_DIST_MOST: the bits of the largest parameter.
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

fn ms_dist_rule(parameters: array<vec2<u32>, 4>) -> bool {
    let sd = parameters[1];
    let past = ms_add64(MS_DIST_MOST, vec2(1u, 0u));
    let moments = ms_less64(ms_dist_abs(parameters[0]), past) & ms_less64(sd, past) & any(sd != vec2(0u));
    let ends = ms_dist_less(parameters[2], past) & ms_dist_less(ms_dist_neg(parameters[3]), past);
    return moments & ends & !ms_dist_less(parameters[3], parameters[2]);
}

fn ms_dist_normal(unit: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_float_of_deviate(ms_normal_real(unit));
    }
    let size = ms_dist_fraction(vec2(ms_normal_q29(ms_word_midpoint(unit.x)), 0u), 29u);
    return select(size, ms_dist_neg(size), unit.x < MS_SIGN_BIT);
}

// The exponential deviate of a unit, times 2^doublings.
fn ms_dist_exponential(unit: vec2<u32>, doublings: u32) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_float_of_deviate(ms_exponential_real(unit)) + vec2(0u, doublings << 20u);
    }
    return ms_dist_fraction(vec2(ms_exponential_q27(ms_word_midpoint(unit.x)), 0u), 27u - doublings);
}

fn ms_dist_sample(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> vec2<u32> {
    let mean = parameters[0];
    let sd = parameters[1];
    let low = parameters[2];
    let high = parameters[3];
    let zero = vec2(0u);
    let half_one = ms_dist_number(0x3F000000u);
    let one = ms_dist_number(MS_IEEE32_ONE);

    let below = ms_dist_sub(low, mean);
    let above = ms_dist_sub(mean, high);
    let extent = ms_dist_sub(high, low);
    let mirrored = ms_dist_less(below, above);
    let a = ms_dist_div(select(below, above, mirrored), sd);
    let width = ms_dist_div(extent, sd);
    let central = ms_dist_less(a, ms_dist_neg(half_one));
    var lead = ms_dist_sub(one, ms_dist_mul(half_one, a));
    lead = select(zero, lead, ms_dist_less(zero, lead));
    let rate = select(ms_dist_add(a, lead), half_one, central);
    // 0x3FA00000 is 1.25.
    let wide = ms_dist_less(ms_dist_number(0x3FA00000u), ms_dist_mul(width, rate));
    let normal = wide & central;

    // The normal divides for its far end, and the exponential for its step.
    let far = ms_dist_neg(select(above, below, mirrored));
    let quotient = ms_dist_div(select(one, far, central), select(rate, sd, central));
    let stride = select(width, select(quotient, one, central), wide);
    let inner = ms_dist_less(a, zero);
    let first = select(select(zero, a, inner), ms_dist_neg(lead), wide);
    let second = select(select(ms_dist_add(a, a), a, inner), ms_dist_neg(lead), wide);

    var y = zero;
    for (var attempt = 0u; attempt < MS_DIST_LIMIT; attempt++) {
        let units = ms_dist_units(rng);
        var fails: bool;
        if normal {
            y = ms_dist_normal(units[0]);
            fails = ms_dist_less(y, a) | ms_dist_less(quotient, y);
        } else {
            if wide {
                y = ms_dist_exponential(units[0], 0u);
            } else {
                y = ms_dist_fraction(units[0] | vec2(1u, 0u), select(32u, 64u, MS_DIST_WIDE));
            }
            let reach = ms_dist_mul(stride, y);
            let excess = ms_dist_mul(ms_dist_add(reach, first), ms_dist_add(reach, second));
            fails = ms_dist_less(width, reach) | ms_dist_less(ms_dist_exponential(units[1], 1u), excess);
        }
        if !fails {
            break;
        }
    }

    let offset = ms_dist_mul(select(extent, ms_dist_mul(sd, stride), wide), y);
    let origin = select(select(low, high, mirrored), mean, normal);
    let value = ms_dist_add(origin, select(offset, ms_dist_neg(offset), mirrored));
    return select(select(value, high, ms_dist_less(high, value)), low, ms_dist_less(value, low));
}
