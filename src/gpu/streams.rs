//! A set of streams whose states are on a device.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::Gpu;
use super::fill::Filler;
use super::journal::Journal;
use super::pipelines::{Dispatch, record};
use super::plan::Area;
use super::readback::Readback;
use super::states::States;
use crate::distributions::{Distribution, Sampler};
use crate::error::{Error, Result};
use crate::generators::Stepper;
use crate::streams::{Amount, Children, Order, Request, Streams};

/// How many distributions, and how many fills, are kept ready for reuse.
const KEPT: usize = 8;

/// Where a fill writes: `&buffer`, `buffer.slice(range)`, or [`Destination::new`].
#[derive(Debug, Clone)]
pub struct Destination<'a> {
    buffer: &'a wgpu::Buffer,
    bytes: Range<u64>,
}

impl<'a> Destination<'a> {
    /// A range of bytes that starts at a multiple of 4. The fill checks it.
    pub fn new(buffer: &'a wgpu::Buffer, bytes: Range<u64>) -> Self {
        Self { buffer, bytes }
    }

    fn check(&self) -> Result<u64> {
        let (Range { start, end }, size) = (self.bytes.clone(), self.buffer.size());
        let fault = if !self.buffer.usage().contains(wgpu::BufferUsages::STORAGE) {
            "the buffer lacks the STORAGE usage".to_owned()
        } else if start > end {
            format!("the range {start}..{end} runs backwards")
        } else if end > size {
            format!("a buffer of {size} bytes is too small for the range {start}..{end}")
        } else if !start.is_multiple_of(4) {
            format!("the range must start at a multiple of 4 bytes, not at {start}")
        } else {
            return Ok(end - start);
        };
        Err(Error::Buffer(fault))
    }
}

impl<'a> From<&'a wgpu::Buffer> for Destination<'a> {
    fn from(buffer: &'a wgpu::Buffer) -> Self {
        Self::new(buffer, 0..buffer.size())
    }
}

impl<'a> From<wgpu::BufferSlice<'a>> for Destination<'a> {
    fn from(slice: wgpu::BufferSlice<'a>) -> Self {
        Self::new(slice.buffer(), slice.offset()..slice.offset() + slice.size())
    }
}

/// A fill that can be recorded again as it is, since positions live in the states.
pub(super) struct Prepared {
    pub sampler: Arc<dyn Sampler>,
    area: Area,
    buffer: wgpu::Buffer,
    pub dispatches: Vec<Dispatch>,
}

/// A set of streams that is open on a device. Its states stay there, and each fill carries on from
/// the last.
///
/// It keeps its last eight fills ready to repeat, and so holds on to their buffers.
///
/// ```
/// use manystreams::{Gpu, Streams, distributions::F32, generators::Lxm32, wgpu};
///
/// let gpu = Gpu::new()?;
/// let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
///     label: None,
///     size: 4096 * 256 * 4,
///     usage: wgpu::BufferUsages::STORAGE,
///     mapped_at_creation: false,
/// });
/// let streams = Streams::new(Lxm32, 42).count(4096);
/// let mut on_gpu = streams.on(&gpu)?;
/// on_gpu.fill(&buffer, F32)?;
/// assert_eq!(on_gpu.read(8, F32)?, streams.skip(256).on_cpu()?.read(8, F32)?);
/// # Ok::<(), manystreams::Error>(())
/// ```
pub struct GpuStreams {
    pub(super) gpu: Gpu,
    pub(super) streams: Streams,
    pub(super) algorithm: Arc<dyn Stepper>,
    pub(super) states: States,
    order: Order,
    /// Most recent last, as is `prepared`.
    fillers: Vec<Filler>,
    prepared: Vec<Arc<Prepared>>,
    pub(super) readback: Readback,
    /// What reads are generated into.
    pub(super) scratch: Option<wgpu::Buffer>,
    pub(super) journal: Journal,
    /// Work began and did not end, so the states on the device cannot be trusted.
    pub(super) broken: bool,
}

impl Streams {
    /// Opens the set on a device.
    pub fn on(&self, gpu: &Gpu) -> Result<GpuStreams> {
        let opener = self.opener()?;
        let (states, readback) =
            gpu.guarded(|| Ok((States::open(gpu, self, &opener)?, Readback::new(gpu)?)))?;
        Ok(GpuStreams {
            gpu: gpu.clone(),
            streams: self.without_states(),
            algorithm: opener.algorithm,
            states,
            order: Order::default(),
            fillers: Vec::new(),
            prepared: Vec::new(),
            readback,
            scratch: None,
            journal: Journal::new(self.clone()),
            broken: false,
        })
    }
}

impl GpuStreams {
    /// Sets the order of later fills and reads.
    pub fn set_order(&mut self, order: Order) -> &mut Self {
        self.order = order;
        self
    }

    /// Fills a buffer with the same number of values from each stream. The work is submitted and
    /// not waited for; later submissions see its results.
    pub fn fill<'a>(
        &mut self,
        out: impl Into<Destination<'a>>,
        distribution: impl Distribution,
    ) -> Result<()> {
        let gpu = self.gpu.clone();
        self.fill_with(&out.into(), distribution.sampler(), |dispatches| {
            gpu.submit(|encoder| record(encoder, dispatches))
        })
    }

    /// Records a fill into your encoder. The streams count it as done, so submit the encoder before
    /// any other call on them but `record`.
    pub fn record<'a>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        out: impl Into<Destination<'a>>,
        distribution: impl Distribution,
    ) -> Result<()> {
        self.fill_with(&out.into(), distribution.sampler(), |dispatches| {
            record(encoder, dispatches);
            Ok(())
        })
    }

    fn fill_with(
        &mut self,
        out: &Destination<'_>,
        sampler: &dyn Sampler,
        run: impl FnOnce(&[Dispatch]) -> Result<()>,
    ) -> Result<()> {
        let request = self.request(sampler, Amount::Bytes(out.check()?))?;
        if request.count > 0 {
            let area =
                Area::packed(&request, 0..request.streams, request.count, out.bytes.start / 4);
            let prepared = self.prepare(sampler, &request, area, out.buffer)?;
            run(&prepared.dispatches)?;
            self.advance(&prepared.sampler, &request);
        }
        Ok(())
    }

    pub(super) fn check_usable(&self) -> Result<()> {
        self.gpu.check_alive()?;
        if self.broken {
            let why = "an earlier read failed or was cancelled; `recover` gives the streams back";
            return Err(Error::Device(why.into()));
        }
        Ok(())
    }

    pub(super) fn request(&self, sampler: &dyn Sampler, amount: Amount) -> Result<Request> {
        self.check_usable()?;
        self.streams.request(&*self.algorithm, sampler, self.order, amount)
    }

    pub(super) fn advance(&mut self, sampler: &Arc<dyn Sampler>, request: &Request) {
        self.streams.advance(request);
        self.journal.submit(sampler, request);
    }

    pub(super) fn prepare(
        &mut self,
        sampler: &dyn Sampler,
        request: &Request,
        area: Area,
        buffer: &wgpu::Buffer,
    ) -> Result<Arc<Prepared>> {
        let (gpu, states) = (&self.gpu, &self.states);
        let same = |kept: &Arc<Prepared>| {
            kept.area == area && kept.buffer == *buffer && kept.sampler.same(sampler)
        };
        let prepared = reuse(&mut self.prepared, same, || {
            let new =
                || Filler::new(gpu, states, self.algorithm.clone(), sampler.shared(), request);
            let filler = reuse(&mut self.fillers, |kept| kept.sampler.same(sampler), new)?;
            let dispatches =
                gpu.guarded(|| filler.dispatches(gpu, states, request, &area, buffer))?;
            let sampler = filler.sampler.clone();
            Ok(Arc::new(Prepared {
                sampler,
                area: area.clone(),
                buffer: buffer.clone(),
                dispatches,
            }))
        })?;
        Ok(prepared.clone())
    }

    /// The draws that each stream will have passed once submitted work has run. See
    /// [`Streams::position`].
    pub fn position(&self) -> Option<u128> {
        self.streams.position()
    }

    /// Makes children, as [`Streams::spawn`] does.
    pub fn spawn(&mut self, size: u32) -> Result<Children> {
        self.streams.spawn(size)
    }

    /// The streams as they stood after the last read, [`wait`](Self::wait) or snapshot that
    /// succeeded, rebuilt without the device. After a fault, open them on the CPU and carry on.
    ///
    /// The host cannot see your own kernels draw. Once you have taken bindings that hold the
    /// states, it is snapshots alone that move this point.
    pub fn recover(&self) -> Result<Streams> {
        Ok(self.journal.replay()?.with_spawns_of(&self.streams))
    }
}

/// Finds or makes an item of a small cache, and moves it to the end.
fn reuse<T>(
    kept: &mut Vec<T>,
    same: impl Fn(&T) -> bool,
    make: impl FnOnce() -> Result<T>,
) -> Result<&mut T> {
    let item = match kept.iter().rposition(same) {
        Some(index) => kept.remove(index),
        None => make()?,
    };
    if kept.len() == KEPT {
        kept.remove(0);
    }
    Ok(kept.push_mut(item))
}

impl fmt::Debug for GpuStreams {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GpuStreams({}, on {})", self.streams, self.gpu)
    }
}
