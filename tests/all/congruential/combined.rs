//! `xor` and `add`.

use manystreams::distributions::Word;
use manystreams::generators::{Combined, Lxm32, Verdict};

use super::*;

#[test]
fn a_combination_is_its_parts_word_by_word() {
    let words = |streams: Streams| streams.on_cpu().unwrap().read(3000, Word).unwrap();
    let (a, b) = (words(from_state("minstd", &[7])), words(from_state("ran2", &[8, 9])));
    let operations: [fn(u32, u32) -> u32; 2] = [|a, b| a ^ b, u32::wrapping_add];
    for (name, operation) in ["xor(minstd,ran2)", "add(minstd,ran2)"].into_iter().zip(operations) {
        let expected: Vec<_> = a.iter().zip(&b).map(|(&a, &b)| operation(a, b)).collect();
        let streams = from_state(name, &[1, 7, 8, 9]);
        assert_eq!(words(streams.clone()), expected);
        assert_eq!(raw(&streams.clone().skip(2999), 1), [u64::from(expected[2999])]);
        assert!(matches!(streams.skip(1 << 40).on_cpu(), Err(Error::Limit(_))));
    }
}

#[test]
fn equal_parts_do_not_cancel() {
    for name in ["xor(lxm32,lxm32)", "xor(minstd,minstd)", "xor(xor(mwc,mwc),xor(mwc,mwc))"] {
        let values = raw(&Streams::new(generator(name), 1).count(16), 16);
        assert_eq!(values.iter().collect::<HashSet<_>>().len(), 256, "{name}");
    }
}

#[test]
fn a_combination_is_at_best_legacy() {
    for (name, verdict) in [
        ("xor(lxm32,philox4x32)", Verdict::Legacy),
        ("add(randu,ran2)", Verdict::Legacy),
        ("xor(randu,cong)", Verdict::Flawed),
    ] {
        assert_eq!(generator(name).info().verdict, verdict, "{name}");
    }
}

#[test]
fn only_what_parses_back_can_be_built() {
    let mut nested = Generator::from(Lxm32);
    for _ in 0..3 {
        nested = Combined::xor(&nested, &nested).unwrap().into();
        assert_eq!(nested, generator(&nested.to_string()));
    }
    assert!(matches!(Combined::add(Lxm32, nested), Err(Error::Limit(_))));
}

#[test]
fn a_quasi_random_part_is_refused() {
    for part in Generator::catalogue() {
        let quasi_random = part.dimensions().is_some();
        assert_eq!(Combined::xor(Lxm32, &part).is_err(), quasi_random, "{part}");
    }
}
