//! The arithmetic of gamma.wgsl for f64 values, in IEEE operations. The twin of varying/gamma64.rs.
//!
//! From the host:
//!   MS_GAMMA64_SERIES: a table with the five terms of the excess for a small t.

const MS_GAMMA64_HALF: vec2<u32> = vec2(0u, 0x3FE00000u);
const MS_GAMMA64_THIRD: vec2<u32> = vec2(0x55555555u, 0x3FD55555u);
const MS_GAMMA64_TWO_THIRDS: vec2<u32> = vec2(0x55555555u, 0x3FE55555u);
const MS_GAMMA64_THREE_HALVES: vec2<u32> = vec2(0u, 0x3FF80000u);
const MS_GAMMA64_THREE: vec2<u32> = vec2(0u, 0x40080000u);

// One attempt at a gamma whose scale is 1. Its value is that before the boost.
struct MsGamma64Outcome {
    value: vec2<u32>,
    leftover: vec2<u32>,
    passed: bool,
}

fn ms_gamma64_is_boosted(shape: vec2<u32>) -> bool {
    return shape.y < MS_IEEE64_ONE.y;
}

// The constants of one gamma: d in xy, and c in zw.
fn ms_gamma64_side(shape: vec2<u32>) -> vec4<u32> {
    let lift = select(ms_ieee64_neg(MS_GAMMA64_THIRD), MS_GAMMA64_TWO_THIRDS, ms_gamma64_is_boosted(shape));
    let d = ms_ieee64_add(shape, lift);
    return vec4(d, ms_ieee64_div(MS_GAMMA64_THIRD, ms_ieee64_sqrt(d)));
}

// Takes the units of the normal and of the exponential deviate.
fn ms_gamma64_attempt(side: vec4<u32>, unit: vec2<u32>, second: vec2<u32>) -> MsGamma64Outcome {
    let z = ms_float_of_deviate(ms_normal_real(unit));
    // The top 52 bits and a half, as a fraction.
    let fraction = ms_ieee64_from_u64(ms_shr64(second, 11u) | vec2(1u, 0u)) - vec2(0u, 53u << 20u);
    let allowance = ms_ieee64_neg(ms_ieee64_ln(fraction));
    var r = ms_ieee64_add(MS_IEEE64_ONE, ms_ieee64_mul(side.zw, z));
    let t = ms_ieee64_sub(r, MS_IEEE64_ONE);
    // The excess is the product of these two. Its direct form cancels for |t| below 2^-7.
    var lead = side.xy;
    var rest: vec2<u32>;
    if ms_ieee64_abs(t).y < 0x3F800000u {
        let zt = ms_ieee64_mul(z, t);
        lead = ms_ieee64_mul(zt, zt);
        rest = ms_ieee64_polynomial(MS_GAMMA64_SERIES, 5u, t);
    } else {
        let inner = ms_ieee64_mul(t, ms_ieee64_sub(t, MS_GAMMA64_THREE_HALVES));
        let cubic = ms_ieee64_mul(t, ms_ieee64_add(MS_GAMMA64_THREE, inner));
        rest = ms_ieee64_sub(cubic, ms_ieee64_mul(MS_GAMMA64_THREE, ms_ieee64_ln(r)));
    }
    let excess = ms_ieee64_mul(lead, rest);
    // An r that is not positive makes the excess infinite or a NaN.
    let passed = ms_ieee64_less(excess, allowance);
    r = select(MS_IEEE64_ONE, r, passed);
    let value = ms_ieee64_mul(side.xy, ms_ieee64_mul(ms_ieee64_mul(r, r), r));
    return MsGamma64Outcome(value, select(vec2(0u), ms_ieee64_sub(allowance, excess), passed), passed);
}

// The gamma's value, scaled and boosted.
fn ms_gamma64_value(shape: vec2<u32>, scale: vec2<u32>, x: MsGamma64Outcome) -> vec2<u32> {
    var value = ms_ieee64_mul(x.value, scale);
    if ms_gamma64_is_boosted(shape) {
        // In two halves, because a large scale can make up for a boost that would underflow.
        let power = ms_ieee64_mul(ms_ieee64_neg(MS_GAMMA64_HALF), ms_ieee64_div(x.leftover, shape));
        let root = ms_ieee64_exp(power);
        value = ms_ieee64_mul(ms_ieee64_mul(value, root), root);
    }
    return value;
}

// X / (X + Y), for the shapes a and b.
fn ms_gamma64_share(a: vec2<u32>, b: vec2<u32>, x: MsGamma64Outcome, y: MsGamma64Outcome) -> vec2<u32> {
    // Halved, so that their sum is finite. Neither is near the subnormals.
    var first = x.value - vec2(0u, 0x100000u);
    var second = y.value - vec2(0u, 0x100000u);
    let swapped = ms_less64(b, a);
    let least = select(a, b, swapped);
    if ms_gamma64_is_boosted(least) {
        // Both powers can overflow, so their difference is taken in units of the lesser shape.
        let most = select(b, a, swapped);
        let weight = select(vec2(0u), ms_ieee64_div(least, most), ms_gamma64_is_boosted(most));
        let other = ms_ieee64_mul(select(y.leftover, x.leftover, swapped), weight);
        let power = ms_ieee64_div(ms_ieee64_sub(select(x.leftover, y.leftover, swapped), other), least);
        let boost = ms_ieee64_exp(ms_ieee64_neg(ms_ieee64_abs(power)));
        let lowers_first = ms_ieee64_less(power, vec2(0u)) == swapped;
        let lowered = ms_ieee64_mul(select(second, first, lowers_first), boost);
        first = select(first, lowered, lowers_first);
        second = select(lowered, second, lowers_first);
    }
    return ms_ieee64_div(first, ms_ieee64_add(first, second));
}
