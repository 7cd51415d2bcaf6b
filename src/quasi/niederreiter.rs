//! Niederreiter's matrices in base 2, as Bratley, Fox and Niederreiter (1992) construct them.
//! A polynomial over GF(2) is a number whose bit i is the coefficient of x^i.

use super::binary::{Binary, Matrix};

/// Coordinate i takes the i-th irreducible polynomial, in the order of their numbers.
pub(super) fn matrices(dimensions: usize) -> Binary {
    let mut irreducible: Vec<u64> = Vec::new();
    for candidate in 2u64.. {
        if irreducible.len() == dimensions {
            break;
        }
        let mut divisors =
            irreducible.iter().take_while(|small| 2 * small.ilog2() <= candidate.ilog2());
        if divisors.all(|&divisor| remainder(candidate, divisor) != 0) {
            irreducible.push(candidate);
        }
    }
    Binary(irreducible.into_iter().map(matrix).collect())
}

fn remainder(mut dividend: u64, divisor: u64) -> u64 {
    while let Some(shift) =
        dividend.checked_ilog2().and_then(|top| top.checked_sub(divisor.ilog2()))
    {
        dividend ^= divisor << shift;
    }
    dividend
}

/// With p of degree e, rows qe to qe + e − 1 are shifts of one sequence. It obeys the recurrence of
/// p^(q+1), and starts with qe zeros and then e ones.
fn matrix(polynomial: u64) -> Matrix {
    let degree = polynomial.ilog2();
    let (mut power, mut sequence, mut columns) = (1u64, 0u64, [0; 32]);
    for row in 0..32 {
        if row % degree == 0 {
            power =
                (0..=degree).fold(0, |sum, bit| sum ^ ((power << bit) * (polynomial >> bit & 1)));
            let order = row + degree;
            sequence = (1 << order) - (1 << row);
            for next in order..64 {
                sequence |=
                    u64::from((sequence >> (next - order) & power).count_ones() & 1) << next;
            }
        }
        for (column, digits) in (0..).zip(&mut columns) {
            *digits |= (sequence >> (column + row % degree) & 1) as u32 * (1 << (31 - row));
        }
    }
    columns
}
