//! Polynomials over GF(2). Bit i of a number is the coefficient of x^i.

use fearless_simd::{Level, dispatch};

use crate::arithmetic::simd;
use num_bigint::BigUint;

/// The sum of x^e over the exponents.
pub(crate) fn from_exponents(exponents: impl IntoIterator<Item = u64>) -> BigUint {
    let mut sum = BigUint::ZERO;
    exponents.into_iter().for_each(|exponent| sum.set_bit(exponent, !sum.bit(exponent)));
    sum
}

/// The coefficients of a polynomial in 32-bit words, lowest first.
pub(crate) fn coefficients(words: &[u32]) -> impl Iterator<Item = bool> + '_ {
    words.iter().flat_map(|&word| (0..32).map(move |bit| word >> bit & 1 == 1))
}

/// The greatest common divisor.
pub(crate) fn gcd(mut a: BigUint, mut b: BigUint) -> BigUint {
    while b != BigUint::ZERO {
        while a.bits() >= b.bits() {
            a ^= &b << (a.bits() - b.bits());
        }
        (a, b) = (b, a);
    }
    a
}

/// The characteristic polynomial of the shortest recurrence that makes the bits of `next`, given
/// that it has at most this degree (Berlekamp–Massey).
pub(crate) fn minimal_polynomial(most: usize, mut next: impl FnMut() -> bool) -> BigUint {
    let limbs = most / 64 + 1;
    // Bit i of `recent` is the bit i places back, and so is its factor in `rule`.
    let (mut recent, mut rule) = (vec![0u64; limbs + 1], vec![0u64; 2 * limbs + 2]);
    rule[0] = 1;
    let (mut earlier, mut spare, mut shifted) = (vec![1], Vec::new(), recent.clone());
    let (mut degree, mut age) = (0, 1);
    dispatch!(simd::level(), _ => for index in 0..2 * most {
        shifted.fill(0);
        add_shifted(&mut shifted, &recent[..limbs], 1);
        shifted[0] |= u64::from(next());
        std::mem::swap(&mut recent, &mut shifted);
        let used = degree / 64 + 1;
        let products = rule[..used].iter().zip(&recent).fold(0, |sum, (a, b)| sum ^ (a & b));
        if products.count_ones() % 2 == 1 {
            spare.clear();
            spare.extend_from_slice(&rule[..used]);
            add_shifted(&mut rule, &earlier, age);
            if 2 * degree <= index {
                std::mem::swap(&mut earlier, &mut spare);
                (degree, age) = (index + 1 - degree, 0);
            }
        }
        age += 1;
    });
    from_exponents((0..=degree).filter(|&i| bit(&rule, i)).map(|i| (degree - i) as u64))
}

#[inline(always)]
fn bit(limbs: &[u64], index: usize) -> bool {
    limbs[index / 64] >> (index % 64) & 1 == 1
}

/// Adds `term`·x^shift. `sum` has a limb to spare above it.
#[inline(always)]
fn add_shifted(sum: &mut [u64], term: &[u64], shift: usize) {
    let (sum, up) = (&mut sum[shift / 64..][..=term.len()], shift % 64);
    let carried = |limb: u64| limb >> 1 >> (63 - up);
    sum[0] ^= term[0] << up;
    for ((sum, &limb), &below) in sum[1..].iter_mut().zip(&term[1..]).zip(term) {
        *sum ^= limb << up | carried(below);
    }
    sum[term.len()] ^= carried(term[term.len() - 1]);
}

/// The square of a polynomial of degree below 32: its bits, with zeros between them.
fn spread(half: u32) -> u64 {
    let masks = [
        (16, 0x0000_FFFF_0000_FFFF),
        (8, 0x00FF_00FF_00FF_00FF),
        (4, 0x0F0F_0F0F_0F0F_0F0F),
        (2, 0x3333_3333_3333_3333),
        (1, 0x5555_5555_5555_5555),
    ];
    masks.into_iter().fold(half.into(), |bits, (shift, mask)| (bits | bits << shift) & mask)
}

/// A polynomial of degree at least 2, ready to reduce others.
#[derive(Debug)]
pub(crate) struct BinaryModulus {
    limbs: Vec<u64>,
    degree: usize,
    /// The exponents of its terms other than the leading one, lowest first.
    terms: Vec<usize>,
    /// How many of the top bits can be reduced at once. With more, reducing one of them would
    /// change another.
    fold: usize,
}

impl BinaryModulus {
    pub fn new(polynomial: &BigUint) -> Self {
        let (limbs, degree) = (polynomial.to_u64_digits(), polynomial.bits() as usize - 1);
        let terms: Vec<usize> = (0..degree).filter(|&i| bit(&limbs, i)).collect();
        let fold = (degree - terms.last().unwrap_or(&0)).min(64);
        Self { limbs, degree, terms, fold }
    }

    /// Rough nanoseconds to reduce a square: term by term, and by whole rows.
    fn costs(&self) -> [usize; 2] {
        let by_terms = self.degree.div_ceil(self.fold) * (2 * self.terms.len() + 6);
        [by_terms, self.degree * (self.limbs.len() / 8 + 8)]
    }

    /// Rough nanoseconds for each bit of the exponent in [`Self::power_of_x`].
    pub fn cost(&self) -> usize {
        self.costs()[0].min(self.costs()[1])
    }

    /// Reduces a polynomial of degree below twice the modulus's.
    fn reduce(&self, level: Level, wide: &mut [u64]) {
        let [by_terms, by_rows] = self.costs();
        if by_rows < by_terms {
            return dispatch!(level, _ => for shift in (0..self.degree).rev() {
                if bit(wide, self.degree + shift) {
                    add_shifted(wide, &self.limbs, shift);
                }
            });
        }
        for shift in (0..self.degree).step_by(self.fold).rev() {
            // Every higher bit is zero by now.
            let top = self.degree + shift;
            let pair = u128::from(wide[top / 64]) | u128::from(wide[top / 64 + 1]) << 64;
            let bits = [(pair >> (top % 64)) as u64];
            add_shifted(wide, &bits, top);
            self.terms.iter().for_each(|term| add_shifted(wide, &bits, term + shift));
        }
    }

    /// The remainder of x^exponent.
    pub fn power_of_x(&self, exponent: &BigUint) -> BigUint {
        let (level, limbs) = (simd::level(), self.limbs.len());
        let (mut power, mut wide) = (vec![0u64; 2 * limbs + 2], vec![0u64; 2 * limbs + 2]);
        power[0] = 1;
        for index in (0..exponent.bits()).rev() {
            let times_x = u32::from(exponent.bit(index));
            for (pair, &limb) in wide.as_chunks_mut().0.iter_mut().zip(&power) {
                *pair = super::halves(limb).map(|half| spread(half) << times_x);
            }
            self.reduce(level, &mut wide);
            std::mem::swap(&mut power, &mut wide);
        }
        BigUint::from_slice(bytemuck::cast_slice(&power))
    }

    /// Rabin's test: x^(2^n) = x, and x^(2^(n/q)) − x is coprime to it for each divisor q > 1.
    pub fn is_irreducible(&self) -> bool {
        let (one, degree) = (BigUint::from(1u32), self.degree);
        let less_x = |squarings: usize| self.power_of_x(&(&one << squarings)) ^ (&one << 1);
        let whole = BigUint::from_slice(bytemuck::cast_slice(&self.limbs));
        let is_prime = |q: &usize| (2..=q.isqrt()).all(|d| !q.is_multiple_of(d));
        let mut primes = (2..=degree).filter(|&q| degree.is_multiple_of(q)).filter(is_prime);
        less_x(degree) == BigUint::ZERO
            && primes.all(|q| gcd(whole.clone(), less_x(degree / q)) == one)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn irreducible_polynomials_are_as_many_as_gauss_counted() {
        for (degree, count) in [(2, 1), (3, 2), (4, 3), (6, 9), (8, 30), (10, 99), (12, 335)] {
            let all = (1u32 << degree..2 << degree).map(|bits| BinaryModulus::new(&bits.into()));
            assert_eq!(all.filter(BinaryModulus::is_irreducible).count(), count, "{degree}");
        }
    }

    #[test]
    fn powers_equal_long_division_for_sparse_and_dense_moduli() {
        let dense = BigUint::from(3u32).pow(200);
        for polynomial in [from_exponents([250, 103, 0]), from_exponents([128, 121, 0]), dense] {
            let (modulus, mut power) = (BinaryModulus::new(&polynomial), BigUint::from(1u32));
            for exponent in 0..1200u32 {
                assert_eq!(modulus.power_of_x(&exponent.into()), power);
                power <<= 1;
                if power.bits() == polynomial.bits() {
                    power ^= &polynomial;
                }
            }
        }
    }

    #[test]
    fn a_recurrence_is_recovered_from_its_bits() {
        let mut bits: Vec<bool> = (0..127).map(|i| i % 3 == 0).collect();
        (127..400).for_each(|n| bits.push(bits[n - 127] ^ bits[n - 97]));
        let mut bits = bits.into_iter();
        assert_eq!(minimal_polynomial(200, || bits.next().unwrap()), from_exponents([127, 30, 0]));
    }
}
