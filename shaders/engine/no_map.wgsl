// Stands in for a distribution that is no map of words. It is never called.
fn ms_dist_map_quad(w: vec4<u32>) -> vec4<u32> {
    return w;
}
