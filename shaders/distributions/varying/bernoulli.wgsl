//! One trial. It compares a uniform number with p in Q64, one u32 at a time, and only a tie needs
//! the second. The twin of varying/discrete.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_shr64
//!   distributions/draws.wgsl: MsRng
//!   distributions/fixed.wgsl: MS_SIGN_BIT, ms_negate_if
//!   distributions/ieee32.wgsl: MS_IEEE32_ONE
//!   family.wgsl: ms_dist_unit
//!   width.wgsl: ms_dist_is_within, ms_dist_number, ms_dist_parts

fn ms_dist_rule(parameters: array<vec2<u32>, 4>) -> bool {
    return ms_dist_is_within(parameters[0], ms_dist_number(MS_IEEE32_ONE));
}

fn ms_dist_sample(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> vec2<u32> {
    let p = ms_dist_parts(parameters[0]);
    let rarity = 0u - p.z;
    let exact = select(vec2(0u), ms_shr64(p.xy, rarity & 63u), rarity < 64u);
    // As in `bernoulli`, a p from 2^-9 to 1 - 2^-9 is rounded to a multiple of 2^-32.
    let is_rare = ms_negate_if(exact, exact.y >= MS_SIGN_BIT).y < 0x800000u;
    var digits = select(vec2(0u, exact.y + (exact.x >> 31u)), exact, is_rare);
    var below = false;
    for (var attempt = 0u; attempt < 2u; attempt++) {
        let word = ms_dist_unit(rng).x;
        below = word < digits.y;
        if word != digits.y || digits.x == 0u {
            break;
        }
        digits = vec2(0u, digits.x);
    }
    return vec2(u32(below | (bitcast<i32>(p.z) > 0)), 0u);
}
