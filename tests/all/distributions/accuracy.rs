//! Each value against the exact function of its word.

use std::f64::consts::{SQRT_2, TAU};

use manystreams::distributions::{Exponential, Inversion, Normal};
use manystreams::{AnyDistribution, Distribution};
use statrs::function::erf::erfc_inv;

use super::{drawn, fit, forced, forced64, numbers};
use crate::support::dist;

/// The documented bounds, as shares of max(1, |x|).
const BOUND32: f64 = 1.0 / (1u64 << 22) as f64;
const BOUND64: f64 = 1.0 / (1u64 << 48) as f64;

const WORDS: f64 = (1u64 << 32) as f64;

fn error(found: f64, exact: f64) -> f64 {
    (found - exact).abs() / exact.abs().max(1.0)
}

fn unit(word: u32) -> f64 {
    (f64::from(word) + 0.5) / WORDS
}

fn normal(word: u32) -> f64 {
    (SQRT_2 * erfc_inv(2.0 * unit(word.min(!word)))).copysign(unit(word) - 0.5)
}

fn exponential(word: u32) -> f64 {
    -(-unit(word)).ln_1p()
}

/// Rising numbers of `width` bits: both ends and the inside of every piece of every octave.
fn probes(width: u32) -> Vec<u64> {
    let top = u64::MAX >> (64 - width);
    let points = (0..width)
        .flat_map(|octave| (256..512u128).map(move |step| (step << (width - 9) >> octave) as u64));
    let near = points.flat_map(|bits| [bits.saturating_sub(1), bits, bits + 1]);
    let mut all: Vec<u64> = near.flat_map(|bits| [bits, top - bits]).collect();
    all.sort_unstable();
    all.dedup();
    all
}

fn words() -> Vec<u32> {
    probes(32).into_iter().map(|word| word as u32).collect()
}

fn mapped(name: &str, words: &[u32]) -> Vec<f64> {
    numbers(&forced(words), &dist(name), words.len())
}

fn mapped64(name: &str, bits: &[u64]) -> Vec<f64> {
    numbers(&forced64(bits), &dist(name), bits.len())
}

#[test]
fn f32_values_are_within_their_bound_and_never_fall() {
    let words = words();
    let check = |name: &str, bound: f64, exact: &dyn Fn(u32) -> f64| {
        let values = mapped(name, &words);
        assert!(values.is_sorted(), "{name}");
        for (&word, found) in words.iter().zip(values) {
            assert!(error(found, exact(word)) < bound, "{name} of {word} is {found}");
        }
    };
    check("normal", BOUND32, &normal);
    check("normal:mean=3,sd=0.5", BOUND32, &|word| 3.0 + 0.5 * normal(word));
    check("exponential", BOUND32, &exponential);
    check("exponential:rate=3", BOUND32, &|word| exponential(word) / 3.0);
    check("lognormal:mu=4,sigma=0.5", BOUND32, &|word| (4.0 + 0.5 * normal(word)).exp());
    check("uniform:low=-2,high=1", BOUND32, &|word| 3.0 * unit(word & !0xFF) - 2.0);
}

#[test]
fn f64_values_equal_mpmaths() {
    for row in include_str!("quantiles.tsv").lines().skip(1) {
        let cells: Vec<&str> = row.split('\t').collect();
        let bits = [cells[0].parse().unwrap()];
        let [z, x] = [1, 2].map(|column| cells[column].parse::<f64>().unwrap());
        for (name, exact) in [
            ("normal:bits=64", z),
            ("normal:mean=3,sd=0.5,bits=64", 3.0 + 0.5 * z),
            ("exponential:bits=64", x),
            ("exponential:rate=3,bits=64", x / 3.0),
            ("lognormal:mu=1,sigma=0.25,bits=64", (1.0 + 0.25 * z).exp()),
        ] {
            assert!(error(mapped64(name, &bits)[0], exact) < BOUND64, "{name} of {row}");
        }
    }
}

#[test]
fn f64_values_are_within_their_bound_in_every_piece_and_never_fall() {
    let bits = probes(64);
    let (normals, exponentials) =
        (mapped64("normal:bits=64", &bits), mapped64("exponential:bits=64", &bits));
    assert!(normals.is_sorted() && exponentials.is_sorted());
    assert!(mapped64("lognormal:bits=64", &bits).is_sorted());
    assert!(normals[0] < -9.15 && normals[bits.len() - 1] > 9.15);
    let unit = |bits: u64| (bits as f64 + 0.5) / WORDS / WORDS;
    for ((&bits, z), x) in bits.iter().zip(normals).zip(exponentials) {
        // One step of Newton's method from z.
        let (tail, density) =
            (libm::erfc(z.abs() / SQRT_2) / 2.0, (-z * z / 2.0).exp() / TAU.sqrt());
        let exact = z.abs() + (tail - unit(bits.min(!bits))) / density;
        assert!(error(z.abs(), exact) < BOUND64, "normal of {bits}");
        assert!(x > 0.0 && error(x, -unit(!bits).ln()) < BOUND64, "exponential of {bits}");
    }
}

#[test]
fn box_muller_and_polar_follow_their_formulas() {
    let pairs: Vec<u32> = drawn("u32", 200_000).into_iter().map(|word| word as u32).collect();
    let centred = |word| 2.0 * unit(word) - 1.0;
    let square = |[x, y]: [u32; 2]| centred(x).powi(2) + centred(y).powi(2);
    let pairs = pairs.as_chunks::<2>().0;
    let inside: Vec<[u32; 2]> = pairs.iter().copied().filter(|&pair| square(pair) < 1.0).collect();
    // The radius is the root of a logarithm that is within 2^-28, which counts where it is short.
    let check = |method: &str, accepted: &[[u32; 2]], exact: &dyn Fn([u32; 2]) -> (f64, f64)| {
        let name = format!("normal:method={method}");
        let values = numbers(&forced(pairs.as_flattened()), &dist(&name), accepted.len());
        for (&pair, found) in accepted.iter().zip(values) {
            let (u, cosine) = exact(pair);
            let radius = (-2.0 * u.ln()).sqrt();
            let bound = BOUND32 * (1.0 + 1.0 / 64.0 / radius);
            assert!(error(found, radius * cosine) < bound, "{method} of {pair:?}");
        }
    };
    check("box-muller", pairs, &|[turn, u]| (unit(u), (TAU * unit(turn)).cos()));
    check("polar", &inside, &|pair| (square(pair), centred(pair[0]) / square(pair).sqrt()));
}

#[test]
fn a_tabulated_quantile_is_close_in_probability_and_never_falls() {
    let mut words = words();
    words.extend(0x1234_0000..0x1236_0000);
    words.sort_unstable();
    let jump = |u: f64| if u < 0.3 { u } else { u + 5.0 };
    let quantiles: [&dyn Fn(f64) -> f64; 4] =
        [&|u| (u / (1.0 - u)).ln(), &|u| -1.0 / (u * u), &jump, &|u| (u - 0.4).max(0.0)];
    for quantile in quantiles {
        let inversion = AnyDistribution::new(Inversion::from_quantile(quantile).unwrap());
        let values = numbers(&forced(&words), &inversion, words.len());
        assert!(values.is_sorted());
        for (&word, found) in words.iter().zip(values) {
            // Twice what the fit allows at the points that it tries.
            let slack = (word.min(!word) >> 15).clamp(1, 128);
            let [least, most] =
                [word.saturating_sub(slack), word.saturating_add(slack)].map(|w| quantile(unit(w)));
            let rounding = BOUND32 * found.abs();
            assert!(least - rounding <= found && found <= most + rounding, "{word}: {found}");
        }
    }
}

/// The distribution functions are those of the statrs crate.
#[test]
fn inverted_gammas_and_betas_are_close_in_probability_and_never_fall() {
    let words: Vec<u32> = words().into_iter().step_by(7).chain([u32::MAX]).collect();
    let check = |name: &str, cdf: &dyn Fn(f64) -> f64| {
        let values = mapped(&format!("{name},method=inversion"), &words);
        assert!(values.is_sorted(), "{name}");
        for (&word, found) in words.iter().zip(values) {
            let slack = f64::from((word.min(!word) >> 15).clamp(1, 128)) / WORDS;
            let rounding = BOUND32 * found + 3e-45;
            let least = if found > rounding { cdf(found - rounding) } else { 0.0 };
            let near = least - slack <= unit(word) && unit(word) <= cdf(found + rounding) + slack;
            assert!(near, "{name} of {word}: {found:e}");
        }
    };
    for (shape, scale) in [(1e-3, 1.0), (0.5, 1e-40), (1.0, 1.0), (7.3, 1e36), (1e4, 1.0)] {
        check(&format!("gamma:shape={shape},scale={scale}"), &fit::gamma(shape, scale));
    }
    for (a, b) in [(1e-3, 1e-3), (0.5, 0.5), (2.0, 3.0), (0.02, 1e4), (1e4, 1e-3), (900.0, 300.0)] {
        check(&format!("beta:a={a},b={b}"), &fit::beta(a, b));
    }
}

/// Checks every word, and returns the greatest error. `slopes` gives the first two derivatives of
/// the exact function from its value, to carry it across 64 words away from the ends.
fn worst_error(
    distribution: impl Distribution<Value = f32> + Copy,
    exact: fn(u32) -> f64,
    slopes: fn(f64) -> (f64, f64),
) -> f64 {
    let (mut worst, mut previous) = (0.0f64, f32::MIN);
    for block in 0..1 << 12 {
        let words: Vec<u32> = (0..1 << 20).map(|low| block << 20 | low).collect();
        let values = forced(&words).on_cpu().unwrap().read(1 << 20, distribution).unwrap();
        assert!(previous <= values[0] && values.is_sorted());
        previous = values[values.len() - 1];
        let run = if block == 0 || block == (1 << 12) - 1 { 1 } else { 64 };
        for (words, values) in words.chunks(run).zip(values.chunks(run)) {
            let start = exact(words[0]);
            let (first, second) = slopes(start);
            for (step, &found) in values.iter().enumerate() {
                let u = step as f64 / WORDS;
                worst = worst.max(error(found.into(), start + u * (first + u * second / 2.0)));
            }
        }
    }
    println!("the greatest error is {worst:.3e}, or 2^{:.2}", worst.log2());
    worst
}

#[test]
#[ignore = "long: all 2^32 words"]
fn the_f32_normal_of_every_word() {
    let slopes = |z: f64| (TAU.sqrt() * (z * z / 2.0).exp(), z * TAU * (z * z).exp());
    assert!(worst_error(Normal::STANDARD, normal, slopes) < BOUND32);
}

#[test]
#[ignore = "long: all 2^32 words"]
fn the_f32_exponential_of_every_word() {
    assert!(
        worst_error(Exponential::STANDARD, exponential, |x| (x.exp(), (2.0 * x).exp())) < BOUND32
    );
}
