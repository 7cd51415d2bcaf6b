//! philox4x32 is counter.wgsl over the cipher of philox.wgsl.
//!
//! Imports:
//!   philox.wgsl: MsPhiloxSchedule, ms_philox_block, ms_philox_first_round, ms_philox_round,
//!     ms_philox_schedule

alias MsGenSchedule = MsPhiloxSchedule;

fn ms_gen_schedule(stream: vec2<u32>, key: vec2<u32>) -> MsGenSchedule {
    return ms_philox_schedule(stream, key);
}

fn ms_gen_block(counter: vec4<u32>, schedule: MsGenSchedule) -> vec4<u32> {
    return ms_philox_block(counter.xy, schedule);
}

// Two rounds of two blocks, which take turns.
fn ms_gen_rounds_of_two(x: array<vec4<u32>, 2>, keys: vec4<u32>) -> array<vec4<u32>, 2> {
    let y = array(ms_philox_round(x[0], keys.xy), ms_philox_round(x[1], keys.xy));
    return array(ms_philox_round(y[0], keys.zw), ms_philox_round(y[1], keys.zw));
}

fn ms_gen_two_blocks(a: vec4<u32>, b: vec4<u32>, schedule: MsGenSchedule) -> array<vec4<u32>, 2> {
    var x = array(ms_philox_first_round(a.xy, schedule), ms_philox_first_round(b.xy, schedule));
    x = ms_gen_rounds_of_two(x, schedule.keys2);
    x = ms_gen_rounds_of_two(x, schedule.keys4);
    x = ms_gen_rounds_of_two(x, schedule.keys6);
    x = ms_gen_rounds_of_two(x, schedule.keys8);
    return array(ms_philox_round(x[0], schedule.key10), ms_philox_round(x[1], schedule.key10));
}
