//! Acceptance–rejection under a staircase (Katzgraber 5.6). The twin of `envelope.wgsl`.
//!
//! An attempt picks a step by the alias method and a place on it, and accepts that with the
//! density's share of the step's height.

use std::fmt;
use std::sync::Arc;

use super::alias::{self, Alias};
use super::cells::{CELL_BITS, Cubic};
use super::fixed::{self, cubic_at};
use super::parameters::attempts;
use super::tables::Quad;
use super::{DrawSource, Reads, Shape, ValueType};
use crate::generators::Output;
use crate::linker::Module;

pub(super) static SHADER: Module =
    Module::new(shader!("envelope")).using(&[&alias::SHADER, &fixed::SHADER]);

/// The most cells that a density has.
const SHORTCUTS: usize = 1 << CELL_BITS;

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Envelope {
    pub steps: Alias,
    /// The chance of acceptance across each cell, in Q28.
    chances: Arc<[Quad]>,
    /// What settles most attempts in one lookup, by the top ten bits that pick a column: the two
    /// numbers of [`Alias::splits`], and a lower bound of the chance in its own cell and its alias.
    pub shortcuts: Arc<[Quad; SHORTCUTS]>,
    /// The bits of a place that count.
    pub mask: u32,
    pub attempts: u32,
    /// Well above the mean number of attempts.
    budget: u32,
}

impl Envelope {
    /// For a density that has 2^`place_bits` places in each cell.
    pub fn new(cells: &[Cubic], place_bits: u32) -> Self {
        let heights: Vec<f64> =
            cells.iter().map(|cell| cell.0.into_iter().fold(0.0, f64::max)).collect();
        let chance = |(cell, &height): (&Cubic, &f64)| {
            Cubic(cell.0.map(|control| if height > 0.0 { control / height } else { 0.0 })).quad()
        };
        // At least 1/4: a cubic's mean is that of its control values.
        let area: f64 = cells.iter().map(|cell| cell.integral(1.0)).sum();
        let acceptance = area / heights.iter().sum::<f64>();
        let steps = Alias::new(&heights);
        let chances: Arc<[Quad]> = cells.iter().zip(&heights).map(chance).collect();
        let least = |cell: u32| chances.get(cell as usize).map_or(0, |&cubic| below_cubic(cubic));
        let shortcut = |(cell, (split, other))| [split, other, least(cell), least(other)];
        let columns: Vec<Quad> = (0..).zip(steps.splits()).map(shortcut).collect();
        assert!(columns.len() <= SHORTCUTS);
        Self {
            shortcuts: Arc::new(std::array::from_fn(|top| {
                columns[top * columns.len() / SHORTCUTS]
            })),
            steps,
            chances,
            mask: u32::MAX << (32 - place_bits),
            attempts: attempts(acceptance),
            budget: (1.5 / acceptance) as u32 + 1,
        }
    }

    pub fn shape(&self, value_type: ValueType, output: Output) -> Shape {
        let draws = output.draws_per_u64() + output.draws_per_u32() + 1;
        let reads = Reads::Variable {
            first: draws,
            budget: self.budget * draws,
            most: self.attempts * draws,
        };
        Shape { loops: self.attempts + 1, ..Shape::scalar(value_type, reads) }
    }

    /// Whether a generator's attempts can be made in batches: each part must be whole words.
    pub fn suits_batches(output: Output) -> bool {
        output.good_bits() == 32
    }

    /// The cell that some bits pick, and whether this word accepts a place in it.
    #[inline]
    pub fn attempt(&self, bits: u64, place: u32, word: u32) -> (u32, bool) {
        let cell = self.steps.pick(bits);
        (cell, ((word >> 4) as i32) < cubic_at(self.chances[cell as usize], place) as i32)
    }

    /// A point in Q32, counted in cells. The last attempt stands, accepted or not.
    #[inline]
    pub fn point(&self, source: &mut DrawSource<'_>) -> u64 {
        let mut point = 0;
        for _ in 0..self.attempts {
            let (bits, place) = (source.u64(), source.u32() & self.mask);
            let (cell, accepted) = self.attempt(bits, place, source.midpoint());
            point = u64::from(cell) << 32 | u64::from(place);
            if accepted {
                break;
            }
        }
        point
    }

    pub fn words(&self) -> Vec<u32> {
        let head = [self.steps.width(), self.attempts, self.mask, 0];
        [&head, self.steps.words(), self.chances.as_flattened()].concat()
    }
}

/// A signed number that [`cubic_at`] never goes below. A cubic lies above the least of its Bézier
/// control values, and the roundings there and here come to less than 4.
fn below_cubic(terms: Quad) -> u32 {
    let [a, b, c, d] = terms.map(|term| i64::from(term as i32));
    (a.min(a + b / 3).min(a + (2 * b + c) / 3).min(a + b + c + d) - 4) as u32
}

impl fmt::Debug for Envelope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Envelope({} cells)", self.chances.len())
    }
}

#[cfg(test)]
impl Envelope {
    /// The chance of each place of each cell, up to a factor.
    pub fn weights(&self) -> Vec<f64> {
        let places = (0..=self.mask).step_by(1 << self.mask.trailing_zeros());
        let cell = |(inputs, &chance): (u128, &Quad)| {
            places.clone().map(move |place| inputs as f64 * f64::from(cubic_at(chance, place)))
        };
        self.steps.inputs().into_iter().zip(&*self.chances).flat_map(cell).collect()
    }
}
