//! From a seed and a path of integers to the identity of an array. The twin of arrays/key.rs.
//!
//! Imports:
//!   arithmetic.wgsl: ms_hidden_zero
//!   generators/philox.wgsl: ms_philox
//! From the host:
//!   MS_ARRAY_IDENTITY: the identity that the key below gives.
//!   MS_ARRAY_KEY: the array's seed, enciphered by its key.

// A seed with a key.
struct MsArray {
    // The seed, enciphered once by each integer of the key.
    key: vec4<u32>,
    identity: vec4<u32>,
}

// The array that this text was made for.
fn ms_array() -> MsArray {
    return MsArray(MS_ARRAY_KEY, MS_ARRAY_IDENTITY);
}

// The array whose key has one more integer, low half first. The constant is "aray" in ASCII.
fn ms_array_key(parent: MsArray, integer: vec2<u32>) -> MsArray {
    let key = ms_philox(parent.key, integer + ms_hidden_zero(integer.x ^ integer.y));
    return MsArray(key, ms_philox(key, vec2(0u, 0x61726179u)));
}
