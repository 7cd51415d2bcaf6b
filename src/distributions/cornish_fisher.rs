//! Inversion for counts that are too widely spread to list. The twin of `cornish_fisher.wgsl`.
//!
//! Such a count is a smooth variable, rounded to the nearest integer. Cornish and Fisher's expansion
//! gives that variable's quantile as a polynomial in the normal quantile z. The terms up to z⁴ leave
//! an error of order 1 / variance² in probability.

use super::quantile::{self, WIDE_LOOPS, normal_real};
use super::real::Real;
use crate::linker::Module;

pub(super) static SHADER: Module =
    Module::new(shader!("cornish_fisher")).using(&[&quantile::SHADER]);

/// The least variance for which the expansion is used. Below it, a list has at most 5000 outcomes.
pub(super) const LEAST_VARIANCE: f64 = 65_536.0;

/// The loop iterations in WGSL: those of the normal quantile, and four rounds of Horner's rule.
pub(super) const LOOPS: u32 = WIDE_LOOPS + 5;

/// The fraction bits that a distance from the mean keeps. It is below 2^36, so it fits an `i64`.
const POINT: i32 = 24;

/// The coefficients of the polynomial, highest first.
pub(super) struct Expansion(pub [Real; 5]);

impl Expansion {
    /// For the binomial distribution with this variance and p, or for its limit at p = 0, which is
    /// Poisson's. `fraction` is the fractional part of the mean.
    pub fn new(fraction: f64, variance: f64, p: f64) -> Self {
        let (pq, skew) = (p * (1.0 - p), 1.0 - 2.0 * p);
        // Sheppard's corrections, 1/12 and 1/120, take the rounding out of the even cumulants.
        let smooth = variance - 1.0 / 12.0;
        let sd = libm::sqrt(smooth);
        // The third, fourth and fifth cumulants, each over that power of sd.
        let g1 = variance * skew / (smooth * sd);
        let g2 = (variance * (1.0 - 6.0 * pq) + 1.0 / 120.0) / (smooth * smooth);
        let g3 = variance * skew * (1.0 - 12.0 * pq) / (smooth * smooth * sd);
        // Each term of the expansion, as a factor and a polynomial in z, highest power first.
        let terms = [
            (1.0, [0.0, 0.0, 0.0, 1.0, 0.0]),
            (g1 / 6.0, [0.0, 0.0, 1.0, 0.0, -1.0]),
            (g2 / 24.0, [0.0, 1.0, 0.0, -3.0, 0.0]),
            (-g1 * g1 / 36.0, [0.0, 2.0, 0.0, -5.0, 0.0]),
            (g3 / 120.0, [1.0, 0.0, -6.0, 0.0, 3.0]),
            (-g1 * g2 / 24.0, [1.0, 0.0, -5.0, 0.0, 2.0]),
            (g1 * g1 * g1 / 324.0, [12.0, 0.0, -53.0, 0.0, 17.0]),
        ];
        let mut coefficients: [f64; 5] = std::array::from_fn(|place| {
            sd * terms.iter().map(|(factor, polynomial)| factor * polynomial[place]).sum::<f64>()
        });
        // Adding a half turns rounding down into rounding to nearest.
        coefficients[4] += fraction + 0.5;
        Self(coefficients.map(Real::from_f64))
    }

    /// The count for u in Q64, less the whole part of the mean.
    #[inline]
    pub fn distance(&self, u: u64) -> i64 {
        let z = normal_real(u);
        self.0[1..].iter().fold(self.0[0], |sum, &term| term + sum * z).fixed(POINT) >> POINT
    }

    pub fn words(&self) -> Vec<u32> {
        self.0.map(Real::quad).concat()
    }
}
