//! Over many seeds of a sound generator, every statistic's p-value is uniform.

use std::collections::BTreeMap;

use manystreams::Streams;
use manystreams::distributions::F64;
use manystreams::generators::{Philox4x32, Threefry4x32};
use manystreams::quality::{Battery, Source};
use rayon::prelude::*;
use statrs::distribution::{DiscreteCDF, Poisson, Uniform};
use statrs::stats_tests::NaNPolicy;
use statrs::stats_tests::ks_test::{KSOneSampleAlternativeMethod, ks_onesample};

/// The chance that a calibration fails although every p-value is exact.
const LEVEL: f64 = 1e-3;

fn calibrate(size: u64, streams: u64, bits: u32, runs: u64) {
    let battery = Battery::new().size(size);
    let run = |run: u64| {
        // Far enough apart that no two runs share a neighbouring seed.
        let streams = Streams::new(Philox4x32, size + streams + (run << 32)).count(streams);
        let source = Source::streams(&streams, &manystreams::Device::Cpu).unwrap();
        battery.run(source.bits(bits).unwrap()).unwrap()
    };
    let reports: Vec<_> = (0..runs).into_par_iter().map(run).collect();

    let mut jitter = Streams::new(Threefry4x32, 1).stream(0).unwrap();
    let mut samples = BTreeMap::<String, Vec<f64>>::new();
    for each in reports.iter().flat_map(|report| report.statistics()) {
        // A discrete statistic is uniform once it is spread over the chance of its own value.
        let own = each.lower_tail() + each.upper_tail() - 1.0;
        let place = each.lower_tail() - own * jitter.sample(F64);
        let name = format!("{} ({}) {}", each.test(), each.name(), each.view());
        samples.entry(name).or_default().push(place);
    }
    let uniformity = |(name, places): (String, Vec<f64>)| {
        assert_eq!(places.len() as u64, runs, "{name}");
        let method = KSOneSampleAlternativeMethod::TwoSidedAsymptotic;
        (ks_onesample(places, &Uniform::standard(), method, NaNPolicy::Error).unwrap().1, name)
    };
    let mut fits = Vec::from_iter(samples.into_iter().map(uniformity));
    fits.sort_by(|a, b| a.0.total_cmp(&b.0));
    println!(
        "{size} words, {streams} streams, {bits} bits, {runs} runs, {} statistics",
        fits.len()
    );
    println!("  least uniform: {:?}", &fits[..3]);
    assert!(fits[0].0 * fits.len() as f64 > LEVEL, "not uniform: {:?}", &fits[..3]);

    // Verdicts are made in the far tail, which the distance above hardly sees. Four views may hold
    // the same words, so coincidences come in fours.
    let all = || reports.iter().flat_map(|report| report.statistics());
    for level in [1e-3, 1e-4, 1e-5] {
        let found = all().filter(|each| each.p_value() < level).count() as u64;
        let expected = level * all().count() as f64;
        println!("  below {level:e}: {found}, of {expected:.1} expected");
        let law = Poisson::new(expected / 4.0).unwrap();
        assert!(law.sf(found.div_ceil(4).saturating_sub(1)) > LEVEL || found == 0);
    }
    for each in all().filter(|each| each.p_value() < 1e-5) {
        println!("  {each:?}");
    }
}

#[test]
fn p_values_are_uniform() {
    calibrate(1 << 16, 16, 32, 120);
}

#[test]
#[ignore = "long: about five minutes of CPU"]
fn p_values_are_uniform_in_every_shape() {
    calibrate(1 << 16, 256, 32, 1000);
    calibrate(1 << 16, 2, 24, 400);
    calibrate(100_003, 7, 31, 300);
    calibrate(1 << 17, 5000, 15, 200);
    calibrate(1 << 22, 256, 32, 40);
}
