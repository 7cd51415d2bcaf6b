//! The harmonic well.

use approx::assert_abs_diff_eq;
use manystreams::generators::Lxm32;
use manystreams::quality::Source;
use manystreams::quality::physical::{Well, WellReport};
use manystreams::{Device, Result, Streams};

use crate::support::{generator, gpu};

const STEPS: u64 = 1_000_000;

fn run(well: &Well, streams: &Streams) -> Result<WellReport> {
    well.run(Source::streams(streams, &Device::Cpu).unwrap())
}

#[test]
fn independent_pairs_give_the_normal_density() {
    let report = run(&Well::new(STEPS), &Streams::new(Lxm32, 1)).unwrap();
    assert!(report.passed);
    for (x, density) in report.density {
        // A bin is 1/8 wide, and a particle stays for fewer than ten steps.
        let exact = Well::exact_density(x);
        let sigma = (10.0 * 8.0 * exact / STEPS as f64).sqrt();
        assert_abs_diff_eq!(density, exact, epsilon = 4.0 * sigma);
    }
}

/// The mean is that of the walk's stationary density, from its transition matrix in NumPy.
#[test]
fn correlated_pairs_push_the_particle_aside() {
    for (correlation, mean) in [(0.2, -0.1646), (-0.2, 0.1646)] {
        let well = Well::new(STEPS).correlation(correlation);
        let report = run(&well, &Streams::new(Lxm32, 2)).unwrap();
        assert!(!report.passed);
        assert_abs_diff_eq!(report.correlation, correlation, epsilon = 4.0 / (STEPS as f64).sqrt());
        assert_abs_diff_eq!(report.mean.value, mean, epsilon = 4.0 * report.mean.sigma);
    }
}

#[test]
fn a_generators_own_pairs_can_fail() {
    let streams = Streams::new(generator("lcg:a=5,c=1,m=2^32"), 1);
    assert!(!run(&Well::new(STEPS), &streams).unwrap().passed);
}

#[test]
fn every_input_gives_the_same_walk() {
    let (well, streams) = (Well::new(70_000), Streams::new(Lxm32, 3));
    let expected = run(&well, &streams).unwrap();
    assert_eq!(
        well.run(Source::streams(&streams, &Device::Gpu(gpu().clone())).unwrap()).unwrap(),
        expected
    );
    assert_eq!(
        well.run(Source::generators(vec![streams.stream(0).unwrap()]).unwrap()).unwrap(),
        expected
    );
    assert!(well.run(Source::reader(&[0; 4000][..], 1).unwrap()).is_err());
}

#[test]
fn bad_wells_are_refused() {
    let streams = Streams::new(Lxm32, 1);
    for well in [Well::new(0), Well::new(u64::MAX), Well::new(STEPS).correlation(f64::NAN)] {
        assert!(run(&well, &streams).is_err(), "{well:?}");
    }
    assert!(run(&Well::new(STEPS), &streams.count(2)).is_err());
}
