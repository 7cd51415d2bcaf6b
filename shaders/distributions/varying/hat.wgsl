//! Counts whose centre is 16 or more, by rejection from a skewed normal. The twin of
//! varying/counts/hat.rs, which explains the method.
//!
//! From the host:
//!   MS_COUNT_STIRLING: a table with what Stirling's formula leaves of ln k!, for each k below 32.
//!   MS_DIST_BINOMIAL: whether this is the binomial.

// ln 8 in Q24.
const MS_DIST_LN_8: u32 = 34887240u;

// The logarithm of the hat's height is this over sigma, in Q26.
const MS_DIST_MARGIN: u32 = 20132659u;

// The constants of the proposal. Positions count cells of 2^coarse counts, in Q24.
struct MsDistHat {
    sigma: MsRoot,
    coarse: u32,
    centre: vec2<u32>,
    // Sigma, widened.
    spread: u32,
    // In Q32.
    skew: u32,
    // In Q24.
    margin: u32,
}

// In Q24. Past the table it is 1 / 24(k + 1/2).
fn ms_dist_stirling(count: vec2<u32>) -> u32 {
    let k = select(0x100000u, min(count.x, 0x100000u), count.y == 0u);
    return select(1398101u / (2u * k + 1u), ms_table_word(MS_COUNT_STIRLING, k & 31u), k < 32u);
}

fn ms_dist_hat(law: MsDistLaw) -> MsDistHat {
    let variance = select(law.centre.y, ms_product_high(law.centre.y, ~law.p), MS_DIST_BINOMIAL);
    let sigma = ms_root_of(variance, u32(law.exponent));
    let fine = min(sigma.exponent, 7u);
    let coarse = sigma.exponent - fine;
    let blur = u32(coarse > 0u);
    // 0xAAAAAAAB takes q - p in Q31 to a sixth of it in Q33.
    let sixth = ms_product_high(MS_SIGN_BIT - law.p, 0xAAAAAAABu);
    return MsDistHat(
        sigma,
        coarse,
        ms_shr64(law.centre, (40u + coarse - u32(law.exponent)) & 63u),
        (sigma.root >> (7u - fine)) + (0x400000u << blur),
        ms_product_high(sixth, sigma.inverse) >> ((sigma.exponent - 1u) & 31u),
        ms_product_high(sigma.inverse, MS_DIST_MARGIN << blur) >> fine,
    );
}

// Minus the logarithm of the probability of k, less a constant, in Q24. `gap` is k + 1/2 less the
// centre, as a signed position.
fn ms_dist_weight(law: MsDistLaw, hat: MsDistHat, k: vec2<u32>, gap: vec2<u32>) -> u32 {
    let below = gap.y >= MS_SIGN_BIT;
    let cells = ms_shr64(ms_shl64(ms_negate_if(gap, below), 3u), hat.sigma.exponent - hat.coarse).x;
    let w = ms_product_over(cells, hat.sigma.inverse, 30u);
    let t = ms_product_over(w, hat.sigma.inverse, (29u + hat.sigma.exponent) & 63u);
    let pt = ms_product_high(law.p, t);
    var deviance = ms_curve_deviance(MS_UNITY + select(t - pt, pt - t, below));
    var series = ms_dist_stirling(k);
    if MS_DIST_BINOMIAL {
        let other = ms_curve_deviance(MS_UNITY + select(0u - pt, pt, below));
        deviance = ms_product_high(~law.p, deviance) + ms_product_high(law.p, other);
        series += ms_dist_stirling(ms_sub64(law.n, k));
    }
    return ms_product_over(ms_product_over(w, w, 30u), deviance, 31u) - series;
}

// The count in xy, and in z whether it passes.
fn ms_dist_attempt(law: MsDistLaw, hat: MsDistHat, words: vec3<u32>) -> vec3<u32> {
    let negative = words.x < MS_SIGN_BIT;
    // |z| in Q27. Beyond 4.9 it takes more bits, from the end of the third word.
    var z = ms_normal_q29(words.x) >> 2u;
    if ms_tail_of(words.x) < 0x1000u {
        z = ms_real_units(ms_normal_real(vec2(reverseBits(words.z), words.x)), -27).x;
    }
    let square = ms_product_over(z, z, 30u);
    let shape = ms_product_over(hat.skew, square + 0x2000000u, 29u) + select(z, 0u - z, negative);
    let below = shape >= MS_SIGN_BIT;
    let offset = ms_shr64(ms_mul_wide(select(shape, 0u - shape, below), hat.spread), 27u);
    let position = ms_add64(hat.centre, ms_negate_if(offset, below));
    let tilt = ms_product_high(hat.skew, z << 1u) << 1u;
    let depth = ms_curve_depth(MS_UNITY + select(tilt, 0u - tilt, negative));
    let density = (square >> 1u) + MS_DIST_LN_8 - (depth >> 4u);

    // The top bits of the third word choose a count in the cell.
    let k = ms_shl64(ms_shr64(position, 24u), hat.coarse) | vec2((words.z >> 1u) >> (31u - hat.coarse), 0u);
    let within = ((words.z & ~(0xFFFFFFFFu >> hat.coarse)) | (MS_SIGN_BIT >> hat.coarse)) >> 8u;
    let gap = ms_sub64(vec2((position.x & 0xFF000000u) | within, position.y), hat.centre);
    let excess = bitcast<i32>(ms_dist_weight(law, hat, k, gap) - density + hat.margin);
    // A position below 0 has wrapped round to the very top.
    let inside = (position.y < 0xC0000000u) & !ms_less64(law.n, k);
    let passed = inside & (excess <= i32(ms_exponential_q27(words.y) >> 3u));
    return vec3(select(vec2(0u), k, inside), u32(passed));
}
