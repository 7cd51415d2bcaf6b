//! Scratch work for the proof of a kernel. It has the same shader as the real work, and parameters
//! that the host knows.

use super::fill::{Fill, Form};
use crate::arithmetic::halves;
use crate::arrays::Array;
use crate::arrays::column::{Column, Source, converted};
use crate::arrays::key::Key;
use crate::arrays::permutation::MOST_SHUFFLED;
use crate::arrays::task::{Method, Task};
use crate::arrays::walk::Walk;
use crate::distributions::ValueType;
use crate::distributions::varying::{Parameters, Varying};
use crate::error::Result;
use crate::gpu::Trial;
use crate::gpu::stateless::Rehearse;

/// The seed of the scratch array.
const SEED: u128 = 1;

/// The integer that a rehearsal of users' functions adds to its key on the device.
pub(super) const REHEARSED_INTEGER: u64 = 0x1_0000_0002;

/// The scratch array's key, before [`REHEARSED_INTEGER`] is added.
pub(super) const KEY: Key = Key::new(SEED);

/// The sets of parameters that the elements take in turn. It is a prime, so rows start anywhere.
const PERIOD: u64 = 37;

/// What parameters are chosen from, so that a family takes its paths for small and large ones.
const CANDIDATES: [f64; 13] =
    [0.3, 1.0, 2.5, -1.5, 0.01, 17.0, 0.75, 4.0, 1e4, -3.0, 0.0, 300.0, 2e9];

/// [`PERIOD`] valid sets of parameters, in which those of [`Form::Shared`] are the same.
fn parameter_sets(family: &dyn Varying, forms: &[Form]) -> Vec<Parameters> {
    let (mut sets, mut key) = (Vec::<Parameters>::new(), KEY);
    // About one choice in ten is valid at worst, so this ends long before its bound.
    for _ in 0..10_000 {
        key = key.then(0);
        let (mut set, mut fits) = (Parameters::default(), true);
        for (at, (&wanted, word)) in family.parameters().iter().zip(key.words()).enumerate() {
            let number = CANDIDATES[word as usize % CANDIDATES.len()].to_bits();
            match (sets.first(), converted(family.name(), wanted, (number, ValueType::F64))) {
                (Some(first), _) if forms[at] == Form::Shared => set[at] = first[at],
                (_, Ok(bits)) => set[at] = bits,
                _ => fits = false,
            }
        }
        // A shared 0 would make every value trivial.
        let is_dull = sets.is_empty() && set[..forms.len()].contains(&0);
        if fits && !is_dull && family.check(set).is_ok() {
            sets.push(set);
        }
        if sets.len() == PERIOD as usize {
            break;
        }
    }
    sets
}

/// Hands `run` work of `len` elements with the kernels of `real`, and the words that it should give.
pub(super) fn rehearse(real: &Fill<'_>, len: u64, run: Rehearse<'_>) -> Result<Trial> {
    let (mut method, forms) = (real.task.method, &real.plan.columns);
    // The indexes carry into their high half, if they may. Those of a dense slice start with a chunk.
    let mut start = (1 << 32) - 256;
    if let Method::Permutation(ordering) = &mut method {
        (ordering.n, start) = match ordering.value_type {
            _ if ordering.shuffles() => (MOST_SHUFFLED, 0),
            // About one number in a hundred falls outside this range, and is enciphered again.
            ValueType::U32 => (9000, 0),
            _ => ((1 << 62) + 12_345, start),
        };
    }
    let array = if real.plan.scattered {
        let whole = Array::new(SEED, &[1 << 32, 5, 41])?;
        whole.slice(0, start / (5 * 41)..)?.slice(1, 1..4)?.slice(2, 3..40)?
    } else {
        Array::new(SEED, &[1 << 33])?.slice(0, start..)?
    };
    let array = array.flat(..len)?.generator(&real.task.array.generator)?.key(&[REHEARSED_INTEGER]);
    let (mut lists, mut columns) = (Vec::<Vec<u32>>::new(), Vec::new());
    if let Method::Varying(family) = method {
        let sets = parameter_sets(family, forms);
        for (at, wanted) in family.parameters().iter().enumerate() {
            let numbers = sets.iter().cycle().take(len.max(PERIOD) as usize);
            let words =
                |set: &Parameters| halves(set[at]).into_iter().take(wanted.value_type.words());
            lists.push(numbers.flat_map(words).collect());
        }
        for (at, (&wanted, words)) in family.parameters().iter().zip(&lists).enumerate() {
            let repeating = Walk::new([(PERIOD, 0..PERIOD), (1, 0..len.max(2))].into_iter());
            let source = match forms[at] {
                Form::Shared => Source::One(sets[0][at]),
                Form::Line => Source::Host(words, wanted.value_type, Walk::line(0)),
                Form::Grid => Source::Host(words, wanted.value_type, repeating),
            };
            columns.push(Column { family: family.name(), wanted, source });
        }
    }
    let task = Task::of(&array, method, columns)?;
    run(&Fill { task: &task, plan: real.plan.clone() }, &task.reference()?)
}
