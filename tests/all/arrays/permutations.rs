//! Permutations, and samples without replacement.

use std::collections::{HashMap, HashSet};

use manystreams::{ArrayImports, Permutation, StorePattern};
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::*;
use crate::support::*;

/// The first `take` of `n`.
fn sample(key: u64, take: u64, n: u64) -> Vec<u64> {
    Array::new(5, &[take]).unwrap().key(&[key]).read(Permutation::<u64>::of(n).unwrap()).unwrap()
}

/// Whether what falls into `cells` cells is spread over them as evenly as chance makes it.
fn is_even<T: Eq + std::hash::Hash>(cells: u64, found: impl IntoIterator<Item = T>) -> bool {
    let mut counts: HashMap<T, f64> = HashMap::new();
    found.into_iter().for_each(|cell| *counts.entry(cell).or_default() += 1.0);
    let total: f64 = counts.values().sum();
    let statistic =
        counts.values().map(|count| count * count).sum::<f64>() * cells as f64 / total - total;
    (1e-5..1.0 - 1e-5).contains(&ChiSquared::new(cells as f64 - 1.0).unwrap().cdf(statistic))
}

#[test]
fn few_numbers_come_in_every_order_equally_often() {
    for (n, orders) in [(2, 2), (3, 6), (4, 24), (5, 120), (6, 720)] {
        assert!(is_even(orders, (0..20_000).map(|key| sample(key, n, n))), "{n}");
    }
    // The well-known wrong shuffle, which swaps each number with any other, fails.
    let wrong = |key| {
        let mut numbers = [0, 1, 2];
        (0..)
            .zip(sample(key, 3, 1 << 40))
            .for_each(|(at, other)| numbers.swap(at, other as usize % 3));
        numbers
    };
    assert!(!is_even(6, (0..20_000).map(wrong)));
}

#[test]
fn every_number_comes_once_and_a_sample_starts_its_permutation() {
    for n in [0, 1, 255, 256, 257, 288, 289, 511, 512, 513, 1024, 1025, 4097, 70_001] {
        let mut all = sample(n, n, n);
        assert_eq!(sample(n, n / 3, n), all[..n as usize / 3]);
        let narrow =
            array("lxm32", &[n]).key(&[n]).read(Permutation::<u32>::of(n).unwrap()).unwrap();
        assert!(narrow.into_iter().map(u64::from).eq(all.iter().copied()));
        all.sort_unstable();
        assert!(all.into_iter().eq(0..n), "{n}");
    }
    for n in [1 << 32, (1 << 32) + 1, (1 << 62) + 1, 3 << 61, 1 << 63] {
        let some = sample(1, 4000, n);
        assert_eq!(
            HashSet::<&u64>::from_iter(some.iter().filter(|&&number| number < n)).len(),
            4000
        );
        assert!(
            is_even(16, some.iter().map(|&number| u128::from(number) * 16 / u128::from(n))),
            "{n}"
        );
        assert!(
            is_even(256, some.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]) as u8)),
            "{n}"
        );
    }
    assert_refused(Permutation::<u64>::of((1 << 63) + 1), "at most 2^63");
    assert_refused(Permutation::<u32>::of((1 << 32) + 1), "use u64");
    assert_refused(array("lxm32", &[2, 3]).read(Permutation::<u32>::of(5).unwrap()), "6 elements");
}

/// Over many keys, for the smallest network, and for one whose rectangle has no spare cells.
#[test]
fn the_network_has_the_pairs_parity_and_fixed_points_of_a_uniform_order() {
    const KEYS: u64 = 3000;
    for n in [257, 512] {
        let orders = Vec::from_iter((0..KEYS).map(|key| sample(key, n, n)));
        assert!(is_even(n, orders.iter().map(|order| order[n as usize - 1])), "{n}");
        // These pairs share a row or a column of the rectangle, or neither.
        for lag in [1, 32, 33] {
            let gaps = |order: &Vec<u64>| {
                [0, 66, 132, 198].map(|at| (n + order[at + lag] - order[at]) % n)
            };
            assert!(is_even(n - 1, orders.iter().flat_map(gaps)), "{n}, lag {lag}");
        }
        let is_odd = |order: &Vec<u64>| {
            let (mut order, mut swaps) = (order.clone(), 0);
            for at in 0..order.len() {
                while order[at] != at as u64 {
                    let home = order[at] as usize;
                    order.swap(at, home);
                    swaps += 1;
                }
            }
            swaps % 2 == 1
        };
        assert!(is_even(2, orders.iter().map(is_odd)), "{n}");
        // Fixed points have the mean and variance 1, and rises (n - 1) / 2 and (n + 1) / 12.
        let z = |count: usize, mean: f64, variance: f64| {
            (count as f64 - KEYS as f64 * mean) / (KEYS as f64 * variance).sqrt()
        };
        let fixed = orders.iter().flat_map(|order| order.iter().zip(0..n)).filter(|(a, b)| *a == b);
        let rises =
            orders.iter().flat_map(|order| order.windows(2)).filter(|pair| pair[0] < pair[1]);
        assert!(z(fixed.count(), 1.0, 1.0).abs() < 4.5, "{n}");
        assert!(z(rises.count(), (n - 1) as f64 / 2.0, (n + 1) as f64 / 12.0).abs() < 4.5, "{n}");
    }
}

/// The joint distribution of two elements, cell by cell, and of the differences in a square of four.
#[test]
#[ignore = "long"]
fn pairs_and_squares_of_the_network_are_uniform_over_millions_of_keys() {
    for n in [257, 512, 1024, 1 << 16] {
        let (width, cells) = (1 << ((n - 1u64).ilog2() / 2 + 1), n.min(1024));
        let corners = |key| {
            let square = Array::new(5, &[2, width]).unwrap().key(&[key]).slice(1, ..2).unwrap();
            <[u64; 4]>::try_from(square.read(Permutation::<u64>::of(n).unwrap()).unwrap()).unwrap()
        };
        let squares = Vec::from_iter((0..2_000_000).map(corners));
        for other in 1..4 {
            assert!(
                is_even(n - 1, squares.iter().map(|each| (n + each[other] - each[0]) % n)),
                "{n}"
            );
            assert!(
                n > cells
                    || is_even(n * (n - 1), squares.iter().map(|each| (each[0], each[other])))
            );
        }
        let twist = |[a, b, c, d]: &[u64; 4]| (2 * n + a + d - b - c) % n;
        assert!(n <= cells || is_even(cells, squares.iter().map(|each| twist(each) % cells)));
    }
}

#[test]
fn the_gpu_agrees_in_fills_and_in_kernels() {
    const KERNEL: &str = "
        @group(0) @binding(0) var<storage, read_write> out: array<u32>;

        @compute @workgroup_size(64)
        fn main(@builtin(global_invocation_id) id: vec3<u32>) {
            out[id.x] = ms_order(ms_array_key(ms_array(), vec2(7u, 0u)), vec2(id.x, 0u));
        }";
    each_gpu(|gpu| {
        for pattern in [StorePattern::OwnRun, StorePattern::Coalesced] {
            let mut engine = on(&gpu.clone().with_pattern(pattern));
            for n in [1, 200, 256, 257, 20_000, 1 << 32, (1 << 62) + 1, 1 << 63] {
                let (last, order) = (
                    array("lxm32", &[n]).flat(n - n.min(20_000)..).unwrap(),
                    Permutation::<u64>::of(n).unwrap(),
                );
                assert_eq!(engine.read(&last, order).unwrap(), last.read(order).unwrap(), "{n}");
            }
            let (part, order) = (
                array("lxm32", &[20, 50]).slice(1, 3..9).unwrap(),
                Permutation::<u32>::of(1000).unwrap(),
            );
            assert_eq!(engine.read(&part, order).unwrap(), part.read(order).unwrap());
        }
        for n in [52, 300] {
            let (whole, order) = (array("philox4x32", &[n]), Permutation::<u32>::of(n).unwrap());
            let bindings =
                on(gpu).wgsl(&whole, &ArrayImports::new(1).with("order", order).unwrap());
            let out = marked_buffer(gpu, 320, 0);
            bindings.unwrap().kernel(KERNEL, &[&out]).unwrap().run(5).unwrap();
            let mut expected = whole.key(&[7]).read(order).unwrap();
            expected.resize(320, u32::MAX);
            assert_eq!(gpu.read_buffer::<u32>(&out).unwrap(), expected);
        }
    });
}

#[cfg(feature = "cli")]
#[test]
fn the_command_writes_them() {
    let run = |line: &str| crate::command::run(&format!("permutation --seed 5 --key 1 {line}"));
    let lines = |numbers: &[u64]| String::from_iter(numbers.iter().map(|each| format!("{each}\n")));
    assert_eq!(run("--count 52").text(), lines(&sample(1, 52, 52)));
    assert_eq!(run("--count 1000 --shard 1/2").text(), lines(&sample(1, 1000, 1000)[500..]));
    assert_eq!(run("--count 2^63 --take 9 --device gpu").text(), lines(&sample(1, 9, 1 << 63)));
    run("--count 5 --take 6").fails(2, "without replacement");
    run("--count 2^63+1 --take 6").fails(2, "at most 2^63");
}
