//! Laws that every generator obeys, as seeded property tests.

use std::fmt::Debug;

use manystreams::distributions::{Raw64, Word};
use manystreams::{Error, Generator, Order, Partition, Streams};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::*;

/// Runs a law over every generator. Those with large states get fewer cases.
fn law<S: Strategy<Value: Debug>>(strategy: S, holds: impl Fn(&Generator, S::Value)) {
    for generator in generators() {
        let cases = if generator.state_bytes() > 2000 { 2 } else { 12 };
        let config = Config {
            cases,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            max_shrink_iters: 20,
            ..Config::default()
        };
        let result = TestRunner::new(config).run(&strategy, |value| {
            holds(&generator, value);
            Ok(())
        });
        result.unwrap_or_else(|error| panic!("{generator}: {error}"));
    }
}

/// Seeds that every generator takes.
fn seeds() -> impl Strategy<Value = u64> {
    (0..2000u64).prop_map(|half| 2 * half + 1)
}

fn dimensions(generator: &Generator) -> usize {
    generator.dimensions().unwrap_or(1)
}

fn raw(streams: &Streams, count: u64) -> Vec<u64> {
    streams.on_cpu().unwrap().read(count, Raw64).unwrap()
}

/// From the plain reference, a step at a time.
fn stepped(streams: &Streams, count: u64) -> Vec<u64> {
    let mut values = vec![0; count as usize * dimensions(streams.generator())];
    streams.reference(streams.first()).unwrap().fill(&mut values, Raw64).unwrap();
    values
}

#[test]
fn names_parse_back() {
    for generator in generators() {
        assert_eq!(generator.to_string().to_uppercase().parse::<Generator>().unwrap(), generator);
    }
}

#[test]
fn skipping_equals_stepping_from_any_position() {
    law((seeds(), 0..700u64, 0..3000u64), |generator, (seed, before, skip)| {
        // Far enough to go round the table, whose stepping a short skip may use.
        let skip =
            (skip * (1 + generator.state_bytes() as u64 / 1500)) / dimensions(generator) as u64;
        let streams = Streams::new(generator, seed);
        let all = stepped(&streams, before + skip + 9);
        let mut cpu = streams.on_cpu().unwrap();
        cpu.read(before, Word).unwrap();
        let skipped = cpu.snapshot().unwrap().skip(skip.into());
        assert_eq!(raw(&skipped, 9), all[(before + skip) as usize * dimensions(generator)..]);
    });
}

#[test]
fn skips_add() {
    law((seeds(), any::<u128>(), any::<u128>()), |generator, (seed, a, b)| {
        let streams = Streams::new(generator, seed);
        let limit = match streams.clone().skip(1 << 40).on_cpu() {
            Err(Error::Limit(_)) if generator.dimensions().is_none() => 100_000,
            _ => streams.remaining().map_or(1 << 127, |room| room / 2 - 9),
        };
        let (a, b) = (a % limit, b % limit);
        let halfway = streams.clone().skip(a).on_cpu().unwrap().snapshot().unwrap();
        assert_eq!(raw(&halfway.skip(b), 9), raw(&streams.skip(a + b), 9));
    });
}

#[test]
fn any_cut_of_a_request_gives_the_same_values() {
    let outputs = prop::sample::select(&["raw", "u32", "u64", "f32", "f64"][..]);
    law(
        (outputs, 1..40u64, prop::collection::vec(0..300u64, 1..5)),
        |generator, (output, count, cuts)| {
            let (streams, output) = (streams(generator, count), dist(output));
            let total = fitting(&streams, &output, cuts.iter().sum());
            let (mut cpu, mut joined, mut left) = (streams.on_cpu().unwrap(), Vec::new(), total);
            for cut in cuts.into_iter().chain([total]) {
                joined.extend(
                    cpu.set_order(Order::Interleaved).read(cut.min(left), &output).unwrap(),
                );
                left -= cut.min(left);
            }
            let whole = streams.on_cpu().unwrap().read(total, &output).unwrap();
            let width = output.value_type(generator).unwrap().words() * dimensions(generator);
            for (index, value) in (0..).zip(joined.chunks(width)) {
                let place = index % streams.len() * total + index / streams.len();
                assert_eq!(value, &whole[place as usize * width..][..width]);
            }
        },
    );
}

#[test]
fn a_sub_range_equals_those_rows_of_the_whole() {
    law((0..30u64, 1..10u64), |generator, (first, count)| {
        let whole = streams(generator, 40);
        let first = first % whole.len();
        let count = count.min(whole.len() - first);
        let row = 5 * dimensions(generator);
        let part = raw(&whole.clone().first_stream(first).count(count), 5);
        assert_eq!(part, raw(&whole, 5)[first as usize * row..][..part.len()]);
        assert_eq!(part[..row], stepped(&whole.first_stream(first).count(1), 5));
    });
}

#[test]
fn saving_and_resuming_changes_nothing() {
    law((1..5u64, 0..1500u64), |generator, (count, before)| {
        let streams = streams(generator, count);
        let mut cpu = streams.on_cpu().unwrap();
        cpu.read(fitting(&streams, &dist("word"), before + 9).max(9) - 9, Word).unwrap();
        let resumed = Streams::from_bytes(&cpu.snapshot().unwrap().to_bytes().unwrap()).unwrap();
        assert_eq!(resumed.position(), cpu.position());
        assert_eq!(raw(&resumed, 9), cpu.read(9, Raw64).unwrap());
    });
}

#[test]
fn a_partition_put_back_in_order_is_the_serial_sequence() {
    law((seeds(), 1..20u64, 1..40u64), |generator, (seed, count, length)| {
        let serial = stepped(&Streams::new(generator, seed), count * length);
        let cut = |partition| Streams::new(generator, seed).count(count).partition(partition);
        assert_eq!(raw(&cut(Partition::Block(length.into())), length), serial);
        if generator.dimensions().is_none() {
            let mut leapfrog = cut(Partition::Leapfrog(count)).on_cpu().unwrap();
            assert_eq!(leapfrog.set_order(Order::Interleaved).read(length, Raw64).unwrap(), serial);
        }
    });
}

#[test]
fn parent_child_and_grandchild_differ() {
    for generator in generators().into_iter().filter(|generator| generator.uses_seed()) {
        let mut parent = Streams::new(&generator, 43);
        let (mut child, second) = (parent.spawn(2).unwrap().get(0).unwrap(), parent.spawn(1));
        let grandchild = child.spawn(1).unwrap().get(0).unwrap();
        let mut rows: Vec<_> =
            [parent, child, grandchild].iter().map(|each| raw(each, 8)).collect();
        match second {
            Ok(children) => rows.push(raw(&children.get(0).unwrap(), 8)),
            // SPRNG's second spawn would repeat the first.
            Err(_) => assert_eq!(generator.family(), "sprng-pmlcg"),
        }
        let distinct: std::collections::HashSet<_> = rows.iter().collect();
        assert_eq!(distinct.len(), rows.len(), "{generator}");
    }
}
