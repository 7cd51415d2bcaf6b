//! What proving a kernel costs: its first use on a device, with and without the proof.
//!
//! The time without a proof is that of compiling, since the work itself is tiny, and the difference
//! is the proof. Run it with the driver's shader cache off:
//!
//! ```sh
//! MESA_SHADER_CACHE_DISABLE=true cargo bench --bench suite -- 'first use'
//! ```

use criterion::{BatchSize, Criterion};
use manystreams::wgsl::Imports;
use manystreams::{AnyDistribution, Gpu, GpuStreams, wgpu};

use crate::cpu::streams;
use crate::timing::group;

const STREAMS: u64 = 64;

const CASES: [(&str, &str); 7] = [
    ("lxm32", "f32"),
    ("lxm32", "normal"),
    ("philox4x32", "f32"),
    ("mlfg", "f32"),
    ("mt19937", "f32"),
    ("alfg", "f32"),
    ("plfg", "f32"),
];

const KERNEL: &str = "
    @group(0) @binding(0) var<storage, read_write> out: array<f32>;

    @compute @workgroup_size(64)
    fn main(@builtin(global_invocation_id) id: vec3<u32>) {
        var rng = ms_load(id.x);
        out[id.x] = ms_value(&rng);
        ms_store(id.x, &rng);
    }";

type Work = fn(&mut GpuStreams, &wgpu::Buffer, &AnyDistribution) -> manystreams::Result<()>;

const WORKS: [(&str, Work); 2] = [
    ("fill", |streams, out, distribution| streams.fill(out, distribution)),
    ("kernel", |streams, out, distribution| {
        let bindings = streams.wgsl(Imports::used_by(1, KERNEL).with("value", distribution))?;
        bindings.kernel(KERNEL, &[out])?.run(1)
    }),
];

pub fn all(criterion: &mut Criterion) {
    // With the cache on, only the first of the samples would compile anything.
    if !std::env::var("MESA_SHADER_CACHE_DISABLE").is_ok_and(|value| value == "true") {
        println!("the `first use` benchmarks run only with MESA_SHADER_CACHE_DISABLE=true");
        return;
    }
    let opened = Gpu::new().unwrap();
    let out = opened.create_buffer(4 * 256 * STREAMS, wgpu::BufferUsages::STORAGE).unwrap();
    let mut group = group(criterion, "first use");
    group.sample_size(10);
    for (generator, name) in CASES {
        let distribution = name.parse().unwrap();
        for ((what, work), proves) in WORKS.into_iter().flat_map(|w| [(w, true), (w, false)]) {
            // A new `Gpu` has no pipelines. The kernel that seeds is compiled before the timing.
            let open = || {
                let gpu = Gpu::from_device(opened.device().clone(), opened.queue().clone());
                let gpu = if proves { gpu } else { gpu.without_proofs() };
                let mut on_gpu = streams(generator, STREAMS).on(&gpu).unwrap();
                on_gpu.wait().unwrap();
                on_gpu
            };
            // It waits, because some drivers compile at the first dispatch.
            let first_use = |on_gpu: &mut GpuStreams| {
                work(on_gpu, &out, &distribution).and_then(|()| on_gpu.wait()).unwrap();
            };
            let proof = if proves { "proved" } else { "unproved" };
            group.bench_function(format!("{generator} {name} {what} {proof}"), |bencher| {
                bencher.iter_batched_ref(open, first_use, BatchSize::PerIteration);
            });
        }
    }
}
