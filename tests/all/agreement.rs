//! The GPU equals the CPU, and both equal other implementations.

use manystreams::generators::Forced;
use manystreams::verify::Verifier;
use manystreams::{Device, Order, StorePattern, Streams};

use crate::support::*;

#[test]
fn known_answers_pass_on_the_reference_and_both_engines() {
    each_gpu(|gpu| {
        let mut verifier = Verifier::new(&Device::Gpu(gpu.clone()));
        for generator in catalogue() {
            if let Some(mismatch) = verifier.known_answers(&generator).unwrap() {
                panic!("{mismatch}");
            }
        }
    });
}

/// Each generator's own WGSL: one draw at a time, four at a time, and jumping to segments.
#[test]
fn every_generator_agrees() {
    each_gpu(|gpu| {
        for generator in generators() {
            let (many, word) = (streams(&generator, 63), dist("word"));
            // More than twice round any lag table, then on from the middle of a block.
            let wraps = (generator.state_bytes() as u64 * 9 / 16)
                .clamp(300, 1000.max(generator.state_bytes() as u64));
            let count = fitting(&many, &word, wraps + 16).max(17) - 16;
            assert_agrees(gpu, &many, &word, Order::Interleaved, &[count | 1, 14]);
            // Only states that fit registers jump in WGSL.
            if generator.state_bytes() <= 64 {
                let (one, hardware) = (
                    Streams::new(&generator, 5),
                    gpu.clone().with_pattern(StorePattern::Coalesced),
                );
                assert_agrees(
                    &hardware,
                    &one,
                    &word,
                    Order::Stream,
                    &[fitting(&one, &word, 4096).next_multiple_of(32)],
                );
            }
        }
    });
}

#[test]
fn every_distribution_agrees_under_any_cut() {
    each_gpu(|gpu| {
        for distribution in distributions() {
            let streams = streams(&generator("lxm32"), 63);
            assert_agrees(gpu, &streams, &distribution, Order::Interleaved, &[1, 3, 55, 1000]);
        }
    });
}

#[test]
fn every_distribution_agrees_on_extreme_words() {
    let mut words = vec![0; 6];
    words.extend([u32::MAX; 6]);
    words.extend([1 << 31, 1 << 31, (1 << 31) - 1, u32::MAX, (1 << 31) - 1, 0, 1 << 31, 0, 1, 0]);
    words.extend((0..32).flat_map(|bit| [1 << bit, !(1 << bit), (1 << bit) - 1]));
    words.push(2);
    // Tables of one length share a shader.
    let tables = [words.clone(), vec![0; words.len()], vec![u32::MAX; words.len()]];
    each_gpu(|gpu| {
        for distribution in distributions() {
            for table in &tables {
                let streams =
                    Streams::new(Forced::new(table).unwrap(), 0).count(table.len() as u64);
                assert_agrees(gpu, &streams, &distribution, Order::Interleaved, &[8]);
            }
        }
    });
}
