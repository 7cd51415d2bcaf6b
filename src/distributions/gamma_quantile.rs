//! The quantile functions of the gamma and beta distributions, for the host to tabulate.
//!
//! Both are solved in s, which is ln x for a gamma and ln(x / (1 − x)) for a beta. The density of s is
//! log-concave, and so are its two tails, so Newton's method on the logarithm of a tail converges
//! from any start. The series and fractions are 8.7.1, 8.9.2 and 8.17.22 of NIST's Digital Library of
//! Mathematical Functions. Only IEEE arithmetic and `libm` are used, so every platform agrees.

use libm::{exp, expm1, lgamma, log, log1p};

use super::Inversion;
use crate::error::{Result, require};

/// Below these shapes most values are 0, and above them a table takes too long to build.
const SHAPES: std::ops::RangeInclusive<f64> = 1e-3..=1e4;

/// A series or a fraction ends when a term changes it by less than this share.
const SETTLED: f64 = 1e-15;

/// The tail on one side of s, whichever is quicker to work out.
struct Tail {
    is_lower: bool,
    log_density: f64,
    /// The tail's probability over the density.
    ratio: f64,
}

/// 1 / (first + a₁ / (b₁ + a₂ / (b₂ + …))) by Lentz's method, where `terms(k)` is aₖ and bₖ.
fn continued_fraction(first: f64, terms: impl Fn(u32) -> (f64, f64)) -> f64 {
    let (mut value, mut upper, mut lower) = (first, first, 0.0);
    for (a, b) in (1..10_000).map(terms) {
        (upper, lower) = (b + a / upper, 1.0 / (b + a * lower));
        value *= upper * lower;
        if (upper * lower - 1.0).abs() < SETTLED {
            break;
        }
    }
    1.0 / value
}

/// The s below which the probability is u. It is known to be below `most`.
fn solve(u: f64, start: f64, most: f64, tail_at: impl Fn(f64) -> Tail) -> f64 {
    let (wants_lower, mut s) = (u < 0.5, start);
    let target = log(u.min(1.0 - u));
    for _ in 0..200 {
        let Tail { is_lower, log_density, ratio } = tail_at(s);
        let known = log_density + log(ratio);
        let found = if is_lower == wants_lower { known } else { log(-expm1(known)) };
        let step = (target - found) * exp(found - log_density);
        s = most.min(if wants_lower { s + step } else { s - step });
        // The step that was just taken squares the error.
        if (target - found).abs() < 1e-7 {
            break;
        }
    }
    s
}

/// Values that no `f32` can tell from 0 become 0, so that the table spends no pieces on them.
fn flushed(x: f64) -> f64 {
    if x < 1e-46 { 0.0 } else { x }
}

fn check(family: &str, name: &str, shape: f64) -> Result<()> {
    let (least, most) = SHAPES.into_inner();
    require!(
        SHAPES.contains(&shape),
        "{family}: method=inversion takes {name} from {least} to {most}, not {shape:?}"
    );
    Ok(())
}

pub(super) fn gamma(shape: f64, scale: f64) -> Result<Inversion> {
    check("gamma", "shape", shape)?;
    let log_gamma = lgamma(shape);
    let tail_at = |s: f64| {
        let x = exp(s);
        let is_lower = x < shape + 1.0;
        let ratio = if is_lower {
            let (mut sum, mut term, mut divisor) = (1.0, 1.0, shape);
            while term > SETTLED * sum {
                divisor += 1.0;
                term *= x / divisor;
                sum += term;
            }
            sum / shape
        } else {
            let first = x + 1.0 - shape;
            let terms = |k: f64| (k * (shape - k), first + 2.0 * k);
            continued_fraction(first, |k| terms(k.into()))
        };
        Tail { is_lower, log_density: shape * s - x - log_gamma, ratio }
    };
    // No word lies beyond twice the shape plus 80.
    let (start, most) = (log(shape), log(2.0 * shape + 80.0));
    Inversion::from_quantile(|u| flushed(scale * exp(solve(u, start, most, tail_at))))
}

pub(super) fn beta(a: f64, b: f64) -> Result<Inversion> {
    check("beta", "a", a)?;
    check("beta", "b", b)?;
    let log_beta = lgamma(a) + lgamma(b) - lgamma(a + b);
    let log_x = |s: f64| s.min(0.0) - log1p(exp(-s.abs()));
    let tail_at = |s: f64| {
        let log_density = a * log_x(s) + b * log_x(-s) - log_beta;
        // The upper tail is the lower one of the mirrored distribution.
        let is_lower = exp(log_x(s)) < (a + 1.0) / (a + b + 2.0);
        let (a, b, x) = if is_lower { (a, b, exp(log_x(s))) } else { (b, a, exp(log_x(-s))) };
        let terms = |k: u32| {
            let (m, end) = (f64::from(k / 2), a + f64::from(k));
            let above = if k % 2 == 1 { -(a + m) * (a + b + m) } else { m * (b - m) };
            (above * x / (end * (a + f64::from(k - 1))), 1.0)
        };
        Tail { is_lower, log_density, ratio: continued_fraction(1.0, terms) / a }
    };
    let start = log(a / b);
    Inversion::from_quantile(|u| flushed(exp(log_x(solve(u, start, f64::INFINITY, tail_at)))))
}
