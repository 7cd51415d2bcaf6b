//! The Dirichlet distribution: a gamma deviate for each alpha, divided by their sum. The twin of
//! distributions/dirichlet.rs, which explains the slots of an attempt. Numbers are as in
//! varying/width.wgsl.
//!
//! Imports:
//!   arithmetic.wgsl: ms_less64
//!   draws.wgsl: MsRng, ms_u64, ms_word, ms_word_midpoint
//!   elementary.wgsl: ms_ieee32_exp, ms_ieee64_exp
//!   engine/tables.wgsl: ms_table
//!   fixed.wgsl: MS_SIGN_BIT
//!   ieee32.wgsl: ms_ieee32_from_u32
//!   quantile.wgsl: ms_exponential_q27
//!   standard64.wgsl: ms_standard_exponential
//!   varying/gamma32.wgsl: MsGamma32Side, MsShort, ms_gamma32_attempt
//!   varying/gamma64.wgsl: ms_gamma64_attempt
//!   varying/width.wgsl: ms_dist_abs, ms_dist_add, ms_dist_div, ms_dist_fraction, ms_dist_infinity,
//!     ms_dist_is_lower, ms_dist_mul, ms_dist_neg, ms_dist_sub
//! From the host:
//!   MS_DIST_BOOSTS: whether any alpha is below 1.
//!   MS_DIST_COUNTS: a table with the slots in an attempt, and the most attempts.
//!   MS_DIST_PARTS: the number of alphas.
//!   MS_DIST_TABLE: a table with two quads for each alpha. The first has the gamma's constants. The
//!     second has what takes its leftover deviate to its power, and then 0 if the alpha is 1.
//!   MS_DIST_WIDE: whether the values have 64 bits.
//!   MS_DIST_WORDS: the words in a value.

// One attempt at a gamma. Its value is negated if it failed.
struct MsDistGamma {
    value: vec2<u32>,
    leftover: vec2<u32>,
}

// Reads one unit or two. Drivers inline every call, so the loop spares a copy of the generator.
fn ms_dist_read(rng: ptr<function, MsRng>, count: u32) -> vec4<u32> {
    var units = vec4(0u);
    for (var i = 0u; i < count; i++) {
        if MS_DIST_WIDE {
            units = vec4(units.zw, ms_u64(rng));
        }
        if !MS_DIST_WIDE {
            units = vec4(units.zw, ms_word(rng), 0u);
        }
    }
    return units;
}

fn ms_dist_exponential(unit: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_standard_exponential(unit);
    }
    return ms_dist_fraction(vec2(ms_exponential_q27(ms_word_midpoint(unit.x)), 0u), 27u);
}

fn ms_dist_gamma(side: vec4<u32>, units: vec4<u32>) -> MsDistGamma {
    if MS_DIST_WIDE {
        let wide = ms_gamma64_attempt(side, units.xy, units.zw);
        return MsDistGamma(select(ms_dist_neg(wide.value), wide.value, wide.passed), wide.leftover);
    }
    // An attempt does not look at the shape, so d stands in for it.
    let d = MsShort(side.x, bitcast<i32>(side.y));
    let x = ms_gamma32_attempt(MsGamma32Side(d, d, side.z, side.w), units.x, units.z);
    let value = ms_ieee32_from_u32(x.value.significand) + (bitcast<u32>(x.value.exponent - 32) << 23u);
    let leftover = select(vec2(0u), ms_dist_fraction(vec2(x.leftover, 0u), 27u), x.passed);
    return MsDistGamma(vec2(value | select(MS_SIGN_BIT, 0u, x.passed), 0u), leftover);
}

fn ms_dist_exp(power: vec2<u32>) -> vec2<u32> {
    if MS_DIST_WIDE {
        return ms_ieee64_exp(power);
    }
    return vec2(ms_ieee32_exp(power.x), 0u);
}

// Reads one alpha's number from an array. Those of 32 bits take one word each there, because drivers
// are slow to compile large arrays.
fn ms_dist_get(numbers: ptr<function, array<u32, MS_DIST_WORDS>>, part: u32) -> vec2<u32> {
    if MS_DIST_WIDE {
        return vec2((*numbers)[2u * part], (*numbers)[2u * part + 1u]);
    }
    return vec2((*numbers)[part], 0u);
}

fn ms_dist_set(numbers: ptr<function, array<u32, MS_DIST_WORDS>>, part: u32, number: vec2<u32>) {
    (*numbers)[select(part, 2u * part, MS_DIST_WIDE)] = number.x;
    if MS_DIST_WIDE {
        (*numbers)[2u * part + 1u] = number.y;
    }
}

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, MS_DIST_WORDS> {
    var values: array<u32, MS_DIST_WORDS>;
    var powers: array<u32, MS_DIST_WORDS>;
    let counts = ms_table(MS_DIST_COUNTS, 0u);
    var missing = 1u;
    for (var attempt = 0u; attempt < counts.y && missing != 0u; attempt++) {
        missing = MS_DIST_PARTS;
        var first_missing = 0u;
        for (var slot = 0u; slot < counts.x; slot++) {
            let spare = slot >= MS_DIST_PARTS;
            while spare && missing != 0u && ms_dist_is_lower(ms_dist_get(&values, first_missing)) {
                first_missing++;
            }
            let part = select(slot, first_missing, spare);
            let boost = ms_table(MS_DIST_TABLE, 2u * part + 1u);
            let units = ms_dist_read(rng, select(1u, 2u, spare || boost.z != 0u));
            if missing != 0u {
                var gamma: MsDistGamma;
                if boost.z != 0u {
                    gamma = ms_dist_gamma(ms_table(MS_DIST_TABLE, 2u * part), units);
                } else {
                    gamma = MsDistGamma(ms_dist_exponential(units.zw), vec2(0u));
                }
                ms_dist_set(&values, part, gamma.value);
                if MS_DIST_BOOSTS {
                    ms_dist_set(&powers, part, ms_dist_mul(gamma.leftover, boost.xy));
                }
                missing -= u32(ms_dist_is_lower(gamma.value));
            }
        }
    }
    // No power is negative, so they lie in the order of their bits.
    var least = ms_dist_infinity();
    if MS_DIST_BOOSTS {
        for (var part = 0u; part < MS_DIST_PARTS; part++) {
            let power = ms_dist_get(&powers, part);
            least = select(least, power, ms_less64(power, least));
        }
    }
    var sum = vec2(0u);
    for (var part = 0u; part < MS_DIST_PARTS; part++) {
        var value = ms_dist_abs(ms_dist_get(&values, part));
        if MS_DIST_BOOSTS {
            value = ms_dist_mul(value, ms_dist_exp(ms_dist_sub(least, ms_dist_get(&powers, part))));
        }
        ms_dist_set(&values, part, value);
        sum = ms_dist_add(sum, value);
    }
    for (var part = 0u; part < MS_DIST_PARTS; part++) {
        ms_dist_set(&values, part, ms_dist_div(ms_dist_get(&values, part), sum));
    }
    return values;
}
