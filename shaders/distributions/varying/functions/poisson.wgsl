//! `ms_poisson`, for a user's kernel.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   distributions/varying/family.wgsl: ms_dist_checked

// A Poisson count.
// The mean must be from 0 to 4e9.
// Otherwise it draws nothing, and gives 0xFFFFFFFF.
fn ms_poisson(rng: ptr<function, MsRng>, mean: f32) -> u32 {
    let bits = vec4(bitcast<u32>(mean), 0u, 0u, 0u);
    return ms_dist_checked(rng, bits, 0xFFFFFFFFu);
}
