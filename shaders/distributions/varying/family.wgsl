//! What every family with parameters at run time has in common. The twin of varying/method.rs.
//!
//! From the host:
//!   MS_DIST_INVERTED: whether the scaling parameter is given as its reciprocal.
//!   MS_DIST_READS_U64, MS_DIST_READS_WORDS: whether a unit is a u64, or a word. Else it is a u32.
//!   MS_DIST_SCALES: whether the family has a scaling parameter.
//!   MS_DIST_SCALING: its index.
//!   MS_DIST_UNITS: the units that an attempt reads.

fn ms_dist_unit(rng: ptr<function, MsRng>) -> vec2<u32> {
    if MS_DIST_READS_U64 {
        return ms_u64(rng);
    }
    if MS_DIST_READS_WORDS {
        return vec2(ms_word(rng), 0u);
    }
    return vec2(ms_u32(rng), 0u);
}

// The units of one attempt. Drivers inline every call, so the loop spares copies of the generator.
fn ms_dist_units(rng: ptr<function, MsRng>) -> array<vec2<u32>, 4> {
    var units = array<vec2<u32>, 4>();
    for (var i = 0u; i < MS_DIST_UNITS; i++) {
        let unit = ms_dist_unit(rng);
        units[0] = select(units[0], unit, i == 0u);
        units[1] = select(units[1], unit, i == 1u);
        units[2] = select(units[2], unit, i == 2u);
        units[3] = unit;
    }
    return units;
}

// The parameters as the method takes them.
fn ms_dist_converted(given: array<vec2<u32>, 4>) -> array<vec2<u32>, 4> {
    var parameters = given;
    if MS_DIST_SCALES {
        parameters[MS_DIST_SCALING] = ms_dist_abs(given[MS_DIST_SCALING]);
    }
    if MS_DIST_INVERTED {
        let one = ms_dist_number(MS_IEEE32_ONE);
        parameters[MS_DIST_SCALING] = ms_dist_div(one, parameters[MS_DIST_SCALING]);
    }
    return parameters;
}

fn ms_dist_valid(given: array<vec2<u32>, 4>) -> bool {
    let scaling = given[MS_DIST_SCALING];
    let fit = ms_dist_is_finite(scaling) & ms_dist_is_within(scaling, ms_dist_infinity());
    return (!MS_DIST_SCALES | fit) & ms_dist_rule(ms_dist_converted(given));
}

fn ms_dist_draw(rng: ptr<function, MsRng>, given: array<vec2<u32>, 4>) -> vec2<u32> {
    return ms_dist_sample(rng, ms_dist_converted(given));
}
