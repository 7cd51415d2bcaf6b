//! Walker's alias method, built in Vose's order and in integers. The twin of `alias.wgsl`.

use std::fmt;
use std::sync::Arc;

use crate::linker::Module;

pub(super) static SHADER: Module = Module::new(shader!("alias"));

/// A power of two of columns, each shared between its own outcome and at most one other.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Alias {
    /// The bits of a column's index, at least one.
    width: u32,
    /// The low `width` bits are the alias, and the rest are the share that the column keeps.
    columns: Arc<[u64]>,
}

impl Alias {
    /// Takes finite weights that are not negative and not all zero. An outcome gets its share of
    /// the 2^64 inputs to within one, the likeliest taking what is left, so a zero weight gets none.
    pub fn new(weights: &[f64]) -> Self {
        let size = weights.len().next_power_of_two().max(2);
        let (width, mut masses) = (size.ilog2(), masses(weights));
        masses.resize(size, 0);
        let capacity = 1 << (64 - width);
        // A column that is never topped up is full, and is its own alias.
        let mut columns: Vec<u64> = (0..size as u64).collect();
        let (mut short, mut long): (Vec<_>, Vec<_>) =
            (0..size).partition(|&i| masses[i] < capacity);
        while let (Some(column), Some(&other)) = (short.pop(), long.last()) {
            columns[column] = (masses[column] as u64) << width | other as u64;
            masses[other] -= capacity - masses[column];
            if masses[other] < capacity {
                short.extend(long.pop());
            }
        }
        Self { width, columns: columns.into() }
    }

    #[inline]
    pub fn pick(&self, bits: u64) -> u32 {
        let index = bits >> (64 - self.width);
        let column = self.columns[index as usize];
        let other = column & ((1 << self.width) - 1);
        std::hint::select_unpredictable(bits << self.width < column - other, index, other) as u32
    }

    /// For each column, the high half of the least input that gives its alias, and that alias.
    pub fn splits(&self) -> impl Iterator<Item = (u32, u32)> {
        (0u64..).zip(self.columns.iter()).map(|(index, column)| {
            let split = index << (64 - self.width) | column >> self.width;
            ((split >> 32) as u32, (column & ((1 << self.width) - 1)) as u32)
        })
    }

    /// How many of the 2^64 inputs give each outcome.
    pub fn inputs(&self) -> Vec<u128> {
        let mut inputs = vec![0; self.columns.len()];
        for (index, column) in self.columns.iter().enumerate() {
            let kept = u128::from(column >> self.width);
            inputs[index] += kept;
            inputs[*column as usize % self.columns.len()] += (1 << (64 - self.width)) - kept;
        }
        inputs
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    pub fn words(&self) -> &[u32] {
        bytemuck::cast_slice(&self.columns)
    }
}

/// Integers in proportion to the weights, which add up to 2^64.
pub(super) fn masses(weights: &[f64]) -> Vec<u128> {
    let top = (0..weights.len()).fold(0, |top, i| if weights[i] > weights[top] { i } else { top });
    // The largest weight comes to just under 2^64, by a power of two, which is exact.
    let shift = 64 - libm::frexp(weights[top]).1;
    let scaled = weights.iter().map(|&weight| u128::from(libm::scalbn(weight, shift) as u64));
    let total: u128 = scaled.clone().sum();
    let mut masses: Vec<u128> = scaled.map(|weight| (weight << 64) / total).collect();
    masses[top] += (1 << 64) - masses.iter().sum::<u128>();
    masses
}

impl fmt::Debug for Alias {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Alias({} columns)", self.columns.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_columns_give_each_outcome_exactly_its_mass() {
        let many: Vec<f64> = (0..1000).map(|i| f64::from(i % 7).powi(9)).collect();
        for weights in [&[1.0][..], &[0.0, 5e-324], &[1e308, 1e308, 1e295], &many] {
            let inputs = Alias::new(weights).inputs();
            assert_eq!(inputs[..weights.len()], masses(weights));
            assert!(weights.iter().zip(inputs).all(|(&w, inputs)| (w == 0.0) == (inputs == 0)));
        }
    }
}
