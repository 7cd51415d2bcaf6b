//! Kernels whose parameters, keys and indexes all come from uniform buffers.
//!
//! Without `ms_hidden_zero`, lavapipe would compile each of these for hours. Its tables are opaque
//! only as 64-bit integers, so the device here has no features.

use manystreams::distributions::{InKernel, TruncatedNormal, U32};
use manystreams::generators::Lxm32;
use manystreams::wgsl::Imports;
use manystreams::{
    Array, ArrayEngine, ArrayImports, Bindings, Device, Gpu, PerElement, Streams, wgpu,
};

use crate::support::*;

const GIVEN: [f32; 4] = [0.5, 2.5, 0.25, 30.0];

fn plain_gpu() -> Gpu {
    let (device, queue) = own_device(Default::default());
    Gpu::from_device(device, queue)
}

/// A kernel that branches on each value, and stores those that are not zero.
fn kernel(start: &str, values: &[&str]) -> String {
    let stores = values.iter().enumerate().map(|(at, value)| {
        format!("let v{at} = bitcast<u32>({value}); if v{at} != 0u {{ out[{at}] = v{at}; }}")
    });
    format!(
        "@group(0) @binding(0) var<storage, read_write> out: array<u32>;
         @group(0) @binding(1) var<uniform> given: vec4<f32>;
         @compute @workgroup_size(1) fn main() {{ let n = u32(given.w); {start} {} }}",
        stores.collect::<String>()
    )
}

fn run(gpu: &Gpu, bindings: &Bindings, source: &str, values: usize) -> Vec<u32> {
    let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
    let (out, given) = (marked_buffer(gpu, values, 0), gpu.create_buffer(16, usage).unwrap());
    gpu.queue().write_buffer(&given, 0, bytemuck::cast_slice(&GIVEN));
    bindings.kernel(source, &[&out, &given]).unwrap().run(1).unwrap();
    gpu.read_buffer(&out).unwrap()
}

#[test]
fn parameters_and_stream_numbers_may_be_uniforms() {
    let calls = [
        "ms_u32(&rng)",
        "ms_truncated_normal(&rng, given.x, given.y, given.z, given.w)",
        "ms_gamma(&rng, given.x, given.y)",
        "ms_beta(&rng, given.x, given.y)",
        "ms_poisson(&rng, given.w)",
        "ms_binomial(&rng, 10u * n, given.z)",
    ];
    let start = "var parent = ms_identity(n); var rng = ms_open(ms_spawn(&parent));";
    let (gpu, source, streams) = (plain_gpu(), kernel(start, &calls), Streams::new(Lxm32, 1));
    let bindings = gpu.wgsl(&streams, Imports::used_by(1, &source)).unwrap();
    let child = streams.count(31).spawn(1).unwrap().get(0).unwrap();
    let ([x, y, z, w], mut rng) = (GIVEN, child.stream(30).unwrap());
    let expected = [
        rng.sample(U32),
        rng.sample(TruncatedNormal::new(x, y, z, w).unwrap()).to_bits(),
        rng.sample(InKernel::gamma(x, y).unwrap()).to_bits(),
        rng.sample(InKernel::beta(x, y).unwrap()).to_bits(),
        rng.sample(InKernel::poisson(w).unwrap()),
        rng.sample(InKernel::binomial(300, z).unwrap()),
    ];
    assert_eq!(run(&gpu, &bindings, &source, calls.len()), expected);
}

#[test]
fn keys_and_indexes_may_be_uniforms() {
    let calls = [
        "ms_bits(ms_array(), at)",
        "ms_bits(ms_array_key(ms_array_key(ms_array(), at), at), vec2(0u))",
    ];
    let (gpu, source) = (plain_gpu(), kernel("let at = vec2(n, 0u);", &calls));
    let (array, imports) = (Array::new(1, &[31]).unwrap(), ArrayImports::new(1));
    let mut engine = ArrayEngine::new(&Device::Gpu(gpu.clone()));
    let bindings = engine.wgsl(&array, &imports.with("bits", U32).unwrap()).unwrap();
    let keyed = array.clone().key(&[30, 30]);
    let expected = [array.read(U32).unwrap()[30], keyed.read(U32).unwrap()[0]];
    assert_eq!(run(&gpu, &bindings, &source, calls.len()), expected);

    // A parameter that all elements share reaches a fill in a uniform buffer.
    let shared = PerElement::new("truncated-normal:low=-0.3,high=0.8,bits=64").unwrap();
    assert_eq!(engine.read(&array, &shared).unwrap(), array.read(&shared).unwrap());
}
