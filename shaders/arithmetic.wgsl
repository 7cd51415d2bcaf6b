//! Integer arithmetic that every shader may use. A 64-bit number is a vec2<u32>, low half first.
//!
//! From the host:
//!   MS_HIDES_UNIFORMS: whether the driver may be lavapipe.
//!   MS_IS_SPIRV: whether the text is compiled by way of SPIR-V.

fn ms_add64(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    let low = a.x + b.x;
    return vec2(low, a.y + b.y + u32(low < a.x));
}

fn ms_sub64(a: vec2<u32>, b: vec2<u32>) -> vec2<u32> {
    return vec2(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn ms_less64(a: vec2<u32>, b: vec2<u32>) -> bool {
    return (a.y < b.y) | ((a.y == b.y) & (a.x < b.x));
}

// Shifts by 0 to 63 bits. Drivers disagree on what a shift by 32 gives, so the bits that cross
// between the halves move in two steps, each shorter than that.
fn ms_shl64(a: vec2<u32>, bits: u32) -> vec2<u32> {
    let n = bits & 31u;
    let carried = (a.x >> 1u) >> (31u - n);
    return select(vec2(a.x << n, (a.y << n) | carried), vec2(0u, a.x << n), bits >= 32u);
}

fn ms_shr64(a: vec2<u32>, bits: u32) -> vec2<u32> {
    let n = bits & 31u;
    let carried = (a.y << 1u) << (31u - n);
    return select(vec2((a.x >> n) | carried, a.y >> n), vec2(a.y >> n, 0u), bits >= 32u);
}

// The leading zeros of a word that is not 0. SPIR-V has no such operation, and Mesa turns naga's
// stand-in for it into four instructions. It does know the reversed form, which becomes one.
fn ms_leading_zeros(x: u32) -> u32 {
    if MS_IS_SPIRV {
        return firstTrailingBit(reverseBits(x));
    }
    return countLeadingZeros(x);
}

fn ms_leading_zeros64(a: vec2<u32>) -> u32 {
    return select(countLeadingZeros(a.y), 32u + countLeadingZeros(a.x), a.y == 0u);
}

// x modulo m, for x below 2m. The shorter `min(x, x - m)` relies on the subtraction wrapping round,
// and Microsoft's FXC compiles it to `x`.
fn ms_reduce_once(x: u32, m: u32) -> u32 {
    return select(x, x - m, x >= m);
}

// Rotates by 1 to 31 bits.
fn ms_rotl(x: u32, bits: u32) -> u32 {
    return (x << bits) | (x >> (32u - bits));
}

// Component `i` modulo 4 of a vector. Writing `v[i]` would make some compilers move the vector from
// registers to slow memory.
fn ms_pick(v: vec4<u32>, i: u32) -> u32 {
    let pair = select(v.xy, v.zw, (i & 2u) != 0u);
    return select(pair.x, pair.y, (i & 1u) != 0u);
}

// Zero, but from a loop of up to two rounds, so that the compiler does not know it. lavapipe follows
// every path from a branch's condition back to uniform buffers. Through long arithmetic on uniforms
// alone that takes hours, so such arithmetic starts by adding this.
fn ms_hidden_zero(anything: u32) -> u32 {
    var bit = 0u;
    if MS_HIDES_UNIFORMS {
        bit = anything & 1u;
        while bit != 0u {
            bit = (bit * bit) >> 1u;
        }
    }
    return bit;
}
