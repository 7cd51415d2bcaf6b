//! The trials of the functions that a user's kernel gets.
//!
//! The user's pipeline does who knows what with its draws, so it cannot itself be checked. A kernel
//! of ours, `functions.wgsl`, is linked to the same text and calls each function that is on offer.

use std::fmt::Write;
use std::sync::Arc;

use wgpu::BufferUsages as Usage;

use super::replay::Replay;
use super::scratch::{Expected, SEED};
use super::{LOOPS, STATE_WORDS, Scratch, Trial};
use crate::distributions::{AnyDistribution, Sampler, Sealed, shape_for};
use crate::error::Result;
use crate::generators::identity::Identity;
use crate::gpu::Gpu;
use crate::gpu::launch::{Launch, record};
use crate::gpu::pipelines::{READ_WRITE, Slot};
use crate::gpu::plan::{LOOP_BUDGET, loops_per_value};
use crate::gpu::readback::Readback;
use crate::gpu::states::States;
use crate::streams::Streams;
use crate::wgsl::kernel::draw_size;
use crate::wgsl::state::{StateLayout, state_binding};
use crate::wgsl::{Imports, Target};

/// Past the bindings of two state buffers and the tables.
const OUT_BINDING: u32 = 3;

/// The most inlined calls that one kernel may spend on copies of the generator.
const MOST_CALLS: u64 = 120;

/// Each standard function: its further arguments, the distribution that it must then equal, and the
/// words that it returns. `zero` keeps a compiler from working with the parameters in advance.
const STANDARD: &[(&str, &str, &str, usize)] = &[
    ("ms_raw", "", "raw", 1),
    ("ms_raw64", "", "raw", 2),
    ("ms_word", "", "word", 1),
    ("ms_u32", "", "u32", 1),
    ("ms_u64", "", "u64", 2),
    ("ms_f32", "", "f32", 1),
    ("ms_f64", "", "f64", 2),
    ("ms_uniform", ", f32(zero) - 1.5, 7.25", "uniform:low=-1.5,high=7.25", 1),
    ("ms_below", ", zero + 0x90000001u", "int:high=0x90000001", 1),
    ("ms_int", ", i32(zero) - 5, 1000", "int:low=-5,high=1000", 1),
    ("ms_bernoulli", ", f32(zero) + 0.375", "bernoulli:p=0.375", 1),
    ("ms_normal", "", "normal", 1),
    ("ms_normal_scaled", ", f32(zero) - 1.5, 0.75", "normal:mean=-1.5,sd=0.75", 1),
    ("ms_normal64", "", "normal:bits=64", 2),
    ("ms_exponential", "", "exponential", 1),
    ("ms_exponential64", "", "exponential:bits=64", 2),
];

/// A call that draws a value.
#[derive(Clone)]
struct Call {
    function: String,
    arguments: &'static str,
    sampler: Arc<dyn Sampler>,
    /// The words that the sampler writes.
    width: usize,
    /// An expression in `value` for each word that the function returns.
    words: Vec<String>,
    /// Loop iterations, at worst.
    loops: u64,
}

impl Call {
    /// The call of `function`, unless it is not one that draws.
    fn new(function: &str, imports: &Imports, scratch: &Scratch) -> Result<Option<Self>> {
        let (stepper, output) = (&*scratch.stepper, scratch.stepper.output());
        let added = imports.functions.iter().find(|(name, _)| format!("ms_{name}") == function);
        let standard = STANDARD.iter().find(|row| row.0 == function);
        let (sampler, arguments, shape, each) = match (added, standard) {
            (Some((_, sampler)), _) => {
                let shape = shape_for(&**sampler, stepper)?;
                (sampler.clone(), "", shape, shape.value_type.words())
            }
            (None, Some(&(_, arguments, name, words))) => {
                let sampler = match name {
                    "raw" => crate::distributions::Raw64.sampler().shared(),
                    _ => name.parse::<AnyDistribution>()?.sampler().shared(),
                };
                // With no bulk distribution for this generator, there is nothing to compare with.
                let Ok(shape) = sampler.shape(output) else { return Ok(None) };
                (sampler, arguments, shape, words)
            }
            (None, None) => return Ok(None),
        };
        let mut words = Vec::new();
        for index in 0..shape.dimensions {
            let number =
                if shape.dimensions == 1 { "value".into() } else { format!("value[{index}]") };
            match each {
                1 if function == "ms_bernoulli" => words.push(format!("u32({number})")),
                1 => words.push(format!("bitcast<u32>({number})")),
                _ => words.extend([format!("{number}.x"), format!("{number}.y")]),
            }
        }
        let (width, loops) = (shape.words(), loops_per_value(stepper, shape));
        Ok(Some(Self { function: function.into(), arguments, sampler, width, words, loops }))
    }
}

/// One kernel of `functions.wgsl`: what it calls, and its size.
struct Exercise<'a> {
    calls: &'a [Call],
    /// Whether two of its rows seek, and whether two more open their streams from identities.
    seeks: bool,
    opens: bool,
    /// The rows that load their streams.
    loaded: u64,
    /// How often each row makes all the calls.
    turns: u64,
}

impl<'a> Exercise<'a> {
    /// An exercise that goes round any lag table, within the limits on loops and on the output.
    fn new(gpu: &Gpu, calls: &'a [Call], scratch: &Scratch, [seeks, opens]: [bool; 2]) -> Self {
        let loops = calls.iter().map(|call| call.loops).sum::<u64>().max(1);
        let words = calls.iter().map(|call| call.words.len() as u64).sum::<u64>().max(1);
        let room = gpu.binding_bytes().min(Readback::capacity(gpu)) / 4 - 1;
        let loaded = (STATE_WORDS / scratch.state.len() as u64).min(LOOPS / loops);
        let loaded = loaded.min((room / words).saturating_sub(2)).clamp(2, 40);
        let turns = (scratch.turn().div_ceil(loaded * calls.len() as u64).max(24))
            .min(LOOPS / (loaded * loops))
            .min(LOOP_BUDGET / loops)
            .min(room / ((loaded + 2) * words));
        Self { calls, seeks, opens, loaded, turns: turns.max(1) }
    }

    fn rows(&self) -> u64 {
        self.loaded + if self.opens { 2 } else { 0 }
    }

    fn words_in_turn(&self) -> u64 {
        self.calls.iter().map(|call| call.words.len() as u64).sum()
    }

    /// The positions that the last two loaded rows seek. The second needs 64 bits, where the
    /// generator goes so far.
    fn sought(scratch: &Scratch) -> [u64; 2] {
        let far = if scratch.stepper.dimensions().is_some() { 0 } else { 5 << 32 };
        [0x89AB_CDEF, far + 0x7FFF_FFFA]
    }

    fn text(&self, scratch: &Scratch) -> String {
        let mut text = include_str!("../../../shaders/kernels/functions.wgsl").to_owned();
        let sizes =
            [self.rows(), self.loaded, self.turns, self.words_in_turn(), OUT_BINDING.into()];
        for (name, size) in ["ROWS", "LOADED", "TURNS", "WORDS", "BINDING"].iter().zip(sizes) {
            _ = writeln!(text, "const MS_PROOF_{name} = {size}u;");
        }
        text += "fn ms_proof_begin(row: u32) -> MsRng {\n";
        if self.opens {
            text += "    var identity = ms_identity(row);
    if row > MS_PROOF_LOADED { identity = ms_spawn(&identity); }
    if row >= MS_PROOF_LOADED { return ms_open(identity); }\n";
        }
        text += "    var rng = ms_load(row);\n";
        if self.seeks {
            let [near, far] = Self::sought(scratch);
            let [low, high] = crate::arithmetic::halves(far);
            _ = writeln!(text, "    if row + 2u == MS_PROOF_LOADED {{ ms_seek(&rng, {near}u); }}");
            _ = writeln!(
                text,
                "    if row + 1u == MS_PROOF_LOADED {{ ms_seek64(&rng, vec2({low}u, {high}u)); }}"
            );
        }
        text += "    return rng;\n}\n";
        text += "fn ms_proof_turn(rng: ptr<function, MsRng>, at: u32, zero: u32) {\n";
        let mut offsets = 0..;
        for Call { function, arguments, words, .. } in self.calls {
            _ = writeln!(text, "    {{\n        let value = {function}(rng{arguments});");
            for (word, offset) in words.iter().zip(&mut offsets) {
                _ = writeln!(text, "        ms_proof_put(at + {offset}u, {word});");
            }
            text += "    }\n";
        }
        text + "}\n"
    }

    /// The states that the loaded rows start from, and what all the rows should give.
    fn expected(&self, start: &Scratch) -> Result<(Vec<u32>, Expected)> {
        let names = self.calls.iter().map(|call| call.function.clone()).collect();
        let (mut expected, mut starts) = (Expected::new(&start.generator, names), Vec::new());
        let (mut scratch, mut at) = (start.clone(), 1);
        for row in 0..self.rows() {
            if row >= self.loaded {
                let root = Identity { seed: SEED, stream: row };
                scratch =
                    Scratch { state: vec![0; start.state.len()], stream: row, ..start.clone() };
                let identity = if row > self.loaded { root.child(0) } else { root };
                start.generator.0.open(identity, &mut scratch.state);
            } else if self.seeks && row + 2 >= self.loaded {
                starts.extend_from_slice(&scratch.state);
                let steps = Self::sought(start)[(row + 2 - self.loaded) as usize];
                let position = u128::from(steps) * start.stepper.dimensions().unwrap_or(1) as u128;
                scratch = Scratch { position, ..start.clone() };
                let plan = start.stepper.plan_jump(&position.into())?;
                start.stepper.jump(&mut scratch.state, &plan);
            } else {
                starts.extend_from_slice(&scratch.state);
            }
            for (name, call) in (0..self.turns).flat_map(|_| self.calls.iter().enumerate()) {
                let words = at..at + call.words.len();
                at = words.end;
                expected.draw(&mut scratch, (name, &*call.sampler, call.width), words);
            }
            if row < self.loaded {
                expected.end(&scratch);
            }
        }
        Ok((starts, expected))
    }

    /// Submits the trial, unless its kernel has had one and there is no need to run it `again`.
    fn trial(
        &self,
        gpu: &Gpu,
        (imports, target): (&Imports, &Target),
        scratch: &Scratch,
        again: bool,
    ) -> Result<Option<Trial>> {
        let layout = StateLayout { part_streams: self.part_streams(target), ..target.layout };
        let parts = (self.loaded as usize).div_ceil(layout.part_streams);
        let target = Target { group: 0, layout, parts, ..*target };
        let kernel = self.text(scratch);
        let streams = Streams::new(&scratch.generator, SEED);
        let (linked, _) = imports.for_kernel(&kernel).link(&streams, &*scratch.stepper, &target)?;
        let tables = gpu.tables(&target, &linked.tables)?;
        let storage = (0..parts).map(state_binding).chain([OUT_BINDING]);
        let mut bindings: Vec<_> = storage.map(|binding| (binding, READ_WRITE)).collect();
        bindings.extend(tables.iter().map(Slot::form));
        let pipeline = gpu.pipeline(&(linked.text + &kernel), &bindings)?;
        if !again && !gpu.is_unproven(&pipeline)? {
            return Ok(None);
        }
        let (starts, expected) = self.expected(scratch)?;
        let states = States::holding(gpu, layout, &starts)?;
        let words = 1 + self.rows() * self.turns * self.words_in_turn();
        let out = gpu.buffer("manystreams trial", 4 * words, Usage::STORAGE | Usage::COPY_SRC);
        let mut slots = states.slots();
        slots.extend(tables.into_iter().chain([Slot::whole(OUT_BINDING, READ_WRITE, &out)]));
        let dispatch = gpu.dispatch(&pipeline, &slots, self.rows().div_ceil(32) as u32);
        gpu.submit(|encoder| record(encoder, &[dispatch], &mut Launch::default()))?;
        Ok(Some(Trial {
            verdict: pipeline.verdict,
            expected,
            states,
            out: Some(out),
            ledger: None,
        }))
    }

    /// If the user's states lie in several buffers, the trial's lie in two.
    fn part_streams(&self, target: &Target) -> usize {
        let halved = (self.loaded as usize).div_ceil(2).next_multiple_of(target.layout.tile);
        if target.parts > 1 {
            halved.min(target.layout.part_streams)
        } else {
            target.layout.part_streams
        }
    }
}

/// Submits the trials of the functions that are `offered` to a kernel for these streams. With
/// `again`, those that have a verdict already are run once more.
pub(in crate::gpu) fn function_trials(
    gpu: &Gpu,
    streams: &Streams,
    (imports, offered): (&Imports, &[String]),
    target: &Target,
    again: bool,
) -> Result<Vec<Trial>> {
    let mut scratch = Scratch::like(streams)?;
    if u64::from(scratch.stepper.shader_loops()) > LOOP_BUDGET {
        // One draw of so wide a leapfrog may take longer than a trial should, or for ever.
        scratch = Scratch::plain(streams)?;
    }
    let mut calls = Vec::new();
    for function in offered {
        calls.extend(Call::new(function, imports, &scratch)?);
    }
    let offers = |names: [&str; 2]| offered.iter().any(|function| names.contains(&&**function));
    let moves = [offers(["ms_seek", "ms_seek64"]), offers(["ms_open", "ms_spawn"])];
    let for_scratch = |scratch: &Scratch| -> Result<Target> {
        Ok(Target { layout: States::layout(gpu, scratch.state.len())?, ..*target })
    };
    let mut trials = Vec::new();
    let mut run = |calls: &[Call], scratch: &Scratch, moves| -> Result<()> {
        let target = for_scratch(scratch)?;
        let mut exercise = Exercise::new(gpu, calls, scratch, moves);
        exercise.loaded = exercise.loaded.min((target.layout.part_streams as u64).max(2));
        trials.extend(exercise.trial(gpu, (imports, &target), scratch, again)?);
        Ok(())
    };
    let loops: u64 = calls.iter().map(|call| call.loops).sum();
    let copies = calls.len() as u64 * draw_size(&for_scratch(&scratch)?, &*scratch.stepper);
    if !calls.is_empty() && loops <= LOOP_BUDGET && (calls.len() == 1 || copies <= MOST_CALLS) {
        run(&calls, &scratch, moves)?;
        return Ok(trials);
    }
    // One copy of the generator's own code, in the function that shows most of a draw.
    let whole = if scratch.stepper.output().is_rounded() { "ms_f64" } else { "ms_raw64" };
    run(Call::new(whole, imports, &scratch)?.as_slice(), &scratch, moves)?;

    let plain = Scratch::plain(streams)?;
    let stepper = Arc::new(Replay::of(&*plain.stepper, &plain.state));
    let replay = Scratch { stepper, state: vec![0; 4], ..plain };
    let mut batch: Vec<Call> = Vec::new();
    for function in offered {
        let Some(call) = Call::new(function, imports, &replay)? else { continue };
        let loops: u64 = batch.iter().map(|call| call.loops).sum();
        if !batch.is_empty() && loops + call.loops > LOOP_BUDGET {
            run(&std::mem::take(&mut batch), &replay, [false; 2])?;
        }
        batch.push(call);
    }
    if !batch.is_empty() {
        run(&batch, &replay, [false; 2])?;
    }
    Ok(trials)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_that_draws_is_tried() {
        let streams = Streams::new(crate::generators::Philox4x32, 1);
        let target = Target::portable(1, 8).unwrap();
        let stepper = streams.stepper().unwrap();
        let (_, mut offered) = Imports::all(1).link(&streams, &*stepper, &target).unwrap();
        offered.retain(|name| !STANDARD.iter().any(|row| row.0 == name));
        // The rows of a trial begin and end with these, apart from the constant.
        assert_eq!(
            offered.join(" "),
            "ms_load ms_store ms_stream_count ms_seek ms_seek64 ms_identity ms_spawn ms_open"
        );
    }
}
