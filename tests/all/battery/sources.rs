//! Sources, settings and their limits.

use manystreams::distributions::U32;
use manystreams::generators::Lxm32;
use manystreams::quality::{Battery, Permutation, Source};
use manystreams::{Device, Error, Generator, Order, Partition, Streams};

use super::{failures, reader, run, small, sound_words};
use crate::support::{generator, gpu, streams};

#[test]
fn the_engine_changes_no_result() {
    for name in ["lxm32", "randu"] {
        let streams = streams(&generator(name), 33);
        let source = Source::streams(&streams, &Device::Gpu(gpu().clone())).unwrap();
        assert_eq!(small().run(source).unwrap(), run(&small(), &streams));
    }
}

#[test]
fn the_same_words_give_the_same_figures_from_any_source() {
    let (streams, battery) = (Streams::new(Lxm32, 3).count(50), small());
    let mut engine = streams.on_cpu().unwrap();
    engine.set_order(Order::Interleaved);
    let piped = battery.run(reader(&engine.read(2000, U32).unwrap(), 50)).unwrap();
    let each = (0..50).map(|number| streams.stream(number).unwrap()).collect();
    let drawn = battery.run(Source::generators(each).unwrap()).unwrap();
    assert_eq!(piped.statistics(), drawn.statistics());
    let across = |report: &manystreams::quality::Report| -> Vec<f64> {
        let all = report.statistics().iter();
        all.filter(|each| each.view().to_string() == "interleaved")
            .map(|each| each.value())
            .collect()
    };
    assert_eq!(across(&piped), across(&run(&battery, &streams)));
}

#[test]
fn bits_below_the_good_ones_are_not_judged() {
    let words = Vec::from_iter(sound_words(1 << 16).into_iter().map(|word| word & !0xFF));
    let passes = |bits| small().run(reader(&words, 4).bits(bits).unwrap()).unwrap().passed();
    assert!(passes(1) && passes(7) && passes(24) && !passes(25));
}

#[test]
fn offsets_and_permutations_are_the_chosen_ones() {
    // Stream 40 follows stream 8, 300 draws behind.
    let mut words = sound_words(1 << 16);
    (300 * 64 + 40..words.len()).step_by(64).for_each(|n| words[n] = words[n - 300 * 64 - 32]);
    let pairs = small().only(["pair-correlation"]);
    assert!(pairs.run(reader(&words, 64)).unwrap().passed());
    assert!(!pairs.offsets([300]).run(reader(&words, 64)).unwrap().passed());

    // Each stream of the second half copies one of the first.
    let mut words = sound_words(1 << 16);
    (0..words.len()).filter(|n| n % 64 >= 32).for_each(|n| words[n] = words[n - 32]);
    let order = Permutation::Listed((0..64).map(|place| place / 2 + place % 2 * 32).collect());
    let report = small().only(["lag-correlation"]).permutation(order).run(reader(&words, 64));
    assert_eq!(failures(&report.unwrap()), ["lag-correlation permuted"]);
}

#[test]
fn too_little_data_is_an_error() {
    let words = sound_words(1 << 16);
    let short = small().run(reader(&words[1..], 1)).unwrap_err();
    assert!(matches!(&short, Error::Input(text) if text.contains("after 65535 words")), "{short}");
    let alone = small().only(["ks", "pair-correlation"]).run(reader(&words, 1));
    assert!(matches!(alone, Err(Error::Input(_))));
    let wide = Source::streams(&Streams::new(Lxm32, 1).count(4096), &Device::Cpu).unwrap();
    assert!(matches!(small().only(["pair-correlation"]).run(wide), Err(Error::Input(_))));
    let cramped = Streams::new(Lxm32, 1).partition(Partition::Block(1000)).count(4);
    let cramped = small().run(Source::streams(&cramped, &Device::Cpu).unwrap());
    assert!(matches!(cramped, Err(Error::Input(_))));
}

#[test]
fn streams_with_little_room_are_read_to_their_end() {
    let blocks = Streams::new(Lxm32, 1).partition(Partition::Block(1000)).count(100);
    let report = run(&Battery::new().size(1 << 17), &blocks);
    assert!(report.passed() && report.notes()[0].contains("cut short"), "{:?}", report.notes());
    assert_eq!(report.words(), 100_000 + (1 << 17));
}

#[test]
fn progress_rises_to_its_total() {
    let mut calls = Vec::new();
    let source = Source::streams(&Streams::new(Lxm32, 1).count(4), &Device::Cpu).unwrap();
    let report = small().run_with_progress(source, |done, work| calls.push((done, work)));
    assert!(report.unwrap().passed());
    assert_eq!(calls, Vec::from_iter((1..=6).map(|views| (views << 16, 6 << 16))));
}

#[test]
fn bad_settings_are_refused() {
    let words = sound_words(1 << 16);
    for (battery, cause) in [
        (small().size(1000), "size"),
        (small().size(u64::MAX), "size"),
        (small().only(["birthdy"]), "did you mean `birthday`"),
        (small().only([""; 0]), "no test"),
        (small().offsets([]), "offsets"),
        (small().offsets([8192]), "at most 8191"),
        (small().permutation(Permutation::Listed(vec![0, 1, 1, 3])), "once"),
    ] {
        let error = battery.run(reader(&words, 4)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(Source::reader(std::io::empty(), 0).is_err());
    assert!(Source::reader(std::io::empty(), u64::MAX).is_err());
    assert!(reader(&words, 1).bits(0).is_err() && reader(&words, 1).bits(33).is_err());
}

#[test]
fn every_generator_is_tested_unless_it_is_quasi_random() {
    let battery = small().only(["moments", "overlap"]);
    for generator in Generator::catalogue() {
        let report = Source::streams(&streams(&generator, 4), &Device::Cpu);
        match report.and_then(|source| battery.run(source)) {
            Ok(report) => assert!(generator.dimensions().is_none() && report.words() > 0),
            Err(error) => {
                assert!(error.to_string().contains("quasi-random"), "{generator}: {error}")
            }
        }
    }
}
