//! cuRAND's uniform f32: f32(bits) * 2^-32 + 2^-33, in (0, 1]. The twin of that part of like.rs.
//!
//! WGSL does not say how a conversion or a sum rounds, so both are rounded here in integers, to
//! nearest with ties to even.
//!
//! Imports:
//!   arithmetic.wgsl: ms_leading_zeros

fn ms_dist_map32(bits: u32) -> u32 {
    // The conversion keeps 24 bits, and drops up to eight.
    let dropped = 8u - ms_leading_zeros(bits | 0x800000u);
    let kept = bits >> dropped;
    let odd = kept & 1u;
    let rounded_up = 2u * (bits - (kept << dropped)) + odd > (1u << dropped);
    // The sum adds half a unit. From 2^24 on that is too little to count, from 2^23 on it is a tie,
    // and below that it is exact. `twice` counts in halves of the last kept bit.
    let gain = select(select(1u, 2u * odd, bits >= 0x800000u), 2u * u32(rounded_up), dropped != 0u);
    let twice = 2u * kept + gain;
    // That has at most 24 significant bits, so it converts exactly. Its exponent is then scaled.
    return bitcast<u32>(f32(twice)) - ((33u - dropped) << 23u);
}
