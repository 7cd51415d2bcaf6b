//! The 2-adic logarithm and exponential, which turn products modulo 2^64 into sums.
//!
//! They map the numbers that are 1 modulo 4 to the multiples of 4 and back, and their low n bits
//! depend only on the low n bits of the argument. Both peel off factors 1 + 2^k. From k = 33 on,
//! log(1 + t) is t.

/// log(1 + 2^k) = 2^k − 2^(2k)/2 + 2^(3k)/3 − …, for k from 2.
const LOGARITHMS: [u64; 33] = {
    let mut table = [0u64; 33];
    let mut k = 2;
    while k < table.len() {
        let mut n = 1u64;
        while n <= 40 {
            let (twos, odd) = (n.trailing_zeros(), n >> n.trailing_zeros());
            // Newton's method for 1/odd: three bits are right at first, and each round doubles that.
            let mut inverse = odd;
            while odd.wrapping_mul(inverse) != 1 {
                inverse = inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
            }
            let term = inverse.unbounded_shl(k as u32 * n as u32 - twos);
            table[k] = table[k].wrapping_add(if n % 2 == 1 { term } else { term.wrapping_neg() });
            n += 1;
        }
        k += 1;
    }
    table
};

/// Whether an odd number is −exp(l) rather than exp(l), and that l.
pub(crate) fn logarithm(odd: u64) -> (bool, u64) {
    let negative = odd & 2 != 0;
    let (mut rest, mut sum) = (if negative { odd.wrapping_neg() } else { odd }, 0u64);
    for (k, factor) in LOGARITHMS.iter().enumerate().skip(2) {
        let used = (rest >> k & 1).wrapping_neg();
        rest = rest.wrapping_add(rest << k & used);
        sum = sum.wrapping_sub(factor & used);
    }
    (negative, sum.wrapping_add(rest - 1))
}

/// The reverse of [`logarithm`].
pub(crate) fn exponential(negative: bool, mut rest: u64) -> u64 {
    let mut product = if negative { u64::MAX } else { 1 };
    for (k, factor) in LOGARITHMS.iter().enumerate().skip(2) {
        let used = (rest >> k & 1).wrapping_neg();
        product = product.wrapping_add(product << k & used);
        rest = rest.wrapping_sub(factor & used);
    }
    product.wrapping_mul(rest + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_add_where_numbers_multiply() {
        let odd = |i: u64| i.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(17) | 1;
        for (a, b) in (0..1000).map(|i| (odd(i), odd(i * i + 7))).chain([(u64::MAX, 3)]) {
            let ((a_sign, a_log), (b_sign, b_log)) = (logarithm(a), logarithm(b));
            assert_eq!(exponential(a_sign, a_log), a);
            assert_eq!(exponential(a_sign ^ b_sign, a_log.wrapping_add(b_log)), a.wrapping_mul(b));
        }
    }
}
