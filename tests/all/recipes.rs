//! The papers' seeding recipes.

use manystreams::recipes::{katzgraber, s1, s2, s3, s4, s5};

const TIME: u32 = 1_276_560_123;
const TICKS: u32 = 40_321;

/// The papers' formulas, in Python's unbounded integers.
#[test]
fn recipes_match_their_formulas() {
    assert_eq!(s1(TIME, 37), 4_283_051_591);
    assert_eq!(s2(TICKS, 37), 1_491_877);
    assert_eq!([s3([5, 6, 7], 2), s3([5, 6, 7], 3)], [Some(7), None]);
    assert_eq!(s4(TIME, TICKS, 37), 4_026_532_225);
    assert_eq!(s5(TIME, TICKS, 37), 204_438_271);
    assert_eq!(katzgraber(TIME, 37), 67_960);
    assert_eq!(katzgraber(u32::MAX, u32::MAX), 56_130);
}

#[test]
fn recipes_give_some_processes_the_same_seed() {
    assert_eq!(s2(0, 1), s2(0, 2));
    assert_eq!(s4(TIME, TICKS, 1), s4(TIME, TICKS, 32));
    assert_eq!(s5(TIME, TICKS, 1), s5(TIME, TICKS, 16));
    assert_eq!(s5(TIME, 0, 1), u32::MAX);
    assert_eq!(katzgraber(TIME, 82), katzgraber(TIME, 84));
}
