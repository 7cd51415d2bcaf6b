//! Further attempts for the elements of a batch that were rejected, all together.

use fearless_simd::Level;

use super::Path;
use crate::arithmetic::halves;
use crate::arithmetic::simd::{LANES, Scratch, compact};
use crate::arrays::task::Task;
use crate::distributions::varying::Batch;
use crate::generators::algorithm::{APART, Planes};

#[derive(Default)]
pub(super) struct Retries {
    /// Where each element that is left stands in the batch.
    places: Vec<u32>,
    /// Their own streams.
    planes: Planes,
    columns: [Scratch; 4],
    units: Scratch,
    values: Scratch,
}

/// Turns the bits of those that passed into the bits of those, among the first `count`, that failed.
/// Returns whether there are any.
pub(super) fn invert(bits: &mut [u16], count: usize) -> bool {
    bits.iter_mut().for_each(|bits| *bits = !*bits);
    for (group, bits) in bits.iter_mut().enumerate().skip(count / LANES) {
        *bits &= (1 << count.saturating_sub(group * LANES)) - 1;
    }
    bits.iter().fold(0, |any, bits| any | bits) != 0
}

/// Copies items of `width` words between their `places` in one slice and the start of another.
#[inline(always)]
fn for_items(width: usize, places: &[u32], mut copy: impl FnMut(usize, usize, usize)) {
    let places = places.iter().map(|&place| place as usize).enumerate();
    // The usual widths get loops of their own, in which a copy is one move.
    match width {
        1 => places.for_each(|(item, place)| copy(item, place, 1)),
        2 => places.for_each(|(item, place)| copy(2 * item, 2 * place, 2)),
        _ => places.for_each(|(item, place)| copy(item * width, place * width, width)),
    }
}

impl Retries {
    /// The places whose bits are set.
    pub fn places(&mut self, level: Level, bits: &[u16]) -> &[u32] {
        self.places.clear();
        self.places.extend(0..(LANES * bits.len()) as u32);
        let count = compact(level, &mut self.places, 1, bits);
        self.places.truncate(count);
        &self.places
    }

    /// Gives values to the elements whose `bits` are set, in a batch that starts at offset `first`
    /// and has these parameters.
    pub fn run(
        &mut self,
        (task, path, level): (&Task<'_>, Path<'_>, Level),
        (first, parameters): (u64, &[&[u32]]),
        bits: &mut Vec<u16>,
        out: &mut [u32],
    ) {
        let mut left = self.places(level, bits).len();
        let (Self { places, planes, columns, units, values }, draws) = (self, task.draws);
        let (each, width) = (draws.first as usize, task.shape.words());
        places.resize(left.next_multiple_of(APART), 0);
        planes.iter_mut().for_each(|plane| plane.resize(places.len(), 0));
        let [lows, highs, ..] = planes;
        for ((low, high), &place) in lows.iter_mut().zip(highs).zip(&*places) {
            [*low, *high] = halves(draws.own(task.walk.place(first + u64::from(place))).stream);
        }
        for failed in 1..path.limit() {
            let padded = left.next_multiple_of(APART);
            let (units, values) = (units.take(padded * each), values.take(padded * width));
            let range = [(failed - 1) as usize * each, each];
            draws.generator.words_apart(level, draws.identity.seed, planes, range, units);
            let mut picked = [&[][..]; 4];
            for (at, (all, scratch)) in parameters.iter().zip(&mut *columns).enumerate() {
                if task.columns[at].is_shared() {
                    picked[at] = all;
                    continue;
                }
                let room = scratch.take(padded * task.columns[at].width());
                for_items(task.columns[at].width(), &places[..left], |item, place, width| {
                    room[item..][..width].copy_from_slice(&all[place..][..width]);
                });
                picked[at] = room;
            }
            bits.resize(padded / LANES, 0);
            let columns = &picked[..parameters.len()];
            path.attempt(level, Batch { failed, columns, units, values, passed: bits });
            for_items(width, &places[..left], |item, place, width| {
                out[place..][..width].copy_from_slice(&values[item..][..width]);
            });
            if !invert(bits, left) {
                return;
            }
            let used = if draws.generator.seeks() { 2 } else { 4 };
            for list in planes[..used].iter_mut().chain([&mut *places]) {
                left = compact(level, &mut list[..padded], 1, bits);
            }
        }
    }
}
