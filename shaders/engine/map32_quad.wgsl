//! Maps four words one after another, for a distribution that has no faster way.
//!
//! Imports:
//!   the distribution: ms_dist_map32

// Four values from four words.
fn ms_dist_map_quad(w: vec4<u32>) -> vec4<u32> {
    return vec4(ms_dist_map32(w.x), ms_dist_map32(w.y), ms_dist_map32(w.z), ms_dist_map32(w.w));
}
