// Leapfrog for a generator that does not jump in WGSL.

fn ms_gen_pass(g: ptr<function, MsGen>) {
    for (var i = 1u; i < MS_GEN_STRIDE; i++) {
        _ = ms_part0_next(g);
    }
}
