//! `ms_binomial`, for a user's kernel.
//!
//! Imports:
//!   distributions/draws.wgsl: MsRng
//!   distributions/varying/family.wgsl: ms_dist_checked

// The successes in n trials.
// p must be from 0 to 1.
// Otherwise it draws nothing, and gives 0xFFFFFFFF.
fn ms_binomial(rng: ptr<function, MsRng>, n: u32, p: f32) -> u32 {
    let bits = vec4(n, bitcast<u32>(p), 0u, 0u);
    return ms_dist_checked(rng, bits, 0xFFFFFFFFu);
}
