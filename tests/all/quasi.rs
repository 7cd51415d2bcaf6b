//! Quasi-random sequences. Boost's Sobol and Niederreiter points are among the known answers.

use approx::assert_abs_diff_eq;
use manystreams::distributions::{F64, U32};
use manystreams::quasi::{Sequence, l2_star_discrepancy};
use manystreams::{Generator, Partition, Streams};

use crate::support::*;

fn points(name: &str, first: u128, count: u64) -> Vec<f64> {
    Streams::new(generator(name), 3).skip(first).on_cpu().unwrap().read(count, F64).unwrap()
}

#[test]
fn van_der_corput_is_srinivasans_equation_16() {
    let twenty_sevenths = [0, 9, 18, 3, 12, 21, 6, 15, 24, 1, 10, 19];
    assert_eq!(
        points("van-der-corput:base=3", 0, 12),
        twenty_sevenths.map(|n| f64::from(n) / 27.0)
    );
}

#[test]
fn sobol_and_halton_match_scipy() {
    // Point 5003 from SciPy 1.17, unscrambled.
    let sobol = points("sobol:dim=4096", 5003, 1);
    assert_eq!(
        [0, 1, 999, 4095].map(|i| sobol[i]),
        [0.4466552734375, 0.5106201171875, 0.2205810546875, 0.6256103515625]
    );
    let halton = points("halton:dim=100", 5003, 1);
    for (i, theirs) in
        [(0, 0.8194580078125), (1, 0.9207437890565462), (2, 0.601024), (99, 0.24772021415807655)]
    {
        assert_abs_diff_eq!(halton[i], theirs, epsilon = 2.0 * f64::EPSILON);
    }
}

/// Point 2^(k+1) − 1 is column k of every matrix. `scripts/known-answers/sobol-table.py` prints the
/// hash of SciPy's.
#[test]
fn all_of_sobols_dimensions_match_scipy() {
    let sobol = Streams::new(Sequence::sobol(Sequence::MAX_SOBOL_DIMENSIONS).unwrap(), 0);
    let column = |k: u32| sobol.clone().skip((2 << k) - 1).on_cpu().unwrap().read(1, U32).unwrap();
    let columns = Vec::from_iter((0..32).flat_map(column));
    assert_eq!(crc32fast::hash(bytemuck::cast_slice(&columns)), 0xDD44_1E4C);
    let far = sobol.skip(4_000_000_007);
    each_gpu(|gpu| assert_agrees(gpu, &far, &dist("f64"), manystreams::Order::Stream, &[3]));
}

#[test]
fn a_few_of_sobols_dimensions_take_only_their_own_table() {
    let tables = |dimensions| {
        let imports = manystreams::wgsl::Imports::used_by(1, "ms_word(&rng)");
        let streams = Streams::new(Sequence::sobol(dimensions).unwrap(), 0);
        size_of_val(streams.wgsl(imports).unwrap().tables())
    };
    assert_eq!([2, 21_201].map(tables), [2 * 128, 21_201 * 128]);
}

#[test]
fn faure_and_niederreiter_match_boost() {
    // Point 99,999 from Boost 1.74.
    let theirs = [
        0.6842812093600455,
        0.907343028840024,
        0.9912961436136303,
        0.0969069010361329,
        0.7714472711200265,
        0.23440913224931784,
        0.9747554165356271,
    ];
    for (ours, theirs) in points("faure:dim=7", 99_999, 1).into_iter().zip(theirs) {
        assert_abs_diff_eq!(ours, theirs, epsilon = 2.0 * f64::EPSILON);
    }
    let point = points("niederreiter:dim=4096", 123_456_789, 1);
    assert_eq!([999, 4095].map(|i| point[i] * 2f64.powi(32)), [3729972794.0, 2232785240.0]);
}

#[test]
fn the_discrepancy_matches_scipy() {
    let ours = l2_star_discrepancy(&points("halton:dim=3", 0, 200), 3).unwrap();
    assert_abs_diff_eq!(ours, 0.008004685541112133, epsilon = 1e-12);
    assert_refused(l2_star_discrepancy(&[0.5; 5], 2), "not one or more points");
    assert_refused(l2_star_discrepancy(&[0.5; 5], 0), "not one or more points");
    assert_refused(l2_star_discrepancy(&[f64::NAN], 1), "outside");
}

#[test]
fn scrambling_keeps_one_point_in_every_box_of_a_net() {
    for (name, sides) in [
        ("sobol:dim=2", [16, 32]),
        ("niederreiter:dim=2", [64, 8]),
        ("faure:dim=5", [25, 5]),
        ("halton:dim=2", [8, 27]),
    ] {
        let scrambled = format!("{name},scramble=1");
        let (count, dimensions) = (sides[0] * sides[1], generator(name).dimensions().unwrap());
        let points = points(&scrambled, 0, count);
        let cell =
            |point: &[f64]| [0, 1].map(|i| (point[dimensions - 2 + i] * sides[i] as f64) as u64);
        let cells: std::collections::HashSet<_> = points.chunks(dimensions).map(cell).collect();
        assert_eq!(cells.len() as u64, count, "{name}");
    }
}

#[test]
fn a_scrambled_point_is_uniform_over_streams() {
    for name in ["sobol:dim=2,scramble=1", "halton:dim=2,scramble=1", "faure:dim=2,scramble=1"] {
        let streams = Streams::new(generator(name), 1).count(64_000).skip(5);
        let mut cells = [0.0; 64];
        for point in streams.on_cpu().unwrap().read(1, F64).unwrap().chunks(2) {
            cells[(point[0] * 8.0) as usize * 8 + (point[1] * 8.0) as usize] += 1.0;
        }
        let chi_square: f64 =
            cells.iter().map(|count| (count - 1000.0) * (count - 1000.0) / 1000.0).sum();
        // 63 degrees of freedom, within four standard deviations.
        assert!((chi_square - 63.0).abs() < 4.0 * 126f64.sqrt(), "{name}: {chi_square}");
    }
}

#[test]
fn the_last_point_is_reached_and_not_passed() {
    for name in
        ["sobol:dim=3", "faure:dim=2", "halton:dim=1000", "van-der-corput:base=65535,scramble=1"]
    {
        let last = Streams::new(generator(name), 0).skip((1 << 32) - 3);
        assert_agrees(gpu(), &last, &dist("f64"), manystreams::Order::Stream, &[3]);
        assert_refused(last.on_cpu().unwrap().read(4, U32), "2^32 points");
    }
}

#[test]
fn misuse_is_refused() {
    assert_refused(Sequence::sobol(0), "at least one");
    assert_refused("halton:dim=4097".parse::<Generator>(), "at most 4096");
    assert_refused(Sequence::sobol(21_202), "at most 21201");
    assert_refused(Sequence::van_der_corput(1), "base");
    let sobol = Streams::new(generator("sobol"), 0);
    assert_refused(sobol.clone().count(2).on_cpu(), "no stream 1");
    assert_refused(sobol.clone().partition(Partition::Leapfrog(2)).on_cpu(), "blocks");
    assert_refused(sobol.clone().spawn(2), "same");
}
