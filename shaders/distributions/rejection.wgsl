// Acceptance-rejection for a tabulated density. The twin of distributions/rejection.rs.

fn ms_dist_bits(rng: ptr<function, MsRng>) -> array<u32, 1> {
    let fraction = ms_shr64(ms_envelope_point(rng, MS_DIST_TABLE), MS_DIST_CELL_BITS).x;
    return array(ms_affine_floor(ms_table(MS_DIST_LINE, 0u), fraction));
}
