//! Fits piecewise polynomials. It uses IEEE arithmetic and `libm` alone, so every platform makes
//! the same bytes.
//!
//! A piece is a Taylor series in x, from 0 to 1, reduced to the polynomial that agrees with it at
//! Chebyshev nodes. Pieces meet exactly. Where no coefficient is negative, Horner's rule with
//! truncating products never decreases in x, and so neither does the whole table.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, PI, TAU};
use std::path::{Path, PathBuf};

/// Terms of a series. They shrink at least eightfold each.
const TERMS: usize = 24;

type Series = [f64; TERMS];

/// Each file with its contents: little-endian words, piece after piece.
pub fn files() -> Vec<(PathBuf, Vec<u8>)> {
    let tables = [
        ("normal32", table(32 * 16, 3, |i| normal(i, 16), |c, end| short_cubic(c, end, 29))),
        ("exponential32", table(16, 3, |i| minus_ln(i, 16), |c, end| short_cubic(c, end, 27))),
        ("log2", table(64, 3, |i| log2(i, 64), |c, end| cubic(c, end, 32))),
        ("exp2", table(64, 3, |i| exp2(i, 64), |c, end| cubic(c, end, 31))),
        (
            "gumbel32",
            [false, true]
                .map(|upper| table(32 * 16, 3, |i| gumbel(i, upper), |c, _| signed_cubic(c, 26)))
                .concat(),
        ),
        ("cauchy32", table(32 * 32, 3, cauchy, |c, _| signed_cubic(c, 30))),
        ("normal64", table(64 * 8, 9, |i| normal(i, 8), |c, end| wide(c, end, 60))),
        ("exponential64", table(8, 9, |i| minus_ln(i, 8), |c, end| wide(c, end, 58))),
        ("exp2_64", table(8, 9, |i| exp2(i, 8), |c, end| wide(c, end, 62))),
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/tables");
    tables.map(|(name, bytes)| (folder.join(format!("{name}.bin")), bytes)).into()
}

/// `encode` takes a piece's coefficients and the value at which the next one starts.
fn table(
    pieces: i32,
    degree: usize,
    series: impl Fn(i32) -> Series,
    encode: impl Fn(&[f64], f64) -> Vec<u32>,
) -> Vec<u8> {
    let piece = |i| encode(&interpolant(series(i), degree), series(i + 1)[0]);
    (0..pieces).flat_map(piece).flat_map(u32::to_le_bytes).collect()
}

/// The tail probability at the start of a piece, and how far it falls in that piece. It halves every
/// `per_octave` pieces, from 1/2.
fn tail_and_width(piece: i32, per_octave: i32) -> (f64, f64) {
    let width = libm::scalbn(0.25 / f64::from(per_octave), -(piece / per_octave));
    (width * f64::from(2 * per_octave - piece % per_octave), width)
}

/// The normal deviate with such an upper tail.
fn normal(piece: i32, per_octave: i32) -> Series {
    let (tail, width) = tail_and_width(piece, per_octave);
    let (mut start, mut step) = (0.0, 8.0);
    while piece > 0 && start + step > start {
        if libm::erfc((start + step) * FRAC_1_SQRT_2) >= 2.0 * tail {
            start += step;
        }
        step /= 2.0;
    }
    // The slope w is width / density, and w' = z w^2.
    let (mut z, mut w, mut w2) = ([0.0; TERMS], [0.0; TERMS], [0.0; TERMS]);
    (z[0], w[0]) = (start, width * libm::sqrt(TAU) * libm::exp(start * start / 2.0));
    for k in 0..TERMS - 1 {
        w2[k] = (0..=k).map(|i| w[i] * w[k - i]).sum();
        z[k + 1] = w[k] / (k + 1) as f64;
        w[k + 1] = (0..=k).map(|i| z[i] * w2[k - i]).sum::<f64>() / (k + 1) as f64;
    }
    z
}

/// The Gumbel deviate -ln(-ln u) with such an upper tail, or minus the one with such a lower tail.
fn gumbel(piece: i32, upper: bool) -> Series {
    let (tail, width) = tail_and_width(piece, 16);
    let (inner, sign) = if upper {
        (logarithm(-libm::log1p(-tail), -1.0, width / (1.0 - tail)), -1.0)
    } else {
        (logarithm(-libm::log(tail), -1.0, -width / tail), 1.0)
    };
    // The logarithm g of a series f has f g' = f'.
    let mut log = [libm::log(inner[0]); TERMS];
    for k in 1..TERMS {
        let known: f64 = (1..k).map(|i| i as f64 * log[i] * inner[k - i]).sum();
        log[k] = (inner[k] - known / k as f64) / inner[0];
    }
    log.map(|term| sign * term)
}

/// The Cauchy deviate with such an upper tail, halved once for each octave.
fn cauchy(piece: i32) -> Series {
    let (tail, width) = tail_and_width(piece, 32);
    let mut x = [if piece == 0 { 0.0 } else { 1.0 / libm::tan(PI * tail) }; TERMS];
    // The slope is the width times pi (1 + x^2).
    for k in 0..TERMS - 1 {
        let square: f64 = (0..=k).map(|i| x[i] * x[k - i]).sum();
        x[k + 1] = PI * width * (f64::from(k == 0) + square) / (k + 1) as f64;
    }
    x.map(|term| libm::scalbn(term, -(piece / 32)))
}

/// `start + factor * ln(1 + ratio * x)`.
fn logarithm(start: f64, factor: f64, ratio: f64) -> Series {
    std::array::from_fn(|k| match k as f64 {
        0.0 => start,
        k => -factor * libm::pow(-ratio, k) / k,
    })
}

/// -ln u, as u falls from 1 to 1/2.
fn minus_ln(piece: i32, pieces: i32) -> Series {
    let left = f64::from(2 * pieces - piece);
    logarithm(libm::log1p(f64::from(piece) / left), -1.0, -1.0 / left)
}

/// log2 u, as u rises from 1 to 2.
fn log2(piece: i32, pieces: i32) -> Series {
    let at = f64::from(pieces + piece);
    logarithm(libm::log2(at / f64::from(pieces)), 1.0 / LN_2, 1.0 / at)
}

/// 2^u, as u rises from 0 to 1.
fn exp2(piece: i32, pieces: i32) -> Series {
    let mut series = [libm::exp2(f64::from(piece) / f64::from(pieces)); TERMS];
    for k in 1..TERMS {
        series[k] = series[k - 1] * LN_2 / f64::from(pieces) / k as f64;
    }
    series
}

/// The remainder of a series by the polynomial whose roots are Chebyshev's nodes, stretched to
/// reach both ends. An odd series takes nodes from -1 to 1, which keeps its even terms at zero.
fn interpolant(mut series: Series, degree: usize) -> Vec<f64> {
    let odd = series[0] == 0.0 && series[2] == 0.0;
    let cosine = |i: usize| libm::cos(PI * (i as f64 + 0.5) / (degree + 1) as f64);
    let mut divisor = vec![1.0];
    for node in (0..=degree).map(|i| cosine(i) / cosine(0)) {
        let root = if odd { node } else { (1.0 + node) / 2.0 };
        divisor.insert(0, 0.0);
        for k in 0..divisor.len() - 1 {
            divisor[k] -= root * divisor[k + 1];
        }
    }
    for top in (degree + 1..TERMS).rev() {
        let multiple = series[top];
        for (term, factor) in series[top - degree - 1..].iter_mut().zip(&divisor) {
            *term -= multiple * factor;
        }
    }
    series[..=degree].to_vec()
}

fn fixed(value: f64, point: i32) -> i128 {
    libm::round(libm::scalbn(value, point)) as i128
}

/// Coefficients with `point` fraction bits, the linear one chosen so that they add up to `end`.
fn meeting(coefficients: &[f64], end: f64, point: i32) -> Vec<i128> {
    let mut terms: Vec<i128> = coefficients.iter().map(|&c| fixed(c, point)).collect();
    terms[1] += fixed(end, point) - terms.iter().sum::<i128>();
    terms
}

/// Lowest term first, in two's complement.
fn cubic(coefficients: &[f64], end: f64, point: i32) -> Vec<u32> {
    meeting(coefficients, end, point).into_iter().map(|term| term as u32).collect()
}

/// Highest term first, 64 bits each.
fn wide(coefficients: &[f64], end: f64, point: i32) -> Vec<u32> {
    let terms = meeting(coefficients, end, point).into_iter().rev();
    let terms = terms.map(|term| u64::try_from(term).expect("no term is negative"));
    terms.flat_map(|term| [term as u32, (term >> 32) as u32]).collect()
}

/// Lowest term first, with `point`, 35, 41 and 25 fraction bits, so that the two inner products of
/// Horner's rule take 16-bit factors.
fn short_cubic(c: &[f64], end: f64, point: i32) -> Vec<u32> {
    let (start, cube) = (fixed(c[0], point), fixed(c[3], 25));
    // The square term takes up the rounding of the cube's, and half of the bits that a shift drops.
    let square = fixed(c[2], 41) + (fixed(c[3], 41) - (cube << 16)) * 3 / 2 + (1 << 15);
    let square = square.max(0);
    let curve = square + (cube << 16);
    assert!(curve >> 32 == 0, "the inner sum fits a word");
    let slope = ((fixed(end, point) - start) << (35 - point)) - (curve >> 6);
    [start, slope, square, cube].map(|term| u32::try_from(term).expect("a term fits a word")).into()
}

/// As [`short_cubic`], with `point`, 35, 40 and 24 fraction bits, which leaves room for signs. The
/// piece ends where its own polynomial does.
fn signed_cubic(c: &[f64], point: i32) -> Vec<u32> {
    let (start, end, cube) = (fixed(c[0], point), fixed(c.iter().sum(), point), fixed(c[3], 24));
    let square = fixed(c[2], 40) + (fixed(c[3], 40) - (cube << 16)) * 3 / 2 + (1 << 15);
    let curve = i32::try_from(square + (cube << 16)).expect("the inner sum fits a word");
    let slope = ((end - start) << (35 - point)) - i128::from(curve >> 5);
    let [slope, cube] = [slope, cube].map(|term| u32::try_from(term).expect("a term fits a word"));
    vec![start as u32, slope, square as u32, cube]
}
