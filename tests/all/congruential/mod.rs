//! The congruential family and combinations, beyond the shared laws and the known answers.

mod combined;
mod models;
mod periods;
mod shaders;
mod sprng;

use std::collections::HashSet;

use manystreams::distributions::Raw64;
use manystreams::{Error, Generator, Streams};

use crate::support::generator;

/// The generators that are one cycle, cut into blocks.
const SHORT: [&str; 12] = [
    "minstd",
    "randu",
    "cong",
    "drand48",
    "msvc",
    "turbo-pascal",
    "icg",
    "eicg",
    "ecuyer88",
    "mwc",
    "mrg:a=987654321/-1234567891,m=2^32-5",
    "lcg:a=13891176665706064842,c=1,m=2^64-59",
];

const OTHERS: [&str; 8] =
    ["mrg", "mother", "mrg32k3a", "ran2", "sprng-lcg", "sprng-lcg64", "sprng-cmrg", "sprng-pmlcg"];

fn raw(streams: &Streams, count: u64) -> Vec<u64> {
    streams.on_cpu().unwrap().read(count, Raw64).unwrap()
}

/// From the plain reference, a step at a time.
fn stepped(streams: &Streams, count: usize) -> Vec<u64> {
    let mut values = vec![0; count];
    streams.reference(streams.first()).unwrap().fill(&mut values, Raw64).unwrap();
    values
}

fn from_state(name: &str, state: &[u64]) -> Streams {
    Streams::from_state(generator(name), state)
}

#[test]
fn short_cycles_are_cut_into_blocks_that_do_not_overlap() {
    for name in SHORT {
        let generator = generator(name);
        let (length, streams) = (generator.stream_length().unwrap(), generator.max_streams());
        assert!(!length.is_power_of_two() && streams >= 4096, "{name}");
        let first = Streams::new(&generator, 7);
        let last = first.clone().first_stream(streams as u64 - 1);
        assert_eq!(raw(&last, 4), raw(&first.clone().skip((streams - 1) * length), 4), "{name}");
        assert!(first.clone().first_stream(streams as u64).check().is_err(), "{name}");
        let mut near_the_end = first.count(2).skip(length - 3).on_cpu().unwrap();
        assert!(matches!(near_the_end.read(4, Raw64), Err(Error::Overlap(_))), "{name}");
    }
}

#[test]
fn no_seed_is_cut_short() {
    for name in SHORT.into_iter().chain(OTHERS) {
        let seeds = (32..64).map(|bit| 5 + (1 << bit)).chain([5, u64::MAX]);
        let generator = generator(name);
        let rows: HashSet<_> = seeds.map(|seed| raw(&Streams::new(&generator, seed), 4)).collect();
        assert_eq!(rows.len(), 34, "{name}");
    }
}

#[test]
fn a_seed_that_would_never_change_is_replaced() {
    // 3·5 + 1 is 5 modulo 11.
    let values = raw(&Streams::new(generator("lcg:a=3,c=1,m=11"), 5), 5);
    assert_eq!(values.iter().collect::<HashSet<_>>().len(), 5);
}

#[test]
fn weak_low_bits_stay_out_of_u32() {
    for name in ["randu", "cong", "turbo-pascal"] {
        let streams = Streams::new(generator(name), 1);
        let shift = streams.generator().raw_bits() - 16;
        let joined = |pair: &[u64]| (pair[0] >> shift << 16 | pair[1] >> shift) as u32;
        let expected: Vec<u32> = raw(&streams, 64).chunks(2).map(joined).collect();
        let found = streams.on_cpu().unwrap().read(32, manystreams::distributions::U32).unwrap();
        assert_eq!(found, expected, "{name}");
    }
}

#[test]
fn bad_parameters_are_refused_with_their_cause() {
    for (text, cause) in [
        ("lcg:a=5,c=1", "needs the parameter `m=`"),
        ("lcg:a=5,c=1,m=1", "from 2 to 2^64"),
        ("lcg:a=5,c=1,m=2^64+1", "from 2 to 2^64"),
        ("lcg:a=16,c=1,m=16", "a must be below"),
        ("lcg:a=5,c=16,m=16", "c must be below"),
        ("lcg:a=2,c=1,m=16", "ends in a constant"),
        ("lcg:a=0,c=1,m=7", "ends in a constant"),
        ("lcg:a=1,m=7", "ends in a constant"),
        ("minstd:a=3", "takes no parameters"),
        ("sprng-lcg:param=7", "from 0 to 6"),
        ("sprng-lcg64:runup=2", "0 or 1"),
        ("sprng-cmrg:param=3", "sprng-cmrg: param must be from 0 to 2"),
        ("sprng-pmlcg:param=1", "must be 0"),
        ("mrg:a=1/1,m=15", "must be a prime"),
        ("mrg:a=1/1,m=0", "must be a prime"),
        ("mrg:a=1/0,m=7", "last factor"),
        ("mrg:a=-6,m=7", "constant"),
        ("mrg:a=1/-2^63,m=7", "smaller than m"),
        ("mrg:a=1/1/1/1/1/1/1/1/1/1/1/1/1/1/1/1/1", "up to 16"),
        ("mwc:a=1,b=10", "sum of the factors"),
        ("mwc:a=2^31/2^31", "sum of the factors"),
        ("mwc:a=7,b=1", "from 2 to 2^32"),
        ("mwc:a=7/0", "last factor"),
        ("mwc:a=1/1/1/1/1", "up to 4"),
        ("xor(lxm32)", "two generators"),
        ("add", "two generators"),
        ("xor(lxm32,minsd)", "did you mean `minstd`"),
    ] {
        let error = text.parse::<Generator>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn bad_states_are_refused_with_their_cause() {
    let top = u64::from(u32::MAX);
    let m = (1 << 31) - 1;
    let cases: [(&str, &[u64], &str); 19] = [
        ("minstd", &[0], "constant"),
        ("minstd", &[m], "must be below"),
        ("sprng-lcg", &[1 << 48, 1], "48-bit"),
        ("sprng-lcg", &[1, 2], "odd"),
        ("sprng-lcg64", &[1, top + 2], "below 2^32"),
        ("sprng-cmrg", &[1, 1, 1, 1, 0, 1, 1], "from 1 to"),
        ("sprng-cmrg", &[1, 1, m, m, m, m, m], "not all"),
        ("sprng-pmlcg", &[1, 2], "primitive root"),
        ("sprng-pmlcg", &[0, 37], "from 1 to"),
        ("icg", &[m], "must be below"),
        ("eicg", &[0, 1], "a of eicg"),
        ("mrg", &[0; 5], "not all zero"),
        ("mrg32k3a", &[1, 1, 1, 1, 1, top - 22852], "last three"),
        ("mwc", &[0, 0], "constant"),
        ("mwc", &[top, 698_769_068], "constant"),
        ("mwc", &[1, 698_769_069], "carry below"),
        ("ran2", &[1, 0], "y of ran2"),
        ("xor(cong,cong)", &[], "how many numbers"),
        ("xor(cong,cong)", &[u64::MAX, 1, 1], "how many numbers"),
    ];
    for (name, state, cause) in cases {
        let error = from_state(name, state).on_cpu().unwrap_err().to_string();
        assert!(error.contains(cause), "{name} {state:?}: {error}");
    }
}
