//! The elements of a distribution that takes its parameters at run time.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   distributions/varying/family.wgsl: ms_dist_draw, ms_dist_valid
//!   element.wgsl: MsElement

fn ms_dist_array_valid(element: MsElement) -> bool {
    return ms_dist_valid(element.parameters);
}

fn ms_dist_array_bits(rng: ptr<function, MsRng>, element: MsElement) -> vec2<u32> {
    return ms_dist_draw(rng, element.parameters);
}
