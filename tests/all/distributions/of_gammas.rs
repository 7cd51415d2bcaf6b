//! The distributions that are made of gammas: chi-square and Dirichlet.

use manystreams::distributions::{ChiSquare, ChiSquare64, Dirichlet, Dirichlet64, U32};
use manystreams::generators::Lxm32;
use manystreams::wgsl::Imports;
use manystreams::{AnyDistribution, Order, Streams};

use super::fit::{assert_fit, beta, gamma, normal, rounded};
use super::{drawn, forced, numbers};
use crate::support::*;

const COUNT: usize = 60_000;

#[track_caller]
fn fits(name: &str, values: &[f64], cdf: impl Fn(f64) -> f64) {
    if name.ends_with("bits=64") {
        assert_fit(name, values, |x| cdf(x.next_up().min(x.max(1.0))));
    } else {
        assert_fit(name, values, rounded(cdf));
    }
}

fn dirichlet(alpha: &[f64], bits: u32) -> String {
    let alpha: Vec<String> = alpha.iter().map(|alpha| format!("{alpha:e}")).collect();
    format!("dirichlet:alpha={},bits={bits}", alpha.join("/"))
}

#[test]
fn chi_square_fits_by_each_method() {
    for bits in [32, 64] {
        for df in [0.05, 1.0, 2.0, 3.0, 500.0] {
            let name = format!("chi-square:df={df},bits={bits}");
            fits(&name, &drawn(&name, COUNT), gamma(df / 2.0, 2.0));
        }
        assert_eq!(
            drawn(&format!("chi2:df=7,bits={bits}"), 99),
            drawn(&format!("gamma:shape=3.5,scale=2,bits={bits}"), 99)
        );
        assert!(drawn(&format!("chisquare:df=5e-324,bits={bits}"), 99).iter().all(|&x| x == 0.0));
    }
    let name = "chi-square:df=1e20,bits=64";
    fits(name, &drawn(name, COUNT), normal(1e20, 2e20f64.sqrt()));
    assert!(drawn("chi-square:df=1e38,bits=32", 99).iter().all(|x| (x / 1e38 - 1.0).abs() < 1e-6));
    assert!(
        drawn("chi-square:df=1e306,bits=64", 99).iter().all(|x| (x / 1e306 - 1.0).abs() < 1e-15)
    );
}

/// Each share is a beta, and so is each share of what the first ones leave, independently of them.
#[test]
fn dirichlet_shares_fit_and_add_up_to_one() {
    // The last two have spares, and in the last most attempts use some.
    let vectors: [&[f64]; 6] = [
        &[1.0; 3],
        &[1.0, 2.0, 3.0],
        &[0.05, 0.5, 0.2],
        &[900.0, 0.3, 40.0],
        &[0.6; 7],
        &[1.01; 30],
    ];
    for (alpha, bits) in vectors.into_iter().flat_map(|alpha| [(alpha, 32), (alpha, 64)]) {
        let (name, total) = (dirichlet(alpha, bits), alpha.iter().sum::<f64>());
        let values = drawn(&name, 20_000);
        let each = |number: &dyn Fn(&[f64]) -> f64| {
            values.chunks(alpha.len()).map(number).collect::<Vec<_>>()
        };
        let rounding =
            if bits == 32 { f32::EPSILON.into() } else { f64::EPSILON } * alpha.len() as f64;
        assert!(
            each(&|x| x.iter().sum()).iter().all(|sum| (sum - 1.0).abs() <= rounding),
            "{name}"
        );
        for part in [0, 1, alpha.len() - 1] {
            fits(&name, &each(&|x| x[part]), beta(alpha[part], total - alpha[part]));
        }
        let second = each(&|x| x[1] / x[1..].iter().sum::<f64>());
        assert_fit(&name, &second, beta(alpha[1], total - alpha[0] - alpha[1]));
    }
}

#[test]
fn tiny_alphas_pick_one_share_in_proportion_and_huge_ones_fix_them_all() {
    for bits in [32, 64] {
        for size in [1e-12, 1e-40, 5e-324] {
            let values = drawn(&dirichlet(&[size, 0.0, 3.0 * size], bits), 4000);
            let wins = |vector: [f64; 3]| values.chunks(3).filter(|&value| value == vector).count();
            assert_eq!(wins([1.0, 0.0, 0.0]) + wins([0.0, 0.0, 1.0]), 4000);
            // Four standard deviations.
            assert!(wins([1.0, 0.0, 0.0]).abs_diff(1000) < 110, "{size}");
        }
        let huge = if bits == 32 { 1e35 } else { 1e305 };
        for value in drawn(&dirichlet(&[huge / 4.0, huge, 0.5], bits), 50).chunks(3) {
            assert!(
                (value[0] - 0.2).abs() < 1e-7 && (value[1] - 0.8).abs() < 1e-7 && value[2] < 1e-33
            );
        }
        assert_eq!(drawn(&dirichlet(&[0.3], bits), 5), [1.0; 5]);
    }
}

/// Words of zeros fail every attempt, which also takes a shader through the most rounds of its loops.
fn assert_in_range_on_both_engines(lengths_and_bits: [(usize, u32); 2]) {
    let mut words = Streams::new(Lxm32, 3).on_cpu().unwrap().read(1501, U32).unwrap();
    words.iter_mut().step_by(7).for_each(|word| *word = (*word >> 31).wrapping_neg());
    for (length, bits) in lengths_and_bits {
        let alpha: Vec<f64> =
            [0.01, 1.0, 1.2, 0.0, 0.7, 50.0].into_iter().cycle().take(length).collect();
        let distribution = dist(&dirichlet(&alpha, bits));
        for words in [&words, &vec![0; words.len()]] {
            let streams = forced(words).count(3);
            for value in numbers(&streams, &distribution, 3).chunks(length) {
                assert!(value.iter().all(|x| (0.0..=1.0).contains(x)));
                assert!((value.iter().sum::<f64>() - 1.0).abs() < 1e-5);
            }
            each_gpu(|gpu| assert_agrees(gpu, &streams, &distribution, Order::Stream, &[3]));
        }
    }
}

#[test]
fn vectors_with_spares_stay_in_range_on_both_engines_whatever_the_words() {
    assert_in_range_on_both_engines([(24, 32), (12, 64)]);
}

#[test]
#[ignore = "a software driver is slow to compile such long arrays"]
fn the_longest_vectors_do_too() {
    assert_in_range_on_both_engines([(256, 32), (128, 64)]);
}

#[test]
fn a_stream_and_a_kernel_give_the_bulk_values_on_a_generator_with_few_bits() {
    const KERNEL: &str = "
        @group(0) @binding(0) var<storage, read_write> out: array<array<f32, 3>>;
        @compute @workgroup_size(1)
        fn main() {
            var rng = ms_load(0u);
            for (var i = 0u; i < 200u; i++) {
                out[i] = ms_shares(&rng);
            }
        }";
    let (streams, shares) =
        (Streams::new(generator("msvc"), 3), Dirichlet::new(&[0.4, 1.0, 2.0]).unwrap());
    let (expected, mut found) = (streams.on_cpu().unwrap().read(200, &shares).unwrap(), [0.0; 600]);
    streams.stream(0).unwrap().fill(&mut found, &shares).unwrap();
    assert_eq!(found[..], expected);
    let (mut on_gpu, out) = (streams.on(gpu()).unwrap(), marked_buffer(gpu(), 600, 0));
    let imports = Imports::used_by(1, KERNEL).with("shares", &shares);
    on_gpu.wgsl(imports).unwrap().kernel(KERNEL, &[&out]).unwrap().run(1).unwrap();
    assert_eq!(on_gpu.read_buffer::<f32>(&out).unwrap(), expected);
    let firsts = numbers(&streams, &AnyDistribution::new(&shares), 20_000).into_iter().step_by(3);
    assert_fit("msvc", &firsts.collect::<Vec<_>>(), rounded(beta(0.4, 3.0)));
}

#[test]
fn names_match_the_rust_types_and_bad_parameters_are_refused() {
    assert_eq!(ChiSquare::new(3.0).unwrap().to_string(), dist("rchisq:df=3").to_string());
    assert_eq!(
        ChiSquare64::new(1.0).unwrap().to_string(),
        dist("chi2:df=1,dtype=float64").to_string()
    );
    assert_eq!(
        Dirichlet64::new(&[1.0, 0.5]).unwrap().to_string(),
        "dirichlet:alpha=1.0/0.5,bits=64"
    );
    for (name, words) in [
        ("chi-square", "needs the parameter `df=`"),
        ("chi-square:df=0", "df must be a positive"),
        ("chi-square:df=1e39", "could overflow an f32; add bits=64"),
        ("chi-square:df=1e16", "too close together"),
        ("dirichlet:alpha=1,2,3", "separate alpha with /"),
        ("dirichlet:alpha=1/-2", "alpha must be positive or 0, not -2"),
        ("dirichlet:alpha=0/0", "at least one alpha must be positive"),
        ("dirichlet:alpha=1/1e36", "could overflow an f32; add bits=64"),
        (&dirichlet(&[1.0; 129], 64), "1 to 128 numbers for f64 values, not 129"),
    ] {
        assert_refused(name.parse::<AnyDistribution>(), words);
    }
    assert_refused(Dirichlet::new(&[]), "1 to 256 numbers");
    assert_refused(Dirichlet::new(&[1.0, f64::NAN]), "finite");
    assert_refused(dist("dirichlet:alpha=1/1").value_type(&generator("sobol")), "quasi-random");
}
