//! Sixteen words from a generator that makes eight at once. A CPU overlaps only instructions that
//! stand close together, so on a software driver this is faster than one quad after another.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   generators/counter.wgsl: ms_gen_next8
//!   the distribution: ms_dist_map_quad

fn ms_fast_sixteen(rng: ptr<function, MsRng>) -> array<vec4<u32>, 4> {
    let first = ms_gen_next8(rng);
    let a = ms_dist_map_quad(first[0]);
    let b = ms_dist_map_quad(first[1]);
    let last = ms_gen_next8(rng);
    return array(a, b, ms_dist_map_quad(last[0]), ms_dist_map_quad(last[1]));
}
