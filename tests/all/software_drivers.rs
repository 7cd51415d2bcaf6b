//! The kernels that take streams in groups on a software driver: `pairs.wgsl`, `transposed.wgsl` and
//! `columns.wgsl`. Only large sets use them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use manystreams::distributions::F32;
use manystreams::verify::Verifier;
use manystreams::{Device, Gpu, Order, StorePattern, Streams};

use crate::support::*;

/// Several workgroups, the last of them partly empty.
const STREAMS: u64 = 1040;

/// A function that only one kernel has.
const PAIRS: &str = "fn ms_put_pair";
const TRANSPOSED: &str = "fn ms_put_transposed";
const COLUMNS: &str = "fn ms_put_row";

fn software(gpu: &Gpu) -> Gpu {
    gpu.clone().with_pattern(StorePattern::OwnRun)
}

/// Whether it has all that these kernels need. Other adapters must still give the right values.
fn is_lavapipe(gpu: &Gpu) -> bool {
    gpu.device().features().contains(manystreams::wgpu::Features::SUBGROUP)
}

/// Reads these counts of these distributions one after another, and compares them with the CPU's.
#[track_caller]
fn assert_reads(
    gpu: &Gpu,
    kernel: &'static str,
    set: &Streams,
    order: Order,
    reads: &[(&str, u64)],
) {
    let used = Arc::new(AtomicBool::new(false));
    let seen = used.clone();
    let gpu = software(gpu).with_shader_edit(move |text| {
        seen.fetch_or(text.contains(kernel), Ordering::Relaxed);
        text.to_owned()
    });
    let (mut on_gpu, mut on_cpu) = (set.on(&gpu).unwrap(), set.on_cpu().unwrap());
    for &(name, count) in reads {
        let found = on_gpu.set_order(order).read(count, dist(name)).unwrap();
        let expected = on_cpu.set_order(order).read(count, dist(name)).unwrap();
        assert!(found == expected, "{count} of {name} from {set}, {order:?}, on {gpu}");
    }
    assert!(used.load(Ordering::Relaxed) || !is_lavapipe(&gpu), "{set} did not use `{kernel}`");
}

#[test]
fn pairs_of_lag_tables_give_the_values_of_one() {
    // Tables of 32-bit and 64-bit words, with each rule. The last has a short lag of one quad.
    let names = ["r1279", "alfg", "sprng-lfg", "mt19937", "mt19937-64", "r250", "alfg:lags=93/2"];
    each_gpu(|gpu| {
        for (name, order) in names.into_iter().zip(ORDERS.into_iter().cycle()) {
            // Twice round the table; then from the middle of a quad, and from the start of one again.
            let reads = [2600, 8, 1, 24, 3, 16].map(|count| ("f32", count));
            assert_reads(gpu, PAIRS, &streams(&generator(name), STREAMS), order, &reads);
        }
    });
}

#[test]
fn a_pair_whose_tables_have_drifted_apart_gives_the_right_values() {
    // This range rejects about half of its attempts.
    let reads = [("f64", 12), ("int:high=0x80000001", 8), ("f64", 700), ("f32", 16)];
    let set = streams(&generator("mt19937"), STREAMS);
    each_gpu(|gpu| {
        for order in ORDERS {
            assert_reads(gpu, PAIRS, &set, order, &reads);
        }
    });
}

#[test]
fn neighbours_that_transpose_give_the_values_of_each_stream() {
    let reads = [("f32", 83), ("f32", 32), ("gamma:shape=2.5", 16), ("f32", 48)];
    each_gpu(|gpu| {
        for name in ["philox4x32", "mrg32k3a", "mlfg"] {
            let reads = if name == "philox4x32" { &reads[..] } else { &reads[..2] };
            assert_reads(
                gpu,
                TRANSPOSED,
                &streams(&generator(name), 1032),
                Order::Interleaved,
                reads,
            );
        }
        let (plain, set) = (gpu.clone().without_int64(), streams(&generator("lxm32"), STREAMS));
        assert_reads(&plain, COLUMNS, &set, Order::Interleaved, &reads[..2]);
    });
}

#[test]
fn proofs_take_both_paths_of_each_kernel() {
    for (name, right, wrong) in [
        ("mt19937", "array(first.odd, last.odd)", "array(last.odd, first.odd)"),
        ("plfg", "ms_pair_close(&pair);", ""),
        ("mt19937", "ms_row_close(stream + 1u, &odd);", ""),
        ("lxm32", "array(quads[2], quads[3])", "array(quads[3], quads[2])"),
        ("lxm32", "            eighth += step;", ""),
    ] {
        let broken = software(gpu()).with_shader_edit(move |text| text.replace(right, wrong));
        let mut verifier = Verifier::new(&Device::Gpu(broken));
        let mismatch = verifier.fill_kernels(&streams(&generator(name), 3), F32).unwrap();
        assert!(mismatch.is_some() || !is_lavapipe(gpu()), "{right}");
    }
}
