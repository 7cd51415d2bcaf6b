//! Generators against their definitions, written out here in big integers, and against the papers.

use manystreams::distributions::Word;
use manystreams::generators::{Lcg, Mrg, Mwc};
use num_bigint::BigUint;

use super::*;

const P: u64 = (1 << 31) - 1;

#[test]
fn mrg32k3a_streams_are_those_of_rngstreams() {
    let first = from_state("mrg32k3a", &[12345; 6]);
    assert_eq!(raw(&first, 2), [545_508_589, 1_368_065_410]);
    let second =
        [3_692_455_944, 1_366_884_236, 2_968_912_127, 335_948_734, 4_161_675_175, 475_798_818];
    assert_eq!(raw(&first.first_stream(1), 9), raw(&from_state("mrg32k3a", &second), 9));
    let cycle = |m: u32| BigUint::from(m).pow(3) - 1u32;
    let period = cycle(4_294_967_087) * cycle(4_294_944_443) / 2u32;
    assert_eq!(period >> 127u32, BigUint::from(generator("mrg32k3a").max_streams()));
}

/// Lančinskas 2.
#[test]
fn the_decimal_example_of_multiply_with_carry() {
    let digits = "00010779229603364764998524975161440043812183534257398185084007";
    let streams = from_state("mwc:a=0/7/7,b=10", &[9, 2, 1, 13]);
    // Its first digits are not those that its cycle has there, which a jump must respect.
    for skip in 0..9 {
        let found = raw(&streams.clone().skip(skip as u128), (digits.len() - skip) as u64);
        assert_eq!(found.iter().map(u64::to_string).collect::<String>(), digits[skip..]);
    }
}

/// `state` is the digits, oldest first, and the carry.
fn multiply_with_carry(factors: &[u32], base: u64, state: &[u64], count: usize) -> Vec<u64> {
    let (mut digits, mut carry) = (state[..factors.len()].to_vec(), state[factors.len()].into());
    for _ in 0..count {
        let terms = factors.iter().zip(digits.iter().rev());
        let t: BigUint = terms.fold(carry, |t, (&a, &x)| t + BigUint::from(a) * x);
        digits.push((&t % base).try_into().unwrap());
        carry = t / base;
    }
    digits.split_off(factors.len())
}

#[test]
fn multiply_with_carry_equals_its_definition() {
    let top = u64::from(u32::MAX);
    let cases: [(&[u32], u64, &[u64]); 4] = [
        (&[698_769_069], 1 << 32, &[top, 5]),
        (&[1 << 30, 1 << 30, 1 << 30, (1 << 30) - 1], 1 << 32, &[top, top, top, top, top - 2]),
        (&[u32::MAX - 1, 1], top, &[top - 1, 3, top - 1]),
        (&[18_000], 1 << 16, &[1, 0]),
    ];
    for (factors, base, state) in cases {
        let expected = multiply_with_carry(factors, base, state, 500);
        let streams = Streams::from_state(Mwc::new(factors, base).unwrap(), state);
        assert_eq!(raw(&streams, 500), expected, "{factors:?}");
        assert_eq!(raw(&streams.skip(400), 100), expected[400..], "{factors:?}");
    }
}

#[test]
fn mother_has_fogs_seeding() {
    for seed in [0, 1, u32::MAX] {
        let next = |s: &u32| Some(s.wrapping_mul(29_943_829).wrapping_sub(1));
        let x: Vec<u64> =
            std::iter::successors(Some(seed), next).skip(1).take(5).map(u64::from).collect();
        let factors = [5115, 1776, 1492, 2_111_111_111];
        let expected = multiply_with_carry(&factors, 1 << 32, &[x[3], x[2], x[1], x[0], x[4]], 119);
        assert_eq!(raw(&Streams::new(Mwc::mother(), seed.into()), 100), expected[19..]);
    }
}

#[test]
fn eicg_equals_its_definition() {
    // The argument is 0 at n = 100.
    let (a, b) = (1_000_003u64, P - 100_000_300);
    for skip in [0u128, (1 << 100) + 3] {
        let inverse = |n: u128| -> BigUint {
            (BigUint::from(n) * a + b).modinv(&P.into()).unwrap_or_default()
        };
        let expected: Vec<u64> =
            (skip..skip + 300).map(|n| inverse(n).try_into().unwrap()).collect();
        let streams = from_state("eicg", &[a, b]).skip(skip);
        assert_eq!(raw(&streams, 300), expected);
        assert_eq!(stepped(&streams, 300), expected);
    }
}

#[test]
fn icg_passes_zero_by_stepping_and_by_jumping() {
    let before_zero = from_state("icg", &[0]).skip((P - 6).into());
    let values = stepped(&before_zero, 300);
    assert_eq!(values[5..7], [0, 2_110_599_482]);
    assert_eq!(raw(&before_zero, 300), values);
    for (start, skip) in (0..8).flat_map(|start| (0..8).map(move |skip| (start, skip))) {
        let streams = from_state("icg", &[values[start]]).skip(skip as u128);
        assert_eq!(raw(&streams, 2), values[start + skip + 1..][..2]);
    }
}

#[test]
fn an_mrg_of_the_highest_order_equals_its_definition() {
    let m = u32::MAX - 4;
    let factors: Vec<i64> =
        (1..=16).map(|i| (i * 1_234_567_891 % i64::from(m)) - (1 << 31)).collect();
    let mut values: Vec<u64> = (1..=16).map(|i| u64::from(m) - i).collect();
    let streams = Streams::from_state(Mrg::new(&factors, m).unwrap(), &values);
    for _ in 0..300 {
        let terms = factors.iter().zip(values.iter().rev());
        let sum: i128 = terms.map(|(&a, &x)| i128::from(a) * i128::from(x)).sum();
        values.push(sum.rem_euclid(m.into()) as u64);
    }
    assert_eq!(raw(&streams, 300), values[16..]);
    assert_eq!(raw(&streams.skip(250), 50), values[266..]);
}

/// n steps are x ← aⁿ·x + c·(aⁿ − 1)/(a − 1).
#[test]
fn a_long_skip_of_an_lcg_equals_the_closed_form() {
    let (a, c, x, n) = (987_654_321u64, 12345u64, 777u64, u128::MAX - 5);
    for m in [(1u128 << 32) - 1, 10u128.pow(19), 1 << 48, 1 << 64] {
        let power = BigUint::from(a).modpow(&(n + 1).into(), &(BigUint::from(m) * (a - 1)));
        let expected = (&power * x + (&power - 1u32) / (a - 1) * c) % m;
        let streams = Streams::new(Lcg::new(a, c, m).unwrap(), x).skip(n);
        assert_eq!(BigUint::from(raw(&streams, 1)[0]), expected, "{m}");
    }
}

/// Lančinskas's table 1 has the mean share of different numbers among 10^4, over 100 seeds.
#[test]
fn words_repeat_as_in_lancinskas() {
    for (name, percent) in
        [("msvc", 86.156), ("turbo-pascal", 92.725), ("lcg:a=7777,c=101,m=32771", 100.0)]
    {
        let different = |seed: u64| {
            let words = Streams::new(generator(name), seed).on_cpu().unwrap().read(10_000, Word);
            words.unwrap().into_iter().collect::<HashSet<_>>().len()
        };
        let found = (1..=100).map(different).sum::<usize>() as f64 / 1e4;
        // One sequence's share has a standard deviation of at most 0.31, so the difference of two
        // means has 0.044. This is four times that.
        assert!((found - percent).abs() < 0.18, "{name}: {found}");
    }
}

/// Sixteen streams or more take the SIMD path, which has a division of its own.
#[test]
fn streams_side_by_side_equal_the_reference_for_any_narrow_modulus() {
    for (a, c, m) in [(11, 3, 1009), (5, 3, 1 << 10), (3_141_592_653, 4_294_967_290, (1 << 32) - 5)]
    {
        let lcg = Streams::new(Lcg::new(a, c, m).unwrap(), 1);
        let mut expected = [0; 16 * 15];
        lcg.reference(0).unwrap().fill(&mut expected, Word).unwrap();
        let blocks = lcg.count(16).partition(manystreams::Partition::Block(15));
        assert_eq!(blocks.on_cpu().unwrap().read(15, Word).unwrap(), expected, "{m}");
    }
}
