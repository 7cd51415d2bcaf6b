// Jumps of multiply-with-carry in base b = 2^32.
//
// Let h be what the state would add to all later sums, as one number. A step divides h by b modulo
// M = a1 * b + ... + ar * b^r - 1, which is a step of Montgomery's reduction. So a generator that
// starts from zero and is fed a product, a word in each step, reduces that product by itself.

const MS_GEN_PLAN_WORDS: u32 = 6u;

// The plan for n steps is b^(14 - n) modulo M, and then n, or 4 if n is more.
fn ms_gen_jump(g: ptr<function, MsGen>, plan: array<u32, MS_GEN_PLAN_WORDS>) {
    // h gives back the digits that steps made, but not those of an explicit state.
    if plan[5] != 4u {
        for (var i = 0u; i < plan[5]; i++) {
            _ = ms_gen_next(g);
        }
        return;
    }
    var factor = plan;
    var product = array<u32, 14>();
    for (var i = 0u; i < 5u; i++) {
        // With zeros for new digits, the sums are the words of h.
        let h = ms_gen_sum(*g);
        *g = MsGen(vec4(0u, (*g).digits.xyz), h.y);
        for (var j = 0u; j < 5u; j++) {
            // Word i + 5 is still free, and holds the carry of this row.
            let limb = ms_mod_limb(h.x, factor[j], product[i + j], product[i + 5u]);
            product[i + j] = limb.x;
            product[i + 5u] = limb.y;
        }
    }
    // Ten steps bring h below M, and four more make its digits.
    *g = MsGen();
    for (var i = 0u; i < 14u; i++) {
        let t = ms_add64(ms_gen_sum(*g), vec2(product[i], 0u));
        *g = MsGen(vec4(t.x, (*g).digits.xyz), t.y);
    }
}
