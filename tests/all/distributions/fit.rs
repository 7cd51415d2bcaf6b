//! Goodness of fit, by Pearson's test on bins that reach into both tails.

use std::f64::consts::PI;

use manystreams::distributions::{Binomial64, Inversion, Poisson64, Rejection};
use manystreams::generators::Lxm32;
use manystreams::{AnyDistribution, Distribution, Streams};
use statrs::distribution::{
    Beta, Binomial, Cauchy, ChiSquared, ContinuousCDF, DiscreteCDF, Exp, Gamma, LogNormal, Normal,
    Poisson, Triangular,
};
use statrs::function::{beta::ln_beta, gamma::ln_gamma};

use super::{drawn, numbers};
use crate::support::{dist, generator};

const COUNT: usize = 400_000;

/// With about 200 tests, one of them fails by chance for one seed in 500.
const LEVEL: f64 = 1e-5;

/// The p-value of `values` under `cdf`. The first quarter only chooses the bins.
fn p_value(values: &[f64], cdf: impl Fn(f64) -> f64) -> f64 {
    assert!(values.iter().all(|value| value.is_finite()));
    let (pilot, values) = values.split_at(values.len() / 4);
    let mut pilot = pilot.to_vec();
    pilot.sort_unstable_by(f64::total_cmp);
    let (last, total) = (pilot.len() - 1, values.len() as f64);
    let tails = (2..11).flat_map(|k| [1 << k, last - (1 << k)]);
    let mut ranks: Vec<usize> = (1..40).map(|i| last * i / 40).chain(tails).collect();
    ranks.sort_unstable();
    // Each bin ends at an edge, and expects at least ten values.
    let (mut edges, mut below) = (Vec::new(), vec![0.0]);
    for edge in ranks.into_iter().map(|rank| pilot[rank]) {
        let expected = cdf(edge) * total;
        if expected - below[edges.len()] >= 10.0 && total - expected >= 10.0 {
            edges.push(edge);
            below.push(expected);
        }
    }
    below.push(total);
    let mut found = vec![0.0; edges.len() + 1];
    values.iter().for_each(|value| found[edges.partition_point(|edge| edge < value)] += 1.0);
    let term =
        |(ends, found): (&[f64], f64)| (found - ends[1] + ends[0]).powi(2) / (ends[1] - ends[0]);
    let statistic: f64 = below.windows(2).zip(found).map(term).sum();
    ChiSquared::new(edges.len() as f64).expect("at least two bins").sf(statistic)
}

#[track_caller]
pub fn assert_fit(name: &str, values: &[f64], cdf: impl Fn(f64) -> f64) {
    let p = p_value(values, cdf);
    assert!(p > LEVEL, "{name}: p = {p:e}");
}

#[track_caller]
fn fits(name: &str, cdf: impl Fn(f64) -> f64) {
    assert_fit(name, &drawn(name, COUNT), cdf);
}

/// The chance that a value rounds to this `f32` or a lower one.
pub fn rounded(cdf: impl Fn(f64) -> f64) -> impl Fn(f64) -> f64 {
    move |x| cdf((x + f64::from((x as f32).next_up())) / 2.0)
}

pub fn normal(mean: f64, sd: f64) -> impl Fn(f64) -> f64 {
    move |x| Normal::standard().cdf((x - mean) / sd)
}

/// Next to zero, where statrs gives 0, it takes the first term of the series.
pub fn gamma(shape: f64, scale: f64) -> impl Fn(f64) -> f64 {
    move |x| match x / scale {
        x if x < 1e-12 => (shape * x.ln() - ln_gamma(shape + 1.0)).exp(),
        x => Gamma::new(shape, 1.0).unwrap().cdf(x),
    }
}

pub fn beta(a: f64, b: f64) -> impl Fn(f64) -> f64 {
    move |x| match x {
        x if x < 1e-12 => (a * x.ln() - a.ln() - ln_beta(a, b)).exp(),
        x => Beta::new(a, b).unwrap().cdf(x),
    }
}

pub fn poisson(mean: f64) -> impl Fn(f64) -> f64 {
    move |k| Poisson::new(mean).unwrap().cdf(k as u64)
}

#[test]
fn the_test_rejects_what_is_slightly_wrong() {
    let z = drawn("normal", COUNT);
    assert!(p_value(&z, normal(0.0, 1.015)) < LEVEL);
    assert!(p_value(&z, normal(0.02, 1.0)) < LEVEL);
    let cut: Vec<f64> = z.into_iter().filter(|z| z.abs() < 3.5).collect();
    assert!(p_value(&cut, normal(0.0, 1.0)) < LEVEL);
    assert!(p_value(&drawn("gamma:shape=2", COUNT), gamma(2.03, 1.0)) < LEVEL);
    assert!(p_value(&drawn("poisson:mean=1100", COUNT), poisson(1101.0)) < LEVEL);
}

#[test]
fn ziggurats() {
    let method = "bits=64,method=ziggurat";
    fits(&format!("normal:{method}"), normal(0.0, 1.0));
    fits(&format!("normal:mean=-3e300,sd=1e300,{method}"), normal(-3e300, 1e300));
    fits(&format!("lognormal:mu=-300,sigma=20,{method}"), |x| normal(-300.0, 20.0)(x.ln()));
    for rate in [1.0, 3e-300] {
        fits(&format!("exponential:rate={rate},{method}"), |x| {
            Exp::new(1.0).unwrap().cdf(x * rate)
        });
    }
}

#[test]
fn uniform_normal_exponential_and_lognormal() {
    for (bits, huge) in [(32, 1e37), (64, 1e306)] {
        for size in [1.0 / huge, 1.0, huge] {
            let (low, high) = (-3.0 * size, 7.0 * size);
            let name = format!("uniform:low={low},high={high},bits={bits}");
            fits(&name, |x| (x - low) / (high - low));
            fits(&format!("normal:mean={low},sd={size},bits={bits}"), normal(low, size));
            let rate = 3.0 * size;
            fits(&format!("exponential:rate={rate},bits={bits}"), |x| {
                Exp::new(1.0).unwrap().cdf(x * rate)
            });
        }
        fits(&format!("normal:bits={bits}"), normal(0.0, 1.0));
        fits(&format!("exponential:bits={bits}"), |x| Exp::new(1.0).unwrap().cdf(x));
        for (mu, sigma) in [(0.0, 1.0), (80.0, 0.01), (-20.0, 15.0)] {
            let law = LogNormal::new(mu, sigma).unwrap();
            fits(&format!("lognormal:mu={mu},sigma={sigma},bits={bits}"), |x| law.cdf(x));
        }
    }
    // A few floats wide, and subnormal.
    fits("normal:mean=1e6,sd=0.125", rounded(normal(1e6, 0.125)));
    fits("normal:sd=1e-44", rounded(normal(0.0, 1e-44f32.into())));
    for method in ["box-muller", "polar"] {
        fits(&format!("normal:method={method}"), normal(0.0, 1.0));
        fits(&format!("normal:mean=5,sd=3,method={method}"), normal(5.0, 3.0));
    }
}

#[test]
fn gamma_from_tiny_shapes_to_huge_ones() {
    for shape in [1e-5, 1e-3, 0.1, 0.5, 0.999, 1.0, 1.5, 4.0, 30.0, 300.0, 1e4] {
        fits(&format!("gamma:shape={shape}"), rounded(gamma(shape, 1.0)));
    }
    for scale in [1e-42, 1e36] {
        fits(&format!("gamma:shape=2,scale={scale}"), rounded(gamma(2.0, scale)));
    }
    // The skewness is 2 / √shape, far too small to see.
    for shape in [1e9f64, 1e13] {
        fits(&format!("gamma:shape={shape}"), rounded(normal(shape, shape.sqrt())));
    }
    assert!(drawn("gamma:shape=1e300,scale=1e-300", 1000).iter().all(|&x| x == 1.0));
    assert!(drawn("gamma:shape=5e-324", 1000).iter().all(|&x| x == 0.0));
}

#[test]
fn beta_from_tiny_parameters_to_huge_ones() {
    let pairs = [(1.0, 1.0), (0.5, 0.5), (2.0, 5.0), (0.01, 0.03), (0.1, 70.0), (900.0, 0.3)];
    for (a, b) in pairs.into_iter().chain([(1e-4, 1e-4), (300.0, 700.0)]) {
        fits(&format!("beta:a={a},b={b}"), rounded(beta(a, b)));
    }
    // The limits: a coin, a gamma and a normal.
    let coin = drawn("beta:a=1e-300,b=3e-300", COUNT);
    assert!(coin.iter().all(|&x| x == 0.0 || x == 1.0));
    assert_fit("a coin", &coin, |x| if x < 1.0 { 0.75 } else { 1.0 });
    fits("beta:a=3,b=1e30", gamma(3.0, 1e-30));
    fits("beta:a=1e10,b=3e10", rounded(normal(0.25, (0.1875f64 / 4e10).sqrt())));
    assert!(drawn("beta:a=1.7e308,b=1.7e308", 1000).iter().all(|&x| x == 0.5));
    assert!(drawn("beta:a=1.7e308,b=5e-324", 1000).iter().all(|&x| x == 1.0));
}

/// Counts too large for an `f64` or for statrs, against the normal limit.
fn fits_the_limit(counts: impl Distribution<Value = u64>, mean: u64, variance: f64) {
    let values = Streams::new(Lxm32, 7).on_cpu().unwrap().read(COUNT as u64, counts).unwrap();
    let name = format!("mean {mean}");
    let excess: Vec<f64> = values.iter().map(|k| k.wrapping_sub(mean) as i64 as f64).collect();
    assert_fit(&name, &excess, normal(-0.5, variance.sqrt()));
    let last_bits: Vec<f64> = values.iter().map(|k| (k % 64) as f64).collect();
    assert_fit(&name, &last_bits, |k| (k + 1.0) / 64.0);
}

#[test]
fn poisson_on_both_sides_of_the_change_of_method() {
    for mean in [1e-3, 0.7, 1.0, 12.5, 200.0, 1023.9, 1024.0, 1500.3, 4096.0, 1e6] {
        fits(&format!("poisson:mean={mean}"), poisson(mean));
    }
    fits("poisson:mean=4e9", normal(4e9, 4e9f64.sqrt()));
    for mean in [10u64.pow(12), 10u64.pow(19)] {
        fits_the_limit(Poisson64::new(mean as f64).unwrap(), mean, mean as f64);
    }
}

#[test]
fn binomial_on_both_sides_of_the_change_of_method() {
    let narrow = [(1, 0.5), (1, 0.2), (10, 0.3), (50, 0.99), (4095, 0.5), (100_000, 1e-3)];
    for (n, p) in narrow.into_iter().chain([(4096, 0.5), (20_001, 0.93), (100_000, 0.011)]) {
        let law = Binomial::new(p, n).unwrap();
        fits(&format!("binomial:n={n},p={p}"), |k| law.cdf(k as u64));
    }
    fits("binomial:n=1e19,p=3e-19", poisson(3.0));
    fits("binomial:n=1e19,p=2e-16", poisson(2000.0));
    let n = u64::MAX;
    fits_the_limit(Binomial64::new(n, 0.75).unwrap(), n - n / 4, n as f64 * 0.1875);
    let nearly_sure = Binomial64::new(1 << 55, 1f64.next_down()).unwrap();
    let values = Streams::new(Lxm32, 7).on_cpu().unwrap().read(COUNT as u64, nearly_sure).unwrap();
    let failures: Vec<f64> = values.iter().map(|k| ((1 << 55) - k) as f64).collect();
    assert_fit("failures", &failures, poisson(4.0));
}

#[test]
fn bernoulli_categorical_and_int() {
    for p in [1e-4, 0.002, 0.3, 0.9995] {
        fits(&format!("bernoulli:p={p}"), |x| if x < 1.0 { 1.0 - p } else { 1.0 });
    }
    let weights: Vec<String> = (1..=100).map(|weight| format!("{weight}e300")).collect();
    let name = format!("categorical:weights={}", weights.join("/"));
    fits(&name, |k| (k + 1.0) * (k + 2.0) / 10_100.0);
    // The whole of each type, and ranges that leave a quarter of it over.
    let whole = [(0, 1 << 32), (-1 << 31, 1 << 31), (0, 1 << 64), (-1 << 63, 1 << 63)];
    for (low, high) in whole.into_iter().chain([(1i128, 7), (-8, 8), (0, 3 << 30), (-1, 3 << 61)]) {
        let name = format!("int:low={low},high={high}");
        fits(&name, |k| (k + 1.0 - low as f64) / (high - low) as f64);
    }
    // Without rejection, multiples of 3 would be twice as likely as the rest.
    let thirds: Vec<f64> = drawn("int:high=0xC0000000", COUNT).iter().map(|k| k % 3.0).collect();
    assert_fit("thirds", &thirds, |k| (k + 1.0) / 3.0);
    let wide = manystreams::distributions::Int::new(0..3u64 << 62).unwrap();
    let values = Streams::new(Lxm32, 7).on_cpu().unwrap().read(COUNT as u64, wide).unwrap();
    let thirds: Vec<f64> = values.iter().map(|k| (k % 3) as f64).collect();
    assert_fit("wide thirds", &thirds, |k| (k + 1.0) / 3.0);
}

#[test]
fn spheres_are_even_along_an_axis_and_a_diagonal() {
    let cases = [2, 3, 6].map(|dim| (dim, "rejection"));
    for (dim, method) in cases.into_iter().chain([2, 3, 40, 256].map(|dim| (dim, "normal"))) {
        let name = format!("sphere:dim={dim},method={method}");
        let points = drawn(&name, if dim > 3 { 20_000 } else { 100_000 });
        let half = (dim - 1) as f64 / 2.0;
        let cdf = |x: f64| beta(half, half)((1.0 + x) / 2.0);
        let along =
            |project: fn(&[f64]) -> f64| points.chunks(dim).map(project).collect::<Vec<_>>();
        assert_fit(&name, &along(|x| x[x.len() - 1]), cdf);
        assert_fit(&name, &along(|x| x.iter().sum::<f64>() / (x.len() as f64).sqrt()), cdf);
    }
}

#[test]
fn a_users_own_density_by_both_methods() {
    let own = |each: AnyDistribution| numbers(&Streams::new(Lxm32, 7), &each, COUNT);
    let both = |low, high, density: fn(f64) -> f64, cdf: &dyn Fn(f64) -> f64| {
        let rejection = AnyDistribution::new(Rejection::new(low, high, density).unwrap());
        let inversion = AnyDistribution::new(Inversion::new(low, high, density).unwrap());
        for each in [rejection, inversion] {
            let (name, values) = (each.to_string(), own(each));
            assert!(values.iter().all(|&x| (low..high).contains(&(x as f32))));
            assert_fit(&name, &values, cdf);
        }
    };
    both(0.0, 1.0, |x| 1e-200 * x * (1.0 - x).powi(4), &beta(2.0, 5.0));
    // Two peaks, each about a cell wide, with nothing between.
    let peaks = |x: f64| (-(x - 300.0).powi(2) / 2.0).exp() + (-(x + 300.0).powi(2) / 2.0).exp();
    both(-512.0, 512.0, peaks, &|x| (normal(300.0, 1.0)(x) + normal(-300.0, 1.0)(x)) / 2.0);
    for method in ["rejection", "inversion"] {
        let law = Triangular::new(-1.0, 3.0, 1.0).unwrap();
        fits(&format!("{method}:low=-1,high=3,density=0/1/0"), |x| law.cdf(x));
    }
    let cauchy = Inversion::from_quantile(|u| (PI * (u - 0.5)).tan()).unwrap();
    assert_fit("Cauchy", &own(AnyDistribution::new(cauchy)), |x| {
        Cauchy::new(0.0, 1.0).unwrap().cdf(x)
    });
}

#[test]
fn generators_with_short_words_give_the_same_distributions() {
    // 31 and 24 bits a word.
    for name in ["minstd", "lcg:a=16598013,c=12820163,m=2^24"] {
        let streams = Streams::new(generator(name), 12_345);
        let fits = |each: &str, cdf: &dyn Fn(f64) -> f64| {
            assert_fit(&format!("{each} of {name}"), &numbers(&streams, &dist(each), 40_000), cdf);
        };
        for each in ["normal", "normal:bits=64", "normal:method=polar", "normal:method=box-muller"]
        {
            fits(each, &normal(0.0, 1.0));
        }
        fits("exponential", &gamma(1.0, 1.0));
        fits("gamma:shape=0.5", &gamma(0.5, 1.0));
        fits("poisson:mean=9", &poisson(9.0));
        fits("poisson:mean=9000", &poisson(9000.0));
        fits("int:high=3e9", &|k| k / 3e9);
    }
}
