//! The elements of a distribution with fixed parameters.

fn ms_dist_array_valid(element: MsElement) -> bool {
    return true;
}

fn ms_dist_array_value(rng: ptr<function, MsRng>, element: MsElement) -> array<u32, MS_DIST_WORDS> {
    return ms_dist_bits(rng);
}
