//! Fills that have no state, since each value depends only on where it stands. Arrays are such work.
//!
//! They run the kernels that streams do, with the same plans, proofs and ledger. What those kernels
//! take for a stream is here a *row* of consecutive values, which the work's own WGSL opens.

mod kernels;
mod launcher;

use std::ops::Range;
use std::sync::Arc;

pub(super) use self::kernels::{Cut, Kernels};
pub(crate) use self::launcher::Launcher;
use super::Trial;
use super::ledger::Explain;
use crate::distributions::{Sampler, Shape};
use crate::error::Result;
use crate::generators::Generator;
use crate::linker::Linked;
use crate::wgsl::Target;
use crate::wgsl::kernel::{Batching, FillKernel};

/// Where a kernel notes faults in its inputs: four words, which start as zeros.
pub(crate) const FAULTS_BINDING: u32 = 7;
/// Where it finds [`Inputs::uniform`].
pub(crate) const UNIFORM_BINDING: u32 = 8;
/// Where it finds the first of [`Inputs::storage`]. The others follow.
pub(crate) const INPUT_BINDING: u32 = 9;

/// Values that are numbered from 0, of which there is at least one.
pub(crate) trait Work {
    fn len(&self) -> u64;

    fn recipe(&self) -> Recipe;

    fn profile(&self, target: &Target) -> Profile;

    /// The shader, from [`FillKernel::link_to`]. Its `ms_gen_load` is given the number of a row
    /// within the dispatch, and its `ms_gen_store` does nothing.
    fn link(&self, target: &Target, kernel: FillKernel) -> Linked;

    /// How many of these values, from the first on, may share a dispatch.
    fn stretch(&self, values: Range<u64>, room: Room) -> Stretch;

    /// What a dispatch reads. Its rows start `pitch` values apart, and all lie within `values`.
    fn inputs(&self, values: Range<u64>, pitch: u64, room: Room) -> Inputs;

    /// Makes up work of `len` values that has the same recipe and starts at phase 0, and runs it.
    fn rehearse(&self, len: u64, run: Rehearse<'_>) -> Result<Trial>;
}

/// Submits the trial of some work, given the words that the plain reference makes of it.
pub(crate) type Rehearse<'a> = &'a mut dyn FnMut(&dyn Work, &[u32]) -> Result<Trial>;

/// All that the profile and the shaders of some work depend on.
pub(crate) struct Recipe {
    text: String,
    sampler: Option<Arc<dyn Sampler>>,
}

impl Recipe {
    pub fn new(text: String, sampler: Option<&dyn Sampler>) -> Self {
        Self { text, sampler: sampler.map(|sampler| sampler.shared()) }
    }
}

impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
            && match (&self.sampler, &other.sampler) {
                (Some(own), Some(other)) => own.same(&**other),
                (own, other) => own.is_none() && other.is_none(),
            }
    }
}

/// What decides how work is cut into rows and dispatches.
pub(crate) struct Profile {
    /// For messages.
    pub name: String,
    pub generator: Generator,
    pub shape: Shape,
    pub batching: Batching,
    /// The loop iterations of a value, at worst, beyond those that its shape counts.
    pub more_loops: u64,
    /// A power of two. No row may reach past a phase that is a multiple of it.
    pub chunk: Option<u64>,
    /// Whether opening a row costs as much as many draws.
    pub opens_slowly: bool,
    /// The length of [`Inputs::storage`].
    pub inputs: u32,
    /// If it uses [`FAULTS_BINDING`], what reads the words there. All work has the same.
    pub faults: Option<Explain>,
}

/// What a storage binding allows, in words.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// The most that it is sure to reach, from any place on.
    pub words: u64,
    /// It starts at a multiple of this.
    pub alignment: u64,
}

pub(crate) struct Stretch {
    pub len: u64,
    /// The phase of the first value, which each later one raises by 1. Rows are made fastest from
    /// round phases.
    pub phase: u64,
}

pub(crate) struct Inputs {
    pub uniform: Vec<u32>,
    pub storage: Vec<Input>,
}

/// A read-only storage binding.
pub(crate) enum Input {
    Words(Vec<u32>),
    /// A range of words, which starts at a multiple of [`Room::alignment`].
    Buffer(wgpu::Buffer, Range<u64>),
}
