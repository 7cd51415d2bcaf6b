// Several rows for each stream. A row jumps to its segment by the binary digits of its number.

fn ms_row_stream(row: u32) -> u32 {
    return row % ms_job.streams;
}

fn ms_row_segment(row: u32) -> u32 {
    return ms_job.segment + row / ms_job.streams;
}

fn ms_row_open(row: u32) -> MsRng {
    var rng = ms_load(ms_job.first + ms_row_stream(row));
    for (var digits = ms_row_segment(row); digits != 0u; digits &= digits - 1u) {
        let first = 4u * countTrailingZeros(digits);
        var plan: array<u32, MS_GEN_PLAN_WORDS>;
        for (var i = 0u; i < MS_GEN_PLAN_WORDS; i++) {
            plan[i] = ms_pick(ms_job.plans[first + i / 4u], i);
        }
        ms_gen_jump(&rng, plan);
    }
    return rng;
}
