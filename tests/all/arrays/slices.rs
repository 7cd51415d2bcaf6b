//! Any part of an array equals that part of the whole.

use manystreams::distributions::{F32, U32};
use manystreams::{AnyDistribution, Shard};

use super::*;
use crate::support::*;

/// Slices of an array of shape [6, 7, 300]: rows, a box, a column, and a plane with one gap.
pub const BOXES: [[[u64; 2]; 3]; 5] = [
    [[1, 5], [0, 7], [0, 300]],
    [[1, 4], [2, 7], [3, 290]],
    [[0, 6], [0, 7], [257, 258]],
    [[0, 6], [3, 4], [0, 300]],
    [[2, 3], [1, 2], [250, 263]],
];

pub fn boxed(whole: &Array, ranges: [[u64; 2]; 3]) -> Array {
    let cut = |part: Array, (axis, [start, end]): (usize, [u64; 2])| {
        part.slice(axis, start..end).unwrap()
    };
    ranges.into_iter().enumerate().fold(whole.clone(), cut)
}

/// The words of a box, out of those of the whole.
pub fn cut_out(whole: &[u32], ranges: [[u64; 2]; 3]) -> Vec<u32> {
    let inside = |&(index, _): &(u64, _)| {
        let indexes = [index / 2100, index / 300 % 7, index % 300];
        indexes.iter().zip(ranges).all(|(at, [start, end])| (start..end).contains(at))
    };
    let elements = (0..).zip(whole.chunks(whole.len() / (6 * 2100)));
    elements.filter(inside).flat_map(|(_, words)| words).copied().collect()
}

fn examples() -> [AnyDistribution; 5] {
    ["u32", "f64", "int:high=0x90000001", "beta:a=0.5,b=2", "sphere:dim=3"].map(dist)
}

#[test]
fn boxes_and_flat_ranges_equal_their_part_of_the_whole() {
    for (name, each) in GENERATORS.into_iter().flat_map(|name| examples().map(|each| (name, each)))
    {
        let whole = array(name, &[6, 7, 300]);
        let values = whole.read(&each).unwrap();
        let width = values.len() / whole.len() as usize;
        for ranges in BOXES {
            let (part, expected) = (boxed(&whole, ranges), cut_out(&values, ranges));
            assert_eq!(part.read(&each).unwrap(), expected, "{name}, {each}, {ranges:?}");
            let inner = part.flat(3..).unwrap().slice(0, ..part.len() - 5).unwrap();
            assert_eq!(inner.read(&each).unwrap(), expected[3 * width..expected.len() - 2 * width]);
        }
        // The shape only numbers the elements, so a longer array starts with a shorter one.
        assert_eq!(array(name, &[999]).read(&each).unwrap(), values[..999 * width]);
    }
}

#[test]
fn threads_and_shards_change_no_value() {
    for (name, each) in [("lxm32", "f32"), ("philox4x32", "int:high=0x90000001"), ("lxm32", "f16")]
    {
        let (whole, each) = (array(name, &[5, 30_011]).slice(0, 1..).unwrap(), dist(each));
        let mut engine = ArrayEngine::new(&Device::Cpu);
        let alone = engine.set_threads(1).unwrap().read(&whole, &each).unwrap();
        assert_eq!(engine.set_threads(3).unwrap().read(&whole, &each).unwrap(), alone);
        let share = |rank| whole.shard(Shard::new(rank, 7).unwrap()).unwrap().read(&each).unwrap();
        assert_eq!(Vec::from_iter((0..7).flat_map(share)), alone);
    }
}

#[test]
fn the_end_of_a_huge_array_costs_only_its_own_size() {
    let gamma = dist("gamma:shape=1");
    for name in GENERATORS {
        let huge = array(name, &[10u64.pow(15)]);
        let last = huge.flat(huge.len() - 10..).unwrap().read(&gamma).unwrap();
        let square = array(name, &[10u64.pow(7), 10u64.pow(8)]);
        let corner = square.slice(0, 9_999_998..).unwrap().slice(1, 99_999_990..).unwrap();
        assert_eq!(corner.read(&gamma).unwrap()[10..], last);
        assert_eq!(on(gpu()).read(&corner, &gamma).unwrap()[10..], last);
    }
}

#[test]
fn empty_arrays_and_single_elements_work_and_bad_ranges_are_refused() {
    for mut engine in [ArrayEngine::new(&Device::Cpu), on(gpu())] {
        assert!(engine.read(&array("lxm32", &[3, 0, 2]), F32).unwrap().is_empty());
        let first = array("lxm32", &[9]).read(U32).unwrap()[0];
        assert_eq!(engine.read(&array("lxm32", &[]), U32).unwrap(), [first]);
    }
    let whole = array("lxm32", &[4, 5]);
    assert_eq!(whole.slice(1, 1..=3).unwrap().slice(1, 1..).unwrap().shape(), [4, 2]);
    assert_refused(whole.slice(2, ..), "has no axis 2");
    assert_refused(whole.slice(1, 2..6), "does not lie within axis 1, whose length is 5");
    assert_refused(whole.slice(0, ..=u64::MAX), "does not lie within");
    assert_refused(whole.flat(std::ops::Range { start: 9, end: 2 }), "runs backwards");
    assert_refused(whole.flat(..8).unwrap().slice(1, ..), "has no axis 1");
}
