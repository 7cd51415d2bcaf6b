//! Skipping, partitions, spawning, shards and single streams.

use std::collections::HashSet;

use manystreams::distributions::{F64, Raw64, U32, U64, Word};
use manystreams::generators::{Lxm32, Philox4x32};
use manystreams::rand_core::Rng;
use manystreams::{Device, Order, Partition, Shard, Streams};

use crate::support::*;

fn words(streams: &Streams, count: u64) -> Vec<u32> {
    streams.on_cpu().unwrap().read(count, Word).unwrap()
}

#[test]
fn offsets_equal_dropping() {
    for generator in catalogue() {
        let (streams, dimensions) =
            (Streams::new(&generator, 7), generator.dimensions().unwrap_or(1));
        let all = words(&streams, 628);
        for skip in [1, 3, 624] {
            assert_eq!(
                words(&streams.clone().skip(skip), 4),
                all[skip as usize * dimensions..][..4 * dimensions]
            );
        }
    }
}

#[test]
fn an_offset_of_2_to_the_32_less_one_equals_dropping() {
    // Philox's block number is its position over 4, so this passes no jump code at all.
    let by_state = Streams::from_state(Philox4x32, &[(1 << 30) - 1, 0, 0, 0, 7, 0]);
    assert_eq!(
        words(&Streams::new(Philox4x32, 7).skip(u32::MAX.into()), 9),
        words(&by_state, 12)[3..]
    );
    // The low word of the block number carries.
    let by_state = Streams::from_state(Philox4x32, &[u64::from(u32::MAX) - 20, 0, 0, 0, 7, 0]);
    assert_agrees(gpu(), &by_state, &dist("u32"), Order::Stream, &[256]);
    assert_eq!(words(&by_state, 256)[84..88], words(&Streams::new(Philox4x32, 7).skip(1 << 34), 4));
}

#[test]
#[ignore = "long: draws 2^32 values from each of several generators"]
fn an_offset_of_2_to_the_32_less_one_equals_stepping() {
    for name in ["lxm32", "mt19937", "mlfg", "plfg", "sprng-lcg64"] {
        let streams = Streams::new(generator(name), 7);
        let mut stepped = streams.stream(0).unwrap();
        (0..u32::MAX).for_each(|_| _ = stepped.sample(Word));
        assert_eq!(
            words(&streams.skip(u32::MAX.into()), 9),
            words(&stepped.snapshot(), 9),
            "{name}"
        );
    }
}

#[test]
fn no_two_of_a_million_streams_are_equal() {
    for generator in catalogue().into_iter().filter(|each| each.dimensions().is_none()) {
        let most = if generator.state_bytes() <= 32 {
            1 << 20
        } else {
            (16 << 20) / generator.state_bytes()
        };
        let values = words(&streams(&generator, most as u64), 7);
        let mut rows = values.as_chunks::<7>().0.to_vec();
        rows.sort_unstable();
        assert!(rows.windows(2).all(|pair| pair[0] != pair[1]), "{generator}");
    }
}

#[test]
fn stream_one_billion_opens_alone() {
    for generator in catalogue().into_iter().filter(|each| each.dimensions().is_none()) {
        let number = (generator.max_streams() - 1).min(1_000_000_000) as u64;
        let pair = Streams::new(&generator, 1).first_stream(number - 1).count(2);
        assert_eq!(words(&pair.subset(1, 1).unwrap(), 4), words(&pair, 4)[4..], "{generator}");
    }
    // Seeding on the device carries into the high word of the stream number.
    let across = Streams::new(Lxm32, u64::MAX).first_stream((1 << 32) - 5).count(10);
    assert_agrees(gpu(), &across, &dist("u32"), Order::Interleaved, &[4]);
}

#[test]
fn near_seeds_give_unrelated_streams() {
    let ours = [
        "lxm32",
        "philox4x32",
        "threefry4x32",
        "alfg",
        "mlfg",
        "r1279",
        "well512a",
        "well19937c",
        "mrg32k3a",
        "tausworthe",
    ];
    for generator in catalogue().into_iter().filter(|each| ours.contains(&&*each.family())) {
        let first = |seed| Streams::new(&generator, seed).stream(0).unwrap().next_u32();
        let flipped: u32 =
            (1..=1000).map(|seed| (first(seed) ^ first(seed + 1)).count_ones()).sum();
        // 32,000 fair bits, within four standard deviations.
        assert!(
            f64::from(flipped.abs_diff(16_000)) < 4.0 * 8000f64.sqrt(),
            "{generator}: {flipped}"
        );
    }
}

#[test]
fn a_seed_from_the_os_repeats() {
    for generator in catalogue() {
        let streams = Streams::from_entropy(&generator).unwrap();
        assert_eq!(
            words(&streams, 4),
            words(&Streams::new(&generator, streams.seed().unwrap()), 4)
        );
    }
    assert_ne!(
        Streams::from_entropy(Lxm32).unwrap().seed(),
        Streams::from_entropy(Lxm32).unwrap().seed()
    );
}

#[test]
fn partitions_agree_on_the_gpu() {
    let partitions =
        [Partition::Block(1000), Partition::Leapfrog(37), Partition::ShuffledLeapfrog(37)];
    each_gpu(|gpu| {
        for name in ["lxm32", "philox4x32", "mlfg", "minstd"] {
            for partition in partitions {
                let streams =
                    Streams::new(generator(name), 3).count(37).partition(partition).skip(5);
                assert_agrees(gpu, &streams, &dist("raw"), Order::Interleaved, &[200, 3]);
            }
        }
    });
}

#[test]
fn a_wide_leapfrog_is_the_serial_sequence() {
    for (name, stride, device) in
        [("lxm32", 100_003, Device::Gpu(gpu().clone())), ("mlfg", 1001, Device::Gpu(gpu().clone()))]
    {
        let serial = Streams::new(generator(name), 3);
        let mut set = device
            .open(&serial.clone().count(stride).partition(Partition::Leapfrog(stride)))
            .unwrap();
        assert!(
            set.set_order(Order::Interleaved).read(20, Word).unwrap()
                == words(&serial, 20 * stride)
        );
    }
    let far = Streams::new(generator("mlfg"), 3).partition(Partition::Leapfrog(1 << 40));
    assert_eq!(words(&far, 2)[1], words(&Streams::new(generator("mlfg"), 3).skip(1 << 40), 1)[0]);
    assert_refused(far.on(gpu()).unwrap().read(1, U32), "use the CPU engine");
}

#[test]
fn a_shuffled_leapfrog_reorders_its_draws_and_loses_none() {
    let cut = |partition| Streams::new(Lxm32, 3).first_stream(2).partition(partition);
    let (plain, shuffled) = (
        words(&cut(Partition::Leapfrog(5)), 1032),
        words(&cut(Partition::ShuffledLeapfrog(5)), 1000),
    );
    assert_ne!(plain[..1000], shuffled);
    let (plain, shuffled): (HashSet<_>, HashSet<_>) =
        (plain.into_iter().collect(), shuffled.into_iter().collect());
    assert_eq!((shuffled.len(), plain.difference(&shuffled).count()), (1000, 32));
}

#[test]
fn overlap_is_refused() {
    let blocks = Streams::new(Lxm32, 1).count(4).partition(Partition::Block(10));
    for device in [Device::Cpu, Device::Gpu(gpu().clone())] {
        let mut engine = device.open(&blocks).unwrap();
        engine.read(3, U64).unwrap();
        assert_refused(engine.read(5, U32), "overlap");
        assert_eq!(engine.read(4, U32).unwrap(), words(&blocks.clone().skip(6), 4));
    }
    assert_refused(blocks.clone().skip(11).on_cpu(), "overlap");
    assert_refused(blocks.on_cpu().unwrap().read(9, dist("gamma:shape=2,scale=1")), "overlap");
    assert_refused(blocks.clone().partition(Partition::Leapfrog(3)).on_cpu(), "no stream 3");
    assert_refused(blocks.partition(Partition::Block(1 << 95)).on_cpu(), "overlap");
    // The streams of a short cycle are blocks of it. One alone may run on, and a shard may not.
    let minstd = Streams::new(generator("minstd"), 1);
    let length = minstd.generator().stream_length().unwrap() as u64;
    assert!(!length.is_power_of_two() && minstd.check_fill(length + 1, Word).is_ok());
    assert_refused(minstd.clone().count(2).check_fill(length + 1, Word), "overlap");
    let shard = minstd.count(2).shard(Shard::new(0, 2).unwrap()).unwrap();
    assert_refused(shard.check_fill(length + 1, Word), "overlap");
}

#[test]
fn children_depend_on_their_order_of_birth_alone() {
    let parent = Streams::new(Lxm32, 42).count(3);
    let third = words(&parent.clone().spawn(5).unwrap().get(2).unwrap(), 4);
    let mut cpu = parent.on_cpu().unwrap();
    cpu.spawn(2).unwrap();
    cpu.read(17, U32).unwrap();
    assert_eq!(words(&cpu.spawn(1).unwrap().get(0).unwrap(), 4), third);
    assert_eq!(parent.stream(1).unwrap().spawn(3).unwrap()[2].next_u32(), third[4]);
    assert_refused(parent.clone().spawn(0), "at least one");
    assert_refused(parent.clone().spawn(2).unwrap().get(2), "no child 2");
    let mut deep = parent;
    let firsts: HashSet<_> = (0..300)
        .map(|_| {
            deep = deep.spawn(2).unwrap().get(1).unwrap();
            words(&deep, 2)
        })
        .collect();
    assert_eq!(firsts.len(), 300);
}

#[test]
fn shards_make_up_the_whole_and_resume_on_another_number_of_ranks() {
    let shards = |whole: &Streams, ranks| {
        (0..ranks)
            .map(|rank| whole.shard(Shard::new(rank, ranks).unwrap()).unwrap())
            .collect::<Vec<_>>()
    };
    for name in ["lxm32", "sprng-lcg"] {
        let whole = Streams::new(generator(name), 1).count(10);
        // Each adapter of the machine takes a share.
        let mut devices = vec![Device::Cpu];
        each_gpu(|gpu| devices.push(Device::Gpu(gpu.clone())));
        let mut engines: Vec<_> = shards(&whole, 2)
            .iter()
            .zip(devices)
            .map(|(part, device)| device.open(part).unwrap())
            .collect();
        assert_eq!(
            engines.iter_mut().flat_map(|engine| engine.read(5, Word).unwrap()).collect::<Vec<_>>(),
            words(&whole, 5)
        );
        let ends: Vec<_> =
            engines.iter_mut().rev().map(|engine| engine.snapshot().unwrap()).collect();
        let resumed = shards(&Streams::join(&ends).unwrap(), 3);
        assert_eq!(
            resumed.iter().flat_map(|part| words(part, 5)).collect::<Vec<_>>(),
            words(&whole.clone().skip(5), 5)
        );
        let child = |parent: &Streams| words(&parent.clone().spawn(2).unwrap().get(1).unwrap(), 3);
        assert_eq!(resumed.iter().flat_map(child).collect::<Vec<_>>(), child(&whole));
        assert_refused(Streams::join(&[resumed[0].clone(), resumed[2].clone()]), "gap");
        assert_refused(
            Streams::join(&[resumed[0].clone(), resumed[1].clone().skip(1)]),
            "positions",
        );
        assert_refused(Streams::join(&[resumed[0].clone(), Streams::new(Lxm32, 2)]), "one set");
    }
    assert_refused(Streams::new(Lxm32, 1).shard("0/2".parse().unwrap()), "too few");
    assert_refused("2/2".parse::<Shard>(), "count from 0");
}

#[test]
fn a_single_stream_equals_the_engine_wherever_it_stops() {
    for generator in catalogue().into_iter().filter(|each| each.dimensions().is_none()) {
        let streams = Streams::new(&generator, 3);
        let (mut cpu, mut rng) = (streams.on_cpu().unwrap(), streams.stream(0).unwrap());
        for count in [1, 255, 3000] {
            assert_eq!(
                (0..count).map(|_| rng.next_u32()).collect::<Vec<_>>(),
                cpu.read(count, U32).unwrap()
            );
            assert_eq!(
                (0..count).map(|_| rng.next_u64()).collect::<Vec<_>>(),
                cpu.read(count, U64).unwrap()
            );
            assert_eq!(
                (rng.sample(F64), rng.sample(Raw64)),
                (cpu.read(1, F64).unwrap()[0], cpu.read(1, Raw64).unwrap()[0])
            );
            let mut bytes = [0; 7];
            rng.fill_bytes(&mut bytes);
            assert_eq!(bytes, bytemuck::cast_slice::<u32, u8>(&cpu.read(2, U32).unwrap())[..7]);
            rng.skip(5).unwrap();
            cpu.read(5, Word).unwrap();
            assert_eq!(rng.position(), cpu.position(), "{generator}");
        }
    }
}

#[test]
fn an_explicit_state_sets_stream_0() {
    assert_refused(Streams::from_state(Lxm32, &[1, 2, 3]).on_cpu(), "4 numbers");
    assert_refused(Streams::from_state(Lxm32, &[1, 2, 0, 0]).on_cpu(), "both be zero");
    assert_refused(Streams::from_state(Lxm32, &[1, 2, 3, 1 << 32]).on_cpu(), "32-bit");
    let explicit = Streams::from_state(Lxm32, &[1, 2, 3, 4]);
    assert_refused(explicit.clone().count(2).on_cpu(), "stream 0");
    assert_eq!(
        words(&explicit.clone().count(2).partition(Partition::Block(3)), 3),
        words(&explicit, 6)
    );
}
