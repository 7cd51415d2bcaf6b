//! MRG32k3a (L'Ecuyer, 1999): the difference of two recurrences of order three. Both moduli are a
//! little below 2^32, so a high word folds onto the low one with no division.
//!
//! Imports:
//!   engine/state.wgsl: ms_quad, ms_set_quad
//!   modular.wgsl: ms_mod_add_scaled
//! From the host:
//!   MS_PREFERS_INT64: whether one 64-bit operation is cheaper than two of 32 bits.

// The last three values of each recurrence, newest first.
struct MsGen {
    x: vec3<u32>,
    y: vec3<u32>,
}

// 2^32 - 209 and 2^32 - 22853.
const MS_GEN_M1 = 0xFFFFFF2Fu;
const MS_GEN_M2 = 0xFFFFA6BBu;
const MS_GEN_PLAN_WORDS: u32 = 6u;

fn ms_gen_load(at: u32) -> MsGen {
    return MsGen(ms_quad(at, 0u).xyz, ms_quad(at, 1u).xyz);
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_set_quad(at, 0u, vec4((*g).x, 0u));
    ms_set_quad(at, 1u, vec4((*g).y, 0u));
}

// a * u + b * v, where the four 16-bit halves of a and b add up to less than 2^16. It works in
// 16-bit pieces, which many GPUs multiply faster than whole words. The result n stands for (n.x &
// 0xFFFF) + (n.y & 0xFFFF) * 2^16 + n.z * 2^32, and the next two functions take that form.
fn ms_gen_products(a: u32, u: u32, b: u32, v: u32) -> vec3<u32> {
    let lows = vec4(a, u, b, v) & vec4(0xFFFFu);
    let highs = vec4(a, u, b, v) >> vec4(16u);
    let low = lows.x * lows.y + lows.z * lows.w;
    let middle = (low >> 16u) + lows.x * highs.y + lows.z * highs.w + highs.x * lows.y + highs.z * lows.w;
    return vec3(low, middle, (middle >> 16u) + highs.x * highs.y + highs.z * highs.w);
}

// A smaller number that is equal modulo 2^32 - excess, for an excess below 2^15.
fn ms_gen_shorten(n: vec3<u32>, excess: u32) -> vec3<u32> {
    let low = (n.x & 0xFFFFu) + (n.z & 0xFFFFu) * excess;
    let middle = (low >> 16u) + (n.y & 0xFFFFu) + (n.z >> 16u) * excess;
    return vec3(low, middle, middle >> 16u);
}

// n modulo 2^32 - excess, for n.z below 2^24 and (n.z + 2) * excess below 2^32.
fn ms_gen_fold(n: vec3<u32>, excess: u32) -> u32 {
    let word = insertBits(n.x, n.y, 16u, 16u);
    // Adding `excess` once more makes the sum overflow exactly when it has reached the modulus, and
    // the overflow then reduces it. Otherwise that `excess` is taken off again.
    let sum = (n.z & 0xFFFFFFu) * excess + word + excess;
    return select(sum - excess, sum, sum < word);
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    let old = *g;
    if MS_PREFERS_INT64 {
        // Both recurrences side by side. Taking off the modulus times the high word leaves the low
        // word plus the excess times the high one. One such step brings the first recurrence below
        // twice its modulus, and the second recurrence needs two.
        let m = vec2<u64>(vec2(MS_GEN_M1, MS_GEN_M2));
        let negated = (m - vec2<u64>(vec2(old.x.z, old.y.z))) & vec2(0xFFFFFFFFlu);
        var sums = vec2<u64>(vec2(old.x.y, old.y.x)) * vec2(1403580lu, 527612lu);
        sums += negated * vec2(810728lu, 1370589lu);
        sums -= (sums >> vec2(32u)) * m;
        sums.y -= (sums.y >> 32u) * m.y;
        let next = vec2<u32>(select(sums, sums - m, sums >= m));
        *g = MsGen(vec3(next.x, old.x.xy), vec3(next.y, old.y.xy));
        return vec2(next.x - next.y + select(MS_GEN_M1, 0u, next.x > next.y), 0u);
    }
    let x = ms_gen_fold(ms_gen_products(1403580u, old.x.y, 810728u, MS_GEN_M1 - old.x.z), 209u);
    let q = ms_gen_products(527612u, old.y.x, 1370589u, MS_GEN_M2 - old.y.z);
    let y = ms_gen_fold(ms_gen_shorten(q, 22853u), 22853u);
    *g = MsGen(vec3(x, old.x.xy), vec3(y, old.y.xy));
    return vec2(x - y + select(MS_GEN_M1, 0u, x > y), 0u);
}

// The plan is a polynomial in the step for each recurrence, lowest power first.
fn ms_gen_jump(g: ptr<function, MsGen>, plan: array<u32, MS_GEN_PLAN_WORDS>) {
    var coefficients = plan;
    var x = vec4(0u);
    var y = vec4(0u);
    for (var power = 0u; power < 3u; power++) {
        let scales = vec2(coefficients[power], coefficients[3u + power]);
        x = ms_mod_add_scaled(x, scales.x, vec4((*g).x, 0u), vec4(MS_GEN_M1 - 1u, 0u, 209u, 0u));
        y = ms_mod_add_scaled(y, scales.y, vec4((*g).y, 0u), vec4(MS_GEN_M2 - 1u, 0u, 22853u, 0u));
        _ = ms_gen_next(g);
    }
    *g = MsGen(x.xyz, y.xyz);
}
