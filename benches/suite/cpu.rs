//! The CPU engine, single streams, and opening and skipping.

use std::hint::black_box;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};
use manystreams::distributions::{F32, Normal, U32};
use manystreams::rand_core::Rng;
use manystreams::{CpuStreams, Distribution, Generator, Order, Streams};

pub type Group<'a> = BenchmarkGroup<'a, WallTime>;

pub const ORDERS: [(Order, &str); 2] =
    [(Order::Stream, "stream"), (Order::Interleaved, "interleaved")];

/// The values in 256 KiB.
pub const VALUES: usize = 1 << 16;

pub fn group<'a>(criterion: &'a mut Criterion, name: &str) -> Group<'a> {
    let mut group = criterion.benchmark_group(name);
    group
        .sampling_mode(SamplingMode::Flat)
        .sample_size(if name == "core" { 100 } else { 15 })
        .nresamples(1001);
    group.warm_up_time(Duration::from_millis(50)).measurement_time(Duration::from_millis(300));
    group
}

pub fn streams(name: &str, count: u64) -> Streams {
    Streams::new(name.parse::<Generator>().unwrap(), 1).count(count)
}

fn fill(
    group: &mut Group<'_>,
    name: &str,
    streams: &Streams,
    (order, threads, values): (Order, usize, usize),
    distribution: impl Distribution,
) {
    let mut ready = None;
    group.throughput(Throughput::Bytes(4 * values as u64)).bench_function(name, |bencher| {
        let (cpu, out) = ready.get_or_insert_with(|| {
            let mut cpu = streams.on_cpu().unwrap();
            cpu.set_order(order).set_threads(threads).unwrap();
            (cpu, bytemuck::zeroed_vec(values))
        });
        bencher.iter(|| cpu.fill(black_box(out), &distribution).unwrap());
    });
}

/// 256 KiB, a `next_u32` or a `next_u64` at a time.
pub fn one_at_a_time<T: Copy + Default>(
    group: &mut Group<'_>,
    name: &str,
    mut next: impl FnMut() -> T,
) {
    let mut out = vec![T::default(); 4 * VALUES / size_of::<T>()];
    let name = format!("{name} next_u{}", 8 * size_of::<T>());
    group.bench_function(name, |bencher| bencher.iter(|| black_box(&mut out).fill_with(&mut next)));
}

/// `peers` adds to the group of 256 KiB fills on one core.
pub fn all(criterion: &mut Criterion, peers: impl FnOnce(&mut Group<'_>)) {
    let mut core = group(criterion, "core");
    let sprng =
        ["lcg", "lcg64", "cmrg", "lfg", "mlfg", "pmlcg"].map(|name| format!("sprng-{name}"));
    for (order, label) in ORDERS {
        for name in ["lxm32", "philox4x32", "threefry4x32", "mlfg", "mt19937", "mrg32k3a"]
            .into_iter()
            .chain(sprng.iter().map(|name| &**name))
        {
            fill(
                &mut core,
                &format!("{name} {label}"),
                &streams(name, 32),
                (order, 1, VALUES),
                F32,
            );
        }
        fill(
            &mut core,
            &format!("normal {label}"),
            &streams("lxm32", 32),
            (order, 1, VALUES),
            Normal::STANDARD,
        );
    }
    fill(&mut core, "lxm32 u32", &streams("lxm32", 32), (Order::Interleaved, 1, VALUES), U32);
    for name in ["lxm32", "philox4x32", "mt19937"] {
        let mut rng = streams(name, 1).stream(0).unwrap();
        one_at_a_time(&mut core, name, || rng.next_u32());
    }
    let mut rng = streams("mt19937-64", 1).stream(0).unwrap();
    one_at_a_time(&mut core, "mt19937-64", || rng.next_u64());
    peers(&mut core);
    core.finish();

    let mut large = group(criterion, "large");
    for threads in [1, 2] {
        for name in ["lxm32", "philox4x32", "mrg32k3a"] {
            fill(
                &mut large,
                &format!("{name} on {threads}"),
                &streams(name, 4096),
                (Order::Stream, threads, 1 << 24),
                F32,
            );
        }
        // What this machine's second core gives to work that shares nothing and stays in the cache.
        let mut apart =
            vec![(streams("mrg32k3a", 32).on_cpu().unwrap(), vec![1.0; VALUES]); threads];
        large.bench_function(format!("separate engines on {threads}"), |bencher| {
            let work = |(cpu, out): &mut (CpuStreams, Vec<f32>)| {
                let cpu = cpu.set_threads(1).unwrap();
                (0..(1 << 24) / VALUES / threads).for_each(|_| cpu.fill(out, F32).unwrap());
            };
            bencher.iter(|| {
                std::thread::scope(|scope| {
                    apart.iter_mut().for_each(|each| _ = scope.spawn(move || work(each)))
                })
            });
        });
        let mut out = vec![1u32; 1 << 24];
        large.bench_function(format!("memory on {threads}"), |bencher| {
            bencher.iter(|| {
                std::thread::scope(|scope| {
                    out.chunks_mut((1 << 24) / threads)
                        .for_each(|part| _ = scope.spawn(|| black_box(part).fill(7)))
                })
            });
        });
    }
    for (order, label) in ORDERS {
        fill(
            &mut large,
            &format!("lxm32 {label}"),
            &streams("lxm32", 4096),
            (order, 2, 1 << 24),
            F32,
        );
    }
    fill(&mut large, "lxm32 ten times", &streams("lxm32", 4096), (Order::Stream, 2, 10 << 24), F32);
    large.finish();

    let mut open = group(criterion, "open");
    let sets = [
        ("65536 sprng-lcg64", streams("sprng-lcg64", 65_536)),
        ("mt19937 at 2^100", streams("mt19937", 1).skip(1 << 100)),
        ("plfg at 2^60", streams("plfg", 1).skip(1 << 60)),
    ];
    for (name, streams) in sets {
        open.bench_function(name, |bencher| bencher.iter(|| streams.on_cpu().unwrap()));
    }
    for name in ["mt19937", "plfg"] {
        fill(
            &mut open,
            &format!("{name} draws 10^5"),
            &streams(name, 1),
            (Order::Stream, 1, 100_000),
            F32,
        );
    }
}
