//! Sobol's matrices, from the direction numbers of Joe and Kuo, *Constructing Sobol sequences with
//! better two-dimensional projections* (2008).

use super::binary::{Binary, Matrix};

/// The numbers of dimensions 2 to 21,201, as one run of bits, lowest first. Each dimension has a
/// primitive polynomial, with its coefficients as bits, and then one number m[k] for each k below
/// the polynomial's degree. Such a number is odd and below 2^(k+1), so only its upper k bits are kept.
///
/// `scripts/known-answers/sobol-table.py` writes the file, and `data/sobol-LICENSE` covers it.
static DIRECTION_NUMBERS: &[u8] = include_bytes!("../../data/sobol.bin");

const POLYNOMIAL_BITS: usize = 19;

/// Reads only as much of the table as these dimensions need.
pub(super) fn matrices(dimensions: usize) -> Binary {
    let identity: Matrix = std::array::from_fn(|column| 1 << (31 - column));
    let mut place = 0;
    let mut read = |width: usize| {
        let bytes = DIRECTION_NUMBERS[place / 8..].iter().take(4).rev();
        let bits = bytes.fold(0, |word, &byte| word << 8 | u32::from(byte)) >> (place % 8);
        place += width;
        bits & ((1 << width) - 1)
    };
    Binary([identity].into_iter().chain((1..dimensions).map(|_| matrix(&mut read))).collect())
}

/// With the polynomial x^s + a₁x^(s−1) + … + 1, column k is a₁v[k−1] ⊕ … ⊕ v[k−s] ⊕ v[k−s]/2^s.
/// `read` gives the next number of the table, which has the given width.
fn matrix(read: &mut impl FnMut(usize) -> u32) -> Matrix {
    let polynomial = read(POLYNOMIAL_BITS);
    let degree = polynomial.ilog2() as usize;
    let mut columns = [0; 32];
    for k in 0..32 {
        columns[k] = if k < degree {
            (2 * read(k) + 1) << (31 - k)
        } else {
            let term = |back: usize| columns[k - back] * (polynomial >> (degree - back) & 1);
            (1..=degree).fold(columns[k - degree] >> degree, |sum, back| sum ^ term(back))
        };
    }
    columns
}
