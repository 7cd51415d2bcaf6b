//! Brings bytes back from the device, with proof that the work before them ran to its end.

use futures_intrusive::channel::shared::{OneshotReceiver, oneshot_channel};
use wgpu::BufferUsages as Usage;

use super::Gpu;
use super::pipelines::{Dispatch, READ_WRITE, Slot, record};
use crate::error::{Error, Result};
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
    submission: Option<wgpu::SubmissionIndex>,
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
    ) -> Transfer {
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
        let submission = gpu.queue.submit([encoder.finish()]);
        self.count = self.count.wrapping_add(1);
        let (sender, mapped) = oneshot_channel();
        staging.map_async(wgpu::MapMode::Read, ..size, move |result| _ = sender.send(result));
        Transfer { staging, bytes, count: self.count, submission, mapped }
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
            let wait = wgpu::PollType::Wait { submission_index: submission, timeout: None };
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
}

impl Gpu {
    /// wgpu panics if a device is lost while it is polled, so the panic is caught here.
    pub(super) fn poll(&self, how: wgpu::PollType) -> Result<()> {
        let poll = std::panic::AssertUnwindSafe(|| self.device.poll(how));
        match std::panic::catch_unwind(poll) {
            Ok(result) => result.map(drop).map_err(|error| Error::Device(error.to_string())),
            Err(_) => Err(Error::Device("the device was lost while it worked".into())),
        }
    }
}
