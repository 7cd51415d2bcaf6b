//! A kernel that a driver miscompiles is refused. Shader edits stand in for such a driver.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use manystreams::distributions::{F32, Normal, U32};
use manystreams::generators::Lxm32;
use manystreams::verify::Verifier;
use manystreams::wgsl::Imports;
use manystreams::{Device, Error, Gpu, Order, Partition, StorePattern, Streams};

use crate::kernels::kernel;
use crate::support::*;

/// The best adapter, with a compiler that reads `right` as `wrong`.
fn miscompiling(right: &'static str, wrong: &'static str) -> Gpu {
    gpu().clone().with_shader_edit(move |text| text.replace(right, wrong))
}

/// What FXC made of the ring's wrap.
fn never_wrapping() -> Gpu {
    miscompiling("return ms_reduce_once(place, MS_GEN_RING);", "return place;")
}

#[test]
fn a_table_that_never_wraps_is_refused_before_it_matters() {
    let gpu = never_wrapping();
    // The first wrong positions are those that DirectX 12 showed.
    for (name, position) in [("alfg", 418), ("mt19937", 227), ("r250", 147)] {
        let streams = Streams::new(generator(name), 7).count(3).skip(1);
        let (mut on_gpu, out) = (streams.on(&gpu).unwrap(), marked_buffer(&gpu, 6, 9));
        // The verdict is kept, so the second call fails too.
        for result in [on_gpu.read(2, U32).map(drop), on_gpu.fill(&out, U32)] {
            let Err(Error::Device(message)) = result else { panic!("{name}: {result:?}") };
            for words in [&gpu.to_string(), name, &format!("position {position},")] {
                assert!(message.contains(words), "`{message}` lacks `{words}`");
            }
        }
        assert_eq!(on_gpu.read_buffer::<u32>(&out).unwrap(), [9; 6]);
        let next = |set: &Streams| set.on_cpu().unwrap().read(5, U32).unwrap();
        assert_eq!(next(&on_gpu.snapshot().unwrap()), next(&streams));
        assert_refused(on_gpu.wgsl(1), "wrong values");
        assert_eq!(on_gpu.position(), Some(1));
    }
    let large = Streams::new(generator("plfg"), 7).skip(1);
    assert_refused(large.on(&gpu).unwrap().read(1, F32), "wrong values");
}

#[test]
fn a_wrong_jump_moves_no_stream_of_a_read_in_several_blocks() {
    let gpu = miscompiling("(*g).addend * plan[1]", "plan[1]");
    let streams = Streams::new(Lxm32, 1);
    let mut on_gpu = streams.on(&gpu).unwrap();
    assert_refused(on_gpu.read(3_000_001, U32), "lxm32");
    assert_eq!(on_gpu.read(9, U32).unwrap(), streams.on_cpu().unwrap().read(9, U32).unwrap());
}

#[test]
fn wrong_seeding_saving_and_distributions_are_refused() {
    let streams = Streams::new(Lxm32, 1).count(8);
    assert_refused(streams.on(&miscompiling("w.x | 1u, w.y,", "w.x | 1u, w.x,")), "position 0");
    let forgetful = miscompiling("if ms_job.save != 0u", "if ms_job.save == 9u");
    assert_refused(streams.on(&forgetful).unwrap().read(1, U32), "wrong values");
    let skewed = miscompiling(
        "fn ms_table(table: u32, quad: u32) -> vec4<u32> {",
        "fn ms_table(table: u32, quad: u32) -> vec4<u32> { if quad % 64u == 5u { return vec4(0u); }",
    );
    let mut on_gpu = streams.on(&skewed).unwrap();
    assert_refused(on_gpu.read(1, Normal::STANDARD), "normal");
    assert_refused(on_gpu.wgsl(Imports::used_by(1, "ms_load ms_normal")), "ms_normal");
    assert_refused(
        on_gpu.wgsl(Imports::used_by(1, "ms_mine").with("mine", dist("lognormal"))),
        "ms_mine",
    );
    on_gpu.wgsl(Imports::used_by(1, "ms_load ms_f32")).unwrap();
}

#[test]
fn wrong_functions_of_a_kernel_with_no_state_buffer_are_refused() {
    let source = kernel(
        "var me = ms_identity(id); var rng = ms_open(ms_spawn(&me)); ms_seek(&rng, 1u); out[id] = ms_u32(&rng);",
    );
    let streams = Streams::new(generator("philox4x32"), 1);
    for (right, wrong) in [
        ("(*parent).words, (*parent).spawned)", "(*parent).words, 1u)"),
        ("ms_shr64(position, 2u)", "vec2(position.x >> 2u, 0u)"),
    ] {
        let bindings = miscompiling(right, wrong).wgsl(&streams, Imports::used_by(1, &source));
        assert_refused(bindings, "wrong values");
    }
}

#[test]
fn the_automatic_device_carries_on_on_the_cpu() {
    let streams = Streams::new(Lxm32, 3).count(5);
    let mut cpu = streams.on_cpu().unwrap();
    let wrong_normals = miscompiling("ms_normal_q29(word)", "ms_normal_q29(word + 999u)");
    let mut engine = Device::Gpu(wrong_normals.with_cpu_fallback()).open(&streams).unwrap();
    cpu.set_order(Order::Interleaved);
    assert_eq!(
        engine.set_order(Order::Interleaved).read(3, U32).unwrap(),
        cpu.read(3, U32).unwrap()
    );
    assert_refused(engine.read(u64::MAX, U32), "2^63");
    assert!(engine.fallback().is_none());
    assert_eq!(engine.read(4, Normal::STANDARD).unwrap(), cpu.read(4, Normal::STANDARD).unwrap());
    assert!(engine.fallback().unwrap().to_string().contains("wrong values"));

    let wrong_seeds = miscompiling("w.x | 1u, w.y,", "w.x | 1u, w.x,").with_cpu_fallback();
    let mut engine = Device::Gpu(wrong_seeds).open(&streams).unwrap();
    assert!(engine.fallback().is_some());
    assert_eq!(engine.read(3, U32).unwrap(), streams.on_cpu().unwrap().read(3, U32).unwrap());
}

#[test]
fn a_pipeline_is_proven_once_and_not_at_all_if_asked() {
    // Each set that needs a pipeline looks it up, which is where this edit starts to break it.
    let lookups = Arc::new(AtomicUsize::new(0));
    let counter = lookups.clone();
    // Other tests could fill the shared device's cache of pipelines, which then starts again.
    let (device, queue) = own_device(Default::default());
    let counting = Gpu::from_device(device, queue).with_shader_edit(move |text| {
        counter.fetch_add(usize::from(text.contains("ms_tally")), Ordering::SeqCst);
        format!("{text} // counted")
    });
    let lookups_in_a_read = || {
        let before = lookups.load(Ordering::SeqCst);
        Streams::new(Lxm32, 1).on(&counting).unwrap().read(8, U32).unwrap();
        lookups.load(Ordering::SeqCst) - before
    };
    // A trial has a ledger and a readback of its own, and each of those looks up `tally.wgsl`.
    let (first, second) = (lookups_in_a_read(), lookups_in_a_read());
    assert_eq!((first > 2, second), (true, 2));

    let streams = Streams::new(generator("r250"), 1);
    let unproven = streams.on(&never_wrapping().without_proofs()).unwrap().read(500, U32).unwrap();
    assert_ne!(unproven, streams.on_cpu().unwrap().read(500, U32).unwrap());
}

#[test]
fn the_verifier_reaches_every_fill_kernel() {
    use StorePattern::{Coalesced, OwnRun};
    let streams = Streams::new(Lxm32, 1);
    for (pattern, right, wrong) in [
        (
            OwnRun,
            "ms_put_eight(eighth + 1u, quads[2], quads[3])",
            "ms_put_eight(eighth + 1u, quads[3], quads[2])",
        ),
        (OwnRun, "vec4(a.w, b.w, c.w, d.w)", "vec4(a.w, b.w, d.w, c.w)"),
        (OwnRun, "ms_draw_singly(stream);", ""),
        (OwnRun, "(*g).addend * plan[1]", "plan[1]"),
        (Coalesced, "ms_put(places.w, ms_tile[source + 3u * step]);", ""),
        (Coalesced, "ms_pick(quad, word)", "quad.x"),
        (Coalesced, "ms_put(address + offsets.y, quad.z);", ""),
    ] {
        // Only a generator with blocks can stand in the middle of one.
        let streams = if wrong.is_empty() && pattern == OwnRun {
            Streams::new(generator("philox4x32"), 1)
        } else {
            streams.clone()
        };
        // With 64-bit integers, lavapipe would not use `columns.wgsl`.
        let device = Device::Gpu(miscompiling(right, wrong).without_int64().with_pattern(pattern));
        assert!(Verifier::new(&device).fill_kernels(&streams, F32).unwrap().is_some(), "{right}");
    }
}

#[test]
fn sound_kernels_of_every_form_pass() {
    let leaping =
        |name, stride| Streams::new(generator(name), 1).partition(Partition::Leapfrog(stride));
    let cases = [
        (Streams::new(Lxm32, 1), "sphere:dim=5"),
        (Streams::new(generator("halton:dim=3"), 1), "f64"),
        (leaping("r250", 9000), "u32"),
    ];
    for (streams, distribution) in cases {
        for pattern in [StorePattern::Coalesced, StorePattern::OwnRun] {
            let mut verifier = Verifier::new(&Device::Gpu(gpu().clone().with_pattern(pattern)));
            assert_eq!(verifier.fill_kernels(&streams, dist(distribution)).unwrap(), None);
            assert!(verifier.values() > 0);
        }
    }
}

#[test]
fn every_generators_functions_pass() {
    let mut sets: Vec<_> = generators().iter().map(|each| Streams::new(each, 1)).collect();
    sets.push(Streams::new(Lxm32, 1).partition(Partition::ShuffledLeapfrog(5)));
    sets.push(Streams::new(generator("r250"), 1).partition(Partition::Leapfrog(1 << 31)));
    for streams in sets {
        let mut verifier = Verifier::new(&Device::Gpu(gpu().clone()));
        assert_eq!(verifier.kernel_functions(&streams, 1).unwrap(), None, "{streams}");
        assert!(verifier.values() > 100, "{streams}");
    }
}
