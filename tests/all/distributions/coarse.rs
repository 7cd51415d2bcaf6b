//! Generators whose words have fewer than 30 bits.

use manystreams::distributions::{Bernoulli, Normal, Word};
use manystreams::{AnyDistribution, Order, Streams};
use statrs::distribution::{self as outside, ContinuousCDF};

use super::{forced, numbers};
use crate::support::{assert_agrees, dist, distributions, each_gpu, generator};

fn stream(name: &str) -> Streams {
    Streams::new(generator(name), 1)
}

/// The values of one whole period, in which each of `count` words comes up once, in rising order.
fn whole_period(name: &str, distribution: &str, count: usize) -> Vec<f64> {
    let mut values = numbers(&stream(name), &dist(distribution), count);
    values.sort_by(f64::total_cmp);
    values
}

#[test]
fn each_word_gives_the_quantile_of_the_middle_of_its_interval() {
    let z = |u: f64| outside::Normal::standard().inverse_cdf(u);
    let quantiles: [(&str, &dyn Fn(f64) -> f64); 5] = [
        ("normal", &z),
        ("normal:mean=3,sd=0.5", &|u| 3.0 + 0.5 * z(u)),
        ("lognormal:sigma=0.25", &|u| (0.25 * z(u)).exp()),
        ("exponential", &|u| -(-u).ln_1p()),
        ("inversion:density=0/1", &f64::sqrt),
    ];
    for (name, count) in [("lcg:a=5,c=1,m=2^12", 4096), ("lcg:a=106,c=1283,m=6075", 6075)] {
        for (distribution, quantile) in quantiles {
            for (rank, found) in whole_period(name, distribution, count).into_iter().enumerate() {
                // A word is right to 2^-31, which is under 1e-5 of the least of these u.
                let exact = quantile((rank as f64 + 0.5) / count as f64);
                assert!((found - exact).abs() < 1e-5, "{distribution} of {name}: {found}, {exact}");
            }
        }
    }
    let values = whole_period("lcg:a=5,c=1,m=2^12", "normal", 4096);
    assert!(values.iter().zip(values.iter().rev()).all(|(low, high)| *low == -high));
}

/// A word of zeros, which these draw about 30 times, would give values far beyond these bounds.
#[test]
fn no_tail_is_deeper_than_fifteen_bits_reach() {
    for (name, least, most) in [
        ("normal", -4.17, 4.17),
        ("normal:method=box-muller", -4.71, 4.71),
        ("exponential", 1.5e-5, 11.1),
        ("lognormal", 0.0154, 64.7),
        ("gamma:shape=100", 63.0, 148.0),
    ] {
        let values = numbers(&stream("msvc"), &dist(name), 1 << 20);
        assert!(values.iter().all(|value| (least..most).contains(value)), "{name}");
    }
}

#[test]
#[ignore = "long: 2^26 normals"]
fn the_tails_of_plfg_are_symmetric() {
    let values = stream("plfg").on_cpu().unwrap().read(1 << 26, Normal::STANDARD).unwrap();
    // The most extreme word stands for 2^-25. Beyond 5, each tail expects 19.2 values.
    assert!(values.iter().all(|z| z.abs() < 5.43));
    for sign in [-1.0, 1.0] {
        let count = values.iter().filter(|&&z| sign * z > 5.0).count() as f64;
        assert!((count - 19.2).abs() < 3.0 * 19.2f64.sqrt(), "{count}");
    }
}

#[test]
fn a_rare_trial_joins_draws() {
    let rare = 0.5f64.powi(20);
    for (p, outcome) in [(rare, 1), (1.0 - rare, 0)] {
        let trials = stream("msvc").on_cpu().unwrap().read(1 << 22, Bernoulli::new(p).unwrap());
        let count = trials.unwrap().into_iter().filter(|&trial| trial == outcome).count();
        // A Poisson count with mean 4, within three standard errors.
        assert!((1..=10).contains(&count), "{p}: {count}");
    }
}

#[test]
fn a_trial_takes_one_word_where_that_is_accurate() {
    for (name, p, draws) in [
        ("msvc", 0.5, 1),
        ("msvc", 1.0, 1),
        ("msvc", 0.3, 3),
        ("plfg", 0.3, 1),
        ("plfg", 0.01, 2),
        ("lcg:a=106,c=1283,m=6075", 0.3, 1),
        ("minstd", 0.01, 1),
        ("cong", 0.01, 1),
    ] {
        let mut rng = stream(name).stream(0).unwrap();
        rng.sample(Bernoulli::new(p).unwrap());
        assert_eq!(rng.position(), Some(draws), "{name}, {p}");
    }
}

/// Their low bits are weak but present, so their values were right and stay.
#[test]
fn words_of_thirty_bits_or_more_are_taken_as_they_are() {
    for name in ["minstd", "randu", "cong", "lcg:a=5,c=1,m=2^30"] {
        let words = stream(name).on_cpu().unwrap().read(500, Word).unwrap();
        for each in ["normal", "exponential", "gamma:shape=3", "bernoulli:p=0.01"].map(dist) {
            let expected = numbers(&forced(&words), &each, 100);
            assert_eq!(numbers(&stream(name), &each, 100), expected, "{each} of {name}");
        }
    }
}

/// With 8 bits a word, half a step changes an acceptance or a trial often enough to be seen.
const EIGHT_BITS: &str = "mwc:a=0/0/0/174,b=2^8";

#[test]
fn the_cpu_engine_equals_the_reference() {
    let cases = [("msvc", 40), ("plfg", 40), ("lcg:a=7777,c=101,m=2^24-3", 20), (EIGHT_BITS, 2000)];
    for (name, count) in cases {
        // One stream has no end, where several would overlap.
        let most = if name == EIGHT_BITS { 1 } else { 17 };
        let streams = stream(name).count(generator(name).max_streams().min(most) as u64);
        let last = streams.len() - 1;
        for each in distributions() {
            let found = streams.on_cpu().unwrap().read(count, &each).unwrap();
            let run = found.len() / streams.len() as usize;
            for number in [0, last] {
                let mut expected = vec![0; run];
                streams.reference(number).unwrap().fill(&mut expected, &each).unwrap();
                assert!(found[number as usize * run..][..run] == expected, "{each} of {name}");
            }
        }
    }
}

/// One distribution for each shader that reads words.
#[test]
fn the_gpu_agrees() {
    let reading_words: [AnyDistribution; 19] = [
        "normal",
        "normal:method=box-muller",
        "normal:method=polar",
        "exponential",
        "lognormal",
        "gamma:shape=3",
        "sphere",
        "inversion:density=0/1",
        "rejection:density=0/1",
        "bernoulli:p=0.3",
        "bernoulli:p=0.001953125",
        "truncated-normal:low=-1,high=2",
        "chi-square:df=1",
        "student-t:df=5",
        "cauchy",
        "gumbel",
        "weibull:shape=1.5",
        "dirichlet:alpha=2/1/0.5",
        "normal:type=f16",
    ]
    .map(dist);
    let streams = stream(EIGHT_BITS);
    each_gpu(|gpu| {
        for each in &reading_words {
            assert_agrees(gpu, &streams, each, Order::Stream, &[1000]);
        }
    });
}

/// Their words, 1/m to (m − 1)/m, are symmetric as they are.
#[test]
fn a_generator_that_never_draws_zero_is_not_shifted() {
    for name in ["lcg:a=75,c=0,m=65537", "mrg:a=75,m=65537"] {
        let values = whole_period(name, "normal", 65_536);
        assert!((values[0] + values[65_535]).abs() < 1e-4, "{name}");
    }
}

#[test]
fn a_combination_has_no_more_bits_than_its_parts() {
    for name in ["xor(msvc,turbo-pascal)", "add(msvc,turbo-pascal)"] {
        // Sixteen bits reach ±4.325.
        let values = numbers(&stream(name), &dist("normal"), 1 << 20);
        assert!(values.iter().all(|z| z.abs() < 4.33), "{name}");
    }
}
