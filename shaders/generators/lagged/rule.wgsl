// The arithmetic of a lagged Fibonacci generator, on four 32-bit words or two 64-bit words at once.

const MS_GEN_ADD = 0u;
const MS_GEN_MULTIPLY = 1u;
const MS_GEN_XOR = 2u;
// Two 32-bit sequences side by side, and two steps to a draw: SPRNG's lfg.
const MS_GEN_ADD_HALVES = 3u;

// Combines `x` with the words at a lag. A lag of 0 is unused.
fn ms_gen_combine(x: vec4<u32>, lag: u32, y: vec4<u32>) -> vec4<u32> {
    if lag == 0u {
        return x;
    }
    if MS_GEN_OPERATION == MS_GEN_ADD {
        return vec4(ms_add64(x.xy, y.xy), ms_add64(x.zw, y.zw));
    }
    if MS_GEN_OPERATION == MS_GEN_XOR {
        return x ^ y;
    }
    if MS_GEN_OPERATION == MS_GEN_ADD_HALVES {
        return x + y;
    }
    if MS_GEN_WIDTH == 1u {
        return x * y;
    }
    return vec4(ms_mul64(x.xy, y.xy), ms_mul64(x.zw, y.zw));
}

// The new words, from those at each lag.
fn ms_gen_rule(taps: array<vec4<u32>, 6>) -> vec4<u32> {
    var x = ms_gen_combine(taps[0], MS_GEN_LAGS[1], taps[1]);
    x = ms_gen_combine(x, MS_GEN_LAGS[2], taps[2]);
    x = ms_gen_combine(x, MS_GEN_LAGS[3], taps[3]);
    x = ms_gen_combine(x, MS_GEN_LAGS[4], taps[4]);
    return ms_gen_combine(x, MS_GEN_LAGS[5], taps[5]);
}

// The draw of a word.
fn ms_gen_draw(word: vec2<u32>) -> vec2<u32> {
    return ms_shr64(word, MS_GEN_DRAW_SHIFT) & MS_GEN_DRAW_MASK;
}

// The draw of two steps of SPRNG's lfg. The first makes the high half.
fn ms_gen_blend(steps: vec4<u32>) -> vec2<u32> {
    return (steps.zx >> vec2(1u)) ^ (steps.wy & vec2(0xFFFFFFFEu));
}
