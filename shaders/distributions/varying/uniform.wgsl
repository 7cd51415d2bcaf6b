//! Uniform in [low, high), with the values of `uniform`. The twin of varying/scaled.rs.
//!
//! From the host:
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

fn ms_dist_rule(ends: array<vec2<u32>, 4>) -> bool {
    return ms_dist_is_finite(ends[0]) & ms_dist_is_finite(ends[1]) & !ms_dist_less(ends[1], ends[0]);
}

fn ms_dist_sample(rng: ptr<function, MsRng>, ends: array<vec2<u32>, 4>) -> vec2<u32> {
    let unit = ms_dist_unit(rng);
    if MS_DIST_WIDE {
        let width = ms_real_plus(ms_dist_real(ends[1]), ms_dist_real(ms_dist_neg(ends[0])));
        let share = ms_real_times(width, ms_real_new(ms_shr64(unit, 11u), -53, false));
        return ms_real_f64_bits(ms_real_plus(ms_dist_real(ends[0]), share), false);
    }
    return vec2(ms_affine_floor(ms_affine_between(ends[0].x, ends[1].x), unit.x & 0xFFFFFF00u), 0u);
}
