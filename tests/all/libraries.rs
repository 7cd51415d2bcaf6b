//! The very numbers of NumPy, PyTorch, R, cuRAND and rand. Their raw values are known answers.

use manystreams::distributions::{F32Like, F64Like, U32, U64};
use manystreams::generators::{Forced, Mrg32k3a, Pcg64, Pcg64Halves, Xoshiro256pp};
use manystreams::wgsl::Imports;
use manystreams::{AnyDistribution, Generator, Order, StorePattern, Streams};

use crate::support::*;

/// `scripts/known-answers/libraries.sh values` prints this table from the libraries themselves.
#[cfg(feature = "cli")]
#[test]
fn the_command_the_reference_and_the_gpu_give_their_values() {
    use manystreams::distributions::ValueType;

    let folder = tempfile::tempdir().unwrap();
    for row in include_str!("../data/other-libraries.tsv").lines().skip(1) {
        let [name, options, distribution, values, _] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let (count, distribution) = (values.split(' ').count() as u64, dist(distribution));
        let value_type = distribution.value_type(&generator(name)).unwrap();
        let words = |text: &str| -> Vec<u32> {
            let bits = text.split_whitespace().map(|value| match value_type {
                ValueType::F32 => value.parse::<f32>().unwrap().to_bits().into(),
                ValueType::F64 => value.parse::<f64>().unwrap().to_bits(),
                _ => value.parse().unwrap(),
            });
            bits.flat_map(|bits| {
                [bits as u32, (bits >> 32) as u32].into_iter().take(value_type.words())
            })
            .collect()
        };
        let run = |more: &str| {
            crate::command::generate(&folder, &format!("{name} {options} {more}")).text()
        };
        let theirs = words(values);
        assert_eq!(words(&run(&format!("--count {count} --dist {distribution}"))), theirs, "{row}");

        run("--count 0 --save start");
        let streams = Streams::load(folder.path().join("start")).unwrap();
        let mut plain = vec![0; theirs.len()];
        streams.reference(streams.first()).unwrap().fill(&mut plain, &distribution).unwrap();
        assert_eq!(plain, theirs, "{row}");
        each_gpu(|gpu| {
            assert_eq!(
                streams.on(gpu).unwrap().read(count, &distribution).unwrap(),
                theirs,
                "{row}"
            );
        });
    }
}

#[test]
fn later_spawns_of_pcg64_count_on_as_numpys_do() {
    let first = |set: Streams| set.on_cpu().unwrap().read(1, U64).unwrap();
    let mut parent = Streams::new(Pcg64, 42);
    parent.spawn(1).unwrap();
    // The known answer for `default_rng(42).spawn(3)[1]`.
    assert_eq!(first(parent.spawn(2).unwrap().get(0).unwrap()), [8623682774590505111]);
}

#[test]
fn the_halves_of_pcg64_are_its_draws_under_any_cut() {
    let whole = Streams::new(Pcg64, 7).count(3).on_cpu().unwrap().read(400, U64).unwrap();
    let mut halves = Streams::new(Pcg64Halves, 7).count(3).on_cpu().unwrap();
    let mut start = 0;
    for count in [1, 1, 201, 200, 3, 394] {
        let values = halves.read(count as u64, U32).unwrap();
        for (run, whole) in values.chunks(count).zip(whole.chunks(400)) {
            assert_eq!(run, &bytemuck::cast_slice::<u64, u32>(whole)[start..][..count]);
        }
        start += count;
    }
}

/// One stream is cut into segments, which the device reaches by jumping.
#[test]
fn their_generators_jump_on_the_device_from_an_odd_position() {
    each_gpu(|gpu| {
        let gpu = gpu.clone().with_pattern(StorePattern::Coalesced);
        for name in ["pcg64", "pcg64:bits=32", "pcg32", "xoshiro256pp"] {
            let streams = Streams::new(generator(name), 1).skip(1);
            assert_agrees(&gpu, &streams, &dist("u64"), Order::Stream, &[1 << 19]);
            let leapfrog = streams.count(3).partition(manystreams::Partition::Leapfrog(100_001));
            assert_agrees(&gpu, &leapfrog, &dist("word"), Order::Interleaved, &[5]);
        }
    });
}

/// Words whose conversion and whose sum fall on every side of a tie.
#[test]
fn curands_rounding_is_the_same_on_the_gpu() {
    let around = |edge: u32| (0..1200).map(move |step| edge.wrapping_add(step).wrapping_sub(600));
    let words = Vec::from_iter((22..=32).flat_map(|bit| around(1u32.unbounded_shl(bit))));
    let streams = Streams::new(Forced::new(&words).unwrap(), 0);
    let count = words.len() as u64;
    let values = streams.on_cpu().unwrap().read(count, F32Like::Curand).unwrap();
    assert_eq!(values[values.len() - 601..][..2], [1.0, 0.5f32.powi(33)]);
    each_gpu(|gpu| assert_agrees(gpu, &streams, &F32Like::Curand.into(), Order::Stream, &[count]));
}

#[test]
fn rs_product_is_the_same_on_the_gpu_for_draws_of_every_size() {
    // From the state (0, x, 0, 0, 1, 0) the draw is 1403580·x, and this is that factor's inverse.
    const INVERSE: u64 = 3_747_216_340;
    let like = AnyDistribution::new(F64Like::R);
    each_gpu(|gpu| {
        assert_agrees(gpu, &Streams::new(Mrg32k3a, 1).count(64), &like, Order::Stream, &[4096]);
        for draw in (0..32).map(|shift| 0xF3A5_C96Bu64 >> shift) {
            let state = [0, draw * INVERSE % ((1 << 32) - 209), 0, 0, 1, 0];
            let mut streams = Streams::from_state(Mrg32k3a, &state).on(gpu).unwrap();
            let expected = draw as f64 * (1.0 / 4_294_967_088.0);
            assert_eq!(streams.read(1, F64Like::R).unwrap(), [expected]);
        }
    });
}

/// The generators have 32 good bits, fewer, 64, and R's own range.
#[test]
fn every_formula_reads_any_generator_alike_on_both_engines() {
    for name in ["mt19937", "minstd", "xoshiro256pp", "mrg32k3a"] {
        for like in ["f32:like=torch", "f32:like=curand", "f64:like=numpy", "f64:like=r"].map(dist)
        {
            let streams = Streams::new(generator(name), 3).count(17);
            let values = streams.on_cpu().unwrap().read(1000, &like).unwrap();
            let mut last = vec![0; values.len() / 17];
            streams.reference(16).unwrap().fill(&mut last, &like).unwrap();
            assert!(values.ends_with(&last), "{name}, {like}");
            assert_agrees(gpu(), &streams, &like, Order::Interleaved, &[33]);
        }
    }
}

#[test]
fn misuse_is_refused() {
    assert_refused("f32:like=numpy".parse::<AnyDistribution>(), "pcg64:bits=32");
    assert_refused("f64:like=torch".parse::<AnyDistribution>(), "choose from f32:like=torch");
    assert_refused(dist("f32:like=torch").value_type(&generator("sobol")), "leave out like=");
    assert_refused("pcg64:bits=128".parse::<Generator>(), "32 or 64");
    assert_refused("xoshiro256++".parse::<Generator>(), "did you mean `xoshiro256pp`?");
    assert_refused(Streams::from_state(Pcg64, &[1, 2, 4, 5]).on_cpu(), "odd");
    assert_refused(Streams::from_state(generator("pcg32"), &[1, 2]).on_cpu(), "odd");
    assert_refused(Streams::from_state(Xoshiro256pp, &[0; 4]).on_cpu(), "all zeros");
    assert_refused(Streams::new(generator("pcg32"), 1).first_stream(1 << 63).check(), "no stream");
    assert_refused(Streams::new(Pcg64, 1).count(2).skip(1 << 64).check(), "overlap");
    let opens = Imports::used_by(1, "ms_open(a)");
    assert_refused(Streams::new(Pcg64, 1).wgsl(opens), "needs a state buffer");
}
