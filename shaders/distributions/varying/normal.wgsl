//! The normal distribution, with the values of `normal`. The twin of varying/scaled.rs.
//!
//! From the host:
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

// 0x41200000 is 10.
fn ms_dist_rule(moments: array<vec2<u32>, 4>) -> bool {
    let reach = ms_dist_mul(moments[1], ms_dist_number(0x41200000u));
    let largest = ms_dist_add(ms_dist_abs(moments[0]), reach);
    return ms_dist_is_within(moments[1], ms_dist_infinity()) & ms_dist_is_finite(largest);
}

fn ms_dist_sample(rng: ptr<function, MsRng>, moments: array<vec2<u32>, 4>) -> vec2<u32> {
    let unit = ms_dist_unit(rng);
    if MS_DIST_WIDE {
        let spread = ms_real_times(ms_dist_real(moments[1]), ms_normal_real(unit));
        return ms_real_f64_bits(ms_real_plus(ms_dist_real(moments[0]), spread), true);
    }
    let z = ms_normal_q29(ms_word_midpoint(unit.x));
    let line = ms_affine_about(moments[0].x, moments[1].x);
    return vec2(ms_affine_nearest(line, z, unit.x < MS_SIGN_BIT), 0u);
}
