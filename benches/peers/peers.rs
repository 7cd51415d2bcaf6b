//! The suite, with cubek-random among the GPU engine's fills. `scripts/bench` runs it.

#[path = "../suite/arrays.rs"]
mod arrays;
#[path = "../suite/cpu.rs"]
mod cpu;
#[path = "../suite/gpu.rs"]
mod gpu;
#[path = "../suite/timing.rs"]
mod timing;

use cubecl::prelude::{CubePrimitive, Runtime};
use cubecl::std::tensor::TensorHandle;
use cubecl::wgpu::WgpuRuntime;

use timing::Group;

fn cubek(group: &mut Group<'_>) {
    let (client, kind) =
        (WgpuRuntime::client(&Default::default()), f32::as_type_native_unchecked());
    let out = TensorHandle::<WgpuRuntime>::empty(
        &client,
        vec![4096, gpu::BYTES as usize / 4 / 4096],
        kind,
    );
    let launches = [
        ("uniform", cubek_random::random_uniform as fn(_, _, _, _, _) -> _),
        ("normal", cubek_random::random_normal),
    ];
    for (name, launch) in launches {
        group.bench_function(format!("cubek-random {name}"), |bencher| {
            bencher.iter(|| {
                launch(&client, 0.0, 1.0, out.clone().binding(), kind.storage_type()).unwrap();
                pollster::block_on(client.sync()).unwrap();
            });
        });
    }
}

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    cpu::all(&mut criterion);
    arrays::all(&mut criterion);
    // Last, because cubek leaves a thread polling that slows whatever follows.
    gpu::all(&mut criterion, cubek);
}
