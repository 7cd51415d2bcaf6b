//! Seeds of up to 128 bits.

use std::collections::HashSet;

use manystreams::distributions::{U32, Word};
use manystreams::generators::Lxm32;
use manystreams::wgsl::Imports;
use manystreams::{Order, Partition, Streams};

use crate::kernels::kernel;
use crate::support::*;

/// The example of a seed in NumPy's manual.
const WIDE: u128 = 0x3034_C61A_9AE0_4FF8_CB62_AB8E_C2C4_B501;

fn words(streams: &Streams) -> Vec<u32> {
    streams.on_cpu().unwrap().read(8, Word).unwrap()
}

#[test]
fn every_generator_uses_every_bit_of_a_seed_or_refuses_it() {
    for generator in catalogue() {
        let seeded = |seed| Streams::from_seed(&generator, seed);
        if ["sprng-lfg", "sprng-mlfg"].contains(&&*generator.family()) {
            assert_refused(seeded(1 << 64 | 5).on_cpu(), "below 2^31");
            continue;
        }
        // The last seeds would equal each other if the high half were dropped, or folded in.
        let flips = (0..128).map(|bit| WIDE ^ 1 << bit);
        let seeds = flips.chain([WIDE, u128::MAX, 5, 1 << 64 | 5, 1 << 64 | 4, 5 << 64]);
        let distinct: HashSet<_> = seeds.map(|seed| words(&seeded(seed))).collect();
        assert_eq!(distinct.len(), if generator.uses_seed() { 134 } else { 1 }, "{generator}");
    }
}

#[test]
fn the_high_half_of_a_seed_is_no_stream_number() {
    for name in ["lxm32", "philox4x32", "mt19937", "tausworthe"] {
        let seeded = |seed| Streams::from_seed(generator(name), seed).count(4);
        let values = [5, 1 << 64 | 5, 2 << 64 | 5].map(|seed| words(&seeded(seed))).concat();
        assert_eq!(values.chunks(8).collect::<HashSet<_>>().len(), 12, "{name}");
    }
}

#[test]
fn a_seed_that_changes_nothing_does_not_move_forced_streams() {
    let forced = generator("forced:words=1/2/3/4/5/6/7");
    for seed in [WIDE, WIDE + 1, u128::MAX] {
        assert_eq!(words(&Streams::from_seed(&forced, seed)), [1, 2, 3, 4, 5, 6, 7, 1]);
    }
}

#[test]
fn a_checkpoint_holds_the_whole_seed() {
    let mut streams = Streams::from_seed(Lxm32, WIDE).count(3).skip(7);
    let mut loaded = Streams::from_bytes(&streams.to_bytes().unwrap()).unwrap();
    assert_eq!((loaded.seed128(), loaded.seed()), (Some(WIDE), None));
    assert!(loaded.to_string().contains(&format!("seed {WIDE},")));
    let child = |set: &mut Streams| words(&set.spawn(2).unwrap().get(1).unwrap());
    assert_eq!(child(&mut loaded), child(&mut streams));

    let part = |seed, first| Streams::from_seed(Lxm32, seed).first_stream(first);
    assert!(Streams::join(&[part(WIDE, 0), part(WIDE, 1)]).is_ok());
    assert_refused(Streams::join(&[part(WIDE, 0), part(WIDE ^ 1 << 100, 1)]), "one set");
}

/// With a wide seed the streams count on from a random number. A counter-based generator shows
/// that number in its state, so this finds the 64 streams among which it wraps round.
fn streams_that_wrap(name: &str) -> Streams {
    let bytes = Streams::from_seed(generator("philox4x32"), WIDE).to_bytes().unwrap();
    let start = u64::from_le_bytes(bytes[bytes.len() - 24..][..8].try_into().unwrap());
    Streams::from_seed(generator(name), WIDE).first_stream(!start - 30).count(64)
}

#[test]
fn a_device_seeds_them_as_the_cpu_does() {
    each_gpu(|gpu| {
        for name in ["lxm32", "philox4x32", "mlfg", "sobol:dim=1,scramble=1"] {
            assert_agrees(gpu, &streams_that_wrap(name), &dist("word"), Order::Interleaved, &[4]);
        }
        let blocks = Streams::from_seed(Lxm32, WIDE).count(3).partition(Partition::Block(4));
        assert_agrees(gpu, &blocks, &dist("word"), Order::Interleaved, &[4]);
    });
}

#[test]
fn a_kernel_opens_and_spawns_them_with_no_state_buffer() {
    let source = kernel(
        "var parent = ms_identity(id);
         var own = ms_open(parent);
         var child = ms_open(ms_spawn(&parent));
         out[id] = ms_u32(&own); out[64 + id] = ms_u32(&child);",
    );
    each_gpu(|gpu| {
        for name in ["lxm32", "philox4x32", "pcg32"] {
            let (mut parents, out) = (streams_that_wrap(name), marked_buffer(gpu, 128, 0));
            let bindings = gpu.wgsl(&parents, Imports::used_by(1, &source)).unwrap();
            bindings.kernel(&source, &[&out]).unwrap().run(1).unwrap();
            let children = parents.spawn(1).unwrap().get(0).unwrap();
            let expected = [parents, children].map(|set| set.on_cpu().unwrap().read(1, U32));
            assert_eq!(
                gpu.read_buffer::<u32>(&out).unwrap(),
                expected.map(Result::unwrap).concat()
            );
        }
    });
}

/// These are this crate's own values, not outside answers. They must never change.
#[test]
fn their_values_are_as_pinned() {
    let mut changed = String::new();
    for line in include_str!("../data/pinned-wide-seeds.tsv").lines().skip(1) {
        let (name, pinned) = line.split_once('\t').unwrap();
        let values = words(&Streams::from_seed(generator(name), WIDE).count(2));
        let hash = format!("{:08x}", crc32fast::hash(bytemuck::cast_slice(&values)));
        if hash != pinned {
            changed += &format!("{name}\t{hash}\n");
        }
    }
    assert!(changed.is_empty(), "these have changed to:\n{changed}");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_takes_them() {
    use crate::command::run;

    let ran = run(&format!("gen lxm32 --seed {WIDE:#x} --count 8 --dist word"));
    assert!(ran.errors.contains(&format!("seed {WIDE}")), "{}", ran.errors);
    let printed = Vec::from_iter(ran.text().lines().map(|line| line.parse::<u32>().unwrap()));
    assert_eq!(printed, words(&Streams::from_seed(Lxm32, WIDE)));
    run("gen lxm32 --seed 2^128 --count 1").fails(2, "from 0 to 2^128-1");
}
