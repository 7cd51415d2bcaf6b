//! Where each stream of a seed starts: by the generator's own seeding, by jumping, or by identity.

use num_bigint::BigUint;

use crate::arithmetic::simd;
use crate::error::{Error, Result};
use crate::generators::algorithm::Seeding;
use crate::generators::identity::{Birth, Lineage};
use crate::generators::{Algorithm, Stepper};

/// The draws from one stream to the next, if the generator can jump them.
pub(super) fn jump_spacing(algorithm: &dyn Algorithm) -> Option<BigUint> {
    let stepper: &dyn Stepper = algorithm;
    algorithm.stream_jump().filter(|_| stepper.jump_cost().is_some())
}

/// Seeds the streams from `first` on, or their descendants, into consecutive states of zeros.
pub(super) fn seed_streams(
    algorithm: &dyn Algorithm,
    seed: u128,
    first: u64,
    lineage: &Lineage,
    states: &mut [u32],
) -> Result<()> {
    let seeding = algorithm.seeding();
    if lineage.births.is_empty() {
        if let Some(spacing) = jump_spacing(algorithm) {
            let origin = &mut states[..algorithm.state_words()];
            match seeding {
                Some(seeding) => seeding.seed(seed, 0, origin)?,
                None => algorithm.open(algorithm.identity(seed, 0), origin),
            }
            return space_streams(algorithm, first, &spacing, states);
        }
        if let Some(seeding) = seeding {
            return seeding.seed(seed, first, states);
        }
    } else if let Some(numbering) = seeding.and_then(Seeding::numbering) {
        return numbering.seed_descendants(seed, first, lineage, states);
    } else if let Some((seeding, spacing)) = seeding.zip(jump_spacing(algorithm))
        && seeding.seed_descendant(seed, &lineage.births, &mut states[..algorithm.state_words()])
    {
        return space_streams(algorithm, first, &spacing, states);
    }
    open_by_identity(algorithm, seed, first, lineage, states);
    Ok(())
}

/// Does the same with this crate's own seeding, whatever other seeding the generator has.
pub(super) fn open_by_identity(
    algorithm: &dyn Algorithm,
    seed: u128,
    first: u64,
    lineage: &Lineage,
    states: &mut [u32],
) {
    let first = algorithm.identity(seed, first);
    if let Some(tuned) = algorithm.tuned().filter(|_| lineage.births.is_empty())
        && tuned.open_in_turn(simd::level(), first, states)
    {
        return;
    }
    for (offset, state) in states.chunks_exact_mut(algorithm.state_words()).enumerate() {
        let root = first.later(offset as u64);
        algorithm.open(lineage.births.iter().fold(root, Birth::descend), state);
    }
}

/// Turns the first of `states`, the start of a sequence, into blocks `first`, `first + 1`, … of
/// that sequence, each `spacing` draws long.
pub(super) fn space_streams(
    algorithm: &dyn Algorithm,
    first: u64,
    spacing: &BigUint,
    states: &mut [u32],
) -> Result<()> {
    let stepper: &dyn Stepper = algorithm;
    let words = stepper.state_words();
    let blocks = u128::from(first) + (states.len() / words) as u128;
    if let Some(cycle) = algorithm.cycle_from(&states[..words])
        && blocks > 1
        && spacing * blocks > cycle.into()
    {
        return Err(Error::Overlap(format!(
            "streams would overlap: from this start {} repeats after {cycle} draws, \
             too few for {blocks} streams {spacing} apart",
            algorithm.name()
        )));
    }
    if first > 0 {
        let plan = stepper.plan_jump(&(spacing * first))?;
        stepper.jump(&mut states[..words], &plan);
    }
    if states.len() > words {
        if stepper.jump_cost().is_none() {
            // A generator that steps has a limit on how far. Check it for the distance to the last
            // block, and not only for each block in turn.
            stepper.plan_jump(&(spacing * (states.len() / words - 1)))?;
        }
        let plan = stepper.plan_jump(spacing)?;
        for start in (words..states.len()).step_by(words) {
            states.copy_within(start - words..start, start);
            stepper.jump(&mut states[start..][..words], &plan);
        }
    }
    Ok(())
}
