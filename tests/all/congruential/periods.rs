//! Stated periods against the cycles of small instances, found by stepping.

use manystreams::generators::{Lcg, Mrg, Mwc, Verdict};

use super::*;

/// The period of the second half of `values`.
fn period_of(values: &[u64]) -> usize {
    let tail = &values[values.len() / 2..];
    (1..).find(|&lag| tail[lag..] == tail[..tail.len() - lag]).unwrap()
}

#[test]
fn every_small_lcg_states_its_longest_cycle() {
    for m in (2..=18).chain([24, 27, 32]) {
        for (a, c) in (0..m).flat_map(|a| (0..m).map(move |c| (a, c))) {
            let step = |x: &u64| Some((a * x + c) % m);
            let from = |x| std::iter::successors(Some(x), step).take(4 * m as usize + 8).collect();
            let longest = (0..m).map(from).map(|values: Vec<_>| period_of(&values)).max().unwrap();
            let Ok(lcg) = Lcg::new(a, c, m.into()).map(Generator::from) else {
                assert_eq!(longest, 1, "{a}, {c}, {m}");
                continue;
            };
            let full = longest as u64 == m || (c == 0 && longest as u64 == m - 1);
            let verdict = if full { "full" } else { "not full" };
            assert_eq!(lcg.info().period, format!("{longest} ({verdict})"), "{lcg}");
            assert_eq!(lcg.info().caution.is_none(), full, "{lcg}");
            let our_own = Streams::new(&lcg, u64::MAX);
            assert_eq!(period_of(&stepped(&our_own, 4 * m as usize + 8)), longest, "{lcg}");
        }
    }
}

#[test]
fn the_papers_lcgs_and_the_presets_state_their_periods() {
    for name in ["lcg:a=106,c=1283,m=6075", "lcg:a=7777,c=101,m=32771"] {
        let (info, streams) = (generator(name).info(), Streams::new(generator(name), 1));
        let period = period_of(&raw(&streams, 140_000));
        assert!(info.period.starts_with(&format!("{period} (")), "{name}: {}", info.period);
        assert_eq!(info.verdict, Verdict::Flawed);
        // No number stands in two of its streams.
        let length = streams.generator().stream_length().unwrap() as u64;
        let all = raw(&streams.count(generator(name).max_streams() as u64), length);
        assert_eq!(all.iter().collect::<HashSet<_>>().len(), all.len());
    }
    for (name, period) in [
        ("minstd", "2^31-2 (full)"),
        ("randu", "2^29 (not full)"),
        ("drand48", "2^48 (full)"),
        ("lcg:a=6364136223846793005,c=1,m=2^64", "2^64 (full)"),
        ("lcg:a=37,m=2^61-1", "2^61-2 (full)"),
        ("mrg", "(2^31-1)^5−1 (full)"),
        ("mrg:a=987654321/-1234567891,m=2^32-5", "(2^32-5)^2−1 (full)"),
        ("mwc", "1500595149405683711"),
        ("mother", "about 2^158"),
    ] {
        assert_eq!(generator(name).info().period, period, "{name}");
    }
}

#[test]
fn a_small_mrg_is_called_full_exactly_if_it_is() {
    for (m, order) in [(2i64, 6), (3, 4), (5, 3), (7, 2), (11, 1)] {
        let (full, mut primitive) = (m.pow(order) as usize - 1, 0);
        for digits in m.pow(order - 1)..m.pow(order) {
            let factors: Vec<i64> = (0..order).map(|place| digits / m.pow(place) % m).collect();
            let Ok(mrg) = Mrg::new(&factors, m as u32).map(Generator::from) else { continue };
            let is_full = period_of(&stepped(&Streams::new(&mrg, 1), 4 * full + 40)) == full;
            assert_eq!(mrg.info().caution.is_none(), is_full, "{mrg}");
            assert!(is_full || mrg.max_streams() == 1);
            assert_eq!(mrg, generator(&mrg.to_string()));
            primitive += u32::from(is_full);
        }
        // There are φ(m^k − 1)/k primitive polynomials.
        let coprime = |n: &usize| (2..=*n).all(|d| !n.is_multiple_of(d) || full % d != 0);
        assert_eq!(primitive, (1..full).filter(coprime).count() as u32 / order);
    }
}

#[test]
fn a_small_multiply_with_carry_has_its_stated_period() {
    let singles = (2..20).flat_map(|a| [(vec![a], 10), (vec![a], 16), (vec![1, a], 3)]);
    for (factors, base) in singles.chain([(vec![0, 7, 7], 10), (vec![1, 0, 2, 3], 4)]) {
        let mwc = Generator::from(Mwc::new(&factors, base).unwrap());
        let stated: usize = mwc.info().period.parse().unwrap();
        assert_eq!(period_of(&stepped(&Streams::new(&mwc, 3), 4 * stated + 40)), stated, "{mwc}");
    }
}

#[test]
fn a_start_on_a_shorter_cycle_has_fewer_streams() {
    // From 2^10, randu has a cycle of 2^19. The second has M = 7·47 and h = 3·47, so a cycle of 6.
    let cases =
        [(Streams::new(generator("randu"), 1 << 10), 4), (from_state("mwc:a=33,b=10", &[4, 9]), 1)];
    for (streams, fitting) in cases {
        streams.clone().count(fitting).on_cpu().unwrap();
        assert!(matches!(streams.count(fitting + 1).on_cpu(), Err(Error::Overlap(_))));
    }
}
