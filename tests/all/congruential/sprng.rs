//! The `sprng-*` generators of this family. Unless a test says otherwise, its values are SPRNG
//! 2.0a's, from `scripts/known-answers/congruential.cpp`.

use manystreams::distributions::F64;

use super::*;

const NAMES: [&str; 4] = ["sprng-lcg", "sprng-lcg64", "sprng-cmrg", "sprng-pmlcg"];

fn stream(name: &str, number: u64) -> Streams {
    Streams::new(generator(name), 12345).first_stream(number)
}

#[test]
fn doubles_are_sprngs() {
    let sums = [
        0xe5c7_8ea7_9ee6_61a0,
        0xd4fc_ccb5_f705_c3e9,
        0xdbab_25a7_24f4_c305,
        0xe585_9d65_4234_ff0e,
    ];
    for (name, sum) in NAMES.into_iter().zip(sums) {
        let doubles = stream(name, 7).on_cpu().unwrap().read(10_000, F64).unwrap();
        assert_eq!(doubles.iter().map(|x| x.to_bits()).fold(0, u64::wrapping_add), sum, "{name}");
    }
}

#[test]
fn a_later_spawn_is_sprngs() {
    for (name, first) in NAMES.into_iter().zip([1_021_452_648, 424_328_308, 695_477_617]) {
        let mut parent = stream(name, 2).total(5);
        parent.spawn(3).and_then(|_| parent.spawn(1)).unwrap();
        assert_eq!(raw(&parent.spawn(4).unwrap().get(1).unwrap(), 1), [first], "{name}");
    }
}

#[test]
fn a_spawn_that_sprng_would_repeat_or_lose_is_refused() {
    let refusal = |mut parent: Streams, size| parent.spawn(size).unwrap_err().to_string();
    assert!(refusal(stream("sprng-lcg", 1).total(779_156), 1).contains("repeats"));
    for name in ["sprng-lcg64", "sprng-cmrg"] {
        for total in [146_138_718, 146_138_719, 2 * 146_138_719 - 1] {
            assert!(refusal(stream(name, 0).total(total), 1).contains("no addend"));
        }
        assert!(refusal(stream(name, 0), (1 << 31) - 1).contains("2^31-2"));
        assert!(refusal(stream(name, 0).total(u64::MAX), u32::MAX).contains("2^31-2"));
    }
    let mut parent = stream("sprng-pmlcg", 0);
    let mut child = parent.spawn(1 << 30).unwrap().get((1 << 30) - 1).unwrap();
    assert!(refusal(parent, 1).contains("only once"));
    child.spawn(1 << 30).unwrap_err();
    assert!(refusal(stream("sprng-pmlcg", 0).total(u64::MAX), u32::MAX).contains("multipliers"));
}

/// A range walks from each stream to the next, and a single stream is found directly.
#[test]
fn a_range_equals_its_streams_opened_alone() {
    for name in NAMES {
        let last = generator(name).max_streams() as u64 - 1;
        // The run-up overflows from 16,909,321 on, and is positive again from 33,818,641 on.
        let firsts = [0, 16_909_319, 33_818_639, last - 4999].into_iter().filter(|&n| n < last);
        for first in firsts {
            let range = raw(&stream(name, first).count(5000), 2);
            for offset in [0, 1, 2, 3, 4100, 4999] {
                let alone = raw(&stream(name, first + offset as u64), 2);
                assert_eq!(range[2 * offset..][..2], alone, "{name} {first} + {offset}");
            }
        }
        assert!(matches!(stream(name, last + 1).check(), Err(Error::Limit(_))));
    }
}

#[test]
fn parents_and_their_descendants_are_all_different() {
    for name in NAMES {
        let mut parents = stream(name, 0).count(50);
        let mut rows = raw(&parents, 3);
        for mut child in parents.spawn(3).unwrap().iter() {
            rows.extend(raw(&child, 3));
            child.spawn(2).unwrap().iter().for_each(|grandchild| rows.extend(raw(&grandchild, 3)));
        }
        assert_eq!(rows.chunks(3).collect::<HashSet<_>>().len(), 500, "{name}");
    }
}

/// Srinivasan's figure 5. The first draws are a·x + c with one x, so they differ as the addends do.
#[test]
fn without_a_run_up_all_streams_start_alike() {
    for name in ["sprng-lcg", "sprng-lcg64"] {
        let spread = |name: &str| {
            let draws = raw(&stream(name, 0).count(256), 1);
            draws.iter().max().unwrap() - draws.iter().min().unwrap()
        };
        assert!(spread(&format!("{name}:runup=0")) <= 1 && spread(name) > 1 << 30);
    }
}
