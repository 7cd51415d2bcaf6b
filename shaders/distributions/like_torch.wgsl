//! PyTorch's uniform f32: the low 24 bits, in [0, 1). The twin of that part of like.rs.
//!
//! Imports:
//!   draws.wgsl: ms_unit_f32

fn ms_dist_map32(bits: u32) -> u32 {
    return bitcast<u32>(ms_unit_f32(bits << 8u));
}
