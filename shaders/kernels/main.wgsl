//! The entry point of every kernel that fills or seeds: the work, and then word that it is done.
//!
//! Imports:
//!   columns.wgsl or direct.wgsl or runs.wgsl or seed.wgsl or staged.wgsl or teams.wgsl: ms_work
//!   engine/attest.wgsl: ms_arrived, ms_attest
//! From the host:
//!   MS_WAITS_LAST: whether the barrier comes after the work.
//!   MS_WORKGROUP: the invocations in a workgroup.

@compute @workgroup_size(MS_WORKGROUP)
fn ms_main(
    @builtin(global_invocation_id) id: vec3<u32>,
    @builtin(workgroup_id) group: vec3<u32>,
    @builtin(local_invocation_index) local: u32,
) {
    // These kernels are compiled without the costly zeroing of all workgroup memory.
    if local == 0u {
        atomicStore(&ms_arrived, 0u);
    }
    // A barrier keeps any invocation from attesting before that store. llvmpipe keeps in memory the
    // variables of the code after a barrier, so on a software driver the work comes first.
    if !MS_WAITS_LAST {
        workgroupBarrier();
    }
    ms_work(id, group, local);
    if MS_WAITS_LAST {
        workgroupBarrier();
    }
    ms_attest(MS_WORKGROUP);
}
