//! Counts whose centre is below 16, by a search through the probabilities from 0 up. The twin of
//! varying/counts/search.rs, which explains the method.
//!
//! From the host:
//!   MS_COUNT_RECIPROCALS: a table with 1 / (k + 1) in Q32, for each k below 64.
//!   MS_DIST_BINOMIAL: whether this is the binomial.

// What makes the first probability a little too small: a power of 2, in Q32.
const MS_DIST_SLACK: u32 = 0x2000u;

fn ms_dist_search(law: MsDistLaw, words: vec3<u32>) -> u32 {
    // The rate is the next ratio times the next count, with 27 + shift fraction bits. Each count
    // takes `fall` off it. The depth is minus the logarithm of the first probability.
    let shift = u32(clamp(4 - law.exponent, 0, 63));
    var first_rate = law.centre.y >> 1u;
    var fall = 0u;
    var depth = first_rate;
    if MS_DIST_BINOMIAL {
        let inverse = ms_fixed_reciprocal(~law.p);
        fall = ms_product_over(law.chance, inverse, 30u) >> u32(clamp(law.exponent + i32(law.rarity), 0, 31));
        first_rate = max(ms_product_over(law.centre.y, inverse, 30u), fall) - fall;
        let saving = ms_product_over(law.p, ms_curve_deviance(~law.p >> 4u), 31u);
        depth = first_rate - ms_product_high(first_rate, saving);
    }
    let halvings = ms_shr64(ms_shr64(ms_mul_wide(depth, MS_LOG2_E), 26u), shift);
    let power = ms_sub64(vec2(0u), ms_add64(halvings, vec2(MS_DIST_SLACK, 0u)));
    // Probabilities are in Q58.
    let first = ms_shr64(ms_shl64(vec2(ms_fixed_exp2(power.x), 0u), 27u), (0u - power.y) & 63u);

    let last = select(63u, min(law.n.x, 63u), law.n.y == 0u);
    var count = 0u;
    var found = false;
    for (var turn = 0u; turn < 2u && !found; turn++) {
        var rest = ms_shr64(vec2(words.y, select(words.z, words.x, turn == 0u)), 6u);
        var probability = first;
        var rate = first_rate;
        for (count = 0u; count <= last; count++) {
            rest = ms_sub64(rest, probability);
            found = rest.y >= MS_SIGN_BIT;
            if found {
                break;
            }
            let ratio = ms_product_high(rate, ms_table_word(MS_COUNT_RECIPROCALS, count));
            probability = ms_shr64(ms_fraction_of(ms_shl64(probability, 5u), ratio), shift);
            rate = max(rate, fall) - fall;
        }
    }
    return select((law.centre.y >> 28u) >> min(shift, 4u), count, found);
}
