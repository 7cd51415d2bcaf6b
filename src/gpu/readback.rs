//! Brings bytes back from the device, with proof that the work before them ran to its end.

use futures_intrusive::channel::shared::{OneshotReceiver, oneshot_channel};
use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::pipelines::{Dispatch, READ_WRITE, Slot, record};
use crate::error::{Error, Result, try_zeros};
use crate::wgsl::kernel::OUTPUT_BINDING;

/// The marker's place at the front of a staging buffer.
const MARKER_BYTES: u64 = 16;

/// Whether to wait for the device on this thread.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Waiting {
    Here,
    Elsewhere,
}

/// Staging buffers, and a marker that counts the readbacks. Work that a driver aborts can look
/// successful and read back as zeros, but then the count is wrong.
pub(super) struct Readback {
    marker: wgpu::Buffer,
    count_up: Dispatch,
    count: u32,
    spare: Vec<wgpu::Buffer>,
}

/// A readback on its way.
pub(super) struct Transfer {
    staging: wgpu::Buffer,
    bytes: u64,
    count: u32,
    submission: wgpu::SubmissionIndex,
    mapped: OneshotReceiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Readback {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let marker =
            gpu.buffer("manystreams marker", MARKER_BYTES, Usage::STORAGE | Usage::COPY_SRC);
        let slots = [Slot::whole(OUTPUT_BINDING, READ_WRITE, &marker)];
        let pipeline = gpu.pipeline(include_str!("../../shaders/kernels/marker.wgsl"), &slots)?;
        Ok(Self {
            count_up: gpu.dispatch(&pipeline, &slots, 1),
            marker,
            count: 0,
            spare: Vec::new(),
        })
    }

    /// The most bytes in one transfer.
    pub fn capacity(gpu: &Gpu) -> u64 {
        (gpu.limits.max_buffer_size - MARKER_BYTES).min(8 << 20) / 16 * 16
    }

    /// Submits the encoder, and after it a copy of `bytes` bytes from `offset` in `source`.
    pub fn start(
        &mut self,
        gpu: &Gpu,
        mut encoder: wgpu::CommandEncoder,
        (source, offset, bytes): (&wgpu::Buffer, u64, u64),
    ) -> Result<Transfer> {
        let size = MARKER_BYTES + bytes;
        let staging =
            (self.spare.pop().filter(|spare| spare.size() >= size)).unwrap_or_else(|| {
                gpu.buffer("manystreams staging", size, Usage::MAP_READ | Usage::COPY_DST)
            });
        if bytes > 0 {
            encoder.copy_buffer_to_buffer(source, offset, &staging, MARKER_BYTES, bytes);
        }
        record(&mut encoder, std::slice::from_ref(&self.count_up));
        encoder.copy_buffer_to_buffer(&self.marker, 0, &staging, 0, MARKER_BYTES);
        let submission = gpu.submit_encoder(encoder)?;
        self.count = self.count.wrapping_add(1);
        let (sender, mapped) = oneshot_channel();
        staging.map_async(wgpu::MapMode::Read, ..size, move |result| _ = sender.send(result));
        Ok(Transfer { staging, bytes, count: self.count, submission, mapped })
    }

    /// Waits for a transfer, and hands its words to `take`.
    pub async fn finish(
        &mut self,
        gpu: &Gpu,
        transfer: Transfer,
        waiting: Waiting,
        take: impl FnOnce(&[u32]),
    ) -> Result<()> {
        let Transfer { staging, bytes, count, submission, mapped } = transfer;
        let (waiter, (sender, polled)) = (gpu.clone(), oneshot_channel());
        let wait = move || {
            let wait = wgpu::PollType::Wait { submission_index: Some(submission), timeout: None };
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
        let failed =
            |why: &str| gpu.check_alive().err().unwrap_or_else(|| Error::Device(why.into()));
        polled.receive().await.ok_or_else(|| failed("waiting for the device failed"))??;
        let unmapped = "a buffer could not be mapped; the device may be lost or destroyed";
        mapped.receive().await.and_then(Result::ok).ok_or_else(|| failed(unmapped))?;
        {
            let view =
                staging.get_mapped_range(..MARKER_BYTES + bytes).map_err(|_| failed(unmapped))?;
            let words: &[u32] = bytemuck::try_cast_slice(&view).map_err(|_| failed(unmapped))?;
            if words[0] != count {
                return Err(failed("its work did not run to the end"));
            }
            take(&words[MARKER_BYTES as usize / 4..]);
        }
        gpu.guarded(|| {
            staging.unmap();
            Ok(())
        })?;
        self.spare.push(staging);
        Ok(())
    }

    /// Fills `out` from the start of a buffer. It waits for the device even if `out` is empty.
    pub fn download(&mut self, gpu: &Gpu, buffer: &wgpu::Buffer, out: &mut [u32]) -> Result<()> {
        let most = Self::capacity(gpu) as usize / 4;
        for start in (0..out.len().max(1)).step_by(most) {
            let end = out.len().min(start + most);
            let source = (buffer, 4 * start as u64, 4 * (end - start) as u64);
            let transfer = gpu.guarded(|| self.start(gpu, gpu.encoder(), source))?;
            let take = |words: &[u32]| out[start..end].copy_from_slice(words);
            pollster::block_on(self.finish(gpu, transfer, Waiting::Here, take))?;
        }
        Ok(())
    }
}

impl Gpu {
    /// Copies a buffer that has the `COPY_SRC` usage to the host, after all submitted work: the
    /// results of your own kernel, say.
    pub fn read_buffer<T: bytemuck::Pod>(&self, buffer: &wgpu::Buffer) -> Result<Vec<T>> {
        let (bytes, each) = (buffer.size(), size_of::<T>() as u64);
        if !buffer.usage().contains(Usage::COPY_SRC) {
            return Err(Error::Buffer("the buffer lacks the COPY_SRC usage".into()));
        } else if each == 0 || !bytes.is_multiple_of(each) || align_of::<T>() < 4 {
            return Err(Error::Buffer(format!(
                "{bytes} bytes do not divide into word-aligned values of {each}"
            )));
        }
        let mut values = try_zeros((bytes / each).into(), "the buffer's contents")?;
        self.guarded(|| Readback::new(self))?.download(
            self,
            buffer,
            bytemuck::cast_slice_mut(&mut values),
        )?;
        Ok(values)
    }

    /// wgpu panics if a device is lost while it is polled, so the panic is caught here.
    pub(super) fn poll(&self, how: wgpu::PollType) -> Result<()> {
        let poll = std::panic::AssertUnwindSafe(|| self.device.poll(how));
        match std::panic::catch_unwind(poll) {
            Ok(result) => result.map(drop).map_err(|error| Error::Device(error.to_string())),
            Err(_) => Err(Error::Device("the device was lost while it worked".into())),
        }
    }
}
