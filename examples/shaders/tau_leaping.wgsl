//! Gene expression by tau-leaping. Each invocation takes one cell through some leaps of time.
//!
//! Imports:
//!   manystreams: ms_binomial, ms_load, ms_poisson, ms_store, ms_stream_count

// The messengers and the proteins in each cell.
@group(0) @binding(0) var<storage, read_write> cells: array<vec2<u32>>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x >= ms_stream_count() {
        return;
    }
    var rng = ms_load(id.x);
    var cell = cells[id.x];
    for (var leap = 0u; leap < LEAPS; leap++) {
        // Each kind is made in a Poisson number. Its decays are binomial, so that no count goes
        // below 0.
        let transcribed = ms_poisson(&rng, TRANSCRIPTION);
        let translated = ms_poisson(&rng, TRANSLATION * f32(cell.x));
        let spent = ms_binomial(&rng, cell.x, MESSENGER_DECAY);
        let broken = ms_binomial(&rng, cell.y, PROTEIN_DECAY);
        cell += vec2(transcribed, translated) - vec2(spent, broken);
    }
    cells[id.x] = cell;
    ms_store(id.x, &rng);
}
