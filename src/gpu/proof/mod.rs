//! Kernels prove themselves, since a driver can miscompile them and report nothing.
//!
//! Before its first use on a device, a pipeline runs on scratch streams in a [`Trial`], and what it
//! writes is compared with the plain reference on the CPU. The verdict is kept with the pipeline.
//!
//! In a browser, a call that is not async cannot wait for the verdict. It uses the pipeline at once,
//! and the trial is judged in the background: see [`Late`](super::late::Late).

mod fills;
mod functions;
mod packing;
mod replay;
mod scratch;

use std::sync::{Arc, OnceLock};

pub(super) use self::functions::function_trials;
use self::scratch::Expected;
pub(super) use self::scratch::Scratch;
use super::Gpu;
use super::fill::Filler;
use super::ledger::{Audit, Ledger};
use super::pipelines::Pipeline;
use super::readback::{Readback, Waiting, block_on};
use super::states::States;
use crate::distributions::{Sampler, shape_for};
use crate::error::{Error, Result};
use crate::mismatch::Mismatch;
use crate::streams::Streams;
use crate::wgsl::{Imports, Target};

/// The most words of state, and the most loop iterations at worst, in one dispatch of a trial. They
/// keep a trial to a few milliseconds.
const STATE_WORDS: u64 = 1 << 18;
const LOOPS: u64 = 1 << 20;

/// The outcome of a pipeline's trial, once it has had one: the first wrong value, if any.
pub(super) type Finding = Arc<OnceLock<Option<Mismatch>>>;

/// A run of a pipeline on scratch streams that has been submitted, and what it should give.
pub(crate) struct Trial {
    verdict: Finding,
    expected: Expected,
    states: States,
    /// Where the values were written, unless the kernel only seeds.
    out: Option<wgpu::Buffer>,
    /// Where its workgroups attest, if they do.
    ledger: Option<Arc<Ledger>>,
}

impl Trial {
    /// How many values it compares.
    pub fn values(&self) -> u64 {
        self.expected.values()
    }

    /// Waits on this thread for the run, and returns its first wrong value.
    pub fn outcome(self, gpu: &Gpu) -> Result<Option<Mismatch>> {
        block_on(
            "`Verifier::fill_kernels_async` or `Gpu::wait_async`",
            self.judge(gpu, Waiting::Here),
        )
    }

    /// The same, without blocking.
    pub async fn outcome_async(self, gpu: &Gpu) -> Result<Option<Mismatch>> {
        self.judge(gpu, Waiting::Elsewhere).await
    }

    /// Waits for the run, and returns its first wrong value.
    pub(super) async fn judge(self, gpu: &Gpu, waiting: Waiting) -> Result<Option<Mismatch>> {
        let mut readback = gpu.guarded(|| Readback::new(gpu))?;
        let values = match &self.out {
            Some(out) => readback.read_buffer(gpu, out, waiting).await?,
            None => Vec::new(),
        };
        let states = self.states.download(gpu, &mut readback, waiting).await?;
        // Work that was killed says nothing about the kernel, so it gets no verdict.
        if let Some(ledger) = &self.ledger {
            readback.audit(gpu, Audit::of_set(ledger, None), waiting).await?;
        }
        let mismatch = self.expected.compare(&values, &states, &gpu.to_string());
        _ = self.verdict.set(mismatch.clone());
        Ok(mismatch)
    }
}

fn refusal(mismatch: &Mismatch) -> Error {
    Error::Device(format!(
        "a kernel gave wrong values in its proof, so it is not used: {mismatch}. \
         The driver has probably miscompiled it"
    ))
}

impl Gpu {
    /// Whether a pipeline must still have its trial. It is an error if it has failed one.
    pub(super) fn is_unproven(&self, pipeline: &Pipeline) -> Result<bool> {
        match pipeline.verdict.get() {
            Some(Some(mismatch)) if self.proves => Err(refusal(mismatch)),
            verdict => {
                Ok(self.proves && verdict.is_none() && !self.late.expects(&pipeline.verdict))
            }
        }
    }

    /// Submits a trial of every kernel that a fill of these streams with `sampler` can use.
    pub(crate) fn try_fills(&self, streams: &Streams, sampler: &dyn Sampler) -> Result<Vec<Trial>> {
        let scratch = Scratch::like(streams)?;
        let (stepper, layout) = (&scratch.stepper, States::layout(self, scratch.state.len())?);
        let shape = shape_for(sampler, &**stepper)?;
        let mut filler = Filler::new(self, layout, stepper.clone(), sampler.shared(), shape)?;
        let kernels = filler.kernels(self).into_iter();
        kernels.map(|kernel| self.guarded(|| filler.trial(self, kernel, scratch.clone()))).collect()
    }

    /// Submits the trials of the functions that a kernel gets with these imports.
    pub(crate) fn try_functions(&self, streams: &Streams, imports: &Imports) -> Result<Vec<Trial>> {
        let stepper = streams.stepper()?;
        let layout = States::layout(self, stepper.state_words())?;
        let target = Target { watched: true, ..self.target(layout) };
        let (_, offered) = imports.link(streams, &*stepper, &target)?;
        self.guarded(|| function_trials(self, streams, (imports, &offered), &target, true))
    }

    /// [`Self::pass`], for a call that is not async. In a browser a failure comes late.
    pub(super) fn prove(&self, trials: Vec<Trial>) -> Result<()> {
        if !cfg!(browser) {
            return pollster::block_on(self.pass(trials, Waiting::Here));
        }
        trials.iter().for_each(|trial| self.late.expect(trial.verdict.clone()));
        // The judge's readbacks must not wait for the queue that the judge itself is in.
        let judge = self.apart();
        self.late.defer(async move { judge.pass(trials, Waiting::Elsewhere).await });
        Ok(())
    }

    /// Waits for trials, and fails unless they all pass.
    pub(super) async fn pass(&self, trials: Vec<Trial>, waiting: Waiting) -> Result<()> {
        for trial in trials {
            if let Some(mismatch) = trial.judge(self, waiting).await? {
                return Err(refusal(&mismatch));
            }
        }
        Ok(())
    }
}
