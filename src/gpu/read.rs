//! Reads values and states back to the host.

use super::GpuStreams;
use super::launch::Launch;
use super::ledger::Audit;
use super::plan::Area;
use super::readback::{Readback, Transfer, Waiting, block_on};
use crate::distributions::{Distribution, Sampler, store_words};
use crate::error::{Error, Result};
use crate::streams::{Amount, Order, Request, Streams};

/// A part of a read: its area in the scratch buffer, and the first of its values in each stream.
pub(super) struct Block {
    pub area: Area,
    first_value: u64,
}

impl Block {
    /// Cuts a request into blocks of at most `capacity` words, each with as many streams as fit.
    pub fn cut(request: Request, capacity: u64) -> impl Iterator<Item = Self> {
        let cell = request.group * request.shape.words() as u64;
        let most = capacity / cell;
        let mut cells = (most / request.streams).max(most.min(256));
        cells -= if cells > 32 { cells % 32 } else { 0 };
        let cells = cells.min(request.count / request.group);
        let (values, streams) = (cells * request.group, most / cells);
        (0..request.streams).step_by(streams as usize).flat_map(move |first| {
            (0..request.count).step_by(values as usize).map(move |first_value| {
                let streams = first..request.streams.min(first + streams);
                let count = values.min(request.count - first_value);
                Self { area: Area::packed(&request, streams, count, 0), first_value }
            })
        })
    }

    pub fn words(&self) -> u64 {
        self.area.span(self.area.streams.clone(), 0..self.area.count).end
    }

    /// Where the block starts in the whole output, the length of its runs of words, and how far
    /// apart they lie there.
    pub fn runs(&self, whole: &Area) -> [u64; 3] {
        let (run, step) = match whole.order {
            Order::Stream => (self.area.stream_stride, whole.stream_stride),
            Order::Interleaved => (self.area.group_stride, whole.group_stride),
        };
        let (run, step) = if run == step { (self.words(), self.words()) } else { (run, step) };
        [whole.address(self.area.streams.start, self.first_value), run, step]
    }

    /// Copies the block's words to their places in the whole output.
    fn place<T: bytemuck::Pod>(&self, words: &[u32], whole: &Area, out: &mut [T]) {
        let [start, run, step] = self.runs(whole).map(|words| words as usize);
        for (index, words) in words.chunks(run).enumerate() {
            store_words(words, out, start + index * step);
        }
    }
}

impl GpuStreams {
    /// Returns `count` values, or quasi-random points, from each stream.
    ///
    /// # Errors
    ///
    /// Those of [`fill`](Self::fill) and [`wait`](Self::wait), and [`Error::OutOfMemory`] if the
    /// values cannot be allocated. In a browser, use [`read_async`](Self::read_async).
    pub fn read<D: Distribution>(&mut self, count: u64, distribution: D) -> Result<Vec<D::Value>> {
        block_on(
            "`GpuStreams::read_async`",
            self.read_new(count, distribution.sampler(), Waiting::Here),
        )
    }

    /// [`read`](Self::read), without blocking on the device. It works under any executor. If it is
    /// dropped half-way, the streams can only be [recovered](Self::recover).
    ///
    /// # Errors
    ///
    /// Those of [`read`](Self::read).
    pub async fn read_async<D: Distribution>(
        &mut self,
        count: u64,
        distribution: D,
    ) -> Result<Vec<D::Value>> {
        self.read_new(count, distribution.sampler(), Waiting::Elsewhere).await
    }

    /// Fills a slice with the same number of values from each stream.
    ///
    /// # Errors
    ///
    /// Those of [`fill`](Self::fill) and [`wait`](Self::wait).
    pub fn read_into<D: Distribution>(
        &mut self,
        out: &mut [D::Value],
        distribution: D,
    ) -> Result<()> {
        let request = self.request(distribution.sampler(), Amount::of(out))?;
        block_on(
            "`GpuStreams::read_async`",
            self.run(distribution.sampler(), request, out, Waiting::Here),
        )
    }

    async fn read_new<T: bytemuck::Pod>(
        &mut self,
        count: u64,
        sampler: &dyn Sampler,
        waiting: Waiting,
    ) -> Result<Vec<T>> {
        let request = self.request(sampler, Amount::Each(count))?;
        let mut values = request.allocate()?;
        self.run(sampler, request, &mut values, waiting).await?;
        Ok(values)
    }

    /// The device makes each block while the host copies out the one before.
    async fn run<T: bytemuck::Pod>(
        &mut self,
        sampler: &dyn Sampler,
        request: Request,
        out: &mut [T],
        waiting: Waiting,
    ) -> Result<()> {
        if out.is_empty() {
            return Ok(());
        }
        let (gpu, capacity) = (self.gpu.clone(), Readback::capacity(&self.gpu) / 4);
        if request.group * request.shape.words() as u64 > capacity {
            return Err(Error::Limit(
                "one value is larger than the device's largest buffer".into(),
            ));
        }
        // Every kernel is proven before any stream moves.
        let areas = Block::cut(request, capacity).map(|block| block.area);
        let trials = self.trials(sampler, &request, areas)?;
        gpu.pass(trials, waiting).await?;

        self.launch = Launch::default();
        let scratch = self.scratch_of(4 * capacity.min(request.words()))?;
        let whole = Area::packed(&request, 0..request.streams, request.count, 0);
        let mut in_flight: Option<(Block, Transfer)> = None;
        for block in Block::cut(request, capacity).map(Some).chain([None]) {
            let mut started = None;
            if let Some(block) = block {
                let prepared = self.prepare(sampler, &request, block.area.clone(), &scratch)?;
                self.broken = true;
                gpu.run(&prepared.dispatches, &self.fills, &mut self.launch)?;
                let (audit, data) = (self.audit(), (&scratch, 0..4 * block.words()));
                started = Some((block, self.readback.start(&gpu, audit, Some(data))?));
            }
            if let Some((block, transfer)) = std::mem::replace(&mut in_flight, started) {
                let place = |words: &[u32]| block.place(words, &whole, out);
                let finished = self.readback.finish(&gpu, transfer, waiting, place).await;
                self.break_on_error(finished)?;
            }
        }
        self.broken = false;
        self.advance(&sampler.shared(), &request);
        self.journal.confirm();
        Ok(())
    }

    pub(super) fn scratch_of(&mut self, bytes: u64) -> Result<wgpu::Buffer> {
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
        let scratch = match self.scratch.take().filter(|scratch| scratch.size() >= bytes) {
            Some(scratch) => scratch,
            None => {
                self.gpu.guarded(|| Ok(self.gpu.buffer("manystreams scratch", bytes, usage)))?
            }
        };
        Ok(self.scratch.insert(scratch).clone())
    }

    /// Copies a buffer to the host, as [`Gpu::read_buffer`](super::Gpu::read_buffer) does. It is
    /// the work of these streams that it checks, and it counts as a [`wait`](Self::wait).
    ///
    /// # Errors
    ///
    /// Those of [`wait`](Self::wait), and [`Error::Buffer`] if the buffer lacks the `COPY_SRC` usage
    /// or does not divide into values of `T`.
    pub fn read_buffer<T: bytemuck::Pod>(&mut self, buffer: &wgpu::Buffer) -> Result<Vec<T>> {
        block_on("`Gpu::read_buffer_async`", async {
            self.confirm(Waiting::Here).await?;
            self.readback.read_buffer(&self.gpu, buffer, Waiting::Here).await
        })
    }

    /// Waits until all submitted work has run, and checks that it ran to its end.
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if the device is lost, or a fill or a kernel that drew from these streams
    /// was cut short. The streams can then only be [recovered](Self::recover). [`Error::Limit`] in a
    /// browser, which needs [`wait_async`](Self::wait_async).
    pub fn wait(&mut self) -> Result<()> {
        block_on("`GpuStreams::wait_async`", self.confirm(Waiting::Here))
    }

    /// [`wait`](Self::wait), without blocking on the device. In a browser, every kernel that these
    /// streams have used so far has then passed its proof.
    ///
    /// # Errors
    ///
    /// Those of [`wait`](Self::wait). In a browser, also the errors that the calls which submitted
    /// the work would have returned elsewhere.
    pub async fn wait_async(&mut self) -> Result<()> {
        self.confirm(Waiting::Elsewhere).await
    }

    async fn confirm(&mut self, waiting: Waiting) -> Result<()> {
        self.check_usable()?;
        let audit = self.audit();
        let audited = self.readback.audit(&self.gpu, audit, waiting).await;
        self.break_on_error(audited)?;
        self.journal.confirm();
        Ok(())
    }

    /// The streams where they stand, to save or to open elsewhere. It waits for submitted work.
    ///
    /// # Errors
    ///
    /// Those of [`wait`](Self::wait), and [`Error::OutOfMemory`] if the host cannot hold the states.
    pub fn snapshot(&mut self) -> Result<Streams> {
        block_on("`GpuStreams::snapshot_async`", self.download(Waiting::Here))
    }

    /// [`snapshot`](Self::snapshot), without blocking on the device. Run no kernel on these streams
    /// until it has ended.
    ///
    /// # Errors
    ///
    /// Those of [`snapshot`](Self::snapshot) and [`wait_async`](Self::wait_async).
    pub async fn snapshot_async(&mut self) -> Result<Streams> {
        self.download(Waiting::Elsewhere).await
    }

    async fn download(&mut self, waiting: Waiting) -> Result<Streams> {
        self.confirm(waiting).await?;
        let states = self.states.download(&self.gpu, &mut self.readback, waiting).await?;
        let snapshot = self.streams.with_states(states);
        self.journal.rebase(snapshot.clone());
        Ok(snapshot)
    }

    fn audit(&self) -> Audit {
        Audit::of_set(&self.fills, self.kernels.as_ref())
    }

    /// After a readback has failed, the states on the device cannot be trusted.
    fn break_on_error(&mut self, result: Result<()>) -> Result<()> {
        if result.is_err() {
            self.broken = true;
            self.close_ledgers();
        }
        result
    }
}
