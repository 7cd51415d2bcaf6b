//! A distribution with fixed parameters, in the form that varying.wgsl gives to the others.

fn ms_dist_array_valid(parameters: array<vec2<u32>, 4>) -> bool {
    return true;
}

fn ms_dist_array_value(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> array<u32, MS_DIST_WORDS> {
    return ms_dist_bits(rng);
}
