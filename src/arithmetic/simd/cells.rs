//! Transposition of tables in memory.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, mask32x16, u32x16};

use super::{LANES, zip};

/// A table whose cells are a few words each.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    pub words: &'a [u32],
    /// The words from the start of one row to that of the next.
    pub pitch: usize,
    pub rows: usize,
    pub columns: usize,
    /// The words in one cell.
    pub cell: usize,
}

impl Cells<'_> {
    /// Writes each column as a row of `out`. Those rows start `pitch` words apart. If that leaves no
    /// gap between them, the words of `out` after the last one may be overwritten too.
    pub fn transpose(self, level: Level, out: &mut [u32], pitch: usize) {
        let packed = pitch == self.rows * self.cell;
        #[cfg(target_arch = "x86_64")]
        if let Some(avx512) = level.as_avx512().filter(|_| packed && self.cell == 1) {
            match self.rows {
                3 => return self.deal::<3>(avx512, out),
                5 => return self.deal::<5>(avx512, out),
                6 => return self.deal::<6>(avx512, out),
                _ => {}
            }
        }
        match (self.cell, self.rows) {
            (1, 16..) => dispatch!(level, simd => self.squares::<_, 16, 1>(simd, out, pitch)),
            (2, 8..) => dispatch!(level, simd => self.squares::<_, 8, 2>(simd, out, pitch)),
            (1, 2) if packed => dispatch!(level, simd => self.weave::<_, 2, 1>(simd, out)),
            (1, 3..=4) if packed => dispatch!(level, simd => self.weave::<_, 4, 1>(simd, out)),
            (1, 5..=8) if packed => dispatch!(level, simd => self.weave::<_, 8, 1>(simd, out)),
            (1, 9..) if packed => dispatch!(level, simd => self.weave::<_, 16, 1>(simd, out)),
            (2, 2) if packed => dispatch!(level, simd => self.weave::<_, 2, 2>(simd, out)),
            (2, 3..=4) if packed => dispatch!(level, simd => self.weave::<_, 4, 2>(simd, out)),
            (2, 5..) if packed => dispatch!(level, simd => self.weave::<_, 8, 2>(simd, out)),
            (cell, 1) if packed => {
                out[..self.columns * cell].copy_from_slice(&self.words[..self.columns * cell]);
            }
            (1, _) => self.one_by_one(1, out, pitch),
            (2, _) => self.one_by_one(2, out, pitch),
            (cell, _) => self.one_by_one(cell, out, pitch),
        }
    }

    #[inline(always)]
    fn one_by_one(self, cell: usize, out: &mut [u32], pitch: usize) {
        for (column, out) in out.chunks_mut(pitch).take(self.columns).enumerate() {
            for (row, out) in out[..self.rows * cell].chunks_exact_mut(cell).enumerate() {
                out.copy_from_slice(&self.words[row * self.pitch + column * cell..][..cell]);
            }
        }
    }

    /// For `N` rows or more. The last square in each direction overlaps the one before it. The rows
    /// of `out` are finished `N` at a time, since it is the less likely to be in the cache.
    #[inline(always)]
    fn squares<S: Simd, const N: usize, const CELL: usize>(
        self,
        simd: S,
        out: &mut [u32],
        pitch: usize,
    ) {
        let wanted = self.columns.min(N);
        for column in (0..self.columns).step_by(N) {
            let column = column.min(self.columns - wanted);
            for row in (0..self.rows).step_by(N) {
                let row = row.min(self.rows - N);
                let square = self.load::<S, N>(simd, row * self.pitch + column * CELL);
                let out = &mut out[column * pitch + row * CELL..];
                for (index, vector) in zip::<S, N, CELL>(square).iter().enumerate() {
                    if index < wanted {
                        vector.store_slice(&mut out[index * pitch..][..LANES]);
                    }
                }
            }
        }
    }

    /// For more than `N / 2` rows and at most `N`, and an output without gaps. Each store is of a
    /// whole vector, and the next one overwrites what was too much.
    #[inline(always)]
    fn weave<S: Simd, const N: usize, const CELL: usize>(self, simd: S, out: &mut [u32]) {
        let (real, repeat) = ((1 << (self.rows * CELL)) - 1, 0xFFFF / ((1 << (N * CELL)) - 1));
        let real = mask32x16::from_bitmask(simd, real * repeat);
        let (step, reach) = (LANES / N * self.rows, (N - 1) * (LANES / N * self.rows) + LANES);
        let room = out.len().checked_sub(reach).map_or(0, |spare| spare / (N * step) + 1);
        // Slices of one known length leave the loads with no bounds to check.
        let (count, mut rows) = (room.min(self.columns * CELL / LANES), [&[][..]; N]);
        for (index, row) in rows.iter_mut().enumerate() {
            let start = index.min(self.rows - 1) * self.pitch;
            *row = &self.words[start..].as_chunks::<LANES>().0[..count];
        }
        for index in 0..count {
            let mut vectors = [u32x16::splat(simd, 0); N];
            for (vector, row) in vectors.iter_mut().zip(&rows) {
                *vector = u32x16::from_slice(simd, &row[index]);
            }
            let (vectors, out) = (zip::<S, N, CELL>(vectors), &mut out[index * N * step..]);
            if self.rows == N {
                let (outs, _) = out[..N * LANES].as_chunks_mut::<LANES>();
                for (vector, out) in vectors.iter().zip(outs) {
                    vector.store_slice(out);
                }
                continue;
            }
            for (index, &vector) in vectors.iter().enumerate() {
                let vector =
                    if const { N * CELL < LANES } { vector.compress(real) } else { vector };
                vector.store_slice(&mut out[index * step..][..LANES]);
            }
        }
        let rest = Self {
            words: &self.words[count * LANES..],
            columns: self.columns - count * LANES / CELL,
            ..self
        };
        rest.one_by_one(CELL, &mut out[count * N * step..], self.rows * CELL);
    }

    /// For `N` rows of words, and an output without gaps. Each vector of it picks its lanes from every
    /// row. For a few rows that takes fewer shuffles than [`Self::weave`], and stores whole lines.
    #[cfg(target_arch = "x86_64")]
    fn deal<const N: usize>(self, avx512: fearless_simd::Avx512, out: &mut [u32]) {
        use std::arch::x86_64::{__m512i, _mm512_mask_permutexvar_epi32};

        use super::Row;
        fearless_simd::kernel!(
            #[inline(always)]
            fn pick(
                _token: Avx512,
                into: __m512i,
                lanes: u16,
                at: __m512i,
                of: __m512i,
            ) -> __m512i {
                _mm512_mask_permutexvar_epi32(into, lanes, at, of)
            }
        );
        let count = self.columns / LANES;
        let rows: [&[Row]; N] =
            std::array::from_fn(|row| &self.words[row * self.pitch..].as_chunks().0[..count]);
        let (whole, rest) = out.split_at_mut(count * N * LANES);
        avx512.vectorize(
            #[inline(always)]
            || {
                let (places, lanes) = const { dealing::<N>() };
                let vector = |row: &Row| __m512i::from(u32x16::load_array_ref(avx512, row));
                let (outs, _) = whole.as_chunks_mut().0.as_chunks_mut::<N>();
                for (index, out) in outs.iter_mut().enumerate() {
                    let mut picked = [vector(&places[0]); N];
                    for (row, words) in rows.iter().enumerate() {
                        let of = vector(&words[index]);
                        for (part, into) in picked.iter_mut().enumerate() {
                            *into =
                                pick(avx512, *into, lanes[part][row], vector(&places[part]), of);
                        }
                    }
                    for (out, picked) in out.iter_mut().zip(picked) {
                        *out = u32x16::simd_from(avx512, picked).into();
                    }
                }
            },
        );
        let (words, columns) = (&self.words[count * LANES..], self.columns % LANES);
        Self { words, columns, ..self }.one_by_one(1, rest, N);
    }

    /// A vector from each of `N` rows, from this word on, with zeros beyond the table's slice.
    #[inline(always)]
    fn load<S: Simd, const N: usize>(self, simd: S, start: usize) -> [u32x16<S>; N] {
        let (mut words, mut pitch, copy) = (&self.words[start..], self.pitch, &mut None);
        if words.len() < (N - 1) * pitch + LANES {
            (words, pitch) = (copy.insert(padded_square(words, pitch, N)), LANES);
        }
        let mut vectors = [u32x16::splat(simd, 0); N];
        for (row, vector) in vectors.iter_mut().enumerate() {
            *vector = u32x16::from_slice(simd, &words[row * pitch..][..LANES]);
        }
        vectors
    }
}

/// For each vector that [`Cells::deal`] writes: every lane's column, and the lanes that each row has.
#[cfg(target_arch = "x86_64")]
const fn dealing<const N: usize>() -> ([[u32; LANES]; N], [[u16; N]; N]) {
    let (mut places, mut lanes, mut word) = ([[0; LANES]; N], [[0; N]; N], 0);
    while word < N * LANES {
        places[word / LANES][word % LANES] = (word / N) as u32;
        lanes[word / LANES][word % N] |= 1 << (word % LANES);
        word += 1;
    }
    (places, lanes)
}

#[cold]
fn padded_square(words: &[u32], pitch: usize, rows: usize) -> [u32; LANES * LANES] {
    let mut square = [0; LANES * LANES];
    for (row, copy) in square.chunks_exact_mut(LANES).take(rows).enumerate() {
        copy.iter_mut().zip(&words[row * pitch..]).for_each(|(copy, &word)| *copy = word);
    }
    square
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::simd::levels;

    #[test]
    fn every_shape_is_transposed_at_every_level_and_gaps_are_left_alone() {
        let shapes = (1..=18).chain([33]).flat_map(|rows| [1, 7, 16, 37].map(|n| (rows, n)));
        for (rows, columns) in shapes {
            for (cell, gap) in [(1, 0), (1, 3), (2, 0), (2, 1), (3, 0)] {
                let (from, to) = (columns * cell + gap, rows * cell + gap);
                let words: Vec<u32> = (1..=(rows * from - gap) as u32).collect();
                let word = |at: usize| {
                    let (column, row, part) = (at / to, at % to / cell, at % to % cell);
                    if row < rows { words[row * from + column * cell + part] } else { 0 }
                };
                let expected: Vec<u32> = (0..columns * to - gap).map(word).collect();
                for level in levels() {
                    let mut out = vec![0; expected.len()];
                    Cells { words: &words, pitch: from, rows, columns, cell }
                        .transpose(level, &mut out, to);
                    assert_eq!(out, expected, "{rows} by {columns} of {cell}, {level:?}");
                }
            }
        }
    }
}
