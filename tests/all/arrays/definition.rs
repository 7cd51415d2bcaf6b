//! Elements are what docs/arrays.md says, and never change.

use std::collections::HashSet;

use manystreams::distributions::{U32, U64};
use manystreams::generators::{Forced, Philox4x32};
use manystreams::{AnyDistribution, Array, Permutation, Streams};

use super::*;
use crate::support::*;

fn philox(block: [u32; 4], key: u64) -> [u32; 4] {
    let mut state = Vec::from_iter(block.map(u64::from));
    state.extend([key & 0xFFFF_FFFF, key >> 32]);
    let words = Streams::from_state(Philox4x32, &state).on_cpu().unwrap().read(4, U32).unwrap();
    words.try_into().unwrap()
}

/// The seed and the stream number of an array.
fn identity(seed: u128, key: &[u64]) -> [u64; 2] {
    let keys = key.iter().copied().chain([0x6172_6179 << 32]);
    bytemuck::cast(keys.fold(bytemuck::cast(seed), philox))
}

/// An element, worked out from streams alone as the manual describes.
fn element(
    name: &str,
    [seed, stream]: [u64; 2],
    index: u64,
    each: &AnyDistribution,
    h: u64,
) -> Vec<u32> {
    let draws = |number: u64, skip: u128, count| {
        let one = Streams::new(generator(name), seed).first_stream(stream.wrapping_add(number));
        one.skip(skip).on_cpu().unwrap().read(count, U32).unwrap()
    };
    let in_chunk = if name == "lxm32" { (256 / h.next_power_of_two()).max(1) } else { u64::MAX };
    let mut words = draws(index / in_chunk, u128::from(index % in_chunk) * u128::from(h), h);
    words.extend(draws(!index, 0, 600));
    Streams::new(Forced::new(&words).unwrap(), 0).on_cpu().unwrap().read(1, each).unwrap()
}

/// The first draws of each distribution in the manual's table.
fn first_draws() -> Vec<(AnyDistribution, u64)> {
    let page = include_str!("../../../docs/arrays.md");
    let table = page.split("\n\n").find(|text| text.starts_with("| h | With fixed")).unwrap();
    let row = |line: &'static str| {
        let h = line.split('|').nth(1).unwrap().trim().parse().unwrap();
        line.split('`').skip(1).step_by(2).map(move |name| (dist(name), h))
    };
    let fixed = |line: &'static str| line.rsplit_once(" | ").unwrap().0;
    table.lines().skip(2).map(fixed).flat_map(row).collect()
}

#[test]
fn elements_follow_the_manual() {
    let (seed, key) = (u128::MAX - 7, [3, 1 << 40]);
    for (each, h) in first_draws() {
        for name in GENERATORS {
            // These cross a chunk's end, and the index carries into its high half.
            let (first, count) = ((1 << 32) - 20, 45);
            let whole = Array::new(seed, &[1 << 33]).unwrap().generator(generator(name)).unwrap();
            let found = whole.key(&key).flat(first..first + count).unwrap().read(&each).unwrap();
            let expected = |index| element(name, identity(seed, &key), index, &each, h);
            assert_eq!(
                found,
                Vec::from_iter((first..first + count).flat_map(expected)),
                "{name}, {each}"
            );
        }
    }
}

#[test]
fn every_bit_of_a_seed_and_every_integer_of_a_key_counts() {
    let seeds = (0..128).map(|bit| 1 << bit).chain([0, u128::MAX]).map(|seed| (seed, &[][..]));
    let keys: [&[u64]; 8] = [&[0], &[0, 0], &[1], &[1, 0], &[0, 1], &[1 << 32], &[1, 2], &[2, 1]];
    for name in GENERATORS {
        let mut seen = HashSet::new();
        for (seed, key) in seeds.clone().chain(keys.map(|key| (0, key))) {
            let array =
                Array::new(seed, &[4]).unwrap().generator(generator(name)).unwrap().key(key);
            assert!(
                array.read(U64).unwrap().into_iter().all(|value| seen.insert(value)),
                "{seed}, {key:?}"
            );
        }
        let mut streams = Streams::new(generator(name), 0).count(4);
        let children = streams.spawn(2).unwrap();
        for streams in [children.get(0).unwrap(), children.get(1).unwrap(), streams] {
            assert!(
                streams
                    .on_cpu()
                    .unwrap()
                    .read(4, U64)
                    .unwrap()
                    .iter()
                    .all(|value| !seen.contains(value))
            );
        }
    }
    let array = array("lxm32", &[4]);
    assert_eq!(array.clone().key(&[1]).key(&[2]), array.key(&[1, 2]));
}

#[test]
fn other_generators_and_sizes_past_the_limits_are_refused() {
    for name in ["mt19937", "mrg32k3a", "sobol", "xor(lxm32,philox4x32)"] {
        assert_refused(Array::new(1, &[4]).unwrap().generator(generator(name)), "use philox4x32");
    }
    assert_refused(Array::new(1, &[1 << 32, 1 << 31, 2]), "at most 2^63 elements");
    assert_refused(Array::new(1, &[1 << 40, 1 << 40, 0]), "at most 2^63 elements");
    assert_refused(Array::new(1, &[1; 65]), "at most 64 axes");
    let largest = array("philox4x32", &[1 << 63]);
    assert_refused(largest.read(U32), "cannot allocate");
    let last = largest.flat((1 << 63) - 1..).unwrap();
    let expected = element("philox4x32", identity(5, &[]), (1 << 63) - 1, &dist("u64"), 2);
    assert_eq!(last.read(dist("u64")).unwrap(), expected);
    assert_refused(last.read(dist("sphere")), "at most 2^64 draws");
    assert_refused(last.fill(&mut [0; 2], U32), "need a slice of length 1, not 2");
}

/// The values are this crate's own, and no outside answers.
#[test]
fn pinned_values_never_change() {
    let crc = |words: Vec<u32>| format!("{:08x}", crc32fast::hash(bytemuck::cast_slice(&words)));
    let part = |name| array(name, &[1 << 40, 5]).key(&[7]).slice(0, (1 << 40) - 300..).unwrap();
    let mut lines = Vec::new();
    for name in GENERATORS {
        for each in ["u32", "int:high=3e9", "gamma:shape=0.5", "sphere:dim=5"].map(dist) {
            lines.push(format!("{name}\t{each}\t{}", crc(part(name).read(&each).unwrap())));
        }
    }
    for each in distributions() {
        lines.push(format!("philox4x32\t{each}\t{}", crc(part("philox4x32").read(&each).unwrap())));
    }
    for each in CASES.into_iter().flat_map(|case| [32, 64].map(|bits| per_element(case, bits))) {
        lines.push(format!("philox4x32\t{each}\t{}", crc(part("philox4x32").read(&each).unwrap())));
    }
    for n in [52, 256, 257, 1_000_000, 1 << 63] {
        let order =
            array("lxm32", &[n.min(1000)]).read(Permutation::<u64>::of(n).unwrap()).unwrap();
        lines.push(format!("permutation\t{n}\t{}", crc(bytemuck::pod_collect_to_vec(&order))));
    }
    let pinned = HashSet::<&str>::from_iter(include_str!("../../data/pinned-arrays.tsv").lines());
    lines.retain(|line| !pinned.contains(&**line));
    assert!(lines.is_empty(), "not in tests/data/pinned-arrays.tsv:\n{}", lines.join("\n"));
}

/// Rejected elements read other streams than their neighbours do, which must not show.
#[test]
fn neighbours_and_neighbouring_keys_are_uncorrelated() {
    const N: usize = 1 << 16;
    let each = dist("int:high=0x90000001");
    // Uniform values with mean 0 and variance 1, so a mean product has the standard error 1 / √N.
    let scaled = |word: u32| (f64::from(word) / f64::from(0x9000_0001u32) - 0.5) * 12f64.sqrt();
    let z =
        |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / (N as f64).sqrt();
    for name in GENERATORS {
        let read = |key| array(name, &[N as u64 + 256]).key(&[key]).read(&each).unwrap();
        let [values, next] = [0, 1].map(|key| Vec::from_iter(read(key).into_iter().map(scaled)));
        assert!(z(&values, &[1.0; N]).abs() < 4.5 && z(&values[..N], &next).abs() < 4.5, "{name}");
        for lag in [1, 2, 4, 256] {
            assert!(z(&values[..N], &values[lag..]).abs() < 4.5, "{name}, lag {lag}");
        }
    }
}
