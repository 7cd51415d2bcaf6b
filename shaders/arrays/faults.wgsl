//! Notes an element whose parameters are invalid, for the host to find at its next read.
//!
//! From the host:
//!   MS_ARRAY_FAMILY: the bit of this distribution.
//!   MS_ARRAY_FAULTS_BINDING: where the notes are bound.

struct MsArrayFaults {
    // A bit for each distribution that has met such an element.
    families: atomic<u32>,
    // The complement of the lowest such index below 2^32, or 0.
    lowest: atomic<u32>,
    // The index of the one that was met first, since no atomic operation compares 64 bits.
    first: vec2<u32>,
}

@group(0) @binding(MS_ARRAY_FAULTS_BINDING) var<storage, read_write> ms_array_faults: MsArrayFaults;

fn ms_array_fault(index: vec2<u32>) {
    if atomicOr(&ms_array_faults.families, MS_ARRAY_FAMILY) == 0u {
        ms_array_faults.first = index;
    }
    atomicMax(&ms_array_faults.lowest, select(0u, ~index.x, index.y == 0u));
}
