//! The distributions that a formula makes from a fixed number of draws: Cauchy, Gumbel, Weibull,
//! geometric and Student's t.

use std::f64::consts::PI;

use manystreams::distributions::{Cauchy, Cauchy64, Geometric, Geometric64, Gumbel, Gumbel64};
use manystreams::distributions::{StudentT, StudentT64, U32, U64, Weibull, Weibull64};
use manystreams::generators::Lxm32;
use manystreams::{AnyDistribution, Order, Streams};
use statrs::distribution::{self as outside, ContinuousCDF};
use statrs::function::beta::ln_beta;

use super::fit::{assert_fit, normal, rounded};
use super::{drawn, forced, forced64, numbers};
use crate::support::{assert_agrees, assert_refused, dist, each_gpu, generator};

const COUNT: usize = 100_000;

pub fn cauchy(loc: f64, scale: f64) -> impl Fn(f64) -> f64 {
    move |x| outside::Cauchy::new(0.0, 1.0).unwrap().cdf((x - loc) / scale)
}

pub fn gumbel(loc: f64, scale: f64) -> impl Fn(f64) -> f64 {
    move |x| outside::Gumbel::new(0.0, 1.0).unwrap().cdf((x - loc) / scale)
}

pub fn weibull(shape: f64, scale: f64) -> impl Fn(f64) -> f64 {
    move |x| outside::Weibull::new(shape, 1.0).unwrap().cdf(x / scale)
}

pub fn geometric(p: f64) -> impl Fn(f64) -> f64 {
    move |k| -(k * (-p).ln_1p()).exp_m1()
}

/// Far out, where statrs gives 0 or 1, it takes the first term of the tail's series.
pub fn student(df: f64) -> impl Fn(f64) -> f64 {
    move |t| {
        let tail = (df * (df.sqrt() / t.abs()).ln() - ln_beta(df / 2.0, 0.5)).exp() / df;
        match t {
            ..-1e5 => tail,
            1e5.. => 1.0 - tail,
            _ => outside::StudentsT::new(0.0, 1.0, df).unwrap().cdf(t),
        }
    }
}

#[test]
fn they_fit_from_tiny_parameters_to_huge_ones() {
    for (bits, huge, least_shape, least_df) in [(32, 1e28, 0.036, 0.26), (64, 1e288, 0.0054, 0.064)]
    {
        let fits = |name: String, cdf: &dyn Fn(f64) -> f64| {
            let values = drawn(&format!("{name},bits={bits}"), COUNT);
            match bits {
                32 => assert_fit(&name, &values, rounded(cdf)),
                _ => assert_fit(&name, &values, |x| cdf(x.next_up())),
            }
        };
        for scale in [1.0 / huge, huge] {
            fits(format!("cauchy:loc={scale},scale={scale}"), &cauchy(scale, scale));
            fits(format!("gumbel:loc=-{scale},scale={scale}"), &gumbel(-scale, scale));
            fits(format!("weibull:shape=2,scale={scale}"), &weibull(2.0, scale));
        }
        for shape in [least_shape, 1.0, 1e4] {
            fits(format!("weibull:shape={shape}"), &weibull(shape, 1.0));
        }
        for df in [least_df, 1.0, 2.5, 30.0] {
            fits(format!("student-t:df={df}"), &student(df));
        }
        fits("student-t:df=1e300".into(), &normal(0.0, 1.0));
    }
    for p in [0.99, 0.5, 1e-3, 1.1e-8, 5e-18] {
        assert_fit("geometric", &drawn(&format!("geometric:p={p}"), COUNT), geometric(p));
    }
}

#[test]
fn values_are_within_their_bounds_of_mpmaths() {
    let rows = include_str!("closed_forms.tsv").lines().skip(1);
    let checked = rows.map(|row| {
        let [name, words, least, most] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let words: Vec<u32> =
            words.split(' ').map(|word| u32::from_str_radix(word, 16).unwrap()).collect();
        let found = numbers(&forced(&words), &dist(name), 1)[0];
        assert!(
            (least.parse().unwrap()..=most.parse().unwrap()).contains(&found),
            "{row}: {found:e}"
        );
    });
    assert_eq!(checked.count(), 459);
}

/// mpmath's values are too few to visit every cubic.
#[test]
fn every_cubic_is_within_its_bound() {
    let spread = (0..60_000u32).map(|i| i.wrapping_mul(0x9E37_79B9) >> (i % 31 + 1));
    let words: Vec<u32> = spread.flat_map(|word| [word, !word]).collect();
    let values = |name| numbers(&forced(&words), &dist(name), words.len());
    let (cauchy, gumbel, weibull) = (values("cauchy"), values("gumbel"), values("weibull:shape=1"));
    for (at, &word) in words.iter().enumerate() {
        let u = (f64::from(word) + 0.5) / 2f64.powi(32);
        let tangent = (1.0 / (PI * u.min(1.0 - u)).tan()).copysign(u - 0.5);
        for (found, exact) in [(cauchy[at], tangent), (gumbel[at], -(-u.ln()).ln())] {
            assert!(
                (found - exact).abs() < 0.5f64.powi(22) * exact.abs().max(1.0),
                "{word}: {found}, {exact}"
            );
        }
        assert!((weibull[at] / -(-u).ln_1p() - 1.0).abs() < 0.5f64.powi(21), "{word}");
    }
}

/// Rising runs of bits around the places where a formula or an exponent changes, and elsewhere.
/// Their steps are about the least that change a value.
fn rising_bits() -> Vec<u64> {
    let turning = [0.5, 0.5f64.sqrt(), 1.0 - 0.5f64.sqrt(), (-1f64).exp(), 0.493, 0.757, 0.6180339];
    let places = (0..64).flat_map(|octave| turning.map(|u| (u * 2f64.powi(64)) as u64 >> octave));
    let run = |place: u64| {
        (0..48).map(move |i| (place - (place >> 52) * 24).wrapping_add(i * (place >> 52).max(1)))
    };
    let mut bits: Vec<u64> =
        places.flat_map(run).flat_map(|b| [b, !b, b ^ 1 << 63, !b ^ 1 << 63]).collect();
    bits.sort_unstable();
    bits
}

#[test]
fn inversion_never_falls_even_by_the_least_step() {
    let bits = rising_bits();
    let words: Vec<u32> = bits.iter().map(|bits| (bits >> 32) as u32).collect();
    for name in
        ["cauchy:loc=0", "gumbel:loc=0", "weibull:shape=0.3", "weibull:shape=1", "weibull:shape=7"]
    {
        assert!(numbers(&forced(&words), &dist(name), words.len()).is_sorted(), "{name}");
        assert!(
            numbers(&forced64(&bits), &dist(&format!("{name},bits=64")), bits.len()).is_sorted(),
            "{name}"
        );
    }
    assert!(numbers(&forced64(&bits), &dist("geometric:p=1e-17"), bits.len()).is_sorted());
}

#[test]
fn points_and_coarse_words_give_their_quantiles() {
    // The points are 0, 1/2, 3/4, 1/4, 3/8 and 7/8, and three of them lie exactly at a step.
    let sobol = Streams::new(generator("sobol:dim=1"), 0);
    assert_eq!(numbers(&sobol, &dist("geometric:p=0.5"), 6), [1.0, 2.0, 3.0, 1.0, 1.0, 4.0]);
    let thirds = numbers(
        &Streams::new(generator("van-der-corput:base=3"), 0),
        &dist("geometric:p=0.3333333333333333"),
        27,
    );
    assert_eq!([1.0, 2.0, 3.0].map(|k| thirds.iter().filter(|&&x| x == k).count()), [9, 6, 4]);
    assert_refused(dist("student-t:df=3").value_type(sobol.generator()), "quasi-random");
    // Each of 4096 words comes up once, and stands for the middle of its interval.
    let coarse = Streams::new(generator("lcg:a=5,c=1,m=2^12"), 1);
    let laws: [(&str, &dyn Fn(f64) -> f64); 3] = [
        ("cauchy", &cauchy(0.0, 1.0)),
        ("gumbel", &gumbel(0.0, 1.0)),
        ("weibull:shape=2", &weibull(2.0, 1.0)),
    ];
    for (name, cdf) in laws {
        let mut values = numbers(&coarse, &dist(name), 4096);
        values.sort_by(f64::total_cmp);
        assert!(
            (0..)
                .zip(values)
                .all(|(rank, x)| (cdf(x) * 4096.0 - 0.5 - f64::from(rank)).abs() < 1e-3),
            "{name}"
        );
    }
    // No word of fifteen bits is farther out than 2^-16.
    let msvc = Streams::new(generator("msvc"), 1);
    assert!(numbers(&msvc, &dist("student-t:df=1e9"), 300_000).iter().all(|t| t.abs() < 4.71));
}

/// Parameters at their limits, with the least and the greatest value that each may give.
const EXTREMES: [(&str, f64, f64); 20] = [
    ("cauchy:loc=6e37,scale=1e29,bits=32", -2.2e38, 3.4e38),
    ("cauchy:scale=1e-45,bits=32", -4e-36, 4e-36),
    ("cauchy:scale=1.4e289,bits=64", -1.7e308, 1.7e308),
    ("cauchy:loc=-3,scale=0,bits=64", -3.0, -3.0),
    ("gumbel:scale=1.4e37", -4.4e37, 3.3e38),
    ("gumbel:loc=2,scale=0", 2.0, 2.0),
    ("gumbel:scale=5e-324,bits=64", -2e-323, 3e-322),
    ("weibull:shape=0.036", 0.0, 3.4e38),
    ("weibull:shape=1e300,scale=7", 6.999_999, 7.000_001),
    ("weibull:shape=2,scale=0", 0.0, 0.0),
    ("weibull:shape=0.0054,bits=64", 0.0, 1.7e308),
    ("weibull:shape=1e308,scale=1e308,bits=64", 1e308, 1e308),
    ("student-t:df=0.26", -3.4e38, 3.4e38),
    ("student-t:df=1e308", -6.77, 6.77),
    ("student-t:df=0.064,bits=64", -1.7e308, 1.7e308),
    ("student-t:df=1e308,bits=64", -9.5, 9.5),
    ("geometric:p=1", 1.0, 1.0),
    ("geometric:p=0.9999999999999999", 1.0, 2.0),
    ("geometric:p=1.1e-8", 1.0, 4.1e9),
    ("geometric:p=5e-18", 1.0, 9.1e18),
];

#[test]
fn extreme_parameters_and_words_stay_in_range_on_both_engines() {
    let ends = [0, 1, u64::MAX, 1 << 63, (1 << 63) - 1, 1 << 62, 3 << 62, 1 << 31, 1 << 32];
    let pairs = ends.into_iter().flat_map(|first| ends.map(|second| [first, second])).flatten();
    let bits: Vec<u64> =
        pairs.chain(Streams::new(Lxm32, 1).on_cpu().unwrap().read(94, U64).unwrap()).collect();
    let streams = forced64(&bits).count(2 * bits.len() as u64);
    for (name, least, most) in EXTREMES {
        for value in numbers(&streams, &dist(name), 2) {
            assert!((least..=most).contains(&value), "{name} gave {value:e}");
        }
        each_gpu(|gpu| assert_agrees(gpu, &streams, &dist(name), Order::Interleaved, &[2]));
    }
}

/// The shader takes a short cut unless the bits are near a step of the distribution function.
#[test]
fn the_gpu_finds_each_step_of_the_geometric() {
    for p in [0.7, 0.01, 2.5e-4] {
        let step = |k: u32| (geometric(p)((f64::from(k) * 0.3 / p).ceil()) * 2f64.powi(64)) as u64;
        let near = |step: u64| {
            (10..50).flat_map(move |bit| [step.wrapping_add(1 << bit), step - (1 << bit)])
        };
        let bits: Vec<u64> = (1..40).map(step).flat_map(near).collect();
        let name = dist(&format!("geometric:p={p}"));
        each_gpu(|gpu| {
            assert_agrees(gpu, &forced64(&bits), &name, Order::Stream, &[bits.len() as u64])
        });
    }
}

#[test]
fn long_runs_stay_within_the_loop_limit() {
    each_gpu(|gpu| {
        for name in [
            "cauchy:bits=64",
            "weibull:shape=2,bits=64",
            "student-t:df=3",
            "student-t:df=3,bits=64",
        ] {
            assert_agrees(
                gpu,
                &Streams::new(generator("xorwow"), 5),
                &dist(name),
                Order::Stream,
                &[7000],
            );
        }
    });
}

#[test]
fn the_rust_types_and_other_libraries_names_are_the_same_distributions() {
    fn named(distribution: manystreams::Result<impl manystreams::Distribution>) -> String {
        AnyDistribution::new(distribution.unwrap()).to_string()
    }
    for (typed, name) in [
        (named(Cauchy::new(0.0, 1.0)), "standard_cauchy"),
        (named(Cauchy64::new(1.0, 2.0)), "rcauchy:location=1,scale=2,dtype=float64"),
        (named(Gumbel::new(1.0, 2.0)), "gumbel_r:loc=1,scale=2"),
        (named(Gumbel64::new(1.0, 2.0)), "gumbel:mu=1,beta=2,bits=64"),
        (named(Weibull::new(3.0, 1.0)), "weibull:a=3"),
        (named(Weibull64::new(3.0, 2.0)), "weibull_min:c=3,loc=0,scale=2,bits=64"),
        (named(StudentT::new(4.0)), "standard_t:df=4"),
        (named(StudentT64::new(4.0)), "t:df=4,scale=1,bits=64"),
        (named(Geometric::new(0.2)), "geom:p=0.2,method=inversion"),
        (named(Geometric64::new(1e-9)), "geometric:p=1e-9"),
    ] {
        assert_eq!(typed, dist(name).to_string());
    }
    assert_eq!(drawn("geometric:p=1e-6", 1000), drawn("geometric:p=1e-6,bits=64", 1000));
    // Student's t takes two draws, so skipping works.
    let (streams, t) = (Streams::new(Lxm32, 1), StudentT::new(4.0).unwrap());
    let mut stream = streams.stream(0).unwrap();
    stream.fill(&mut [0; 18], U32).unwrap();
    assert_eq!(stream.sample(t), streams.on_cpu().unwrap().read(10, t).unwrap()[9]);
}

#[test]
fn bad_parameters_are_refused_by_name() {
    for (name, words) in [
        ("cauchy:scale=-1e-300", "scale must be positive or 0"),
        ("cauchy:scale=1e30", "add bits=64"),
        ("gumbel:loc=1e9", "too close together"),
        ("gumbel:scale=1e308,bits=64", "could overflow an f64"),
        ("gumbel_l", "minimum"),
        ("weibull", "needs the parameter `shape=`"),
        ("weibull:shape=0", "shape must be a positive"),
        ("weibull:shape=0.03", "shape is too small, so values could overflow an f32; add bits=64"),
        ("weibull:shape=1,scale=2e37", "scale is too large"),
        ("weibull:shape=1,loc=1", "cannot be shifted"),
        ("student-t:df=-1", "df must be a positive"),
        ("student-t:df=0.2", "df is too small, so values could overflow an f32; add bits=64"),
        ("student-t:df=0.06,bits=64", "could overflow an f64"),
        ("t:df=3,scale=2", "cannot be scaled"),
        ("geometric:p=0", "above 0 and at most 1"),
        ("geometric:p=1.5", "above 0 and at most 1"),
        ("geometric:p=1e-9,bits=32", "use bits=64"),
        ("geometric:p=1e-18", "could overflow 64 bits"),
        ("rgeom:prob=0.5", "subtract 1"),
    ] {
        assert_refused(name.parse::<AnyDistribution>(), words);
    }
    assert_refused(Geometric::new(f64::NAN), "not NaN");
    assert_refused(StudentT::new(f64::INFINITY), "finite");
    assert_refused(Cauchy::new(f32::NAN, 1.0), "loc must be a finite f32");
}
