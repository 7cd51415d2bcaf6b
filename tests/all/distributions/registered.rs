//! Every registered example fits the distribution that its name describes.

use manystreams::Streams;
use manystreams::distributions::ValueType;
use manystreams::generators::Lxm32;
use statrs::distribution::{Binomial, DiscreteCDF};

use super::closed_forms::{cauchy, geometric, gumbel, student, weibull};
use super::fit::{assert_fit, beta, gamma, normal, poisson, rounded};
use super::numbers;
use crate::support::distributions;

type Cdf = Box<dyn Fn(f64) -> f64>;

/// The distribution function of each number of a distribution, from the name that it displays.
fn cdf_of(name: &str) -> Cdf {
    let (family, parameters) = name.split_once(':').unwrap_or((name, ""));
    let list = |key: &str| -> Vec<f64> {
        let text = parameters.split(',').find_map(|item| item.strip_prefix(key)?.strip_prefix('='));
        text.unwrap().split('/').map(|number| number.parse().unwrap()).collect()
    };
    let get = |key| list(key)[0];
    let integers = |low: f64, high: f64| Box::new(move |k| (k + 1.0 - low) / (high - low));
    let uniform = |low: f64, high: f64| Box::new(move |x| (x - low) / (high - low));
    match family {
        "raw" | "word" | "u32" => integers(0.0, 2f64.powi(32)),
        "u64" => integers(0.0, 2f64.powi(64)),
        "int" => integers(get("low"), get("high")),
        "f16" | "bf16" | "f32" | "f64" => uniform(0.0, 1.0),
        "uniform" => uniform(get("low"), get("high")),
        "normal" => Box::new(normal(get("mean"), get("sd"))),
        "truncated-normal" => {
            let [mean, sd, low, high] = ["mean", "sd", "low", "high"].map(get);
            Box::new(truncated(mean, sd, low, high))
        }
        "exponential" => Box::new(gamma(1.0, 1.0 / get("rate"))),
        "lognormal" => {
            let of_log = normal(get("mu"), get("sigma"));
            Box::new(move |x| of_log(x.ln()))
        }
        "gamma" => Box::new(gamma(get("shape"), get("scale"))),
        "beta" => Box::new(beta(get("a"), get("b"))),
        "chi-square" => Box::new(gamma(get("df") / 2.0, 2.0)),
        "student-t" => Box::new(student(get("df"))),
        "cauchy" => Box::new(cauchy(get("loc"), get("scale"))),
        "gumbel" => Box::new(gumbel(get("loc"), get("scale"))),
        "weibull" => Box::new(weibull(get("shape"), get("scale"))),
        "geometric" => Box::new(geometric(get("p"))),
        "dirichlet" => Box::new(beta(get("alpha"), list("alpha")[1..].iter().sum())),
        // statrs is slow for a huge mean, where the skewness is too small to see.
        "poisson" if get("mean") > 1e9 => Box::new(normal(get("mean") - 0.5, get("mean").sqrt())),
        "poisson" => Box::new(poisson(get("mean"))),
        "binomial" => binomial(get("n"), get("p")),
        "bernoulli" => categorical(vec![1.0 - get("p"), get("p")]),
        "categorical" => categorical(list("weights")),
        "sphere" => {
            let half = (get("dim") - 1.0) / 2.0;
            Box::new(move |x| beta(half, half)((1.0 + x) / 2.0))
        }
        "inversion" | "rejection" => polyline(get("low"), get("high"), list("density")),
        _ => panic!("`{name}` has no test of fit: add `{family}` to `cdf_of` in {}", file!()),
    }
}

/// Far above the mean the tail's area underflows, so there it is the density over z + 1/z, which is
/// right to 2 / z⁴.
fn truncated(mean: f64, sd: f64, low: f64, high: f64) -> impl Fn(f64) -> f64 {
    let a = (low - mean) / sd;
    let area = move |x: f64| match (x - mean) / sd {
        z if a > 30.0 => -((a * a - z * z) / 2.0).exp() / (z + 1.0 / z),
        z => normal(0.0, 1.0)(z.clamp(-30.0, 30.0)),
    };
    move |x| (area(x) - area(low)) / (area(high) - area(low))
}

/// For a huge n, which statrs cannot take, failures are rare and follow Poisson's distribution.
fn binomial(n: f64, p: f64) -> Cdf {
    if n < 1e9 {
        return Box::new(move |k| Binomial::new(p, n as u64).unwrap().cdf(k as u64));
    }
    let failures = poisson(n * (1.0 - p));
    Box::new(move |k| if k < n { 1.0 - failures(n - k - 1.0) } else { 1.0 })
}

fn categorical(weights: Vec<f64>) -> Cdf {
    Box::new(move |k| weights[..=k as usize].iter().sum::<f64>() / weights.iter().sum::<f64>())
}

/// For a density of straight lines between values at equal steps.
fn polyline(low: f64, high: f64, values: Vec<f64>) -> Cdf {
    let area = move |x: f64| -> f64 {
        let place = (x - low) / (high - low) * (values.len() - 1) as f64;
        let part = |(step, ends): (usize, &[f64])| {
            let t = (place - step as f64).clamp(0.0, 1.0);
            t * (ends[0] + t * (ends[1] - ends[0]) / 2.0)
        };
        values.windows(2).enumerate().map(part).sum()
    };
    Box::new(move |x| area(x) / area(high))
}

#[test]
fn every_registered_example_fits() {
    let streams = Streams::new(Lxm32, 11);
    for distribution in distributions() {
        let name = distribution.to_string();
        // The numbers of one value depend on each other, so only the first is taken.
        let dimensions = distribution.dimensions(streams.generator()).unwrap();
        let values: Vec<f64> =
            numbers(&streams, &distribution, 100_000).into_iter().step_by(dimensions).collect();
        match distribution.value_type(streams.generator()).unwrap() {
            ValueType::F32 => assert_fit(&name, &values, rounded(cdf_of(&name))),
            half @ (ValueType::F16 | ValueType::BF16) => {
                let nearest = name.starts_with("normal");
                assert_fit(&name, &values, super::half::rounded(half, nearest, cdf_of(&name)));
            }
            _ => assert_fit(&name, &values, cdf_of(&name)),
        }
    }
}

#[test]
#[should_panic(expected = "add `zipf` to `cdf_of`")]
fn a_distribution_without_a_test_of_fit_says_what_to_add() {
    drop(cdf_of("zipf:a=2.0"));
}
