//! Errors far too small for any sample to show.

use super::super::bits::Bits;
use super::super::counts::Law;
use super::super::counts::hat::{Hat, far_deviate, is_far};
use super::super::counts::search::{TERMS, Term};
use super::*;

/// The z of a word, and whether it is negative.
fn deviate(word: u32) -> (u32, bool) {
    (if is_far(word) { far_deviate(word, 1) } else { word.normal() >> 2 }, word.is_lower())
}

/// The probability that an attempt gives k: the share of the words that propose its cell, times the
/// chance of k in that cell, times their mean chance of acceptance.
fn chance_under_hat<const BINOMIAL: bool>(law: Law<BINOMIAL>, k: u64) -> f64 {
    let hat = Hat::new(law, law.sigma());
    let first_word_of = |cell: u64| {
        (0..32).rev().fold(0, |word, bit| {
            let (z, negative) = deviate(word | 1 << bit);
            // A cell below 0 has wrapped round.
            let proposed = hat.propose(z, negative).0;
            word | u32::from(proposed < cell || proposed >= 3 << 38) << bit
        })
    };
    let cell = k >> hat.coarse;
    let (first, spare) = (first_word_of(cell), (k << (32 - hat.coarse)) as u32);
    let words = f64::from(first_word_of(cell + 1) - first);
    let accepted = |step: u32| {
        let (z, negative) = deviate(first + 1 + (words * (f64::from(step) + 0.5) / 512.0) as u32);
        (-f64::from(hat.excess(z, negative, spare).1) / f64::from(1 << 24)).exp()
    };
    words * 0.5f64.powi(32 + hat.coarse as i32) * (0..512).map(accepted).sum::<f64>() / 512.0
}

fn terms<const BINOMIAL: bool>(law: Law<BINOMIAL>) -> impl Iterator<Item = f64> {
    (0..TERMS).scan(Term::first(law), |term, k| {
        Some(std::mem::replace(term, term.next(k)).probability as f64 / 2f64.powi(58))
    })
}

fn law<const BINOMIAL: bool>(family: &dyn Varying, parameters: Parameters) -> Law<BINOMIAL> {
    if is_wide(family) { Law::new(parameters) } else { Law::new(parameters.map(u32::of)) }
}

fn assert_probabilities<const BINOMIAL: bool>(known: &Known) {
    let (law, n) = (law::<BINOMIAL>(known.family, known.parameters), known.parameters[0]);
    let flipped =
        BINOMIAL && number_of(known.family.parameters()[1].value_type, known.parameters[1]) > 0.5;
    let ratio = |&(k, log): &(&str, f64)| {
        let k: u64 = k.parse().unwrap();
        let k = if flipped { n - k } else { k };
        let ours = if law.is_small() {
            terms(law).nth(k as usize).unwrap()
        } else {
            chance_under_hat(law, k)
        };
        ours / log.exp()
    };
    // Rejection scales every probability alike, so they are compared with the largest.
    let scale = ratio(known.pairs.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap());
    assert!(0.81 < scale && scale <= 1.0, "{}: {scale}", known.distribution);
    for pair in &known.pairs {
        // A cell holds a whole number of the 2^32 words.
        let grain = if law.is_small() {
            0.0
        } else {
            0.5f64.powi(31 + Hat::new(law, law.sigma()).coarse as i32)
        };
        let (error, bound) =
            ((ratio(pair) / scale - 1.0).abs(), if law.is_small() { 5e-7 } else { 3e-5 });
        assert!(
            error < bound + grain / pair.1.exp(),
            "{}: {pair:?} is out by {error:e}",
            known.distribution
        );
    }
}

#[test]
fn the_probabilities_of_counts_are_mpmaths_at_every_mean() {
    let rows = known("pmf");
    assert!(rows.len() > 45);
    for known in &rows {
        match known.family.name() {
            "poisson" => assert_probabilities::<false>(known),
            _ => assert_probabilities::<true>(known),
        }
    }
}

/// Centres from 2^-20 up, closely spaced where the bounds are tightest.
fn centres() -> impl Iterator<Item = f64> {
    let close = (0..400).map(|i| 12.0 + f64::from(i) * 0.093);
    close.chain((0..600).map(|i| (f64::from(i) * 0.1385 - 20.0).exp2()))
}

fn assert_covers<const BINOMIAL: bool>(law: Law<BINOMIAL>, steps: u32) {
    if law.is_small() {
        let sum: f64 = terms(law).sum();
        return assert!(1.0 - 3e-6 < sum && sum < 1.0, "{law:?}: {sum}");
    }
    let hat = Hat::new(law, law.sigma());
    // The bound is tightest near |z| = 1.
    let sizes = (0..steps)
        .map(|step| (9.16 * (f64::from(step) / f64::from(steps)).powi(2) * 2f64.powi(27)) as u32);
    for (z, spare) in sizes.zip([0, u32::MAX].into_iter().cycle()) {
        for negative in [false, true] {
            let excess = hat.excess(z, negative, spare).1;
            assert!(excess >= 0, "{law:?}: {excess} at {z}, {negative}");
        }
    }
}

fn assert_every_law_is_covered(steps: u32) {
    for centre in centres() {
        assert_covers(Law::<false>::new([centre.to_bits(), 0, 0, 0]), steps);
        for p in [1e-9, 0.02, 0.15, 0.3, 0.42, 0.5] {
            let trials = (centre / p).ceil().min(1e19);
            let p = (centre / trials).min(0.5);
            assert_covers(Law::<true>::new([trials as u64 - 1, p.to_bits(), 0, 0]), steps);
        }
    }
}

#[test]
fn the_hat_lies_above_every_count_and_the_search_sums_to_just_below_one() {
    assert_every_law_is_covered(300);
}

#[test]
#[ignore = "takes a minute"]
fn the_hat_lies_above_every_count_on_a_fine_grid() {
    assert_every_law_is_covered(100_000);
}

/// d(1 + t)³ and 3d(t − t²/2 + t³/3 − ln(1 + t)), by the plain formulas and the platform's logarithm.
fn plain_gamma(shape: f64, z: f64) -> (f64, f64) {
    let d = shape + if shape < 1.0 { 2.0 / 3.0 } else { -1.0 / 3.0 };
    let t = z / (3.0 * d.sqrt());
    let series = (4..60).rev().map(|n| (-t).powi(n) / f64::from(n)).sum();
    let gap = if t.abs() < 0.5 { series } else { t - t * t / 2.0 + t * t * t / 3.0 - t.ln_1p() };
    (d * (1.0 + t).powi(3), 3.0 * d * gap)
}

#[test]
fn a_gammas_value_and_its_chance_of_acceptance_are_right_at_every_shape() {
    for shape in [1e-30f32, 0.3, 0.99, 1.0, 1.2, 1.7, 9.0, 120.0, 1800.0, 1e5, 1e12, 1e30] {
        let (narrow, wide) =
            (gamma32::Side::new(shape.to_bits()), gamma64::Side::new(shape.into()));
        for word in
            (0..u32::MAX).step_by(2_000_003).chain((0..32).flat_map(|bit| [1 << bit, !(1 << bit)]))
        {
            let z = f64::from(word.normal() | 1) / 2f64.powi(29)
                * if word.is_lower() { -1.0 } else { 1.0 };
            let (value, excess) = plain_gamma(shape.into(), z);
            let x = narrow.attempt([word.normal(), 30 << 27]);
            let y = wide.attempt([u64::from(word.normal() | 1) << 31 | u64::from(word >> 31), 0]);
            assert_eq!(
                (x.passed == 1, y.passed == 1),
                (value > 1e-12, value > 0.0),
                "{shape}, {z}"
            );
            if x.passed == 1 {
                let chance = |leftover: f64| (leftover - 30.0).exp() - (-excess).exp();
                assert!(chance(f64::from(x.leftover) / 2f64.powi(27)).abs() < 2e-7, "{shape}, {z}");
                assert!(chance(y.leftover - 53.0 * 2f64.ln() + 30.0).abs() < 1e-12, "{shape}, {z}");
                let found = libm::scalbn(x.value.significand.into(), x.value.exponent - 32);
                // Near 0 the value is the cube of a small difference.
                let slack = 1.0 + 1.0 / value.cbrt();
                assert!((found / value - 1.0).abs() < 3e-8 * slack, "{shape}, {z}");
                assert!((y.value / value - 1.0).abs() < 2e-15 * slack, "{shape}, {z}");
            }
        }
    }
}
