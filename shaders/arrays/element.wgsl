//! The draws of one element, as a generator that any distribution can read: its first draws from the
//! main sequence, and then those of a stream of its own. The twin of arrays/draws.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_add64
//!   the first inner generator: MsPart0, ms_part0_aligned, ms_part0_next, ms_part0_next4,
//!     ms_part0_next8, ms_part0_open
//! From the host:
//!   MS_ARRAY_REJECTS: whether an element may take more than its first draws.

alias MsGen = MsPart0;

// All that an element's value depends on, besides its distribution.
struct MsElement {
    // That of its array.
    identity: vec4<u32>,
    index: vec2<u32>,
    parameters: array<vec2<u32>, 4>,
}

// How many of its first draws the element has yet to take. It wraps round when it takes more.
var<private> ms_array_left: u32;
// The identity of its own stream.
var<private> ms_array_own: vec4<u32>;

// The identity of the stream that lies `number` after the array's, modulo 2^64.
fn ms_array_stream(identity: vec4<u32>, number: vec2<u32>) -> vec4<u32> {
    return vec4(identity.xy, ms_add64(identity.zw, number));
}

// Comes before the first draw of an element.
fn ms_array_begin(element: MsElement, draws: u32) {
    ms_array_left = draws;
    ms_array_own = ms_array_stream(element.identity, ~element.index);
}

// Whether the element has left the main sequence, which had so many draws for it.
fn ms_array_strayed(draws: u32) -> bool {
    return ms_array_left > draws;
}

// It keeps no copy of the main sequence. FXC miscompiles one that is made here, inside two loops.
fn ms_gen_next(g: ptr<function, MsGen>) -> vec2<u32> {
    if MS_ARRAY_REJECTS {
        if ms_array_left == 0u {
            *g = ms_part0_open(0u, ms_array_own);
        }
        ms_array_left -= 1u;
    }
    return ms_part0_next(g);
}

// Only distributions that reject nothing take four draws at once.
fn ms_gen_aligned(g: ptr<function, MsGen>) -> bool {
    return ms_part0_aligned(g);
}

fn ms_gen_next4(g: ptr<function, MsGen>) -> vec4<u32> {
    return ms_part0_next4(g);
}

// It is called only if the inner generator has it.
fn ms_gen_next8(g: ptr<function, MsGen>) -> array<vec4<u32>, 2> {
    return ms_part0_next8(g);
}
