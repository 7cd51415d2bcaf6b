//! Uniform in [low, high), with the values of `uniform`.

fn ms_dist_valid(parameters: array<vec2<u32>, 4>) -> bool {
    let largest = max(ms_ieee32_abs(parameters[0].x), ms_ieee32_abs(parameters[1].x));
    return (largest < MS_IEEE32_INFINITY) & !ms_ieee32_less(parameters[1].x, parameters[0].x);
}

fn ms_dist_draw(rng: ptr<function, MsRng>, parameters: array<vec2<u32>, 4>) -> vec2<u32> {
    let line = ms_affine_between(parameters[0].x, parameters[1].x);
    return vec2(ms_affine_floor(line, ms_word(rng) & 0xFFFFFF00u), 0u);
}
