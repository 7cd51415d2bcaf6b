// Runs after a readback's work. If the new number does not come back, the work was cut short.

@group(0) @binding(2) var<storage, read_write> ms_marker: u32;

@compute @workgroup_size(1)
fn ms_main() {
    ms_marker += 1u;
}
