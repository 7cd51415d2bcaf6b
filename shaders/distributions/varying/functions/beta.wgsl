//! `ms_beta`, for a user's kernel.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   distributions/varying/family.wgsl: ms_dist_checked

// A beta deviate.
// Both a and b must be positive and finite.
// Otherwise it draws nothing, and gives the lowest f32.
fn ms_beta(rng: ptr<function, MsRng>, a: f32, b: f32) -> f32 {
    let bits = vec4(bitcast<u32>(a), bitcast<u32>(b), 0u, 0u);
    return bitcast<f32>(ms_dist_checked(rng, bits, 0xFF7FFFFFu));
}
