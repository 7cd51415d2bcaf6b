//! With the pattern for real GPUs, fills occupy the device and stay under its watchdog.

use manystreams::distributions::F32;
use manystreams::verify::Verifier;
use manystreams::{Device, Gpu, Launch, Order, StorePattern, Streams, wgpu};

use crate::support::*;

fn hardware(gpu: &Gpu) -> Gpu {
    gpu.clone().with_pattern(StorePattern::Coalesced)
}

/// How a fill of at least `mib` MiB is launched. Its kernels are replaced by empty ones.
fn launch(name: &str, distribution: &str, streams: u64, mib: u64, order: Order) -> Launch {
    let gpu = with_empty_kernels(&hardware(gpu()), |_| ());
    let (set, distribution) = (Streams::new(generator(name), 1).count(streams), dist(distribution));
    let each = 4 * streams * distribution.value_type(set.generator()).unwrap().words() as u64;
    let bytes = (mib << 20).next_multiple_of(each);
    let out = gpu.create_buffer(bytes, wgpu::BufferUsages::STORAGE).unwrap();
    let mut on_gpu = set.on(&gpu).unwrap();
    on_gpu.set_order(order).fill(&out, &distribution).unwrap();
    on_gpu.last_launch()
}

#[test]
fn a_large_fill_that_jumps_has_131072_invocations_from_any_number_of_streams() {
    for streams in [1, 3, 1000, 4096, 70_001, 131_071] {
        for (name, distribution, mib) in [("lxm32", "f32", 64), ("philox4x32", "f64", 130)] {
            for order in ORDERS {
                let launch = launch(name, distribution, streams, mib, order);
                let case = format!("{streams} of {name}, {order:?}: {launch:?}");
                assert!(launch.invocations() >= 131_072 && launch.dispatches() <= 12, "{case}");
            }
        }
    }
    assert!(launch("mrg32k3a", "u32", 4096, 64, Order::Stream).invocations() >= 131_072);
}

#[test]
fn small_fills_scale_down_smoothly() {
    for (mib, invocations) in [(1, 4096), (2, 8192), (8, 32_768), (32, 131_072)] {
        assert_eq!(launch("lxm32", "f32", 1, mib, Order::Stream).invocations(), invocations);
    }
}

#[test]
fn thousands_of_lag_tables_occupy_the_device_in_even_jobs() {
    for name in ["mlfg", "alfg", "r1279", "sprng-lfg", "r250", "mt19937", "mt19937-64", "gfsr4"] {
        for order in ORDERS {
            let launch = launch(name, "u32", 4096, 64, order);
            assert!(launch.invocations() >= 65_536, "{name}, {order:?}: {launch:?}");
        }
    }
    // 4096 rows that fill a binding exactly, and then one row more than that.
    assert_eq!(launch("mlfg", "f32", 4096, 128, Order::Stream).dispatches(), 1);
    let over = launch("mlfg", "f32", 4097, 128, Order::Stream);
    assert!(over.invocations() <= 16 * 2080 || over.dispatches() == 1, "{over:?}");
    // Very many streams have one invocation each.
    assert_eq!(launch("mlfg", "f32", 65_536, 64, Order::Stream).invocations(), 65_536);
}

#[test]
fn a_long_serial_fill_is_cut_into_submissions() {
    let long = launch("ran2", "word", 1, 16, Order::Stream);
    assert!(long.submissions() >= 24 && long.dispatches() > long.submissions(), "{long:?}");
    assert_eq!(launch("lxm32", "f32", 4096, 64, Order::Stream).submissions(), 1);
    let (one, word) = (Streams::new(generator("ran2"), 1), dist("word"));
    assert_agrees(&hardware(gpu()), &one, &word, Order::Stream, &[400_000, 3]);
}

#[test]
fn teams_give_the_values_of_one_invocation() {
    let names =
        ["mlfg", "alfg", "r1279", "sprng-lfg", "r250", "mt19937", "mt19937-64", "gfsr4", "plfg"];
    let outputs = ["f32", "u32", "f64", "normal"].map(dist);
    each_gpu(|gpu| {
        for (turn, name) in names.into_iter().enumerate() {
            // Several workgroups, the last of them partly empty.
            let set = streams(&generator(name), 19);
            let wraps = (set.generator().state_bytes() as u64 / 2).max(300) | 1;
            for (order, output) in ORDERS.into_iter().zip(outputs.iter().cycle().skip(turn)) {
                // A short read in the middle takes the kernel with one invocation for each stream.
                let counts =
                    if order == Order::Interleaved { &[wraps, 1, 777][..] } else { &[wraps, 777] };
                assert_agrees(&hardware(gpu), &set, output, order, counts);
            }
        }
    });
}

#[test]
fn a_teams_wrong_table_fails_its_proof() {
    let set = streams(&generator("mt19937"), 3);
    let broken = hardware(gpu()).with_shader_edit(|text| text.replace("next - turn", "0u"));
    assert_refused(set.on(&broken).unwrap().read(1000, F32), "wrong values");
    assert!(Verifier::new(&Device::Gpu(broken)).fill_kernels(&set, F32).unwrap().is_some());
}

#[test]
fn rows_jump_by_all_three_digits_of_their_segments() {
    for name in ["lxm32", "philox4x32", "mrg32k3a"] {
        let (one, f32) = (Streams::new(generator(name), 1).skip(1), dist("f32"));
        assert_agrees(&hardware(gpu()), &one, &f32, Order::Stream, &[64 * 4200 + 37, 5000]);
    }
}
