//! What every family with parameters at run time has in common. The twin of varying/method.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_hidden_zero
//!   distributions/draws.wgsl: MsRng, ms_u32, ms_u64, ms_word
//!   distributions/ieee32.wgsl: MS_IEEE32_ONE
//!   the distribution: ms_dist_rule, ms_dist_sample
//!   width.wgsl: ms_dist_abs, ms_dist_div, ms_dist_infinity, ms_dist_is_finite, ms_dist_is_within,
//!     ms_dist_number
//! From the host:
//!   MS_DIST_INVERTED: whether the scaling parameter is given as its reciprocal.
//!   MS_DIST_READS_U64: whether a unit is a u64, or a word. Else it is a u32.
//!   MS_DIST_READS_WORDS: whether a unit is a u64, or a word. Else it is a u32.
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
    let zero = vec2(ms_hidden_zero(given[0].x ^ given[1].x ^ given[2].x ^ given[3].x));
    var parameters = array(given[0] + zero, given[1] + zero, given[2] + zero, given[3] + zero);
    if MS_DIST_SCALES {
        parameters[MS_DIST_SCALING] = ms_dist_abs(parameters[MS_DIST_SCALING]);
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

// For a user's kernel: a 32-bit value from 32-bit parameters, or `mark` if they are invalid. WGSL
// promises nothing of a NaN, so the mark is a number.
fn ms_dist_checked(rng: ptr<function, MsRng>, bits: vec4<u32>, mark: u32) -> u32 {
    let given = array(vec2(bits.x, 0u), vec2(bits.y, 0u), vec2(bits.z, 0u), vec2(bits.w, 0u));
    var value = mark;
    if ms_dist_valid(given) {
        value = ms_dist_draw(rng, given).x;
    }
    return value;
}
