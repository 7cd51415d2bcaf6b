// The best bits of a draw, scaled to 32 bits.
fn ms_gen_word(draw: vec2<u32>) -> u32 {
    if any(MS_GEN_WORD_FACTOR != vec2(0u)) {
        // The factor is 2^64 over the modulus.
        let kept = ms_shr64(draw, MS_GEN_WORD_DROP).x;
        if MS_GEN_WORD_FACTOR.x < 0x8000u {
            // As for a modulus near a power of two. Two short products are cheaper than a wide one.
            let low = ((kept & 0xFFFFu) * MS_GEN_WORD_FACTOR.x) >> 16u;
            return (((kept >> 16u) * MS_GEN_WORD_FACTOR.x + low) >> 16u) + kept * MS_GEN_WORD_FACTOR.y;
        }
        return ms_mul_wide(kept, MS_GEN_WORD_FACTOR.x).y + kept * MS_GEN_WORD_FACTOR.y;
    }
    return ms_shl64(draw, MS_GEN_WORD_SHIFT).y & MS_GEN_WORD_MASK;
}
