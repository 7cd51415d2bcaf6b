//! Arrays on the CPU engine.
//!
//! Elements are made a *batch* at a time, in buffers that stay in the cache. The first draws of a
//! batch are made in bulk, and the distribution's tuned code turns them into values. The elements
//! that it rejects are gathered, and tried again together on their own streams.

mod main_sequence;
mod permutation;
mod retries;

use fearless_simd::Level;

use self::main_sequence::MainSequence;
use self::retries::Retries;
use super::task::{Method, Task};
use crate::arithmetic::simd::{LANES, Scratch};
use crate::cpu::Threads;
use crate::distributions::varying::{Batch, Parameters, Varying};
use crate::distributions::{Attempts, Batches, Pending, Reading, Scan, TunedMap, store_words};
use crate::error::{Error, Result};
use crate::generators::Output;

/// The elements that a thread takes at once are a multiple of this, which is whole batches.
const TASK_ELEMENTS: usize = 1 << 13;

/// The fastest code that a distribution has.
#[derive(Clone, Copy)]
enum Path<'a> {
    Map(&'a dyn TunedMap),
    Attempts(&'a dyn Attempts),
    Scan(&'a dyn Scan),
    Varying(&'a dyn Varying),
    /// One value at a time, unless it is a permutation.
    Plain,
}

impl<'a> Path<'a> {
    fn of(task: &Task<'a>) -> Self {
        let (sampler, output) = match task.method {
            Method::Fixed(sampler) => (sampler, Output::FULL),
            Method::Varying(family) => return Self::Varying(family),
            Method::Permutation(_) => return Self::Plain,
        };
        if let Some(map) = sampler.tuned().filter(|_| task.shape.maps_words(output)) {
            return Self::Map(map);
        }
        let is_first = |reading: Reading| {
            reading.unit.draws(output) * reading.count as u32 == task.draws.first
        };
        match sampler.batches(output) {
            Some(Batches::Attempts(each)) if is_first(each.reading(output)) => Self::Attempts(each),
            Some(Batches::Scan(each)) if is_first(each.reading(output)) => Self::Scan(each),
            _ => Self::Plain,
        }
    }

    /// Makes a value from each element's draws, and notes which of them need no more. It returns
    /// false if it met invalid parameters.
    fn attempt(self, level: Level, batch: Batch<'_>) -> bool {
        let output = Output::FULL;
        match self {
            Self::Attempts(each) => {
                each.attempt(level, output, batch.units, batch.values, batch.passed)
            }
            Self::Varying(family) => return family.attempt(level, output, batch),
            Self::Scan(each) => each.first(level, output, batch.units, batch.values, batch.passed),
            Self::Map(_) | Self::Plain => batch.passed.fill(0),
        }
        true
    }

    /// The attempts for one value, at most, if they are all alike.
    fn limit(self) -> u32 {
        match self {
            Self::Attempts(each) => each.limit(),
            Self::Varying(family) => family.limit(),
            _ => 1,
        }
    }
}

impl Task<'_> {
    /// Fills `out`, which has exactly the room for the values.
    pub fn fill<T: bytemuck::Pod>(
        &self,
        level: Level,
        threads: &Threads,
        out: &mut [T],
    ) -> Result<()> {
        if size_of::<T>() == 2 {
            self.share::<u16>(level, threads, bytemuck::cast_slice_mut(out))
        } else {
            self.share::<u32>(level, threads, bytemuck::cast_slice_mut(out))
        }
    }

    /// A browser's GPU buffers cannot be shared among threads, and a task may name some.
    #[cfg(all(browser, feature = "gpu"))]
    fn share<T: bytemuck::Pod>(&self, level: Level, _: &Threads, out: &mut [T]) -> Result<()> {
        Maker::new(self, level).fill(self.offsets.start, out)
    }

    #[cfg(not(all(browser, feature = "gpu")))]
    fn share<T: bytemuck::Pod + Send>(
        &self,
        level: Level,
        threads: &Threads,
        out: &mut [T],
    ) -> Result<()> {
        use rayon::prelude::*;

        let (first, width) = (self.offsets.start, self.shape.words());
        threads.run(out.len() as u64, |threads| {
            if threads == 1 {
                return Maker::new(self, level).fill(first, out);
            }
            // Several tasks for each thread even out their speeds.
            let each = (out.len() / width).div_ceil(8 * threads).next_multiple_of(TASK_ELEMENTS);
            let tasks = out.par_chunks_mut(each * width).enumerate();
            let failure = tasks.find_map_first(|(task, out)| {
                Maker::new(self, level).fill(first + (task * each) as u64, out).err()
            });
            failure.map_or(Ok(()), Err)
        })
    }

    /// Refuses the first element whose parameters on the host are invalid. If others are in GPU
    /// buffers, it checks only that those on the host have the right type.
    #[cfg(feature = "gpu")]
    pub fn check_parameters(&self, level: Level) -> Result<()> {
        let mut gathered = <[Scratch; 4]>::default();
        for first in
            self.offsets.clone().step_by(TASK_ELEMENTS).filter(|_| !self.columns.is_empty())
        {
            let count = (self.offsets.end - first).min(TASK_ELEMENTS as u64) as usize;
            let columns = self.parameters(level, first, count, &mut gathered)?;
            if !self.is_in_buffers() {
                self.check_ranges(level, first, count, columns)?;
            }
        }
        Ok(())
    }

    /// The parameters of `count` elements from offset `first` on, in the wanted types. A column is
    /// padded to a multiple of sixteen, unless it is one number that all elements share.
    fn parameters<'a>(
        &'a self,
        level: Level,
        first: u64,
        count: usize,
        gathered: &'a mut [Scratch; 4],
    ) -> Result<[&'a [u32]; 4]> {
        let (mut columns, mut fit) = ([&[][..]; 4], true);
        let Method::Varying(family) = self.method else { return Ok(columns) };
        let padded = count.next_multiple_of(LANES);
        for (at, (column, scratch)) in self.columns.iter().zip(gathered).enumerate() {
            let (count, padded) = if column.is_shared() { (1, 1) } else { (count, padded) };
            columns[at] = match column.in_place(first, count).filter(|_| count == padded) {
                Some(in_place) => in_place,
                None => {
                    let (room, width) = (scratch.take(padded * column.width()), column.width());
                    fit &= column.gather(level, first, &mut room[..count * width])
                        || !column.is_on_host();
                    // Padding that is valid spares the batch a second check.
                    (count * width..room.len()).for_each(|word| room[word] = room[word - width]);
                    room
                }
            };
        }
        if fit { Ok(columns) } else { Err(self.first_fault(family, first..first + count as u64)) }
    }

    /// Refuses the first of those elements whose parameters are out of range.
    fn check_ranges(&self, level: Level, first: u64, count: usize, all: [&[u32]; 4]) -> Result<()> {
        match self.method {
            Method::Varying(family)
                if family.first_invalid(level, &all[..self.columns.len()]).is_some() =>
            {
                Err(self.first_fault(family, first..first + count as u64))
            }
            _ => Ok(()),
        }
    }

    /// The error of the first of these offsets that has one.
    #[cold]
    fn first_fault(&self, family: &dyn Varying, mut offsets: std::ops::Range<u64>) -> Error {
        let check = |offset| {
            let mut parameters = Parameters::default();
            for (bits, column) in parameters.iter_mut().zip(&self.columns) {
                *bits = if column.is_on_host() { column.at(offset)? } else { 0 };
            }
            if self.is_in_buffers() { Ok(()) } else { family.check(parameters) }
        };
        let fault = offsets.find_map(|offset| Some(self.blame(offset, check(offset).err()?)));
        fault.expect("a batch is refused only if one of its elements is")
    }
}

/// What one thread works with.
struct Maker<'a> {
    task: &'a Task<'a>,
    path: Path<'a>,
    level: Level,
    main: MainSequence<'a>,
    units: Scratch,
    values: Scratch,
    passed: Vec<u16>,
    gathered: [Scratch; 4],
    retries: Retries,
    pending: Pending,
}

impl<'a> Maker<'a> {
    fn new(task: &'a Task<'a>, level: Level) -> Self {
        Self {
            task,
            path: Path::of(task),
            level,
            main: MainSequence::new(task.draws, level),
            units: Scratch::default(),
            values: Scratch::default(),
            passed: Vec::new(),
            gathered: Default::default(),
            retries: Retries::default(),
            pending: Pending::new(),
        }
    }

    /// Fills `out`, which holds words or 16-bit numbers, from offset `first` on.
    fn fill<T: bytemuck::Pod>(&mut self, mut first: u64, mut out: &mut [T]) -> Result<()> {
        let (width, batch) = (self.task.shape.words(), self.main.batch());
        let mut unpacked = Scratch::default();
        while !out.is_empty() {
            // Batches end at multiples of their size, where blocks and chunks do.
            let count = batch - (self.task.walk.place(first) % batch as u64) as usize;
            let count =
                if self.task.walk.is_dense(&(first..first + count as u64)) { count } else { batch };
            let now;
            (now, out) = out.split_at_mut(out.len().min(count * width));
            if size_of::<T>() == 4 {
                self.batch(first, bytemuck::cast_slice_mut(now))?;
            } else {
                let words = unpacked.take(now.len());
                self.batch(first, words)?;
                store_words(words, now, 0);
            }
            first += count as u64;
        }
        Ok(())
    }

    fn batch(&mut self, first: u64, out: &mut [u32]) -> Result<()> {
        let Self { task, path, level, .. } = *self;
        if let Method::Permutation(ordering) = task.method {
            permutation::fill(task, ordering, level, first, out);
            return Ok(());
        } else if let Path::Map(map) = path {
            self.main.fill(&task.walk, first, out);
            map.map(level, Output::FULL, out);
            return Ok(());
        }
        let (width, draws) = (task.shape.words(), task.draws.first as usize);
        let count = out.len() / width;
        let padded = count.next_multiple_of(LANES);
        let all = task.parameters(level, first, count, &mut self.gathered)?;
        let columns = &all[..task.columns.len()];
        let units = self.units.take(padded * draws);
        let (wanted, padding) = units.split_at_mut(count * draws);
        self.main.fill(&task.walk, first, wanted);
        // Zeros would lie far in a tail, where no shortcut is sure.
        padding.fill(0x6000_0000);

        let passed = &mut self.passed;
        passed.resize(padded / LANES, 0);
        let valid = if count == padded {
            path.attempt(level, Batch { failed: 0, columns, units, values: out, passed })
        } else {
            let values = self.values.take(padded * width);
            let valid = path.attempt(level, Batch { failed: 0, columns, units, values, passed });
            out.copy_from_slice(&values[..out.len()]);
            valid
        };
        if !valid {
            task.check_ranges(level, first, count, all)?;
        }
        if !retries::invert(passed, count) {
            return Ok(());
        } else if matches!(path, Path::Attempts(_) | Path::Varying(_)) {
            self.retries.run((task, path, level), (first, columns), passed, out);
            return Ok(());
        }
        for place in self.retries.places(level, passed).iter().map(|&place| place as usize) {
            let index = task.walk.place(first + place as u64);
            let element = (index, &units[place * draws..][..draws], Parameters::default());
            task.finish(
                element,
                (&mut self.pending, Some(level)),
                &mut out[place * width..][..width],
            );
        }
        Ok(())
    }
}
