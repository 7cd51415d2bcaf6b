//! Checks a description, and turns it into states.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use rayon::prelude::*;

use super::leapfrog::Leapfrog;
use super::seeding::{jump_spacing, open_by_identity, seed_streams, space_streams};
use super::set::Start;
use super::shuffle::Shuffled;
use super::{Partition, Streams};
use crate::error::{Error, Result, require, try_zeros};
use crate::generators::Stepper;
use crate::generators::identity::{Birth, Identity};

/// Below this many words of state, threads cost more than they save.
const PARALLEL_WORDS: usize = 1 << 16;

/// What a kernel needs to open streams by itself.
pub(crate) struct Origin {
    /// The identity of the first stream, or of its ancestor that was not spawned.
    pub first: Identity,
    /// Which child each generation is.
    pub ordinals: Vec<u32>,
    pub spawned: u32,
}

/// Makes the states of any part of a checked set.
pub(crate) struct Opener<'a> {
    streams: &'a Streams,
    /// The generator, wrapped as the partition needs.
    pub stepper: Arc<dyn Stepper>,
    skip: Option<Vec<u32>>,
}

impl Streams {
    /// Checks the description, and returns what steps its states.
    pub(crate) fn stepper(&self) -> Result<Arc<dyn Stepper>> {
        self.check_numbers()?;
        if self.skip != BigUint::ZERO {
            self.check_room(&self.spent)?;
        }
        let inner: Arc<dyn Stepper> = self.generator.0.clone();
        Ok(match self.partition {
            Partition::Independent | Partition::Block(_) => inner,
            Partition::Leapfrog(stride) => Arc::new(Leapfrog::new(inner, stride)?),
            Partition::ShuffledLeapfrog(stride) => {
                Arc::new(Shuffled::new(Leapfrog::new(inner, stride)?))
            }
        })
    }

    /// Checks the description without making any state.
    ///
    /// # Errors
    ///
    /// Fails if the set is empty or too large, if the generator or the partition has no such
    /// streams, or if a skip would run one stream into another.
    pub fn check(&self) -> Result<()> {
        self.stepper().map(drop)
    }

    fn check_numbers(&self) -> Result<()> {
        let (name, numbers) = (&self.generator, self.numbers());
        require!(self.count > 0, "a set needs at least one stream, and this has zero");
        if self.count > Self::MAX_COUNT {
            return Err(Error::Limit(format!(
                "a set has at most 2^32-1 streams, not {}",
                self.count
            )));
        }
        if let Some(saved) = &self.saved {
            require!(!saved.streams.is_empty(), "saved streams cannot change their partition");
            let Range { start, end } = saved.streams;
            require!(
                start <= numbers.start && numbers.end <= end,
                "the saved streams are {start} to {}, not {} to {}",
                end - 1,
                numbers.start,
                numbers.end - 1
            );
        }
        let layout = name.0.layout();
        let (available, cause): (u128, fn(String) -> Error) = match self.partition {
            Partition::Independent if self.lacks_other_streams() => {
                require!(
                    numbers == (0..1),
                    "an explicit state sets stream 0 of {name} alone; \
                     for more streams give a seed, or cut it into blocks or by leapfrog"
                );
                return Ok(());
            }
            Partition::Independent => (layout.streams, Error::Limit),
            Partition::Block(length) => {
                require!(length > 0, "a block needs at least one draw");
                let steps = layout.cycle.map(|cycle| cycle / self.draws_per_step() as u128);
                (steps.map_or(u128::MAX, |steps| steps / length), Error::Overlap)
            }
            Partition::Leapfrog(stride) | Partition::ShuffledLeapfrog(stride) => {
                require!(stride > 0, "a leapfrog stride must be at least 1");
                require!(
                    name.dimensions().is_none(),
                    "leapfrog would ruin the even spread of {name}; cut it into blocks"
                );
                (stride.into(), Error::Overlap)
            }
        };
        let available = available.min(1 << 64);
        if numbers.end > available {
            let cut = match self.partition {
                Partition::Independent => String::new(),
                Partition::Block(length) => format!(" in blocks of {length} that do not overlap"),
                _ => " in this leapfrog that do not overlap".to_owned(),
            };
            return Err(cause(format!(
                "{name} has {available} streams{cut}, numbered from 0, so there is no stream {}",
                numbers.end - 1
            )));
        }
        Ok(())
    }

    /// Whether an explicit state leaves no way to reach any stream but stream 0.
    fn lacks_other_streams(&self) -> bool {
        self.seed128().is_none() && jump_spacing(&*self.generator.0).is_none()
    }

    /// The draws that each stream has before it would run into another, if there is an end.
    pub(super) fn room(&self) -> Option<BigUint> {
        let layout = self.generator.0.layout();
        let alone = self.count == 1 && self.whole().start() == self.whole().end();
        match self.partition {
            Partition::Block(length) => Some(BigUint::from(length) * self.draws_per_step()),
            // A quasi-random sequence must not start again, even alone.
            Partition::Independent if self.generator.dimensions().is_some() => {
                layout.cycle.map(Into::into)
            }
            // A stream that is not part of a larger set has no neighbour to run into.
            _ if alone => None,
            // Children start at random places, so no distance between them is known.
            Partition::Independent if !self.lineage.births.is_empty() => None,
            Partition::Independent => layout.spacing.map(Into::into),
            Partition::Leapfrog(stride) | Partition::ShuffledLeapfrog(stride) => {
                layout.cycle.map(|cycle| (cycle / u128::from(stride)).into())
            }
        }
    }

    /// Refuses to let each stream reach draw `spent`, if it has no room for that.
    pub(super) fn check_room(&self, spent: &BigUint) -> Result<()> {
        match self.room() {
            Some(room)
                if *spent > room
                    && self.partition == Partition::Independent
                    && self.generator.dimensions().is_some() =>
            {
                Err(Error::Limit(format!("{} ends after 2^32 points", self.generator)))
            }
            Some(room) if *spent > room => Err(Error::Overlap(format!(
                "streams would overlap: each of these streams of {} has {room} draws, \
                 and the request reaches {}{spent}",
                self.generator,
                if self.exact { "" } else { "up to " },
            ))),
            _ => Ok(()),
        }
    }

    /// How a kernel would open these streams, if their starts follow from identities alone.
    pub(crate) fn origin(&self) -> Option<Origin> {
        let algorithm = &self.generator.0;
        let plain = algorithm.seeding().is_none() && algorithm.stream_jump().is_none();
        (plain && self.partition == Partition::Independent).then_some(Origin {
            first: algorithm.identity(self.seed128()?, self.first),
            ordinals: self.lineage.births.iter().map(Birth::ordinal).collect(),
            spawned: self.spawns.iter().sum(),
        })
    }

    /// The identity of the first stream, if the states are just those that identities open in turn.
    pub(crate) fn fresh_identity(&self) -> Option<Identity> {
        let untouched = self.saved.is_none() && self.skip == BigUint::ZERO;
        Some(self.origin().filter(|origin| untouched && origin.ordinals.is_empty())?.first)
    }

    /// Checks that the whole set can be open at once, within [`Self::MAX_STATE_BYTES`].
    ///
    /// # Errors
    ///
    /// Fails if it cannot, or as [`check`](Self::check) does.
    pub fn check_memory(&self) -> Result<()> {
        self.check_state_bytes(&*self.stepper()?)
    }

    fn check_state_bytes(&self, stepper: &dyn Stepper) -> Result<()> {
        let bytes = u128::from(self.count) * 4 * stepper.state_words() as u128;
        if bytes > Self::MAX_STATE_BYTES.into() {
            return Err(Error::Limit(format!(
                "{} streams of {} have {bytes} bytes of state, and the limit is 16 GiB; \
                 open them a shard at a time",
                self.count, self.generator
            )));
        }
        Ok(())
    }

    pub(crate) fn opener(&self) -> Result<Opener<'_>> {
        let stepper = self.stepper()?;
        self.check_state_bytes(&*stepper)?;
        let skips = self.skip != BigUint::ZERO;
        let skip = skips.then(|| stepper.plan_jump(&self.skip)).transpose()?;
        Ok(Opener { streams: self, stepper, skip })
    }

    /// The states of the whole set, one after another.
    pub(crate) fn open(&self) -> Result<(Arc<dyn Stepper>, Vec<u32>)> {
        let opener = self.opener()?;
        let states = opener.states(0, self.count)?;
        Ok((opener.stepper, states))
    }

    /// Seeds streams of the generator itself, whatever the partition.
    fn seed_plain(&self, first: u64, states: &mut [u32]) -> Result<()> {
        let algorithm = &*self.generator.0;
        let numbers = match &self.start {
            Start::Seed(seed) => {
                return seed_streams(algorithm, *seed, first, &self.lineage, states);
            }
            Start::State(numbers) => numbers,
        };
        let words = algorithm.state_words();
        algorithm.set_state(numbers, &mut states[..words])?;
        if self.lineage.births.is_empty() {
            let spacing = jump_spacing(algorithm);
            return spacing.map_or(Ok(()), |by| space_streams(algorithm, first, &by, states));
        }
        let seed = Identity::of_state(&states[..words]).seed;
        states[..words].fill(0);
        open_by_identity(algorithm, seed.into(), first, &self.lineage, states);
        Ok(())
    }

    /// Seeds streams as the partition cuts them.
    fn seed_cut(&self, first: u64, states: &mut [u32]) -> Result<()> {
        let inner = &self.generator.0;
        let words = inner.state_words();
        let cut = |spacing: u128, states: &mut [u32]| {
            self.seed_plain(0, &mut states[..words])?;
            space_streams(&**inner, first, &spacing.into(), states)
        };
        match self.partition {
            Partition::Independent => self.seed_plain(first, states),
            Partition::Block(length) => cut(length * self.draws_per_step() as u128, states),
            Partition::Leapfrog(_) => cut(1, states),
            Partition::ShuffledLeapfrog(stride) => {
                let shuffled = Shuffled::new(Leapfrog::new(inner.clone(), stride)?);
                let count = states.len() / shuffled.state_words();
                let mut plain = try_zeros((count * words) as u128, "the streams' states")?;
                cut(1, &mut plain)?;
                for (state, plain) in
                    states.chunks_mut(shuffled.state_words()).zip(plain.chunks(words))
                {
                    shuffled.prime(plain, state);
                }
                Ok(())
            }
        }
    }
}

impl Opener<'_> {
    /// The states of `count` streams, from the one at `offset` in the set.
    pub fn states(&self, offset: u64, count: u64) -> Result<Vec<u32>> {
        let words = self.stepper.state_words();
        let mut states = try_zeros(u128::from(count) * words as u128, "the streams' states")?;
        let first = self.streams.first + offset;
        if states.len() < PARALLEL_WORDS {
            self.fill(first, &mut states)?;
        } else {
            let share = (count as usize).div_ceil(rayon::current_num_threads());
            let shares = states.par_chunks_mut(share * words).enumerate();
            shares.try_for_each(|(index, states)| {
                self.fill(first + (index * share) as u64, states)
            })?;
        }
        Ok(states)
    }

    fn fill(&self, first: u64, states: &mut [u32]) -> Result<()> {
        let words = self.stepper.state_words();
        match &self.streams.saved {
            Some(saved) => {
                let start = (u128::from(first) - saved.streams.start) as usize * words;
                states.copy_from_slice(&saved.states[start..][..states.len()]);
            }
            None => self.streams.seed_cut(first, states)?,
        }
        if let Some(plan) = &self.skip {
            states.chunks_exact_mut(words).for_each(|state| self.stepper.jump(state, plan));
        }
        Ok(())
    }
}
