//! The GPU engine, on the first adapter.

#[path = "../../src/bin/manystreams/bench/store_only.rs"]
mod store_only;

use criterion::{Criterion, Throughput};
use manystreams::distributions::F32;
use manystreams::generators::{Lxm32, Verdict};
use manystreams::{
    AnyDistribution, Array, ArrayEngine, Device, Distribution, Generator, Gpu, Order, StorePattern,
    Streams, wgpu,
};

use self::store_only::StoreOnly;
use crate::cpu::{ORDERS, streams};
use crate::timing::{Group, group};

pub const BYTES: u64 = 64 << 20;

fn wait(gpu: &Gpu) {
    gpu.device().poll(wgpu::PollType::wait_indefinitely()).unwrap();
}

fn submit(gpu: &Gpu, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    record(&mut encoder);
    gpu.queue().submit([encoder.finish()]);
    wait(gpu);
}

fn storage(gpu: &Gpu, bytes: u64) -> wgpu::Buffer {
    gpu.create_buffer(bytes, wgpu::BufferUsages::STORAGE).unwrap()
}

fn fill(
    group: &mut Group<'_>,
    name: &str,
    out: (&Gpu, &wgpu::Buffer),
    streams: &Streams,
    order: Order,
    distribution: impl Distribution,
) {
    let ((gpu, buffer), mut on_gpu) = (out, None);
    group.bench_function(name, |bencher| {
        let on_gpu = on_gpu.get_or_insert_with(|| streams.on(gpu).unwrap());
        bencher.iter(|| {
            on_gpu.set_order(order).fill(buffer, &distribution).unwrap();
            wait(gpu);
        });
    });
}

/// `peers` adds to the group of 64 MiB fills, last of all.
pub fn all(criterion: &mut Criterion, peers: impl FnOnce(&mut Group<'_>)) {
    let gpu = &Gpu::new().unwrap();
    println!("adapter: {gpu}");
    overheads(criterion, gpu);
    large_fills(criterion, gpu, peers);
}

/// 64 MiB from 4096 streams, left on the device.
fn large_fills(criterion: &mut Criterion, gpu: &Gpu, peers: impl FnOnce(&mut Group<'_>)) {
    let (mut group, buffer) = (group(criterion, "gpu"), storage(gpu, BYTES));
    group.throughput(Throughput::Elements(BYTES / 4));
    for kernel in StoreOnly::all(gpu, &buffer) {
        let run = || submit(gpu, |encoder| kernel.record(encoder));
        group.bench_function(format!("store-only {}", kernel.name), |bencher| bencher.iter(run));
    }
    let wanted = |each: &Generator| {
        each.info().verdict == Verdict::Recommended
            || ["alfg", "r1279", "plfg", "mt19937"].contains(&&*each.family())
    };
    let generators = Generator::catalogue().into_iter().filter(wanted);
    let others = ["normal", "int:high=1000", "gamma:shape=2.5", "poisson:mean=10"];
    let uniform = generators.map(|each| (each.family().to_string(), "f32"));
    let patterns = [(StorePattern::OwnRun, "own-run"), (StorePattern::Coalesced, "coalesced")];
    for (generator, name) in uniform.chain(others.map(|name| ("lxm32".into(), name))) {
        let distribution: AnyDistribution = name.parse().unwrap();
        let streams = streams(&generator, 4096);
        for (pattern, stores) in patterns {
            let gpu = &gpu.clone().with_pattern(pattern);
            // The pattern that is not the adapter's own is slow, and one order shows how slow.
            let own = gpu.is_software() == (pattern == StorePattern::OwnRun);
            for (order, label) in &ORDERS[..1 + usize::from(own)] {
                let name = format!("{generator} {name} {label} {stores}");
                fill(&mut group, &name, (gpu, &buffer), &streams, *order, &distribution);
            }
        }
    }
    arrays(&mut group, gpu, &buffer);
    let (mut on_gpu, mut host) =
        (streams("lxm32", 4096).on(gpu).unwrap(), vec![0.0; BYTES as usize / 4]);
    group.bench_function("lxm32 read back", |bencher| {
        bencher.iter(|| on_gpu.read_into(&mut host, F32).unwrap())
    });
    peers(&mut group);
}

/// Arrays, and streams of the same generator, in the adapter's own pattern.
fn arrays(group: &mut Group<'_>, gpu: &Gpu, buffer: &wgpu::Buffer) {
    let (array, streams) = (Array::new(1, &[BYTES / 4]).unwrap(), streams("philox4x32", 4096));
    let mut engine = ArrayEngine::new(&Device::Gpu(gpu.clone()));
    for name in ["f32", "normal", "int:high=1000"] {
        let distribution: AnyDistribution = name.parse().unwrap();
        group.bench_function(format!("philox4x32 {name} array"), |bencher| {
            bencher.iter(|| {
                engine.fill(&array, buffer, &distribution).unwrap();
                wait(gpu);
            });
        });
        let name = format!("philox4x32 {name} streams");
        fill(group, &name, (gpu, buffer), &streams, Order::Stream, &distribution);
    }
}

fn overheads(criterion: &mut Criterion, gpu: &Gpu) {
    let (mut group, device) = (group(criterion, "overhead"), gpu.device());
    let source = wgpu::ShaderSource::Wgsl("@compute @workgroup_size(64) fn main() {}".into());
    let empty = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let dispatch = |encoder: &mut wgpu::CommandEncoder| {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&empty);
        pass.dispatch_workgroups(1, 1, 1);
    };
    group.bench_function("empty dispatch", |bencher| bencher.iter(|| submit(gpu, dispatch)));
    fill(
        &mut group,
        "fill 64 streams of 16",
        (gpu, &storage(gpu, 4096)),
        &streams("lxm32", 64),
        Order::Stream,
        F32,
    );

    let million = Streams::new(Lxm32, 1).count(1 << 20);
    group.bench_function("open 2^20 streams", |bencher| {
        bencher.iter(|| million.on(gpu).unwrap().wait().unwrap())
    });
}
