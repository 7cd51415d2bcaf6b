// Every n-th draw of a generator. `ms_gen_pass` passes over the other streams' draws.

alias MsGen = MsPart0;

fn ms_gen_load(at: u32) -> MsGen {
    return ms_part0_load(at);
}

fn ms_gen_store(at: u32, g: ptr<function, MsGen>) {
    ms_part0_store(at, g);
}

fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    let draw = ms_part0_next(g);
    ms_gen_pass(g);
    return draw;
}
