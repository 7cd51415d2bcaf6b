//! Streams that a kernel opens and spawns by itself, with no state buffer.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64, ms_hidden_zero
//!   distributions/draws.wgsl: MsRng
//!   generators/identity.wgsl: ms_child_identity
//!   the generator: ms_gen_open
//! From the host:
//!   MS_FIRST_STREAM: the second half of the identity of the set's first stream.
//!   MS_GENERATIONS: how many generations of spawning lead from the seeded streams to this set.
//!   MS_SEED: the first half of that identity, which all of the set's streams share.
//!   MS_SPAWNED: how many children each stream of the set has had.
//!   ms_ordinal: how many children the parent had before the one that this generation follows.

struct MsIdentity {
    words: vec4<u32>,
    // How many children it has had.
    spawned: u32,
}

// The identity of the stream at `index` in the set.
fn ms_identity(index: u32) -> MsIdentity {
    var words = vec4(MS_SEED, ms_add64(MS_FIRST_STREAM, vec2(index + ms_hidden_zero(index), 0u)));
    for (var generation = 0u; generation != MS_GENERATIONS; generation++) {
        words = ms_child_identity(words, ms_ordinal(generation));
    }
    return MsIdentity(words, MS_SPAWNED);
}

// The identity of the parent's next child.
fn ms_spawn(parent: ptr<function, MsIdentity>) -> MsIdentity {
    let words = ms_child_identity((*parent).words, (*parent).spawned);
    (*parent).spawned++;
    return MsIdentity(words, 0u);
}

// The stream with this identity, at position 0.
fn ms_open(identity: MsIdentity) -> MsRng {
    return ms_gen_open(0u, identity.words);
}
