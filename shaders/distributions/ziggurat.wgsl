//! Normal, lognormal and exponential f64 values by the ziggurat method. The twin of
//! distributions/ziggurat.rs, which explains each step.
//!
//! Imports:
//!   arithmetic.wgsl: ms_shr64
//!   elementary.wgsl: ms_ieee64_exp, ms_ieee64_ln
//!   engine/tables.wgsl: ms_table
//!   ieee64.wgsl: ms_ieee64_add, ms_ieee64_from_u64, ms_ieee64_less, ms_ieee64_mul, ms_ieee64_neg,
//!     ms_ieee64_sqrt, ms_ieee64_sub
//!   multiply_int64.wgsl or multiply_portable.wgsl: ms_mul64
//! From the host:
//!   MS_DIST_ATTEMPTS: the most attempts for one value.
//!   MS_DIST_LAYERS: a table with each layer's width and the height of its floor.
//!   MS_DIST_LINE: a table with the offset and the scale, and then the depth at which the tail
//!     starts and that depth plus one.
//!   MS_DIST_LOGNORMAL: whether the value is e to the power of the normal one.
//!   MS_DIST_MOST_LOGARITHM: the bits of the greatest such power.
//!   MS_DIST_NORMAL: whether the curve is the normal one.
//!   MS_DIST_SCALED: whether there is an offset and a scale to apply.

// 2^64 over the golden ratio.
const MS_DIST_GOLDEN: vec2<u32> = vec2(0x7F4A7C15u, 0x9E3779B9u);

struct MsDistPoint {
    size: vec2<u32>,
    passes: bool,
}

// The middle of the interval that the low 52 bits stand for.
fn ms_dist_unit(bits: vec2<u32>) -> vec2<u32> {
    let odd = vec2((bits.x << 1u) | 1u, ((bits.y << 1u) | (bits.x >> 31u)) & 0x1FFFFFu);
    return ms_ieee64_from_u64(odd) - vec2(0u, 53u << 20u);
}

// A point beyond the layer above. The tail and the wedges share every operation that they can,
// because a driver inlines each call.
fn ms_dist_edge(bits: vec2<u32>, x: vec2<u32>, layer: vec4<u32>, above: vec4<u32>) -> MsDistPoint {
    let in_tail = bits.y >> 22u == 0u;
    let tail = ms_table(MS_DIST_LINE, 1u);
    let y = ms_dist_unit(ms_shr64(ms_mul64(bits, MS_DIST_GOLDEN), 12u));
    let span = select(ms_ieee64_sub(above.zw, layer.zw), tail.zw, in_tail);
    let rise = ms_ieee64_mul(select(y, ms_dist_unit(~bits), in_tail), span);
    // The base layer's floor is 0.
    var depth = ms_ieee64_neg(ms_ieee64_ln(ms_ieee64_add(layer.zw, rise)));
    if MS_DIST_NORMAL {
        // Adding 1 to the exponent field doubles a number. A depth of 0 stays as it is.
        depth.y += select(0u, 1u << 20u, (depth.y << 1u) != 0u);
    }
    let beyond = ms_ieee64_add(tail.xy, depth);
    if MS_DIST_NORMAL {
        let size = select(x, ms_ieee64_sqrt(beyond), in_tail);
        let product = ms_ieee64_mul(select(x, y, in_tail), size);
        return MsDistPoint(size, ms_ieee64_less(product, select(depth, above.xy, in_tail)));
    }
    return MsDistPoint(select(x, beyond, in_tail), in_tail || ms_ieee64_less(x, depth));
}

fn ms_dist_hash_round(bits: vec2<u32>) -> vec2<u32> {
    return ms_mul64(vec2(bits.x ^ bits.y, bits.y), MS_DIST_GOLDEN);
}

fn ms_dist_map64(input: vec2<u32>) -> vec2<u32> {
    var bits = input;
    var value = vec2(0u);
    for (var attempt = 0u; attempt < MS_DIST_ATTEMPTS; attempt++) {
        let layer = ms_table(MS_DIST_LAYERS, bits.y >> 22u);
        let above = ms_table(MS_DIST_LAYERS, (bits.y >> 22u) + 1u);
        let x = ms_ieee64_mul(ms_dist_unit(bits), layer.xy);
        var point = MsDistPoint(x, true);
        if !ms_ieee64_less(x, above.xy) {
            point = ms_dist_edge(bits, x, layer, above);
        }
        value = point.size;
        if MS_DIST_NORMAL {
            value.y |= (bits.y >> 20u) << 31u;
        }
        if point.passes {
            break;
        }
        bits = ms_dist_hash_round(ms_dist_hash_round(bits));
    }
    if MS_DIST_SCALED {
        let image = ms_table(MS_DIST_LINE, 0u);
        value = ms_ieee64_add(image.xy, ms_ieee64_mul(image.zw, value));
    }
    if MS_DIST_LOGNORMAL {
        let beyond = ms_ieee64_less(MS_DIST_MOST_LOGARITHM, value);
        value = ms_ieee64_exp(select(value, MS_DIST_MOST_LOGARITHM, beyond));
    }
    return value;
}
