//! Arrays on the GPU: the CPU's values, in every way of storing them, with the safeguards of streams.

use std::collections::{HashMap, HashSet};

use manystreams::distributions::{F32, U32, ValueType};
use manystreams::{Destination, StorePattern, wgpu};

use super::slices::{BOXES, boxed};
use super::*;
use crate::support::*;

const PATTERNS: [StorePattern; 2] = [StorePattern::Coalesced, StorePattern::OwnRun];
const MARKER: u32 = 0xDEAD_BEEF;

#[track_caller]
fn assert_same(engine: &mut ArrayEngine, array: &Array, name: &str) {
    let (found, expected) =
        (engine.read(array, dist(name)).unwrap(), array.read(dist(name)).unwrap());
    let wrong = found.iter().zip(&expected).position(|(found, expected)| found != expected);
    assert_eq!((wrong, found.len()), (None, expected.len()), "{name}, {array:?}, {engine:?}");
}

/// A kernel's proof compares it with the plain reference, so this checks the CPU's tuned code too.
#[test]
fn every_distribution_agrees() {
    each_gpu(|gpu| {
        for (each, name) in distributions().iter().zip(GENERATORS.iter().cycle()) {
            let part = array(name, &[1 << 40]).flat(1001..1030).unwrap();
            assert_same(&mut on(gpu), &part, &each.to_string());
        }
    });
}

#[test]
fn long_rows_and_scattered_ones_agree_in_both_patterns() {
    each_gpu(|gpu| {
        for pattern in PATTERNS {
            let engine = &mut on(&gpu.clone().with_pattern(pattern));
            // Each is long enough for rows of several values on a real GPU.
            for (name, each) in [("lxm32", "f64"), ("philox4x32", "u32"), ("lxm32", "int:high=3e9")]
            {
                let long = array(name, &[3, 600_000]);
                assert_same(engine, &long.flat(..540_000).unwrap(), each);
                assert_same(
                    engine,
                    &long.slice(0, 1..).unwrap().slice(1, 7..270_000).unwrap(),
                    each,
                );
                assert_same(engine, &array(name, &[2700, 200]).slice(1, 1..101).unwrap(), each);
            }
            assert_same(engine, &array("lxm32", &[4000]), "sphere:dim=5");
            for ranges in BOXES {
                assert_same(engine, &boxed(&array("lxm32", &[6, 7, 300]), ranges), "f64");
            }
        }
    });
}

#[test]
fn fills_and_recordings_write_their_range_and_nothing_else() {
    let (mut engine, whole) = (on(gpu()), array("philox4x32", &[10_000]));
    let [first, second] = [1, 2].map(|key| whole.clone().key(&[key]));
    let out = marked_buffer(gpu(), 20_003, MARKER);
    let mut encoder = gpu().device().create_command_encoder(&Default::default());
    engine.record(&mut encoder, &first, out.slice(4..40_004), U32).unwrap();
    engine.record(&mut encoder, &second, out.slice(40_008..80_008), U32).unwrap();
    gpu().queue().submit([encoder.finish()]);
    let [first, second] = [first, second].map(|array| array.read(U32).unwrap());
    let expected = [&[MARKER], &first[..], &[MARKER], &second, &[MARKER]].concat();
    assert_eq!(gpu().read_buffer::<u32>(&out).unwrap(), expected);
    assert_eq!(
        pollster::block_on(engine.read_async(&whole, F32)).unwrap(),
        whole.read(F32).unwrap()
    );

    assert_refused(
        engine.fill(&whole, &out, U32),
        "take 40000 bytes, and the buffer's range has 80012",
    );
    assert_refused(
        ArrayEngine::new(&Device::Cpu).fill(&whole, &out, U32),
        "this engine is on the CPU",
    );
}

#[test]
fn sixteen_bit_values_are_packed() {
    let (mut engine, whole) = (on(gpu()), array("lxm32", &[6, 7, 300]));
    let bf16 = manystreams::distributions::Normal16::bf16(0.0, 1.0).unwrap();
    let flat = |range| whole.flat(range).unwrap();
    for part in [flat(2..9000), flat(3..9001), flat(2..9001), boxed(&whole, BOXES[1])] {
        let (len, mut expected) = (part.len() as usize, part.read(bf16).unwrap());
        assert_eq!(engine.read(&part, bf16).unwrap(), expected);
        let out = marked_buffer(gpu(), len / 2 + 1, u32::MAX);
        engine.fill(&part, Destination::new(&out, 0..2 * len as u64), bf16).unwrap();
        expected.resize(len / 2 * 2 + 2, u16::MAX);
        assert_eq!(bytemuck::cast_slice::<u32, u16>(&gpu().read_buffer(&out).unwrap()), expected);
    }
}

#[test]
fn tight_limits_change_no_value() {
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 2048,
        max_compute_workgroups_per_dimension: 2,
        max_buffer_size: 1 << 16,
        ..wgpu::Limits::downlevel_defaults()
    };
    let (device, queue) = own_device(limits);
    let gpu = Gpu::from_device(device, queue);
    let numbers = Vec::from_iter((0..12_600).map(|number| number as f32));
    let buffer = marked_buffer(&gpu, numbers.len(), 0);
    gpu.queue().write_buffer(&buffer, 0, bytemuck::cast_slice(&numbers));
    let shaped = |numbers| Parameter::shaped(numbers, &[6, 7, 300]).unwrap();
    let in_buffer = shaped(Parameter::buffer(&buffer, ValueType::F32).unwrap());
    let uniform = |low| PerElement::new("uniform:high=1e5").unwrap().with("low", low).unwrap();
    for pattern in PATTERNS {
        let mut engine = on(&gpu.clone().with_pattern(pattern));
        assert_same(&mut engine, &array("lxm32", &[20_001]), "f64");
        let part = boxed(&array("philox4x32", &[6, 7, 300]), BOXES[2]);
        let expected = part.read(&uniform(shaped((&numbers).into()))).unwrap();
        assert_eq!(engine.read(&part, &uniform(in_buffer.clone())).unwrap(), expected);
        let both = PerElement::new("uniform").unwrap().with("low", in_buffer.clone()).unwrap();
        assert_refused(
            engine.read(&part, &both.with("high", in_buffer.clone()).unwrap()),
            "can bind 4",
        );
    }
}

/// The best adapter as a real GPU uses it, with an edit to its fill kernels.
fn edited(edit: impl Fn(&str) -> String + Send + Sync + 'static) -> Gpu {
    let edit = move |text: &str| if text.contains("ms_out") { edit(text) } else { text.into() };
    gpu().clone().with_pattern(StorePattern::Coalesced).with_shader_edit(edit)
}

#[test]
fn rejection_occupies_a_whole_gpu() {
    for name in ["philox4x32", "lxm32"] {
        let mut engine = on(&gpu().clone().with_pattern(StorePattern::Coalesced));
        let (whole, out) = (array(name, &[1 << 17]), marked_buffer(gpu(), 1 << 17, 0));
        engine.fill(&whole, &out, dist("gamma:shape=1")).unwrap();
        assert_eq!(engine.last_launch().invocations(), 1 << 17);
    }
}

#[test]
fn hardware_stores_cover_whole_lines() {
    // Each store writes which 32 neighbours made it, and how many they had made before.
    let tagging = |text: &str| {
        let work = "ms_work(id, group, local);";
        let text = text.replace(work, &format!("tag = id.x / 32u * 1024u; {work}"));
        text.replace("ms_out[index] = value;", "ms_out[index] = (value ^ value) + tag; tag++;")
            + "var<private> tag: u32;"
    };
    let mut engine = on(&edited(tagging).without_proofs());
    // Long rows, single values, and the shortest rows that pass through workgroup memory.
    let cases = [
        ("lxm32", "u32", 1 << 14),
        ("philox4x32", "int:high=7", 1 << 12),
        ("philox4x32", "int:high=7", 1 << 20),
    ];
    for (name, each, len) in cases {
        let mut stores: HashMap<u32, Vec<usize>> = HashMap::new();
        for (word, tag) in
            engine.read(&array(name, &[len]), dist(each)).unwrap().into_iter().enumerate()
        {
            stores.entry(tag).or_default().push(word / 32);
        }
        let whole =
            |lines: &Vec<usize>| HashSet::<&usize>::from_iter(lines).len() * 32 == lines.len();
        assert!(stores.len() > 100 && stores.values().all(whole), "{name}, {len}");
    }
}

#[test]
fn wrong_kernels_and_unfinished_work_are_errors() {
    let (whole, int) = (array("lxm32", &[500]), dist("int:high=3e9"));
    // A wrong own stream shows only in the elements that are rejected.
    let wrong = edited(|text| text.replace("~element.index)", "element.index)"));
    assert_refused(on(&wrong).read(&whole, &int), "wrong values in its proof");
    let mut engine = on(&wrong.with_cpu_fallback());
    assert_eq!(engine.read(&whole, &int).unwrap(), whole.read(&int).unwrap());
    assert!(engine.fallback().is_some());

    let work = "ms_work(id, group, local);";
    let killed =
        edited(move |text| text.replace(work, &format!("if group.x == 0u {{ return; }} {work}")));
    let (mut engine, out) = (on(&killed.clone().without_proofs()), marked_buffer(gpu(), 500, 0));
    assert_refused(engine.read(&whole, U32), "did not run to the end");
    engine.fill(&whole, &out, U32).unwrap();
    assert_refused(killed.read_buffer::<u32>(&out), "a fill of an array did not run to the end");
}
