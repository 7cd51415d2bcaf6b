//! `ms_gamma`, for a user's kernel.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   distributions/varying/family.wgsl: ms_dist_checked

// A gamma deviate.
// The shape must be positive, the scale not negative, and (shape + 32) * scale below 1e38.
// Otherwise it draws nothing, and gives the lowest f32.
fn ms_gamma(rng: ptr<function, MsRng>, shape: f32, scale: f32) -> f32 {
    let bits = vec4(bitcast<u32>(shape), bitcast<u32>(scale), 0u, 0u);
    return bitcast<f32>(ms_dist_checked(rng, bits, 0xFF7FFFFFu));
}
