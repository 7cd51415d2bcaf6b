//! The elements of a distribution that takes its parameters at run time.

fn ms_dist_array_valid(element: MsElement) -> bool {
    return ms_dist_valid(element.parameters);
}

fn ms_dist_array_bits(rng: ptr<function, MsRng>, element: MsElement) -> vec2<u32> {
    return ms_dist_draw(rng, element.parameters);
}
