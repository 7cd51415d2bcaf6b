//! Runs stateless work: into a buffer, into an encoder, or back to the host.

use std::ops::Range;
use std::sync::{Arc, Weak};

use super::Work;
use super::kernels::{Kernels, NO_STATES};
use crate::distributions::{Sampler, store_words};
use crate::error::Result;
use crate::gpu::launch::{Dispatch, Launch};
use crate::gpu::ledger::{Audit, Ledger};
use crate::gpu::packed::{Packer, check_last_half};
use crate::gpu::proof::{Scratch, Trial};
use crate::gpu::readback::{Readback, Transfer, Waiting, block_on};
use crate::gpu::states::States;
use crate::gpu::streams::reuse;
use crate::gpu::{Bindings, Destination, Gpu};
use crate::linker::Linked;
use crate::streams::Streams;
use crate::wgsl::Target;
use crate::wgsl::kernel::Stores;

pub(crate) struct Launcher {
    gpu: Gpu,
    /// Most recent last.
    kernels: Vec<Kernels>,
    /// It is opened for the first work, and again after a fault has been reported.
    ledger: Option<Arc<Ledger>>,
    readback: Option<Readback>,
    /// What reads are generated into.
    scratch: Option<wgpu::Buffer>,
    launch: Launch,
}

/// Values in blocks of at most `most`.
fn blocks(len: u64, most: u64) -> impl Iterator<Item = Range<u64>> {
    // A power of two leaves every block at the phase of the first.
    let step = 1 << most.max(1).ilog2();
    (0..len).step_by(step as usize).map(move |first| first..len.min(first + step))
}

impl Launcher {
    pub fn new(gpu: &Gpu) -> Self {
        let (gpu, launch) = (gpu.apart(), Launch::default());
        Self { gpu, kernels: Vec::new(), ledger: None, readback: None, scratch: None, launch }
    }

    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    pub fn last_launch(&self) -> Launch {
        self.launch
    }

    fn ledger(&mut self) -> Result<Arc<Ledger>> {
        let gpu = &self.gpu;
        let open = || Ledger::open(gpu, "a fill of an array".into(), Weak::new());
        let ledger = self.ledger.take().map_or_else(|| gpu.guarded(open), Ok)?;
        Ok(self.ledger.insert(ledger).clone())
    }

    /// Compiles what these values need, and submits a trial of each kernel that has had none. Each
    /// range is written from word `base` on.
    fn trials(&mut self, work: &dyn Work, ranges: &[Range<u64>], base: u64) -> Result<Vec<Trial>> {
        let (gpu, kernels) = self.kernels_of(work)?;
        let mut needed = Vec::new();
        for cut in ranges.iter().flat_map(|values| kernels.cut(work, values.clone(), base)) {
            if !needed.contains(&cut.job.stores) {
                needed.push(cut.job.stores);
            }
        }
        let trials =
            needed.into_iter().map(|stores| gpu.guarded(|| kernels.trial(gpu, work, stores)));
        trials.filter_map(Result::transpose).collect()
    }

    fn kernels_of(&mut self, work: &dyn Work) -> Result<(&Gpu, &mut Kernels)> {
        let (gpu, recipe) = (&self.gpu, work.recipe());
        let kernels =
            reuse(&mut self.kernels, |kept| kept.recipe == recipe, || Kernels::new(gpu, work))?;
        Ok((gpu, kernels))
    }

    /// Proves the code of some work, which is not then done.
    pub fn prove(&mut self, work: &dyn Work) -> Result<()> {
        if !self.gpu.proves {
            return Ok(());
        }
        let (gpu, kernels) = self.kernels_of(work)?;
        let trial = gpu.guarded(|| kernels.trial(gpu, work, Stores::Direct))?;
        gpu.prove(trial.into_iter().collect())
    }

    fn dispatches(
        &mut self,
        work: &dyn Work,
        values: Range<u64>,
        (out, base): (&wgpu::Buffer, u64),
    ) -> Result<Vec<Dispatch>> {
        let ledger = self.ledger()?;
        let (gpu, kernels) = self.kernels_of(work)?;
        let cuts = kernels.cut(work, values, base);
        gpu.guarded(|| {
            cuts.iter().map(|cut| kernels.dispatch(gpu, work, cut, (&ledger, out))).collect()
        })
    }

    /// Submits dispatches, or records them if there is an encoder.
    fn start(
        &mut self,
        dispatches: &[Dispatch],
        encoder: Option<&mut wgpu::CommandEncoder>,
    ) -> Result<()> {
        let ledger = self.ledger()?;
        self.launch = Launch::default();
        match encoder {
            Some(encoder) => {
                self.gpu.record_for_user(encoder, dispatches, &ledger, &mut self.launch)
            }
            None => self.gpu.run(dispatches, &ledger, &mut self.launch)?,
        }
        Ok(())
    }

    /// Fills a range that has been checked, and has exactly the size of the values.
    pub fn fill(
        &mut self,
        work: &dyn Work,
        out: &Destination<'_>,
        encoder: Option<&mut wgpu::CommandEncoder>,
    ) -> Result<()> {
        let (values, base) = (0..work.len(), out.bytes.start / 4);
        let trials = self.trials(work, std::slice::from_ref(&values), base)?;
        self.gpu.prove(trials)?;
        let dispatches = self.dispatches(work, values, (out.buffer, base))?;
        self.start(&dispatches, encoder)
    }

    /// The same for the 16-bit values of `sampler`. They are made in the scratch buffer, each in a
    /// word of its own, and then packed.
    pub fn fill_packed(
        &mut self,
        work: &dyn Work,
        sampler: &dyn Sampler,
        out: &Destination<'_>,
        encoder: Option<&mut wgpu::CommandEncoder>,
    ) -> Result<()> {
        check_last_half(out)?;
        let (gpu, ledger) = (self.gpu.clone(), self.ledger()?);
        let capacity = Readback::capacity(&gpu).min(gpu.binding_bytes()) / 4;
        let ranges: Vec<_> = blocks(work.len(), capacity).collect();
        let mut trials = self.trials(work, &ranges, 0)?;
        let streams = Streams::new(&self.kernels_of(work)?.1.profile.generator, 1);
        let layout = States::layout(&gpu, streams.generator().0.state_words())?;
        let packer = Packer::new(&gpu, layout)?;
        if gpu.is_unproven(&packer.pipeline)? {
            trials.push(
                gpu.guarded(|| packer.trial(&gpu, layout, sampler, Scratch::like(&streams)?))?,
            );
        }
        gpu.prove(trials)?;
        let (scratch, mut dispatches) =
            (gpu.scratch(&mut self.scratch, 4 * ranges[0].end)?, Vec::new());
        for values in ranges {
            let (start, len) = (out.bytes.start / 2 + values.start, values.end - values.start);
            dispatches.extend(self.dispatches(work, values, (&scratch, 0))?);
            let to = (out.buffer, [start, len, len]);
            dispatches
                .extend(gpu.guarded(|| Ok(packer.dispatches(&gpu, &ledger, (&scratch, len), to)))?);
        }
        self.start(&dispatches, encoder)
    }

    /// Fills a slice that has exactly the size of the values.
    pub fn read<T: bytemuck::Pod>(&mut self, work: &impl Work, out: &mut [T]) -> Result<()> {
        block_on("`ArrayEngine::read_async`", self.read_blocks(work, out, Waiting::Here))
    }

    pub async fn read_async<T: bytemuck::Pod>(
        &mut self,
        work: &impl Work,
        out: &mut [T],
    ) -> Result<()> {
        self.read_blocks(work, out, Waiting::Elsewhere).await
    }

    /// The device makes each block while the host copies out the one before.
    async fn read_blocks<T: bytemuck::Pod>(
        &mut self,
        work: &impl Work,
        out: &mut [T],
        waiting: Waiting,
    ) -> Result<()> {
        let (gpu, width) = (self.gpu.clone(), self.kernels_of(work)?.1.width());
        let ranges: Vec<_> = blocks(work.len(), Readback::capacity(&gpu) / 4 / width).collect();
        let trials = self.trials(work, &ranges, 0)?;
        gpu.pass(trials, waiting).await?;

        self.launch = Launch::default();
        let (ledger, mut readback) = (self.ledger()?, self.take_readback()?);
        let scratch = gpu.scratch(&mut self.scratch, 4 * width * ranges[0].end)?;
        let mut in_flight: Option<(u64, Transfer)> = None;
        for values in ranges.into_iter().map(Some).chain([None]) {
            let mut started = None;
            if let Some(values) = values {
                let (first, bytes) = (values.start, 4 * width * (values.end - values.start));
                gpu.run(&self.dispatches(work, values, (&scratch, 0))?, &ledger, &mut self.launch)?;
                let audit = Audit::of_set(&ledger, None);
                started = Some((first, readback.start(&gpu, audit, Some((&scratch, 0..bytes)))?));
            }
            if let Some((first, transfer)) = std::mem::replace(&mut in_flight, started) {
                let place = |words: &[u32]| store_words(words, out, (first * width) as usize);
                let finished = readback.finish(&gpu, transfer, waiting, place).await;
                self.reported(finished)?;
            }
        }
        self.readback = Some(readback);
        Ok(())
    }

    /// A readback that fails or is cancelled is not put back, so its count is never trusted again.
    fn take_readback(&mut self) -> Result<Readback> {
        self.readback.take().map_or_else(|| self.gpu.guarded(|| Readback::new(&self.gpu)), Ok)
    }

    /// There is no state that a fault could spoil, so once it is reported, work starts afresh.
    fn reported(&mut self, result: Result<()>) -> Result<()> {
        result.inspect_err(|_| self.ledger.take().iter().for_each(|ledger| ledger.close()))
    }

    pub fn wait(&mut self) -> Result<()> {
        block_on("`ArrayEngine::wait_async`", self.audit(Waiting::Here))
    }

    pub async fn wait_async(&mut self) -> Result<()> {
        self.audit(Waiting::Elsewhere).await
    }

    async fn audit(&mut self, waiting: Waiting) -> Result<()> {
        let (audit, mut readback) = (Audit::of_set(&self.ledger()?, None), self.take_readback()?);
        let audited = readback.audit(&self.gpu, audit, waiting).await;
        self.reported(audited)?;
        self.readback = Some(readback);
        Ok(())
    }

    /// The bindings of the text that `link` makes for a user's kernel.
    pub fn bindings(
        &self,
        group: u32,
        link: impl FnOnce(&Target) -> Result<Linked>,
    ) -> Result<Bindings> {
        let (gpu, target) = (&self.gpu, Target { group, ..self.gpu.target(NO_STATES) });
        let linked = link(&target)?;
        let worker = "a kernel that makes the elements of an array".to_owned();
        let ledger = gpu.guarded(|| Ledger::open(gpu, worker, Weak::new()))?;
        Bindings::new(gpu, &target, linked, Vec::new(), ledger)
    }
}
