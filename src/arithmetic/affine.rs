//! Jumps of the recurrence x ← a·x + c modulo a power of two.

/// The factors (A, G) with which `steps` steps of x ← a·x + c are x ← A·x + G·c, modulo 2^64
/// and so modulo every smaller power of two. G is 1 + a + … + a^(steps−1).
pub(crate) fn jump(a: u64, steps: u128) -> (u64, u64) {
    (0..u128::BITS - steps.leading_zeros()).rev().fold((1u64, 0u64), |(power, sum), bit| {
        let (power, sum) = (power.wrapping_mul(power), sum.wrapping_mul(power.wrapping_add(1)));
        match steps >> bit & 1 {
            0 => (power, sum),
            _ => (power.wrapping_mul(a), sum.wrapping_add(power)),
        }
    })
}
