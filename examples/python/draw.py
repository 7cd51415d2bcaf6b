"""Draws through the exported WGSL from Python, and checks the values against the CPU's.

Needs this package and `pip install wgpu`.
"""

import numpy as np
import wgpu

import manystreams as ms

STREAMS, COUNT = 4096, 100
KERNEL = f"""
@group(0) @binding(0) var<storage, read_write> out: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3<u32>) {{
    if id.x >= ms_stream_count() {{ return; }}
    var rng = ms_load(id.x);
    for (var k = 0u; k < {COUNT}u; k++) {{
        out[id.x * {COUNT}u + k] = ms_normal(&rng);
    }}
    ms_store(id.x, &rng);
}}
"""


def draw(ours: ms.Wgsl) -> np.ndarray:
    device = wgpu.gpu.request_adapter_sync().request_device_sync()
    storage = wgpu.BufferUsage.STORAGE
    out = device.create_buffer(size=4 * STREAMS * COUNT, usage=storage | wgpu.BufferUsage.COPY_SRC)
    contents = [ours.states, ours.tables]
    bindings = [device.create_buffer_with_data(data=data, usage=storage) for data in contents]
    module = device.create_shader_module(code=ours.source + KERNEL)
    pipeline = device.create_compute_pipeline(layout="auto", compute={"module": module})
    encoder = device.create_command_encoder()
    compute = encoder.begin_compute_pass()
    compute.set_pipeline(pipeline)
    for group, buffers in enumerate([[out], bindings]):
        entries = [{"binding": i, "resource": {"buffer": b}} for i, b in enumerate(buffers)]
        layout = pipeline.get_bind_group_layout(group)
        compute.set_bind_group(group, device.create_bind_group(layout=layout, entries=entries))
    compute.dispatch_workgroups(STREAMS // 64)
    compute.end()
    device.queue.submit([encoder.finish()])
    return np.frombuffer(device.queue.read_buffer(out), np.float32).reshape(STREAMS, COUNT)


def main() -> None:
    streams = ms.Streams("lxm32", 42, STREAMS, device="cpu")
    found = draw(streams.wgsl(KERNEL, group=1))
    expected = streams.read(COUNT, "normal")
    assert expected.dtype == np.float32 and expected.shape == found.shape
    assert found.tobytes() == expected.tobytes()
    print(f"Python's wgpu and the CPU agree on all {found.size} normals")


if __name__ == "__main__":
    main()
