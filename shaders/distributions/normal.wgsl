//! The normal distribution by inversion.
//!
//! Imports:
//!   draws.wgsl: ms_word_midpoint
//!   quantile.wgsl: ms_normal_q29, ms_normal_q29_quad
//!   the distribution: ms_dist_finish

fn ms_dist_map32(bits: u32) -> u32 {
    let word = ms_word_midpoint(bits);
    return ms_dist_finish(ms_normal_q29(word), word);
}

fn ms_dist_map_quad(bits: vec4<u32>) -> vec4<u32> {
    let w = vec4(
        ms_word_midpoint(bits.x),
        ms_word_midpoint(bits.y),
        ms_word_midpoint(bits.z),
        ms_word_midpoint(bits.w),
    );
    let z = ms_normal_q29_quad(w);
    return vec4(
        ms_dist_finish(z.x, w.x),
        ms_dist_finish(z.y, w.y),
        ms_dist_finish(z.z, w.z),
        ms_dist_finish(z.w, w.w),
    );
}
