//! Bad sources fail, for the right reasons, and sound ones pass.

use manystreams::Streams;
use manystreams::quality::{Battery, Source};

use super::{failures, reader, run, small, sound_words};
use crate::support::{generator, streams};

/// Spoils word n, knowing the words before it.
type Fault = fn(words: &[u32], n: usize) -> u32;

const STREAMS: usize = 64;

/// Word n − `back`, and once in `period` words; else word n.
fn echo(words: &[u32], n: usize, back: usize, period: usize) -> u32 {
    words[if n.is_multiple_of(period) { n.saturating_sub(back) } else { n }]
}

/// For each test, a fault of the kind that it is meant to find in interleaved streams.
const FAULTS: &[(&str, Fault)] = &[
    ("equidistribution", |w, n| if n % 50 == 0 { w[n] & !(1 << 28) } else { w[n] }),
    ("ks", |w, n| w[n] - w[n] / 100),
    ("moments", |w, n| w[n] - w[n] / 100),
    ("lag-correlation", |w, n| echo(w, n, 11, 40)),
    ("serial", |w, n| if n % 7 == 6 { w[n - 6] ^ w[n - 3] } else { w[n] }),
    ("runs", |w, n| if n % 30 == 2 { w[n].max(w[n - 1].saturating_add(1)) } else { w[n] }),
    ("gap", |w, n| echo(w, n, 9, 10)),
    ("poker", |w, n| echo(w, n, 3, 47)),
    ("coupon", |w, n| echo(w, n, 3, 17)),
    ("maximum", |w, n| echo(w, n, 3, 13)),
    ("collision", |w, n| w[n] & !(1 << 21)),
    ("distinct", |w, n| echo(w, n, 777, 5000)),
    ("birthday", |w, n| w[n.saturating_sub(1)].wrapping_mul(69069).wrapping_add(1)),
    ("permutations", |w, n| if n % 23 == 4 { w[n - 4] ^ w[n] >> 8 } else { w[n] }),
    ("rank", |w, n| w[n] & !1 | (w[n] >> 9 ^ w[n] >> 20) & 1),
    ("parking", |w, n| w[n] - w[n] / 50),
    ("linear-complexity", |w, n| if n < 607 { w[n] } else { w[n - 607] ^ w[n - 273] }),
    ("instants", |w, n| if n % STREAMS >= 60 { w[n - 60] } else { w[n] }),
    (
        "pair-correlation",
        |w, n| if n % STREAMS == 9 { echo(w, n, 2 * STREAMS + 4, 5) } else { w[n] },
    ),
    ("exponential-sums", |w, n| if n % (3 * STREAMS) == 9 { w[n] & !(1 << 30) } else { w[n] }),
    (
        "cross-sums",
        |w, n| if n % (5 * STREAMS) == 9 { w[n - 1].wrapping_add(1 << 30) } else { w[n] },
    ),
    ("fourier", |w, n| if (n / STREAMS + 3 * n).is_multiple_of(32) { w[n] / 2 } else { w[n] }),
    ("blocking", |w, n| if n % 4 == 3 { w[n - 3] } else { w[n] }),
    ("overlap", |w, n| if n % STREAMS == 50 { echo(w, n, 1000 * STREAMS + 37, 1) } else { w[n] }),
];

#[test]
fn every_test_finds_a_fault_of_its_kind() {
    let sound = sound_words(1 << 18);
    let mut missed = Vec::new();
    for &(test, fault) in FAULTS {
        let mut words = sound.clone();
        (0..words.len()).for_each(|n| words[n] = fault(&words, n));
        let battery = Battery::new().size(1 << 18).only([test]);
        assert!(battery.run(reader(&sound, STREAMS as u64)).unwrap().passed(), "{test}");
        let report = battery.run(reader(&words, STREAMS as u64)).unwrap();
        if !failures(&report).contains(&format!("{test} interleaved")) {
            missed.push(test);
        }
    }
    assert_eq!(missed, [""; 0]);
    let covered = FAULTS.iter().map(|&(test, _)| test).chain(["spectral"]);
    assert!(covered.eq(Battery::tests().into_iter().map(|(test, _)| test)));
    assert!(!run(&small().only(["spectral"]), &Streams::new(generator("randu"), 1)).passed());
}

#[test]
fn the_default_battery_fails_the_papers_bad_generators() {
    for (name, failure) in [
        ("randu", "serial single"),
        ("lcg:a=106,c=1283,m=6075", "serial single"),
        ("lcg:a=7777,c=101,m=32771", "distinct single"),
        ("sprng-lcg:runup=0", "instants interleaved"),
    ] {
        let failed = failures(&run(&Battery::new(), &streams(&generator(name), 256)));
        assert!(failed.contains(&failure.into()), "{name}: {failed:?}");
    }
}

#[test]
fn the_default_battery_fails_two_identical_streams_only_across_them() {
    let stream = Streams::new(generator("philox4x32"), 1).stream(0).unwrap();
    let twins = Source::generators(vec![stream.clone(), stream]).unwrap();
    let failed = failures(&Battery::new().run(twins).unwrap());
    assert!(failed.contains(&"pair-correlation interleaved".into()), "{failed:?}");
    assert!(!failed.contains(&"lag-correlation within".into()), "{failed:?}");
}

#[test]
fn the_default_battery_passes_sound_generators() {
    for name in ["philox4x32", "lxm32", "mlfg"] {
        let report = run(&Battery::new(), &streams(&generator(name), 256));
        assert!(report.passed(), "{name}: {:?}", failures(&report));
        assert_eq!(report.words(), 3 << 22);
    }
}

#[test]
fn a_fit_that_is_too_good_fails() {
    let weyl = Vec::from_iter((0..1u32 << 16).map(|n| n.wrapping_mul(0x9E37_79B9)));
    let report = small().only(["equidistribution", "ks"]).run(reader(&weyl, 1)).unwrap();
    let single = report.statistics().iter().filter(|each| each.view().to_string() == "single");
    assert_eq!(single.filter(|each| each.lower_tail() < 1e-9).count(), 3, "{report:#?}");
    assert!(!report.passed());
}

#[test]
fn constant_words_fail_and_every_figure_is_a_number() {
    for (word, streams) in [(0, 1), (u32::MAX, 2), (1 << 31, 300), (0, 4096)] {
        let report = small().run(reader(&vec![word; 1 << 17], streams)).unwrap();
        assert!(!report.passed());
        for each in report.statistics() {
            assert!(each.value().is_finite() && (0.0..=1.0).contains(&each.p_value()), "{each:?}");
        }
    }
}

#[test]
fn totals_carry_over_blocks() {
    let words = sound_words(1 << 23);
    let count = words.len() as f64;
    let sum: f64 = words.iter().map(|&word| (f64::from(word) + 0.5) / 2f64.powi(32) - 0.5).sum();
    let report = Battery::new().size(1 << 23).only(["moments"]).run(reader(&words, 1)).unwrap();
    let mean = &report.statistics()[0];
    assert_eq!(mean.words(), 1 << 23);
    approx::assert_abs_diff_eq!(mean.value(), sum * (12.0 / count).sqrt(), epsilon = 1e-6);
}

#[test]
fn the_neighbouring_seeds_of_an_lcg_are_correlated() {
    let report = run(&small().only(["instants"]), &streams(&generator("drand48"), 1));
    assert_eq!(failures(&report), ["instants seeds"]);
}
