//! Packs 16-bit values, each of which has a word to itself, two to a word. The values lie one after
//! another, and go to runs of the output that do not touch each other. So an invocation is the only
//! one to write its word, and it keeps any half of that word that lies outside the run.

// Places in the output count halves of words.
struct MsPacking {
    // The index of the first value, and the place that it goes to.
    first: u32,
    place: u32,
    // The values in a run, and the distance from one run's place to the next's.
    run: u32,
    step: u32,
    // The invocations for each run, and in all.
    per_run: u32,
    invocations: u32,
    padding: vec2<u32>,
}

@group(0) @binding(0) var<storage, read_write> ms_unpacked: array<u32>;
@group(0) @binding(2) var<storage, read_write> ms_packed: array<u32>;
@group(0) @binding(3) var<uniform> ms_packing: MsPacking;

fn ms_work(id: vec3<u32>, group: vec3<u32>, local: u32) {
    let row = id.x / ms_packing.per_run;
    let place = ms_packing.place + row * ms_packing.step;
    let word = place / 2u + id.x % ms_packing.per_run;
    // Which values of the run belong in the two halves. Before the run's start, this wraps round.
    let k = vec2(0u, 1u) + (2u * word - place);
    let inside = k < vec2(ms_packing.run);
    if id.x < ms_packing.invocations && any(inside) {
        let at = select(vec2(0u), k, inside) + (ms_packing.first + row * ms_packing.run);
        var halves = vec2(ms_unpacked[at.x], ms_unpacked[at.y]);
        if !all(inside) {
            let kept = ms_packed[word];
            halves = select(vec2(kept & 0xFFFFu, kept >> 16u), halves, inside);
        }
        ms_packed[word] = halves.x | (halves.y << 16u);
    }
}
