//! `ms_truncated_normal`, for a user's kernel.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   distributions/varying/family.wgsl: ms_dist_checked

// A normal deviate, confined to [low, high].
// sd must be positive, low not above high, and sd, |mean|, low and -high at most 1e36.
// Otherwise it draws nothing, and gives the lowest f32.
fn ms_truncated_normal(rng: ptr<function, MsRng>, mean: f32, sd: f32, low: f32, high: f32) -> f32 {
    let bits = bitcast<vec4<u32>>(vec4(mean, sd, low, high));
    return bitcast<f32>(ms_dist_checked(rng, bits, 0xFF7FFFFFu));
}
