//! Brings bytes back from the device, with evidence that the work before them ran to its end.

use std::borrow::Cow;
use std::ops::Range;

use futures_intrusive::channel::shared::{OneshotReceiver, oneshot_channel};
use wgpu::BufferUsages as Usage;

use super::launch::{Dispatch, Launch, record};
use super::ledger::Audit;
use super::pipelines::{Pipeline, READ_WRITE, Slot, UNIFORM};
use super::{Gpu, StorePattern};
use crate::error::{Error, Result, try_zeros};
use crate::wgsl::kernel::{JOB_BINDING, OUTPUT_BINDING};
use crate::wgsl::transfer::READ_WORDS;

/// The marker's place at the front of a staging buffer.
const MARKER_BYTES: u64 = 16;

/// A range of bytes in a buffer.
pub(super) type Extent<'a> = (&'a wgpu::Buffer, Range<u64>);

/// Where to wait for the device.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Waiting {
    /// On this thread, for a call that blocks.
    Here,
    /// On a thread of its own or in a browser's event loop, for a call that is async.
    Elsewhere,
}

/// Fails in a browser, which answers only once our code has returned to its event loop, so that
/// blocking would never end. `instead` is what the user should await.
pub(super) fn check_can_block(instead: &str) -> Result<()> {
    if cfg!(browser) {
        return Err(Error::Limit(format!(
            "this call blocks until the GPU answers, which a browser does not allow; await {instead}"
        )));
    }
    Ok(())
}

/// Runs `work` to its end on this thread. In a browser it fails, and `work` does not start.
pub(super) fn block_on<T>(instead: &str, work: impl Future<Output = Result<T>>) -> Result<T> {
    check_can_block(instead)?;
    pollster::block_on(work)
}

/// Staging buffers, and a marker that counts the readbacks. A copy that a driver aborts can look
/// successful and read back as zeros, but then the count is wrong.
pub(super) struct Readback {
    marker: wgpu::Buffer,
    count_up: Dispatch,
    count: u32,
    spare: Vec<wgpu::Buffer>,
}

/// A readback on its way. Its staging buffer holds the marker, what the audit needs, and the data.
pub(super) struct Transfer {
    staging: wgpu::Buffer,
    size: u64,
    count: u32,
    audit: Audit,
    submission: Option<wgpu::SubmissionIndex>,
    mapped: OneshotReceiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Readback {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let marker =
            gpu.buffer("manystreams marker", MARKER_BYTES, Usage::STORAGE | Usage::COPY_SRC);
        let count_up = gpu.tally(&gpu.tally_pipeline()?, &marker, 1);
        Ok(Self { count_up, marker, count: 0, spare: Vec::new() })
    }

    /// The most bytes of data in one transfer.
    pub fn capacity(gpu: &Gpu) -> u64 {
        // A software driver's block is small, so that it stays in the CPU's cache.
        let wanted = if gpu.pattern == StorePattern::Coalesced { 4 * READ_WORDS } else { 8 << 20 };
        (gpu.limits.max_buffer_size - MARKER_BYTES - Audit::SET_BYTES).min(wanted) / 16 * 16
    }

    /// Submits a copy of `data`, which comes after all the work that was submitted before.
    pub fn start(&mut self, gpu: &Gpu, audit: Audit, data: Option<Extent<'_>>) -> Result<Transfer> {
        let (staging, size, submission) = gpu.guarded(|| {
            let extents: Vec<_> = audit.extents().chain(data).collect();
            let bytes: u64 = extents.iter().map(|(_, bytes)| bytes.end - bytes.start).sum();
            let size = MARKER_BYTES + bytes;
            let staging =
                (self.spare.pop().filter(|spare| spare.size() >= size)).unwrap_or_else(|| {
                    gpu.buffer("manystreams staging", size, Usage::MAP_READ | Usage::COPY_DST)
                });
            let (mut encoder, mut at) = (gpu.encoder(), MARKER_BYTES);
            for (source, Range { start, end }) in extents {
                encoder.copy_buffer_to_buffer(source, start, &staging, at, end - start);
                at += end - start;
            }
            record(&mut encoder, std::slice::from_ref(&self.count_up), &mut Launch::default());
            encoder.copy_buffer_to_buffer(&self.marker, 0, &staging, 0, MARKER_BYTES);
            Ok((staging, size, gpu.submit_encoder(encoder)?))
        })?;
        self.count = self.count.wrapping_add(1);
        let (sender, mapped) = oneshot_channel();
        gpu.guarded(|| {
            staging.map_async(wgpu::MapMode::Read, ..size, move |result| _ = sender.send(result));
            Ok(())
        })?;
        Ok(Transfer { staging, size, count: self.count, audit, submission, mapped })
    }

    /// Waits for a transfer, checks its marker and its audit, and hands its data to `take`.
    pub async fn finish(
        &mut self,
        gpu: &Gpu,
        transfer: Transfer,
        waiting: Waiting,
        take: impl FnOnce(&[u32]),
    ) -> Result<()> {
        let Transfer { staging, size, count, audit, submission, mapped } = transfer;
        let failed =
            |why: &str| gpu.check_alive().err().unwrap_or_else(|| Error::Device(why.into()));
        gpu.wait_for(submission, waiting).await?;
        let mapped = mapped.receive().await;
        // A late fault is the cause of whatever else went wrong, so it is reported first.
        gpu.late.settle().await?;
        audit.settle().await?;
        let unmapped = "a buffer could not be mapped; the device may be lost or destroyed";
        mapped.and_then(Result::ok).ok_or_else(|| failed(unmapped))?;
        {
            let view = staging.get_mapped_range(..size).map_err(|_| failed(unmapped))?;
            // In a browser the view is a copy in our own memory, which need not be aligned.
            let words: Cow<'_, [u32]> = bytemuck::try_cast_slice(&view)
                .map_or_else(|_| bytemuck::pod_collect_to_vec(&view).into(), Cow::Borrowed);
            if words[0] != count {
                return Err(failed("its work did not run to the end"));
            }
            take(audit.check(&words[MARKER_BYTES as usize / 4..])?);
        }
        gpu.guarded(|| {
            staging.unmap();
            Ok(())
        })?;
        self.spare.push(staging);
        Ok(())
    }

    /// Waits for all submitted work, and audits it.
    pub async fn audit(&mut self, gpu: &Gpu, audit: Audit, waiting: Waiting) -> Result<()> {
        let transfer = self.start(gpu, audit, None)?;
        self.finish(gpu, transfer, waiting, |_| ()).await
    }

    /// Fills `out` from the start of a buffer.
    pub async fn download(
        &mut self,
        gpu: &Gpu,
        buffer: &wgpu::Buffer,
        out: &mut [u32],
        waiting: Waiting,
    ) -> Result<()> {
        let mut at = 0;
        for chunk in out.chunks_mut(Self::capacity(gpu) as usize / 4) {
            let bytes = at..at + size_of_val(chunk) as u64;
            at = bytes.end;
            let transfer = self.start(gpu, Audit::default(), Some((buffer, bytes)))?;
            self.finish(gpu, transfer, waiting, |words| chunk.copy_from_slice(words)).await?;
        }
        Ok(())
    }

    /// The whole of a buffer. It audits nothing.
    pub async fn read_buffer<T: bytemuck::Pod>(
        &mut self,
        gpu: &Gpu,
        buffer: &wgpu::Buffer,
        waiting: Waiting,
    ) -> Result<Vec<T>> {
        let (bytes, each) = (buffer.size(), size_of::<T>() as u64);
        if !buffer.usage().contains(Usage::COPY_SRC) {
            return Err(Error::Buffer("the buffer lacks the COPY_SRC usage".into()));
        } else if each == 0 || !bytes.is_multiple_of(each) || !bytes.is_multiple_of(4) {
            return Err(Error::Buffer(format!(
                "{bytes} bytes do not divide into word-aligned values of {each}"
            )));
        }
        let mut values = try_zeros((bytes / each).into(), "the buffer's contents")?;
        if align_of::<T>() < 4 {
            // Such values, 16-bit ones for example, need not lie where words can.
            let mut words: Vec<u32> = try_zeros((bytes / 4).into(), "the buffer's contents")?;
            self.download(gpu, buffer, &mut words, waiting).await?;
            bytemuck::cast_slice_mut::<T, u8>(&mut values)
                .copy_from_slice(bytemuck::cast_slice(&words));
        } else {
            self.download(gpu, buffer, bytemuck::cast_slice_mut(&mut values), waiting).await?;
        }
        Ok(values)
    }
}

impl Gpu {
    /// Copies a buffer that has the `COPY_SRC` usage to the host, after all submitted work: the
    /// results of your own kernel, say.
    ///
    /// # Errors
    ///
    /// [`Error::Buffer`] if the buffer lacks that usage, or does not divide into values of `T`.
    /// [`Error::Device`] if the device is lost, or if any fill or kernel on this `Gpu` did not run to
    /// its end, since the buffer may depend on it. That error repeats until the streams or the
    /// kernel at fault are dropped, or have themselves returned it. [`Error::Limit`] in a browser.
    pub fn read_buffer<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer) -> Result<Vec<T>> {
        block_on("`Gpu::read_buffer_async`", self.read_audited(buffer, Waiting::Here))
    }

    /// [`read_buffer`](Self::read_buffer), without blocking on the device.
    ///
    /// # Errors
    ///
    /// Those of [`read_buffer`](Self::read_buffer) and [`wait_async`](Self::wait_async).
    pub async fn read_buffer_async<T: bytemuck::Pod>(
        &self,
        buffer: &wgpu::Buffer,
    ) -> Result<Vec<T>> {
        self.read_audited(buffer, Waiting::Elsewhere).await
    }

    /// Waits until all submitted work has run, and checks that every fill and kernel on this `Gpu`
    /// ran to its end. In a browser, every kernel that was used so far has then passed its proof.
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if the device is lost, or any such work failed. In a browser, also the
    /// errors that the calls which submitted the work would have returned elsewhere. Those repeat
    /// until the streams or the kernel at fault are dropped.
    pub async fn wait_async(&self) -> Result<()> {
        let gpu = &self.apart();
        let mut readback = gpu.guarded(|| Readback::new(gpu))?;
        readback.audit(gpu, gpu.ledgers.audit(), Waiting::Elsewhere).await
    }

    async fn read_audited<T: bytemuck::Pod>(
        &self,
        buffer: &wgpu::Buffer,
        waiting: Waiting,
    ) -> Result<Vec<T>> {
        let gpu = &self.apart();
        let mut readback = gpu.guarded(|| Readback::new(gpu))?;
        let values = readback.read_buffer(gpu, buffer, waiting).await?;
        // The audit comes last, so that it covers work that was submitted while we waited.
        let audit = gpu.ledgers.audit();
        if !audit.is_empty() {
            readback.audit(gpu, audit, waiting).await?;
        }
        Ok(values)
    }

    /// The pipeline of `tally.wgsl`.
    pub(super) fn tally_pipeline(&self) -> Result<Pipeline> {
        let bindings = [(OUTPUT_BINDING, READ_WRITE), (JOB_BINDING, UNIFORM)];
        self.pipeline(include_str!("../../shaders/kernels/tally.wgsl"), &bindings)
    }

    /// A dispatch of that pipeline, which adds `amount` to the first word of `counter`.
    pub(super) fn tally(
        &self,
        pipeline: &Pipeline,
        counter: &wgpu::Buffer,
        amount: u32,
    ) -> Dispatch {
        let amount = self.buffer_with("manystreams tally", &[amount, 0, 0, 0], Usage::UNIFORM);
        let slots = [
            Slot::whole(OUTPUT_BINDING, READ_WRITE, counter),
            Slot::whole(JOB_BINDING, UNIFORM, &amount),
        ];
        self.dispatch(pipeline, &slots, 1)
    }

    /// Drives the device until a submission has run, which lets the mappings after it complete.
    #[cfg(not(browser))]
    async fn wait_for(&self, index: Option<wgpu::SubmissionIndex>, waiting: Waiting) -> Result<()> {
        let (waiter, (sender, polled)) = (self.clone(), oneshot_channel());
        let wait = move || {
            let wait = wgpu::PollType::Wait { submission_index: index, timeout: None };
            _ = sender.send(waiter.poll(wait));
        };
        match waiting {
            Waiting::Here => wait(),
            Waiting::Elsewhere => {
                let thread =
                    std::thread::Builder::new().name("manystreams poll".into()).spawn(wait);
                thread.map_err(|error| Error::Device(format!("no thread to wait on: {error}")))?;
            }
        }
        polled.receive().await.unwrap_or_else(|| {
            self.check_alive().and(Err(Error::Device("waiting for the device failed".into())))
        })
    }

    /// A browser drives its device by itself.
    #[cfg(browser)]
    async fn wait_for(&self, _: Option<wgpu::SubmissionIndex>, waiting: Waiting) -> Result<()> {
        if waiting == Waiting::Here { check_can_block("its async form") } else { Ok(()) }
    }

    /// wgpu panics if a device is lost while it is polled, so the panic is caught here.
    #[cfg(not(browser))]
    pub(super) fn poll(&self, how: wgpu::PollType) -> Result<()> {
        let poll = std::panic::AssertUnwindSafe(|| self.device.poll(how));
        match std::panic::catch_unwind(poll) {
            Ok(result) => result.map(drop).map_err(|error| Error::Device(error.to_string())),
            Err(_) => Err(Error::Device("the device was lost while it worked".into())),
        }
    }
}
