//! The papers' recipes for making a seed from the clock and a process number, **for study only**.
//!
//! Each gives some processes the same seed, and so the same stream. In real work take one seed, and
//! give each process a stream of it.
//!
//! `time` is in seconds since 1970, `ticks` are clock ticks since the program began, and `id` is the
//! process's number. Lančinskas and Žilinskas give no word size; here it is 32 bits, and arithmetic
//! wraps.

/// Lančinskas's S1: time · id. Process 0 always gets 0.
pub fn s1(time: u32, id: u32) -> u32 {
    time.wrapping_mul(id)
}

/// Lančinskas's S2: ticks · id. Process 0 always gets 0, and so does any that has not yet ticked.
pub fn s2(ticks: u32, id: u32) -> u32 {
    ticks.wrapping_mul(id)
}

/// Lančinskas's S3: one process draws the seeds, and process `id` takes that number of them.
/// It is `None` if there are too few.
pub fn s3(draws: impl IntoIterator<Item = u32>, id: u32) -> Option<u32> {
    draws.into_iter().nth(id as usize)
}

/// Lančinskas's S4: the low 15 bits of the time and of the ticks, each rotated right by
/// id mod 31, added. Processes 31 apart that read the same clocks get the same seed.
pub fn s4(time: u32, ticks: u32, id: u32) -> u32 {
    let turned = |clock: u32| (clock % 32768).rotate_right(id % 31);
    turned(time).wrapping_add(turned(ticks))
}

/// Lančinskas's S5: 2·(time · ticks · 2^(id mod 15) mod 2^30) − 1. Processes 15 apart that read the
/// same clocks get the same seed.
pub fn s5(time: u32, ticks: u32, id: u32) -> u32 {
    (2 * ((time.wrapping_mul(ticks) << (id % 15)) % (1 << 30))).wrapping_sub(1)
}

/// Katzgraber's recipe (section 7.1): |181·time · 359·(pid − 83)| mod 104729. With so few seeds, two
/// of 400 jobs more likely share one than not.
pub fn katzgraber(time: u32, pid: u32) -> u32 {
    (181 * u128::from(time) * 359 * u128::from(pid.abs_diff(83)) % 104_729) as u32
}
