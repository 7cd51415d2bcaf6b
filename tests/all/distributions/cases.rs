//! Ends of ranges, extreme parameters and refusals: where other libraries have gone wrong.

use manystreams::distributions::{
    Categorical, Int, Inversion, Normal, Poisson, Rejection, Uniform, Uniform64, ValueType,
};
use manystreams::generators::Lxm32;
use manystreams::{AnyDistribution, Error, Order, Streams};

use super::{drawn, forced, forced64, numbers};
use crate::support::{assert_agrees, assert_refused, dist, each_gpu, generator};

/// Parameters at the ends of their ranges, with the least and the greatest value allowed.
const EXTREMES: &[(&str, f64, f64)] = &[
    ("uniform:low=-3.4028234e38,high=3.4028234e38", -3.41e38, 3.41e38),
    ("uniform:low=-3e-45,high=1e-44", -3e-45, 9e-45),
    ("uniform:low=-1.7e308,high=1.7e308,bits=64", -1.7e308, 1.7e308),
    ("uniform:low=-1e-323,high=1e-322,bits=64", -1e-323, 9.5e-323),
    ("normal:mean=3e38,sd=4e36", 2.7e38, 3.3e38),
    ("normal:mean=1e-40,sd=1e-42", 9e-41, 1.1e-40),
    ("normal:mean=1e30,sd=1e-30", 0.999e30, 1.001e30),
    ("normal:sd=3.4e37,method=polar", -2.8e38, 2.8e38),
    ("normal:mean=1e-320,sd=1e307,bits=64,method=ziggurat", -9.3e307, 9.3e307),
    ("lognormal:mu=-744,sigma=158.6,bits=64,method=ziggurat", 0.0, f64::MAX),
    ("exponential:rate=1.7e308,bits=64,method=ziggurat", 0.0, 1e-306),
    ("exponential:rate=1.4e-37", 1e28, 1.7e38),
    ("exponential:rate=3e38", 0.0, 1e-37),
    ("exponential:rate=1.7e308,bits=64", 0.0, 1e-306),
    ("lognormal:mu=-103,sigma=30.2", 0.0, 3.41e38),
    ("lognormal:mu=88.7,sigma=1e-30", 3.3e38, 3.41e38),
    ("lognormal:mu=-744,sigma=158.7,bits=64", 0.0, f64::MAX),
    ("gamma:shape=5e-324,scale=1e36", 0.0, 0.0),
    ("gamma:shape=1e-12", 0.0, 32.0),
    ("gamma:shape=1,scale=1e37", 0.0, 3.1e38),
    ("gamma:shape=1e38", 0.999e38, 1.001e38),
    ("beta:a=5e-324,b=5e-324", 0.0, 1.0),
    ("beta:a=1.7e308,b=1e-9", 1.0, 1.0),
    ("poisson:mean=0", 0.0, 0.0),
    ("poisson:mean=1e19", 0.9999e19, 1.0001e19),
    ("poisson:mean=4e9", 3.999e9, 4.001e9),
    ("binomial:n=16_000_000,p=3.1445e-10", 0.0, 9.0),
    ("binomial:n=0,p=0.5", 0.0, 0.0),
    ("binomial:n=9,p=0", 0.0, 0.0),
    ("binomial:n=2^32-1,p=1", 4_294_967_295.0, 4_294_967_295.0),
    ("binomial:n=2^64-1,p=5e-324", 0.0, 0.0),
    ("binomial:n=2^64-1,p=0.5", 9.2e18, 9.3e18),
    ("bernoulli:p=0", 0.0, 0.0),
    ("bernoulli:p=1", 1.0, 1.0),
    ("categorical:weights=0/0/5e-324", 2.0, 2.0),
    ("int:low=-7,high=-6", -7.0, -7.0),
    ("int:low=5,high=6,type=u64", 5.0, 5.0),
    ("int:low=1,high=2^32", 1.0, 4_294_967_295.0),
    ("int:low=-2^63,high=2^63-1", -9.3e18, 9.3e18),
    ("int:low=-1,high=2,type=i64", -1.0, 1.0),
    ("poisson:mean=0,method=inversion", 0.0, 0.0),
    ("poisson:mean=1e19,method=inversion", 0.9999e19, 1.0001e19),
    ("binomial:n=2^32-1,p=1,method=inversion", 4_294_967_295.0, 4_294_967_295.0),
    ("binomial:n=2^64-1,p=0.99999999999999,method=inversion", 1.8e19, 1.9e19),
    ("categorical:weights=0/5e-324/0,method=inversion", 1.0, 1.0),
    ("bernoulli:p=0,method=inversion", 0.0, 0.0),
    ("bernoulli:p=1,method=inversion", 1.0, 1.0),
    ("int:low=-2^63,high=2^63,method=inversion", -9.3e18, 9.3e18),
    ("normal:mean=5,sd=0", 5.0, 5.0),
    ("normal:mean=-5,sd=0,method=polar", -5.0, -5.0),
    ("normal:mean=0.1,sd=0,bits=64", 0.1, 0.1),
    ("normal:sd=0", 0.0, 0.0),
    ("uniform:low=25,high=25", 25.0, 25.0),
    ("uniform:low=-25,high=-25", -25.0, -25.0),
    ("uniform:low=-0.1,high=-0.1,bits=64", -0.1, -0.1),
    ("lognormal:sigma=0", 1.0, 1.0),
    ("lognormal:sigma=0,bits=64", 1.0, 1.0),
    ("normal:mean=-5,sd=0,bits=64,method=ziggurat", -5.0, -5.0),
    ("exponential:scale=0,bits=64,method=ziggurat", 0.0, 0.0),
    ("exponential:scale=0", 0.0, 0.0),
    ("exponential:scale=0,bits=64", 0.0, 0.0),
    ("gamma:shape=1e300,scale=0", 0.0, 0.0),
    ("rejection:low=1e-44,high=2e-44,density=1e308/0", 9e-45, 1.9e-44),
    ("inversion:low=-3e38,high=3e38,density=1/0/0/1", -3.1e38, 3.1e38),
];

/// Runs of each extreme word, long enough to use up the attempts of most rejection loops.
fn hostile() -> Streams {
    let extremes = [0, u32::MAX, 1 << 31, (1 << 31) - 1, 1, !1];
    let mut words: Vec<u32> = extremes.iter().flat_map(|&word| [word; 100]).collect();
    words.extend(extremes.iter().flat_map(|&a| extremes.map(|b| [a, b])).flatten());
    words.extend(drawn("u32", 200).into_iter().map(|word| word as u32));
    forced(&words).count(words.len() as u64)
}

#[test]
fn extreme_parameters_and_words_give_values_in_range() {
    for &(name, least, most) in EXTREMES {
        for value in numbers(&hostile(), &dist(name), 4) {
            assert!((least..=most).contains(&value), "{name} gave {value:e}");
        }
    }
    for distribution in AnyDistribution::variants() {
        let values = numbers(&hostile(), &distribution, 4);
        assert!(values.iter().all(|value| value.is_finite()), "{distribution}");
    }
}

#[test]
fn the_gpu_agrees_on_them() {
    each_gpu(|gpu| {
        for (name, ..) in EXTREMES {
            assert_agrees(gpu, &hostile(), &dist(name), Order::Interleaved, &[8]);
        }
    });
}

/// Random words seldom leave the ziggurat's quick path, and reach its tail once in 10,000 times.
#[test]
fn the_gpu_agrees_on_the_ziggurats_wedges_and_tails() {
    let bits = (0..1200u64).map(|i| {
        let (layer, scrambled) =
            ([0, 0, 1, 700, 1023][i as usize % 5], i.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        // The place is within 2^-4 to 2^-52 of the layer's end.
        layer << 54 | (i & 1) << 52 | ((1 << 52) - 1 - (scrambled >> (16 + i % 48)))
    });
    let streams = forced64(&bits.collect::<Vec<_>>());
    for (name, tail, reach) in [("normal", 4.04, 9.2), ("exponential", 9.26, 43.7)] {
        let distribution = dist(&format!("{name}:bits=64,method=ziggurat"));
        let values = numbers(&streams, &distribution, 1200);
        assert!(values.iter().filter(|x| x.abs() > tail).count() > 200, "{name}");
        assert!(values.iter().all(|x| x.abs() < reach), "{name}");
        each_gpu(|gpu| assert_agrees(gpu, &streams, &distribution, Order::Stream, &[1200]));
        let points = Streams::new(manystreams::quasi::Sequence::sobol(1).unwrap(), 0);
        let error = points.on_cpu().unwrap().read(1, &distribution).unwrap_err();
        assert!(error.to_string().contains("method=inversion"), "{error}");
    }
}

/// Each request has more loop iterations than llvmpipe allows one invocation.
#[test]
fn long_runs_of_one_stream_stay_within_the_loop_limit() {
    let (random, rejected) = (Streams::new(Lxm32, 5), forced(&[0]));
    let beyond_the_curve = forced(&[u32::MAX]);
    each_gpu(|gpu| {
        for (streams, name, count) in [
            (&random, "sphere:dim=40", 1000),
            (&rejected, "sphere:dim=3,method=rejection", 400),
            (&rejected, "int:high=3e9", 2000),
            (&rejected, "beta:a=0.5,b=1", 4000),
            (&rejected, "normal:method=polar", 2000),
            (&beyond_the_curve, "normal:bits=64,method=ziggurat", 8000),
            (&random, "lognormal:bits=64", 8000),
            (&random, "poisson:mean=60000,method=inversion", 8000),
            (&random, "poisson:mean=1e9,method=inversion", 8000),
        ] {
            assert_agrees(gpu, streams, &dist(name), Order::Stream, &[count]);
        }
    });
}

#[test]
fn uniform_is_half_open_whatever_the_rounding() {
    let sizes = [0.0, 5e-324, 1e-310, 1e-45, 1e-39, 1e-20, 0.1, 1.0, 3.0, 1e20, 3.4e38, f64::MAX];
    let ends: Vec<f64> = sizes.iter().flat_map(|&size| [size, -size]).collect();
    let bits = [0, 1 << 11, 1 << 40, 1 << 63, !(1 << 40), u64::MAX];
    let (narrow, wide) = (forced(&bits.map(|bits| (bits >> 32) as u32)), forced64(&bits));
    for &low in &ends {
        for high in ends.iter().copied().chain([low.next_up(), (low as f32).next_up().into()]) {
            if low < high && high.is_finite() {
                let uniform = Uniform64::new(low, high).unwrap();
                let values = wide.on_cpu().unwrap().read(6, uniform).unwrap();
                assert!(values[0] == low && values.is_sorted() && values[5] < high, "{uniform}");
            }
            let (low, high) = (low as f32, high as f32);
            if low < high && low.is_finite() && high.is_finite() {
                let uniform = Uniform::new(low, high).unwrap();
                let values = narrow.on_cpu().unwrap().read(6, uniform).unwrap();
                assert!(values[0] >= low && values.is_sorted() && values[5] < high, "{uniform}");
            }
        }
    }
}

#[test]
fn defaults_equal_the_plain_outputs() {
    for (name, plain) in [
        ("uniform", "f32"),
        ("uniform:bits=64", "f64"),
        ("int:high=2^32", "u32"),
        ("int:high=2^64", "u64"),
    ] {
        assert_eq!(drawn(name, 1000), drawn(plain, 1000));
    }
    assert_eq!(Normal::new(0.0, 1.0).unwrap(), Normal::STANDARD);
    assert_eq!(drawn("poisson:mean=5000", 1000), drawn("poisson:mean=5000,bits=64", 1000));
}

#[test]
fn an_int_has_the_narrowest_type_that_holds_its_range() {
    for (range, value_type) in [
        ("low=0,high=2^32", ValueType::U32),
        ("low=-2^31,high=2^31", ValueType::I32),
        ("low=0,high=2^32+1", ValueType::U64),
        ("low=-1,high=2^31+1", ValueType::I64),
    ] {
        assert_eq!(
            dist(&format!("int:{range}")).value_type(&generator("lxm32")).unwrap(),
            value_type
        );
    }
    assert_eq!(Int::new(1..=6u32).unwrap().to_string(), "int:low=1,high=7");
    let mut ends = forced(&[0, u32::MAX]).on_cpu().unwrap();
    assert_eq!(ends.read(2, Int::<i32>::new(..).unwrap()).unwrap(), [i32::MIN, i32::MAX]);
}

#[test]
fn impossible_outcomes_never_come_up() {
    let name = "categorical:weights=0/1/0/1/0";
    let values = [drawn(name, 100_000), numbers(&hostile(), &dist(name), 4)].concat();
    assert!(values.iter().all(|&index| index == 1.0 || index == 3.0));
    assert!(drawn("poisson:mean=2e-10", 100_000).iter().all(|&count| count == 0.0));
    let gap = drawn("rejection:low=0,high=4,density=1/0/0/0/1", 100_000);
    assert!(gap.iter().all(|x| !(1.0..3.0).contains(x)));
}

#[test]
fn a_rare_trial_keeps_its_probability() {
    let edge = (1e-15 * 2f64.powi(64)) as u64;
    assert_eq!(numbers(&forced64(&[edge - 1, edge]), &dist("bernoulli:p=1e-15"), 2), [1.0, 0.0]);
}

#[test]
fn points_on_a_sphere_have_length_one_whatever_the_words() {
    let rejection = [1, 2, 8].map(|dim| (dim, "rejection"));
    for (dim, method) in rejection.into_iter().chain([1, 2, 256].map(|dim| (dim, "normal"))) {
        let sphere = dist(&format!("sphere:dim={dim},method={method}"));
        for point in numbers(&hostile(), &sphere, 1).chunks(dim) {
            let length = point.iter().map(|x| x * x).sum::<f64>().sqrt();
            assert!((length - 1.0).abs() < 0.5f64.powi(23), "{sphere}: {length}");
            assert!(point.iter().all(|x| x.abs() <= 1.0));
        }
    }
}

#[test]
fn odd_counts_of_normals_resume_alike() {
    for name in ["normal", "normal:method=box-muller", "normal:method=polar"] {
        let (streams, normal) = (Streams::new(Lxm32, 3), dist(name));
        let (mut resumed, mut joined) = (streams.clone(), Vec::new());
        for count in [0, 1, 3, 55] {
            let mut cpu = resumed.on_cpu().unwrap();
            joined.extend(cpu.read(count, &normal).unwrap());
            resumed = Streams::from_bytes(&cpu.snapshot().unwrap().to_bytes().unwrap()).unwrap();
        }
        assert_eq!(joined, streams.on_cpu().unwrap().read(59, &normal).unwrap());
    }
}

#[test]
fn a_rate_is_one_over_a_scale() {
    for (one, other) in [
        ("exponential:scale=2", "exponential:rate=0.5"),
        ("exponential:scale=8,bits=64", "exponential:rate=0.125,bits=64"),
        ("gamma:shape=2,rate=4", "gamma:shape=2,scale=0.25"),
    ] {
        assert_eq!(drawn(one, 100), drawn(other, 100), "{one}");
    }
}

#[test]
fn parameters_that_only_an_f64_can_serve_point_to_it() {
    for name in [
        "normal:mean=299792458,sd=1.2",
        "normal:sd=1e-50",
        "normal:mean=1e39,sd=1e38",
        "uniform:low=1700000000,high=1700000060",
        "uniform:low=1700000000,high=1700000100",
        "lognormal:sigma=1e-9",
        "lognormal:mu=80.1,sigma=1e-6",
        "lognormal:mu=100",
        "exponential:rate=1e50",
        "exponential:scale=1e38",
    ] {
        assert_refused(name.parse::<AnyDistribution>(), "add bits=64");
        let values = drawn(&format!("{name},bits=64"), 2);
        assert_ne!(values[0], values[1], "{name}");
    }
    // Coarse values are still right if they show the spread, or if the user asked for them.
    for name in ["normal:mean=299792458,sd=40", "uniform:low=1700000000,high=1700003600"] {
        assert!(drawn(name, 100).windows(2).any(|pair| pair[0] != pair[1]), "{name}");
    }
    assert_eq!(drawn("normal:mean=299792448,sd=1.2,bits=32", 1), [299_792_448.0]);
    assert!(Normal::new(299_792_448.0, 1.2).is_ok());
}

#[test]
fn invalid_parameters_are_refused_with_their_cause() {
    for (name, cause) in [
        ("uniform:low=2,high=1", "below high"),
        ("uniform:low=1.00000001,high=1", "below high"),
        ("uniform:low=1,high=1.00000001", "as an f32"),
        ("uniform:high=1e39", "finite f32"),
        ("uniform:low=nan,bits=64", "finite f64"),
        ("uniform:bits=8", "32 or 64"),
        ("gamma:shape=2,method=inversion,bits=64", "f32 values only"),
        ("int:low=3,high=3", "empty"),
        ("int:low=-1,high=2^64", "does not fit"),
        ("int:low=-2^127,high=2^127-1", "does not fit"),
        ("int:low=-1,high=5,type=u32", "does not fit"),
        ("int:low=1", "high="),
        ("normal:sd=-1e-60", "positive"),
        ("normal:sd=-1,bits=64", "positive"),
        ("normal:mean=inf", "finite"),
        ("normal:sd=1e38", "overflow"),
        ("normal:sd=1e308,bits=64", "overflow"),
        ("normal:method=ratio", "box-muller"),
        ("gamma:shape=1e5,method=inversion", "shape from 0.001 to 10000"),
        ("beta:a=1,b=1e-4,method=inversion", "b from 0.001 to 10000"),
        ("normal:method=ziggurat", "add bits=64"),
        ("exponential:method=ziggurat", "add bits=64"),
        ("lognormal:method=ziggurat", "add bits=64"),
        ("normal:method=polar,bits=64", "inversion"),
        ("exponential:rate=0", "positive"),
        ("exponential:scale=-1", "scale must be positive"),
        ("exponential:rate=2,scale=0.5", "not both"),
        ("gamma:shape=2,rate=2,scale=0.5", "not both"),
        ("gamma:shape=2,rate=0", "rate must be a positive"),
        ("poisson:mean=1,method=ptrs", "inversion"),
        ("inversion:low=1700000000,high=1700000060,density=1/1", "add low afterwards"),
        ("exponential:rate=1e-38", "overflow"),
        ("lognormal:sigma=15", "overflow"),
        ("lognormal:mu=-1e30", "at least"),
        ("lognormal:mu=710,bits=64", "overflow"),
        ("gamma:shape=0", "positive"),
        ("gamma:shape=1,scale=nan", "finite"),
        ("gamma:shape=1e20,scale=1e20", "overflow"),
        ("beta:a=1,b=-1", "positive"),
        ("beta:a=inf,b=1", "finite"),
        ("poisson:mean=inf", "from 0"),
        ("poisson:mean=nan", "from 0"),
        ("poisson:mean=-1", "from 0"),
        ("poisson:mean=1e10,bits=32", "64 bits"),
        ("binomial:n=5,p=1.1", "from 0 to 1"),
        ("binomial:n=2^32,p=0.5,bits=32", "bits=64"),
        ("bernoulli:p=nan", "from 0 to 1"),
        ("categorical:weights=0/0", "zero"),
        ("categorical:weights=1/-1", "negative"),
        ("categorical:weights=1/inf", "finite"),
        ("sphere:dim=0", "1 to 256"),
        ("sphere:dim=9,method=rejection", "1 to 8"),
        ("rejection:density=1", "2 to"),
        ("rejection:density=0/0", "zero"),
        ("inversion:density=1/-1", "negative"),
        ("inversion:low=2,density=1/1", "below high"),
    ] {
        match name.parse::<AnyDistribution>() {
            Err(Error::Invalid(message)) => assert!(message.contains(cause), "{name}: {message}"),
            other => panic!("{name}: {other:?}"),
        }
    }
    assert!(Categorical::new(&[]).is_err() && Poisson::new(5e9).is_err());
    assert!(Rejection::new(0.0, 1.0, |x| 1.0 / x).is_err());
    let refusal = |f: fn(f64) -> f64| Inversion::from_quantile(f).unwrap_err().to_string();
    assert!(refusal(|u| -u).contains("falls"));
    assert!(refusal(|u| u.powi(-9)).contains("finite"));
    assert!(refusal(|u| (u * 12_345.0).floor()).contains("too rough"));
}

#[test]
#[ignore = "long: 2^28 normals"]
fn the_normals_tails_are_not_cut() {
    let mut cpu = Streams::new(Lxm32, 42).count(16).on_cpu().unwrap();
    let (mut values, mut beyond) = (vec![0.0; 1 << 20], [0u32; 2]);
    for _ in 0..1 << 8 {
        cpu.fill(&mut values, Normal::STANDARD).unwrap();
        for (count, edge) in beyond.iter_mut().zip([4.5, 5.5]) {
            *count += values.iter().filter(|z| z.abs() > edge).count() as u32;
        }
    }
    println!("{beyond:?} beyond 4.5 and 5.5");
    // Poisson counts, within three standard errors.
    for (count, mean) in beyond.into_iter().zip([1824.1f64, 10.2]) {
        assert!((f64::from(count) - mean).abs() < 3.0 * mean.sqrt(), "{beyond:?}");
    }
}
