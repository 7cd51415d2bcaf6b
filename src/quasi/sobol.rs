//! Sobol's matrices, from the direction numbers of Joe and Kuo, *Constructing Sobol sequences with
//! better two-dimensional projections* (2008).

use super::binary::{Binary, Matrix};

const DIRECTION_NUMBERS: &str = include_str!("../../data/sobol.txt");

pub(super) fn matrices(dimensions: usize) -> Binary {
    let identity: Matrix = std::array::from_fn(|column| 1 << (31 - column));
    let lines = DIRECTION_NUMBERS.lines().filter(|line| !line.starts_with('#'));
    Binary([identity].into_iter().chain(lines.map(matrix)).take(dimensions).collect())
}

/// With the polynomial x^s + a₁x^(s−1) + … + 1, column k is a₁v[k−1] ⊕ … ⊕ v[k−s] ⊕ v[k−s]/2^s.
fn matrix(line: &str) -> Matrix {
    let numbers: Vec<u32> = line.split(' ').filter_map(|number| number.parse().ok()).collect();
    let (polynomial, first) = (numbers[0], &numbers[1..]);
    let degree = first.len();
    let mut columns = [0; 32];
    for k in 0..32 {
        columns[k] = match first.get(k) {
            Some(m) => m << (31 - k),
            None => (1..=degree)
                .filter(|back| polynomial >> (degree - back) & 1 == 1)
                .fold(columns[k - degree] >> degree, |sum, back| sum ^ columns[k - back]),
        };
    }
    columns
}
