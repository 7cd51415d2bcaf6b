//! The CPU's side of a trial: the states that it starts from, and what they should give.

use std::ops::Range;
use std::sync::Arc;

use crate::arithmetic::halves;
use crate::distributions::{DrawSource, Pending, Sampler};
use crate::error::Result;
use crate::generators::{Generator, Stepper};
use crate::mismatch::Mismatch;
use crate::spec::excerpt;
use crate::streams::{Partition, Streams};

/// The seed of the scratch streams, so that `manystreams gen --seed 1` can repeat a mismatch.
pub(super) const SEED: u64 = 1;

/// One stream on the CPU, which is cut into the rows of a trial. Each row starts where the last
/// ended, so together they go round any lag table, in little time for each.
#[derive(Clone)]
pub(in crate::gpu) struct Scratch {
    pub generator: Generator,
    pub stepper: Arc<dyn Stepper>,
    pub state: Vec<u32>,
    pub stream: u64,
    /// The draws since the start of the stream.
    pub position: u128,
}

impl Scratch {
    /// The start of a stream that is stepped as `streams` are, and so has their kernels.
    pub fn like(streams: &Streams) -> Result<Self> {
        let generator = streams.generator().clone();
        // A user's own start may be weak, such as a table of zeros, so ours comes first. Leapfrog
        // has kernels of its own, and a generator with a small modulus may refuse our seed.
        let name = streams.stepper()?.name();
        let ours =
            Streams::new(&generator, SEED).open().ok().filter(|(ours, _)| ours.name() == name);
        let theirs = || streams.without_states().first_stream(0).count(1).open();
        let (stepper, state) = ours.map_or_else(theirs, Ok)?;
        Ok(Self { generator, stepper, state, stream: 0, position: 0 })
    }

    /// The same without any leapfrog.
    pub fn plain(streams: &Streams) -> Result<Self> {
        Self::like(
            &streams.without_states().partition(Partition::Independent).first_stream(0).count(1),
        )
    }

    /// The draws that surely go once round any table, and through any quasi-random point.
    pub fn turn(&self) -> u64 {
        self.stepper.state_words().max(self.stepper.dimensions().unwrap_or(1)) as u64
    }

    /// Steps to a position that is `phase` modulo 4. Kernels take their fast paths at phase 0, which
    /// is the start of a block or of a quad.
    pub fn align(&mut self, phase: u128) {
        while self.position % 4 != phase {
            self.stepper.step(&mut self.state);
            self.position += 1;
        }
    }

    /// Steps a lag table round to a slot where it has stood before. Two streams take the fast path
    /// of `pairs.wgsl` only if they stand at the same slot.
    pub fn turn_to(&mut self, slot: u32) {
        while self.state[0] != slot {
            self.stepper.step(&mut self.state);
            self.position += 1;
        }
    }
}

/// A value that a trial should write.
struct Cell {
    /// Where in the output, in words.
    address: usize,
    /// Where in [`Expected::words`].
    words: Range<usize>,
    /// Which of [`Expected::names`] made it.
    name: usize,
    stream: u64,
    position: u128,
}

/// What a trial should leave behind.
pub(super) struct Expected {
    generator: Generator,
    names: Vec<String>,
    pub words: Vec<u32>,
    cells: Vec<Cell>,
    /// Where each stream of the state buffer should end.
    ends: Vec<Scratch>,
    pending: Pending,
}

impl Expected {
    /// `names` are those of the distributions or functions that the trial draws through.
    pub fn new(generator: &Generator, names: Vec<String>) -> Self {
        Self {
            generator: generator.clone(),
            names,
            words: Vec::new(),
            cells: Vec::new(),
            ends: Vec::new(),
            pending: Pending::new(),
        }
    }

    pub fn values(&self) -> u64 {
        self.cells.len() as u64
    }

    /// Draws a value of `width` words with the plain reference, and expects its first words at
    /// `addresses` of the output.
    pub fn draw(
        &mut self,
        scratch: &mut Scratch,
        (name, sampler, width): (usize, &dyn Sampler, usize),
        addresses: Range<usize>,
    ) {
        let (start, used) = (self.words.len(), self.pending.used());
        self.words.resize(start + width, 0);
        let mut source = DrawSource {
            stepper: &*scratch.stepper,
            output: scratch.stepper.output(),
            state: &mut scratch.state,
            pending: &mut self.pending,
            level: None,
            ahead: 1,
            needs_draws: true,
        };
        sampler.sample(&mut source, &mut self.words[start..]);
        self.cells.push(Cell {
            address: addresses.start,
            words: start..start + addresses.len(),
            name,
            stream: scratch.stream,
            position: scratch.position,
        });
        scratch.position += u128::from(self.pending.used() - used);
    }

    /// Expects the next stream of the state buffer to end where `scratch` stands.
    pub fn end(&mut self, scratch: &Scratch) {
        self.ends.push(scratch.clone());
    }

    /// The first wrong value among those that `culprit` wrote, or that its states would give next.
    pub fn compare(&self, values: &[u32], states: &[u32], culprit: &str) -> Option<Mismatch> {
        let mismatch = |name: &str, stream, position, found: &[u32], expected: &[u32]| Mismatch {
            generator: self.generator.clone(),
            distribution: excerpt(name),
            stream,
            position,
            culprit: culprit.to_owned(),
            found: found.to_vec(),
            witness: "the CPU".into(),
            expected: expected.to_vec(),
        };
        let written = self.cells.iter().find_map(|cell| {
            let expected = &self.words[cell.words.clone()];
            let found = &values[cell.address..][..expected.len()];
            (found != expected).then(|| {
                mismatch(&self.names[cell.name], cell.stream, cell.position, found, expected)
            })
        });
        let words = self.ends.first().map_or(1, |end| end.state.len());
        let mut ends = self.ends.iter().zip(states.chunks(words));
        written.or_else(|| {
            ends.find_map(|(end, found)| {
                let differing = found.iter().zip(&end.state).position(|(a, b)| a != b)?;
                if end.stepper.check_state(found).is_err() {
                    let (found, expected) =
                        (&found[differing..][..1], &end.state[differing..][..1]);
                    let name = format!("word {differing} of the state");
                    return Some(mismatch(&name, end.stream, end.position, found, expected));
                }
                // Two states may differ in words that are never read, so it is their draws that count.
                let (mut found, mut expected) = (found.to_vec(), end.state.clone());
                (end.position..).take(2 * end.turn() as usize + 16).find_map(|position| {
                    let [found, expected] =
                        [&mut found, &mut expected].map(|state| halves(end.stepper.step(state)));
                    (found != expected)
                        .then(|| mismatch("the draw", end.stream, position, &found, &expected))
                })
            })
        })
    }
}
