// The lognormal distribution, for wide.wgsl, whose offset and scale are divided by ln 2.

fn ms_dist_deviate(bits: vec2<u32>) -> MsReal {
    return ms_normal_real(bits);
}

fn ms_dist_finish(x: MsReal) -> vec2<u32> {
    return ms_real_f64_bits(ms_real_exp2(x), true);
}
