//! Points on the unit sphere. The coordinates stay in their order, and only the numbers that a
//! point has one of are gathered into rows.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::fixed::{exp2, finish_log2, start_log2};
use super::lanes::{BLOCK, Block, ROWS, load, signed};
use super::long::{Long, LongRow};
use super::quantile::{centred_of, normal_q29};
use crate::arithmetic::halves;
use crate::arithmetic::simd::{LANES, Row};
use crate::distributions::fixed::ONE;
use crate::distributions::sphere::{shift_of, squares};
use crate::distributions::{Attempts, Reading, Sphere, Unit};
use crate::generators::Output;

/// The coordinates in a block, unless one row of points has more.
const COORDINATES: usize = 2 * BLOCK;

/// Writes the shift of each of a row of points, and its `squares`. Returns which are in the ball.
#[inline(always)]
fn measure(points: &[u32], dim: usize, rejects: bool, shifts: &mut Row, sums: &mut LongRow) -> u16 {
    let (points, mut inside) = (&points[..LANES * dim], 0);
    for lane in 0..LANES {
        let point = &points[lane * dim..][..dim];
        shifts[lane] = shift_of(point);
        [sums[0][lane], sums[1][lane]] = halves(squares(point, shifts[lane]));
    }
    if !rejects {
        return u16::MAX;
    }
    for lane in 0..LANES {
        // Only a point next to the centre is shifted, and it can still be outside.
        let top = match shifts[lane] {
            0 => sums[1][lane],
            _ => (squares(&points[lane * dim..][..dim], 0) >> 32) as u32,
        };
        inside |= u16::from(top >> 24 == 0) << lane;
    }
    inside
}

impl Attempts for Sphere {
    fn reading(&self, _: Output) -> Reading {
        Reading { unit: Unit::Word, count: self.dim }
    }

    fn limit(&self) -> u32 {
        self.attempts
    }

    fn attempt(
        &self,
        level: Level,
        output: Output,
        units: &[u32],
        values: &mut [u32],
        passed: &mut [u16],
    ) {
        let (dim, rejects) = (self.dim, self.acceptance.is_some());
        let height = (COORDINATES / LANES / dim).clamp(1, ROWS).min(passed.len().max(1));
        let (mut shifts, mut powers) = (<Block>::new(), Block::<LongRow>::new());
        // For each coordinate, its point's factor, and the point's exponent above its shift.
        let mut spread = vec![[0; LANES]; 2 * (height * dim + 1)];
        let (factors, places) = spread.split_at_mut(height * dim + 1);
        let values = values.as_chunks_mut::<LANES>().0.chunks_mut(height * dim);
        let units = units.as_chunks().0.chunks(height * dim);
        for ((units, rows), passed) in units.zip(values).zip(passed.chunks_mut(height)) {
            let (rows, powers) = (&mut rows[..passed.len() * dim], &mut powers[..passed.len()]);
            rows.copy_from_slice(&units[..rows.len()]);
            output.midpoints(rows.as_flattened_mut());
            if rejects {
                dispatch!(level, simd => for row in rows.iter_mut() {
                    *row = centred_of(load(simd, row)).into();
                });
            } else {
                normal_q29(level, rows);
            }
            dispatch!(level, simd => {
                for (i, points) in rows.chunks(dim).enumerate() {
                    let (points, shifts, sums) = (points.as_flattened(), &mut shifts[i], &mut powers[i]);
                    // The compiler vectorises across points if it knows how long they are.
                    passed[i] = match dim {
                        2 => measure(points, 2, rejects, shifts, sums),
                        3 => measure(points, 3, rejects, shifts, sums),
                        _ => measure(points, dim, rejects, shifts, sums),
                    };
                }
                for power in powers.iter_mut() {
                    *power = start_log2(Long::load(simd, power));
                }
            });
            finish_log2(level, powers);
            dispatch!(level, simd => for power in powers.iter_mut() {
                *power = Long::splat(simd, -8 * ONE).minus(Long::load(simd, power)).halved().row();
            });
            exp2(level, powers);
            dispatch!(level, simd => {
                let (all_factors, all_places) = (factors.as_flattened_mut(), places.as_flattened_mut());
                for point in 0..LANES * powers.len() {
                    let (row, lane) = (point / LANES, point % LANES);
                    let place = powers[row][1][lane] << 8 | shifts[row][lane];
                    // The next point overwrites what runs past this one's end.
                    for start in (0..dim.div_ceil(4)).map(|quad| point * dim + 4 * quad) {
                        all_factors[start..start + 4].fill(powers[row][0][lane]);
                        all_places[start..start + 4].fill(place);
                    }
                }
                for (row, (factor, place)) in rows.iter_mut().zip(factors.iter().zip(&*places)) {
                    let (x, place) = (load(simd, row), load(simd, place));
                    let scaled = Long::product((x | 1) << (place & 31), load(simd, factor));
                    let exponent = ((signed(place) >> 8) - 31).bitcast();
                    *row = (scaled.f32_bits(exponent, true) | !x << 31).into();
                }
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_agree;

    #[test]
    fn spheres_equal_the_reference() {
        assert_agree(&[
            "sphere:dim=1",
            "sphere:dim=3",
            "sphere:dim=256",
            "sphere:dim=2,method=rejection",
            "sphere:dim=5,method=rejection",
        ]);
    }
}
