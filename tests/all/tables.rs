//! The lagged generators and the shift registers, beyond the laws that all generators obey.

use std::collections::HashSet;

use manystreams::distributions::{F64, Raw64, Word};
use manystreams::generators::{Lagged, Mt19937, Mt19937_64, Tausworthe, Verdict};
use manystreams::{Error, Generator, Order, Partition, Streams};

use crate::support::*;

fn raw(streams: &Streams, count: u64) -> Vec<u64> {
    streams.on_cpu().unwrap().read(count, Raw64).unwrap()
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, cause: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.contains(cause), "`{message}` does not say `{cause}`");
}

/// Those of `lfg` and `mlfg` for each parameter, from `scripts/known-answers/tables.sh doubles`.
const SPRNG_DOUBLES: [[f64; 2]; 11] = [
    [0.3409293196350198, 0.11770254507233302],
    [0.331046863893552, 0.9089127910791874],
    [0.4409465258724598, 0.37577321737946634],
    [0.7380718401528354, 0.49842166708900537],
    [0.8142351260606115, 0.7946241170138195],
    [0.7611976533242214, 0.6614369395027895],
    [0.44478199925729284, 0.0806317548142117],
    [0.865580342859697, 0.7769853612095137],
    [0.4191473745992724, 0.6465365559985776],
    [0.5677359998685663, 0.6005562268691986],
    [0.45691350484285687, 0.8639170878322961],
];

#[test]
fn every_sprng_parameter_gives_the_doubles_of_a_second_spawn() {
    for (parameter, doubles) in (0..).zip(SPRNG_DOUBLES) {
        let both = [Lagged::sprng_lfg(parameter), Lagged::sprng_mlfg(parameter)];
        for (generator, double) in both.into_iter().zip(doubles) {
            let mut parent = Streams::new(generator.unwrap(), 1234567890).first_stream(5).total(9);
            parent.spawn(2).unwrap();
            let child = parent.spawn(3).unwrap().get(2).unwrap();
            assert_eq!(child.on_cpu().unwrap().read(3001, F64).unwrap()[3000], double, "{child}");
            assert_eq!(child.skip(3000).reference(5).unwrap().sample(F64), double);
        }
    }
}

#[test]
fn what_sprng_would_cut_short_or_repeat_is_refused() {
    for (name, bits) in [("sprng-lfg:param=1", 31 * 16), ("sprng-mlfg:param=0", 61 * 16)] {
        let mut streams = Streams::new(generator(name), 1);
        assert_refused(Streams::new(generator(name), 1 << 31).on_cpu(), "seed below 2^31");
        assert_refused(streams.clone().first_stream((1 << 31) - 1).on_cpu(), "no stream");
        // The first pointer has one bit, and the last of 2^15 children adds 16.
        for _ in 0..(bits - 1) / 16 {
            streams = streams.spawn(1 << 15).unwrap().get((1 << 15) - 1).unwrap();
        }
        assert_refused(streams.spawn(1 << 15), "run out of nodes");
        assert!(streams.spawn(1 << 14).is_ok());
    }
    assert_refused("sprng-lfg:param=11".parse::<Generator>(), "from 0 to 10");
}

#[test]
fn bad_lags_are_refused_and_doubtful_ones_get_a_caution() {
    for (lags, cause) in [
        ("55", "2 to 6 lags"),
        ("24/55", "falling order"),
        ("55/0", "positive"),
        ("50001/1", "up to 50000"),
        ("55/23", "has factors"),
        ("1279/419", "has factors"),
        ("17/9/5", "has factors"),
        ("49992/1001", "has factors"),
        ("6/3", "irreducible but not primitive"),
        ("162/81", "irreducible but not primitive"),
    ] {
        assert_refused(format!("mlfg:lags={lags}").parse::<Generator>(), cause);
    }
    assert_refused(Lagged::plfg(48), "32 or 64 bits");
    let info = |lags: &str| generator(&format!("alfg:lags={lags}")).info();
    for lags in ["17/5", "55/24", "250/147", "607/273", "2281/1252", "4423/2098", "9689/5502"] {
        assert_eq!(info(lags).caution, None, "{lags}");
    }
    // Both are primitive, but 2^137 − 1 is hard to factor and 44497 squarings take long.
    for lags in ["137/21", "44497/8575"] {
        assert!(info(lags).caution.is_some_and(|caution| caution.contains("unknown")), "{lags}");
        assert!(info(lags).period.starts_with("at most"));
        assert_ne!(info(lags).verdict, Verdict::Recommended);
    }
}

#[test]
fn states_that_would_stall_are_refused() {
    let only = |count: usize, place: usize, number: u64| {
        (0..count).map(|i| if i == place { number } else { 0 }).collect::<Vec<_>>()
    };
    for (name, state, cause) in [
        ("alfg:lags=17/5", vec![2; 17], "an odd word"),
        ("alfg:lags=17/5", vec![1; 16], "17 numbers"),
        ("mlfg:lags=17/5", only(17, 3, 3), "must be odd"),
        ("mlfg:lags=17/5", vec![7; 17], "3 or 5 modulo 8"),
        ("sprng-lfg:param=1", only(34, 0, 1), "each table"),
        ("r250", vec![0; 250], "all zeros"),
        ("r250", vec![1 << 32; 250], "32-bit"),
        ("mt19937", only(624, 0, (1 << 31) - 1), "not all be zero"),
        ("mt19937-64", only(312, 0, (1 << 31) - 1), "not all be zero"),
        ("well19937c", only(624, 623, (1 << 31) - 1), "not all be zero"),
        ("well512a", vec![0; 16], "all zeros"),
        ("xorwow", only(6, 5, 1), "not all be zero"),
        ("tausworthe", vec![3, 0, 1, 0], "degree 127"),
        ("tausworthe", vec![5, 1 << 63, 1, 0], "not primitive"),
        ("tausworthe", vec![3, 1 << 63, 0, 0], "register"),
    ] {
        assert_refused(Streams::from_state(generator(name), &state).on_cpu(), cause);
    }
}

/// Appends `count` terms of a lagged recurrence, and gives them.
fn recur(table: &[u64], lags: &[usize], count: usize, rule: fn(u64, u64) -> u64) -> Vec<u64> {
    let mut terms = table.to_vec();
    for n in table.len()..table.len() + count {
        terms.push(lags.iter().map(|lag| terms[n - lag]).reduce(rule).unwrap());
    }
    terms.split_off(table.len())
}

#[test]
fn explicit_tables_follow_their_recurrences() {
    type Rule = fn(u64, u64) -> u64;
    let cases: [(&str, &[usize], Rule, u32, u32); 7] = [
        ("alfg:lags=55/24", &[55, 24], u64::wrapping_add, 64, 32),
        ("alfg:lags=1279/418", &[1279, 418], u64::wrapping_add, 64, 32),
        ("alfg:lags=128/29/27/2", &[128, 29, 27, 2], u64::wrapping_add, 64, 32),
        ("mlfg:lags=17/5", &[17, 5], u64::wrapping_mul, 64, 32),
        ("mlfg:lags=8/4/3/2", &[8, 4, 3, 2], u64::wrapping_mul, 64, 32),
        ("mlfg:lags=250/103", &[250, 103], u64::wrapping_mul, 64, 32),
        ("r1279", &[1279, 418], |a, b| a * b % (1 << 32), 32, 0),
    ];
    for (name, lags, rule, bits, shift) in cases {
        let table = raw(&Streams::new(Mt19937_64, 1), lags[0] as u64);
        let table: Vec<u64> = table.iter().map(|word| word >> (64 - bits) | 1).collect();
        let expected: Vec<u64> =
            recur(&table, lags, 5000, rule).iter().map(|x| x >> shift).collect();
        assert_eq!(raw(&Streams::from_state(generator(name), &table), 5000), expected, "{name}");
    }
}

#[test]
fn plfg_stream_one_billion_is_seeded_from_the_twister() {
    let stream = 1_000_000_000;
    for (bits, source, good) in [(32, Generator::from(Mt19937), 24), (64, Mt19937_64.into(), 32)] {
        let table = raw(&Streams::new(source, 9).skip(23209 * u128::from(stream)), 23209);
        let table: Vec<u64> = table.iter().map(|word| word | 1).collect();
        let terms = recur(&table, &[23209, 9739], 50_000, u64::wrapping_mul);
        let expected: Vec<u64> = terms.iter().map(|x| x & u64::MAX >> (64 - bits)).collect();
        let streams = Streams::new(Lagged::plfg(bits).unwrap(), 9).first_stream(stream);
        assert_eq!(raw(&streams, 50_000), expected);
        // The weak low bits stay out of words.
        let words = expected.iter().map(|x| (x >> (bits - good) << (32 - good)) as u32);
        assert!(words.eq(streams.on_cpu().unwrap().read(50_000, Word).unwrap()));
    }
}

/// The shared laws skip a few turns of a table, which is stepped. These take the polynomials.
#[test]
fn a_long_skip_leaves_the_very_state_that_stepping_does() {
    const CHUNK: usize = 100_003;
    for (name, chunks) in [
        ("alfg:lags=8/4/3/2", 1),
        ("alfg:lags=1279/418", 11),
        ("mlfg:lags=55/24", 1),
        ("mlfg:lags=250/103", 3),
        ("r1279", 7),
        ("plfg:bits=32", 371),
        ("plfg:bits=64", 731),
        ("r250", 1),
        ("gfsr4", 71),
        ("sprng-lfg:param=0", 11),
        ("sprng-lfg:param=1", 1),
        ("sprng-mlfg:param=0", 1),
        ("mt19937", 15),
        ("mt19937-64", 15),
        ("well19937c", 15),
    ] {
        let mut cpu = Streams::new(generator(name), 3).skip(6).on_cpu().unwrap();
        let skipped = cpu.snapshot().unwrap().skip((chunks * CHUNK) as u128);
        let mut words = vec![0; CHUNK / 7 + 1];
        // Fills this short are never split by jumping.
        for done in (0..chunks * CHUNK).step_by(words.len()) {
            let count = words.len().min(chunks * CHUNK - done);
            cpu.set_threads(1).unwrap().fill(&mut words[..count], Word).unwrap();
        }
        let stepped = cpu.snapshot().unwrap().state_bytes().unwrap();
        assert!(skipped.state_bytes().unwrap() == stepped, "{name}");
    }
}

/// Each 2^L − 1 here is prime.
#[test]
fn small_instances_have_exactly_the_stated_period() {
    for (name, twos, lag) in [
        ("alfg:lags=5/2", 63, 5),
        ("alfg:lags=31/6", 63, 31),
        ("mlfg:lags=7/1", 61, 7),
        ("mlfg:lags=17/5", 61, 17),
        ("sprng-lfg:param=1", 30, 17),
        ("sprng-mlfg:param=1", 61, 31),
    ] {
        assert_eq!(generator(name).info().period, format!("2^{twos}·(2^{lag}−1)"));
        let (odd, streams) = ((1 << lag) - 1, Streams::new(generator(name), 8));
        let after = |draws: u128| raw(&streams.clone().skip(draws), 64);
        assert_eq!(after(odd << twos), after(0), "{name}");
        assert_ne!(after(odd << (twos - 1)), after(0), "{name}");
        assert_ne!(after(1 << twos), after(0), "{name}");
    }
}

#[test]
fn each_tausworthe_stream_obeys_the_polynomial_of_its_own_root() {
    // Products modulo x^127 + x + 1.
    let times = |a: u128, b: u128| {
        (0..127)
            .rev()
            .fold(0u128, |sum, i| (sum << 1) ^ ((sum >> 126) * (1 << 127 | 3)) ^ ((b >> i & 1) * a))
    };
    let base = 0x243F_6A88_85A3_08D3_1319_8A2E_0370_7344 >> 1;
    let mut polynomials = HashSet::new();
    for stream in (0..40).chain([1_000_000_000, (1 << 63) - 1]) {
        let streams = Streams::new(Tausworthe, 4).first_stream(stream);
        let polynomial =
            u128::from_le_bytes(streams.state_bytes().unwrap()[..16].try_into().unwrap());
        assert!(polynomial >> 127 == 1 && polynomials.insert(polynomial));

        let factor = |i: u32| if (2 * stream + 1) >> i & 1 == 1 { base } else { 1 };
        let root = (0..64).rev().fold(1, |power, i| times(times(power, power), factor(i)));
        assert_eq!((0..128).rev().fold(0, |sum, i| times(sum, root) ^ (polynomial >> i & 1)), 0);

        let draws = raw(&streams, 20);
        let bits: Vec<u64> =
            draws.iter().flat_map(|x| (0..32).rev().map(move |i| x >> i & 1)).collect();
        let taps = || (0..128).filter(|i| polynomial >> i & 1 == 1);
        assert!(bits.contains(&1));
        assert!(bits.windows(128).all(|run| taps().fold(0, |sum, i| sum ^ run[i]) == 0));
    }
    // 1/(x^127 + x + 1) = x^−127 + x^−253 + x^−254 + …
    let trinomial = Streams::from_state(Tausworthe, &[3, 1 << 63, 1, 0]);
    assert_eq!(raw(&trinomial, 8), [0, 0, 0, 2, 0, 0, 0, 12]);
}

#[test]
fn seeds_past_32_bits_are_not_cut_short() {
    for name in ["mt19937", "plfg", "r250", "gfsr4", "xorwow"] {
        let sets =
            [7, 7 + (1 << 32)].map(|seed| raw(&Streams::new(generator(name), seed).count(2), 4));
        assert_eq!(sets.concat().iter().collect::<HashSet<_>>().len(), 16, "{name}");
    }
}

/// Shapes that the registered examples leave out, and the states that the GPU leaves behind.
#[test]
fn other_tables_agree_on_the_gpu() {
    for (name, count) in [
        ("plfg:bits=64", 48_000),
        ("alfg:lags=44497/8575", 100),
        ("alfg:lags=127/1", 300),
        ("mlfg:lags=128/29/27/2", 300),
        ("sprng-mlfg:param=3", 300),
        ("mt19937", 1300),
        ("well19937c", 1300),
    ] {
        let streams = Streams::new(generator(name), 2).count(3);
        let (mut device, mut cpu) = (streams.on(gpu()).unwrap(), streams.on_cpu().unwrap());
        // From the start of a quad, from the middle of one, and from the start again.
        for count in [count + 1, 3, 70] {
            assert!(device.read(count, Word).unwrap() == cpu.read(count, Word).unwrap(), "{name}");
        }
        let states =
            [device.snapshot(), cpu.snapshot()].map(|set| set.unwrap().state_bytes().unwrap());
        assert!(states[0] == states[1], "{name}");
    }
}

#[test]
fn wide_draws_and_jumps_agree_on_the_gpu() {
    for name in ["sprng-lfg", "sprng-mlfg", "mt19937-64"] {
        assert_agrees(gpu(), &streams(&generator(name), 5), &dist("f64"), Order::Stream, &[701]);
    }
    for name in ["tausworthe", "well512a", "xorwow"] {
        let leapfrog = streams(&generator(name), 5).partition(Partition::Leapfrog(u64::MAX >> 1));
        assert_agrees(gpu(), &leapfrog, &dist("word"), Order::Interleaved, &[9]);
    }
}
