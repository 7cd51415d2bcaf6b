//! Filling: whatever the launch, the order, the limits or the cut, the values are the same.

use manystreams::distributions::{F32, F64, Raw, U32, U64};
use manystreams::generators::{Lxm32, Philox4x32};
use manystreams::rand_core::Rng;
use manystreams::{Destination, Generator, Gpu, Order, StorePattern, Streams, wgpu};

use crate::support::*;

const PATTERNS: [StorePattern; 2] = [StorePattern::Coalesced, StorePattern::OwnRun];
const MARKER: u32 = 0xDEAD_BEEF;

/// Fills a marked buffer from word `start` on, and checks that it is the CPU's values amid markers.
#[track_caller]
fn assert_fills(
    gpu: &Gpu,
    streams: &Streams,
    output: &str,
    order: Order,
    start: usize,
    counts: &[u64],
) {
    let (output, mut cpu, mut on_gpu) =
        (dist(output), streams.on_cpu().unwrap(), streams.on(gpu).unwrap());
    for &count in counts {
        let values = cpu.set_order(order).read(count, &output).unwrap();
        let expected = [vec![MARKER; start], values, vec![MARKER; 9]].concat();
        let buffer = marked_buffer(gpu, expected.len(), MARKER);
        let range = 4 * start as u64..4 * (expected.len() as u64 - 9);
        on_gpu.set_order(order).fill(Destination::new(&buffer, range), &output).unwrap();
        let found = on_gpu.read_buffer::<u32>(&buffer).unwrap();
        let wrong = found.iter().zip(&expected).position(|(a, b)| a != b);
        assert_eq!(
            wrong, None,
            "{streams}, {count} of {output}, {order:?}, from word {start}, on {gpu}"
        );
    }
}

#[test]
fn every_pattern_writes_all_of_its_range_and_nothing_beyond() {
    each_gpu(|gpu| {
        for (pattern, order) in
            PATTERNS.into_iter().flat_map(|pattern| ORDERS.map(|order| (pattern, order)))
        {
            let gpu = gpu.clone().with_pattern(pattern);
            for (name, output) in [("philox4x32", "f32"), ("lxm32", "u64")] {
                for (count, start) in [(1, 0), (63, 3), (130, 8), (1024, 72), (4096, 0)] {
                    assert_fills(
                        &gpu,
                        &streams(&generator(name), count),
                        output,
                        order,
                        start,
                        &[64, 0, 1, 2, 5, 35, 64],
                    );
                }
            }
        }
    });
}

#[test]
fn quasi_random_points_stay_whole_in_both_orders() {
    let streams = streams(&generator("sobol:dim=7,scramble=1"), 5);
    for (pattern, order) in PATTERNS.into_iter().zip([Order::Stream, Order::Interleaved]) {
        assert_fills(
            &gpu().clone().with_pattern(pattern),
            &streams,
            "f64",
            order,
            1,
            &[1, 3, 3001],
        );
    }
}

#[test]
fn the_main_generators_agree_in_every_output_and_size() {
    let names =
        ["lxm32", "philox4x32", "alfg", "mlfg", "plfg", "sprng-lcg", "sprng-lcg64", "mt19937"];
    each_gpu(|gpu| {
        for generator in catalogue().into_iter().filter(|each| names.contains(&&*each.family())) {
            let wraps = (generator.state_bytes() as u64 * 9 / 16).max(100) | 1;
            for output in ["raw", "u32", "u64", "f32", "f64"] {
                assert_agrees(
                    gpu,
                    &streams(&generator, 63),
                    &dist(output),
                    Order::Interleaved,
                    &[wraps],
                );
            }
            // `manystreams verify --full` also wraps the tables of these larger sets.
            for count in [4096, 100_000]
                .map(|count: u64| count.min((32 << 20) / generator.state_bytes() as u64))
            {
                assert_agrees(gpu, &streams(&generator, count), &dist("f32"), Order::Stream, &[16]);
            }
            assert_agrees(gpu, &streams(&generator, 1), &dist("f32"), Order::Stream, &[300_000]);
        }
    });
}

#[test]
fn a_state_larger_than_one_binding_is_split() {
    let streams = streams(&generator("plfg"), 2048);
    assert!(streams.len() * streams.generator().state_bytes() as u64 > 128 << 20);
    each_gpu(|gpu| assert_agrees(gpu, &streams, &dist("f32"), Order::Stream, &[256]));
}

#[test]
fn the_launch_does_not_matter() {
    for count in [1, 8, 100] {
        let streams = Streams::new(Lxm32, 9).count(count);
        let each = 200_000 / count;
        for order in ORDERS {
            let mut alone = streams.on_cpu().unwrap();
            let expected = alone.set_order(order).set_threads(1).unwrap().read(each, U32).unwrap();
            assert_eq!(
                expected[199_999],
                streams.clone().skip((each - 1).into()).reference(count - 1).unwrap().next_u32()
            );
            for threads in [2, 3, 7] {
                let mut cpu = streams.on_cpu().unwrap();
                assert!(
                    cpu.set_order(order).set_threads(threads).unwrap().read(each, U32).unwrap()
                        == expected
                );
                assert_eq!(
                    cpu.snapshot().unwrap().to_bytes().unwrap(),
                    alone.snapshot().unwrap().to_bytes().unwrap()
                );
            }
            for (size, pattern) in
                [32, 96].into_iter().flat_map(|size| PATTERNS.map(|pattern| (size, pattern)))
            {
                let gpu = gpu().clone().with_pattern(pattern).with_workgroup_size(size).unwrap();
                assert_agrees(&gpu.without_int64(), &streams, &dist("u32"), order, &[each, 3]);
            }
        }
    }
}

#[test]
fn every_generator_splits_among_threads() {
    for generator in catalogue() {
        for (count, order) in [(1, Order::Stream), (35, Order::Stream), (35, Order::Interleaved)] {
            let streams = streams(&generator, count);
            let each = fitting(&streams, &dist("f32"), 100_000 / streams.len());
            let read = |threads| {
                let mut cpu = streams.on_cpu().unwrap();
                cpu.set_order(order).set_threads(threads).unwrap();
                [each - 1, 1].map(|count| cpu.read(count, F32).unwrap())
            };
            assert!(read(1) == read(3), "{generator}");
        }
    }
}

#[test]
fn tight_limits_change_no_value() {
    let default = wgpu::Limits::downlevel_defaults();
    let small_bindings = wgpu::Limits { max_storage_buffer_binding_size: 1024, ..default.clone() };
    let few_groups = wgpu::Limits {
        max_compute_workgroups_per_dimension: 2,
        max_buffer_size: 1 << 18,
        ..default
    };
    for limits in [small_bindings, few_groups] {
        let (device, queue) = own_device(limits.clone());
        let gpu = Gpu::from_device(device, queue);
        for (pattern, order) in
            PATTERNS.into_iter().flat_map(|pattern| ORDERS.map(|order| (pattern, order)))
        {
            let gpu = gpu.clone().with_pattern(pattern);
            assert_fills(&gpu, &streams(&generator("mlfg"), 300), "u64", order, 5, &[33]);
            assert_fills(&gpu, &streams(&generator("lxm32"), 3), "u32", order, 0, &[20_001]);
        }
        // The normal's table is larger than the binding.
        assert_agrees(
            &gpu,
            &streams(&generator("lxm32"), 700),
            &dist("normal"),
            Order::Stream,
            &[101],
        );
        if limits.max_storage_buffer_binding_size == 1024 {
            assert_refused(streams(&generator("alfg"), 1).on(&gpu), "binds at most 1024");
        }
    }
}

#[test]
fn a_read_larger_than_a_staging_buffer_arrives_in_order() {
    for (count, each) in [(3, 1_500_001), (20_000, 300)] {
        for order in ORDERS {
            assert_agrees(
                gpu(),
                &Streams::new(Lxm32, 1).count(count),
                &dist("u32"),
                order,
                &[each],
            );
        }
    }
}

#[test]
fn fills_recorded_in_one_encoder_follow_each_other() {
    let streams = Streams::new(Philox4x32, 4).count(10);
    let (mut on_gpu, mut cpu) = (streams.on(gpu()).unwrap(), streams.on_cpu().unwrap());
    let buffer = marked_buffer(gpu(), 80, MARKER);
    let mut encoder = gpu().device().create_command_encoder(&Default::default());
    on_gpu.set_order(Order::Interleaved);
    for rows in [0..1, 1..3, 3..8] {
        on_gpu.record(&mut encoder, buffer.slice(40 * rows.start..40 * rows.end), U32).unwrap();
    }
    gpu().queue().submit([encoder.finish()]);
    assert_eq!(
        on_gpu.read_buffer::<u32>(&buffer).unwrap(),
        cpu.set_order(Order::Interleaved).read(8, U32).unwrap()
    );
    assert_eq!(on_gpu.position(), Some(8));
}

#[test]
fn an_async_read_can_move_to_another_thread() {
    let streams = Streams::new(Lxm32, 4).count(100);
    let mut on_gpu = streams.on(gpu()).unwrap();
    let read = async move { on_gpu.read_async(50, F64).await };
    let values = std::thread::spawn(|| pollster::block_on(read)).join().unwrap().unwrap();
    assert_eq!(values, streams.on_cpu().unwrap().read(50, F64).unwrap());
}

#[test]
fn several_threads_fill_from_one_device() {
    each_gpu(|gpu| {
        std::thread::scope(|scope| {
            for seed in 0..4 {
                let streams = Streams::new(Lxm32, seed).count(200);
                scope.spawn(move || {
                    assert_agrees(gpu, &streams, &dist("u32"), Order::Interleaved, &[100; 20])
                });
            }
        });
    });
}

#[test]
fn odd_counts_of_normals_all_work() {
    let streams = Streams::new(Lxm32, 2).count(3);
    ORDERS
        .into_iter()
        .for_each(|order| assert_fills(gpu(), &streams, "normal", order, 1, &[0, 1, 3, 55]));
}

#[test]
fn bad_requests_are_refused_and_move_nothing() {
    let streams = Streams::new(Lxm32, 1).count(100);
    let (mut on_gpu, mut cpu) = (streams.on(gpu()).unwrap(), streams.on_cpu().unwrap());
    let buffer = marked_buffer(gpu(), 150, 0);
    let plain = gpu().create_buffer(400, wgpu::BufferUsages::COPY_SRC).unwrap();
    assert_refused(on_gpu.fill(&plain, U32), "STORAGE");
    assert_refused(on_gpu.fill(&buffer, U64), "too small");
    assert_refused(on_gpu.fill(&buffer, U32), "multiple of 400 bytes");
    assert_refused(on_gpu.fill(Destination::new(&buffer, 400..800), U32), "too small");
    assert_refused(on_gpu.fill(Destination::new(&buffer, 2..402), U32), "multiple of 4");
    assert_refused(on_gpu.read(u64::MAX, U32), "2^63");
    assert_refused(on_gpu.read(1 << 50, U32), "out of memory");
    buffer.destroy();
    assert_refused(on_gpu.fill(Destination::new(&buffer, 0..400), U32), "destroyed");
    assert_refused(cpu.fill(&mut [0; 150], U32), "multiple of 400 bytes");
    assert_refused(cpu.read(u64::MAX, U32), "2^63");
    assert_refused(cpu.read(1 << 50, U32), "out of memory");
    assert_refused(cpu.set_threads(0), "threads");
    let first = streams.on_cpu().unwrap().read(4, U32).unwrap();
    assert_eq!((on_gpu.read(4, U32).unwrap(), cpu.read(4, U32).unwrap()), (first.clone(), first));
}

#[test]
fn bad_sets_are_refused() {
    let lxm = Streams::new(Lxm32, 1);
    assert_refused(lxm.clone().count(0).on_cpu(), "zero");
    assert_refused(lxm.clone().count(0).on(gpu()), "zero");
    assert_refused(lxm.clone().count(1 << 32).on(gpu()), "at most 2^32-1");
    assert_refused(lxm.clone().count(1 << 31).on_cpu(), "16 GiB");
    assert_refused(lxm.first_stream(u64::MAX).count(2).on_cpu(), "no stream 18446744073709551616");
    assert_refused("lmx32".parse::<Generator>(), "did you mean `lxm32`");
    assert_refused("philox".parse::<Generator>(), "did you mean `philox4x32`");
    for lags in ["24/55", "55", "55/0", "55/55", "1e9/1", "x/y", ""] {
        assert_refused(format!("mlfg:lags={lags}").parse::<Generator>(), "lag");
    }
    assert_refused(
        Streams::new(generator("mt19937-64"), 1).on_cpu().unwrap().read(1, Raw),
        "Raw64",
    );
}
