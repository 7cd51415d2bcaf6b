//! Samples against the distribution functions of SciPy and mpmath, and the extremes of every family.

use super::*;
use crate::generators::Forced;

/// The largest deviation of a bin's count from its expectation, in standard deviations.
fn misfit(known: &Known, values: &[f64]) -> f64 {
    let points: Vec<f64> = known.pairs.iter().map(|(x, _)| x.parse().unwrap()).collect();
    let mut counts = vec![0.0; points.len() + 1];
    values.iter().for_each(|value| counts[points.partition_point(|x| x < value)] += 1.0);
    let (mut below, n) = (0.0, values.len() as f64);
    let deviation = |(count, cdf): (f64, f64)| {
        let expected = n * (cdf - std::mem::replace(&mut below, cdf)).max(0.0);
        // The added 1 allows for the skew of a count whose expectation is small.
        (count - expected).abs() / (expected + 1.0).sqrt()
    };
    let cdfs = known.pairs.iter().map(|&(_, cdf)| cdf).chain([1.0]);
    counts.into_iter().zip(cdfs).map(deviation).fold(0.0, f64::max)
}

fn sample(known: &Known, count: usize) -> Vec<f64> {
    let bits = draw(known.distribution, &Streams::new(Lxm32, 6), count);
    bits.into_iter().map(|bits| number_of(known.family.value_type(), bits)).collect()
}

/// There are about 1600 bins in all, so a right sampler passes 4.8 in 399 runs of 400.
fn assert_fits(count: usize) {
    let rows = known("cdf");
    assert!(rows.len() > 100);
    for known in &rows {
        let misfit = misfit(known, &sample(known, count));
        assert!(misfit < 4.8, "{}: {misfit}", known.distribution);
    }
}

#[test]
fn every_family_fits_its_distribution_function() {
    assert_fits(50_000);
}

#[test]
#[ignore = "draws two billion values"]
fn every_family_fits_in_a_large_sample() {
    assert_fits(20_000_000);
}

#[test]
fn a_small_error_of_scale_does_not_fit() {
    let known =
        known("cdf").into_iter().find(|row| row.distribution.to_string().contains("shape=40"));
    let known = known.unwrap();
    let scaled: Vec<f64> = sample(&known, 50_000).iter().map(|value| value * 1.01).collect();
    assert!(misfit(&known, &scaled) > 4.8);
}

#[test]
fn no_words_take_a_value_out_of_its_range() {
    let edges = [0, u32::MAX, 1 << 31, u32::MAX >> 1];
    let mixed = (0..256).flat_map(|i| [0, 2, 4, 6].map(|shift| edges[i >> shift & 3]));
    let words: Vec<u32> = mixed.chain(edges.into_iter().flat_map(|word| [word; 300])).collect();
    let streams = Streams::new(Forced::new(&words).unwrap(), 0);
    for name in ["truncated-normal", "gamma", "beta", "poisson", "binomial"] {
        for family in named(name) {
            for case in cases(family, 1024).into_iter().step_by(3) {
                let Ok(distribution) = Fixed::new(family, case) else { continue };
                let given = |at: usize| number_of(family.parameters()[at].value_type, case[at]);
                let (low, high) = match name {
                    "truncated-normal" => (given(2), given(3)),
                    "gamma" if given(1) == 0.0 => (0.0, 0.0),
                    "gamma" => (0.0, f64::INFINITY),
                    "beta" => (0.0, 1.0),
                    "poisson" => {
                        let reach =
                            10.0 * given(0).sqrt() + if given(0) > 0.0 { 20.0 } else { 0.0 };
                        // A value that uses up its attempts may be 0.
                        (0.0, given(0) + reach)
                    }
                    _ => (given(0) * given(1).floor(), given(0) * given(1).ceil()),
                };
                for bits in draw(distribution, &streams, 300) {
                    let value = number_of(family.value_type(), bits);
                    let is_saturated = !is_wide(family) && value == f64::from(f32::MAX);
                    assert!(value.is_finite() && !is_saturated, "{distribution}: {value}");
                    assert!(low <= value && value <= high, "{distribution}: {value}");
                }
            }
        }
    }
}

/// Each limit on attempts rests on a least rate of acceptance.
#[test]
fn all_attempts_fail_with_a_probability_below_two_to_the_minus_80() {
    const COUNT: usize = 1 << 15;
    let mut units = vec![0; 8 * COUNT];
    rng(7).fill(&mut units, crate::distributions::U32).unwrap();
    for Known { distribution, family, .. } in known("cdf") {
        let (values, passed) = (&mut vec![0; 2 * COUNT], &mut [0; COUNT / 16]);
        crate::distributions::Attempts::attempt(
            &distribution,
            Level::new(),
            Output::FULL,
            &units,
            values,
            passed,
        );
        let failed = passed.iter().map(|lanes| lanes.count_zeros()).sum::<u32>();
        let least = (f64::from(failed) - 3.0 * f64::from(failed).sqrt()).max(0.0) / COUNT as f64;
        assert!(least.log2() * f64::from(family.limit()) < -80.0, "{distribution}: {least}");
    }
}
