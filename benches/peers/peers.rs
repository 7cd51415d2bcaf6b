//! The suite, with other libraries in the same groups. `scripts/bench` runs it.

#[path = "../suite/cpu.rs"]
mod cpu;
#[path = "../suite/gpu.rs"]
mod gpu;

use std::hint::black_box;

use cubecl::prelude::{CubePrimitive, Runtime};
use cubecl::std::tensor::TensorHandle;
use cubecl::wgpu::WgpuRuntime;
use rand::rngs::SmallRng;
use rand::{Rng, RngExt, SeedableRng};

use cpu::{Group, VALUES, one_at_a_time};

unsafe extern "C" {
    fn random123_fill(out: *mut f32, count: usize);
    fn random123_scalar_fill(out: *mut f32, count: usize);
    fn mkl_fill(kind: i32, out: *mut f32, count: usize);
    fn sprng_fill(kind: i32, out: *mut f32, count: usize);
    safe fn sprng_open(stream: i32);
}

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

fn fill(group: &mut Group<'_>, name: &str, mut fill: impl FnMut(&mut [f32])) {
    let mut out = vec![1.0; VALUES];
    group.bench_function(name, |bencher| bencher.iter(|| fill(black_box(&mut out))));
}

fn on_one_core(group: &mut Group<'_>) {
    // SAFETY, for each call into C: it writes `count` floats, a multiple of four, to a slice that
    // has as many; `kind` is within its tables; and only this thread calls it.
    fill(group, "Random123 scalar", |out| unsafe {
        random123_scalar_fill(out.as_mut_ptr(), out.len())
    });
    fill(group, "Random123 vectorised", |out| unsafe {
        random123_fill(out.as_mut_ptr(), out.len())
    });
    for (kind, name) in (0..).zip(["mt19937", "mrg32k3a", "philox4x32"]) {
        fill(group, &format!("oneMKL {name}"), |out| unsafe {
            mkl_fill(kind, out.as_mut_ptr(), out.len())
        });
    }
    for (kind, name) in (0..).zip(["lfg", "lcg", "lcg64", "cmrg", "mlfg", "pmlcg"]) {
        fill(group, &format!("libsprng {name}"), |out| unsafe {
            sprng_fill(kind, out.as_mut_ptr(), out.len())
        });
    }
    let mut small = SmallRng::seed_from_u64(1);
    // Bytes are its fastest fill: 64 bits a step, and no conversion.
    fill(group, "SmallRng bytes", |out| small.fill_bytes(bytemuck::cast_slice_mut(out)));
    fill(group, "SmallRng f32", |out| out.fill_with(|| small.random()));
    fill(group, "rand_distr normal", |out| {
        out.fill_with(|| small.sample(rand_distr::StandardNormal))
    });
    let mut twister = rand_mt::Mt::new(1);
    one_at_a_time(group, "rand_mt", || twister.next_u32());
    let mut twister = rand_mt::Mt64::new(1);
    one_at_a_time(group, "rand_mt", || twister.next_u64());
    let mut philox = rand_philox::Philox::from_u64_seed(1);
    one_at_a_time(group, "rand_philox", || philox.next_u32());
}

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    cpu::all(&mut criterion, on_one_core);
    // Its cost grows in proportion to the stream's number, so the middle stream's is the mean.
    let mut open = cpu::group(&mut criterion, "open");
    open.bench_function("libsprng lcg64 stream 32768", |bencher| {
        bencher.iter(|| sprng_open(32_768))
    });
    open.finish();
    // Last, because cubek leaves a thread polling that slows whatever follows.
    gpu::all(&mut criterion, cubek);
}
