//! Three functions of a ratio r, as piecewise cubics in fixed point. The twin of
//! varying/curves.rs. Here t is r - 1.
//!
//! From the host:
//!   MS_DEPTH_TABLE, MS_DEVIANCE_TABLE, MS_QUARTIC_TABLE: tables of sixteen cubics for each octave
//!     of r, from 8 down to 2^-13.

// One, as a ratio. Ratios are in Q28.
const MS_UNITY: u32 = 0x10000000u;

// The least ratio that the tables cover.
const MS_LEAST_RATIO: u32 = 0x8000u;

fn ms_curve_at(table: u32, ratio: u32) -> u32 {
    let within = clamp(ratio, MS_LEAST_RATIO, 8u * (MS_UNITY - 1u));
    let zeros = ms_leading_zeros(within);
    // The argument runs against the ratio, which makes every coefficient positive.
    let place = ~(within << zeros);
    let c = ms_table(table, ((zeros - 1u) << 4u) | (place >> 27u));
    let x = place << 5u;
    return c.x + ms_product_high(x, c.y + ms_product_high(x, c.z + (((x >> 17u) * c.w) >> 15u)));
}

// (r ln r - t) / t^2, in Q31.
fn ms_curve_deviance(ratio: u32) -> u32 {
    return ms_curve_at(MS_DEVIANCE_TABLE, ratio);
}

// (t - t^2/2 + t^3/3 - ln r) / 3t^4, in Q30.
fn ms_curve_quartic(ratio: u32) -> u32 {
    return ms_curve_at(MS_QUARTIC_TABLE, ratio);
}

// ln(8 / r), in Q28.
fn ms_curve_depth(ratio: u32) -> u32 {
    return ms_curve_at(MS_DEPTH_TABLE, ratio);
}
