//! Integers in [low, high), by Lemire's multiplication. The twin of varying/discrete.rs.
//!
//! From the host:
//!   MS_DIST_LIMIT: the attempts for one value, at most.
//!   MS_DIST_SIGNED: whether the ends are signed.
//!   MS_DIST_WIDE: whether the parameters have 64 bits.

fn ms_dist_rule(ends: array<vec2<u32>, 4>) -> bool {
    let flip = select(vec2(0u), ms_dist_sign(), MS_DIST_SIGNED);
    return ms_less64(ends[0] ^ flip, ends[1] ^ flip);
}

// 2^32 or 2^64, modulo a number that is not 0.
fn ms_dist_excess(n: vec2<u32>) -> vec2<u32> {
    if !MS_DIST_WIDE {
        return vec2((0u - n.x) % n.x, 0u);
    }
    var rest = ms_sub64(vec2(0u), n);
    for (var left = ms_leading_zeros64(n) + 1u; left > 0u; left--) {
        let multiple = ms_shl64(n, left - 1u);
        rest = select(ms_sub64(rest, multiple), rest, ms_less64(rest, multiple));
    }
    return rest;
}

// The low half of a product in xy, and the high half in zw.
fn ms_dist_product(a: vec2<u32>, b: vec2<u32>) -> vec4<u32> {
    if MS_DIST_WIDE {
        return vec4(ms_mul64(a, b), ms_product_high64(a, b));
    }
    let whole = ms_mul_wide(a.x, b.x);
    return vec4(whole.x, 0u, whole.y, 0u);
}

fn ms_dist_sample(rng: ptr<function, MsRng>, ends: array<vec2<u32>, 4>) -> vec2<u32> {
    let width = vec2(0xFFFFFFFFu, select(0u, 0xFFFFFFFFu, MS_DIST_WIDE));
    let n = ms_sub64(ends[1], ends[0]) & width;
    var product = vec4(0u);
    var excess = vec2(0u);
    for (var attempt = 0u; attempt < MS_DIST_LIMIT; attempt++) {
        product = ms_dist_product(ms_dist_unit(rng), n);
        // The excess is below n, so most values never need it.
        if attempt == 0u && ms_less64(product.xy, n) {
            excess = ms_dist_excess(n);
        }
        if !ms_less64(product.xy, excess) {
            break;
        }
    }
    return ms_add64(ends[0], product.zw) & width;
}
