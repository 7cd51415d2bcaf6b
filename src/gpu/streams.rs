//! A set of streams whose states are on a device.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Weak};

use super::Gpu;
use super::fill::Filler;
use super::journal::Journal;
use super::launch::{Dispatch, Launch};
use super::ledger::Ledger;
use super::plan::Area;
use super::proof::{Scratch, Trial};
use super::readback::Readback;
use super::states::{Seeder, States};
use crate::distributions::{Distribution, Sampler};
use crate::error::{Error, Result};
use crate::generators::Stepper;
use crate::streams::{Amount, Children, Order, Request, Streams};
use crate::wgsl::state::StateLayout;
use crate::wgsl::transfer::seeded_on_device;

/// How many distributions, and how many fills, are kept ready for reuse.
const KEPT: usize = 8;

/// Where a fill writes: `&buffer`, `buffer.slice(range)`, or [`Destination::new`].
#[derive(Debug, Clone)]
pub struct Destination<'a> {
    pub(super) buffer: &'a wgpu::Buffer,
    pub(super) bytes: Range<u64>,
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

impl Prepared {
    fn fills(&self, sampler: &dyn Sampler, area: &Area) -> bool {
        self.area == *area && self.sampler.same(sampler)
    }
}

/// The kernels of the distributions that a set has drawn from lately.
struct Fillers {
    stepper: Arc<dyn Stepper>,
    layout: StateLayout,
    /// Most recent last.
    kept: Vec<Filler>,
}

impl Fillers {
    fn of(&mut self, gpu: &Gpu, sampler: &dyn Sampler, request: &Request) -> Result<&mut Filler> {
        let new =
            || Filler::new(gpu, self.layout, self.stepper.clone(), sampler.shared(), request.shape);
        reuse(&mut self.kept, |kept| kept.sampler.same(sampler), new)
    }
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
    pub(super) stepper: Arc<dyn Stepper>,
    pub(super) states: States,
    order: Order,
    fillers: Fillers,
    /// Most recent last.
    prepared: Vec<Arc<Prepared>>,
    pub(super) readback: Readback,
    /// What reads are generated into.
    pub(super) scratch: Option<wgpu::Buffer>,
    pub(super) journal: Journal,
    /// The account of its fills, and of its seeding.
    pub(super) fills: Arc<Ledger>,
    /// The account of users' kernels, once there can be any.
    pub(super) kernels: Option<Arc<Ledger>>,
    pub(super) launch: Launch,
    /// Work began and did not end, so the states on the device cannot be trusted.
    pub(super) broken: bool,
}

impl Streams {
    /// Opens the set on a device.
    ///
    /// # Errors
    ///
    /// Those of [`check`](Self::check); [`Error::Limit`] or [`Error::OutOfMemory`] if the states do
    /// not fit; [`Error::Device`] if the device fails, or the kernel that seeds fails its proof.
    pub fn on(&self, gpu: &Gpu) -> Result<GpuStreams> {
        let (gpu, opener) = (&gpu.apart(), self.opener()?);
        let layout = States::layout(gpu, opener.stepper.state_words())?;
        let worker = format!("a fill of {}", self.generator());
        let (fills, readback) =
            gpu.guarded(|| Ok((Ledger::open(gpu, worker, Weak::new())?, Readback::new(gpu)?)))?;
        let states = gpu.guarded(|| match seeded_on_device(self, &*opener.stepper) {
            Some(origin) => {
                let seeder = Seeder::new(gpu, layout, &*opener.stepper)?;
                if gpu.is_unproven(&seeder.pipeline)? {
                    let trial = seeder.trial(gpu, layout, Scratch::like(self)?)?;
                    gpu.prove(vec![trial])?;
                }
                seeder.seed(gpu, layout, origin.first, self.len(), &fills)
            }
            None => States::upload(gpu, layout.evened(self.len()), self.len(), |at, count| {
                opener.states(at, count)
            }),
        })?;
        Ok(GpuStreams {
            gpu: gpu.clone(),
            streams: self.without_states(),
            fillers: Fillers {
                stepper: opener.stepper.clone(),
                layout: states.layout,
                kept: Vec::new(),
            },
            stepper: opener.stepper,
            states,
            order: Order::default(),
            prepared: Vec::new(),
            readback,
            scratch: None,
            journal: Journal::new(self.clone()),
            fills,
            kernels: None,
            launch: Launch::default(),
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
    /// not waited for; later submissions see its results. The next read checks that it ran to its
    /// end. The first use of a kernel on a device does wait, for that kernel's proof.
    ///
    /// 16-bit values are packed, two to a word. For an odd number of them, give a range of a buffer
    /// that has two more bytes after it; those are left as they are.
    ///
    /// In a browser it cannot wait, so the verdict comes with the next read. To have it before your
    /// own passes use the buffer, await [`wait_async`](Self::wait_async) after the first fill.
    ///
    /// # Errors
    ///
    /// [`Error::Buffer`] if `out` cannot take a whole number of values from each stream;
    /// [`Error::Overlap`] if streams would run into each other; [`Error::Invalid`] or
    /// [`Error::Limit`] if the distribution does not suit the generator or the device;
    /// [`Error::Device`] if the device fails, or a kernel fails its proof. The streams are unmoved.
    pub fn fill<'a>(
        &mut self,
        out: impl Into<Destination<'a>>,
        distribution: impl Distribution,
    ) -> Result<()> {
        self.fill_with(&out.into(), distribution.sampler(), Gpu::run)
    }

    /// Records a fill into your encoder. The streams count it as done, so submit the encoder before
    /// any other call on them but `record`.
    ///
    /// A driver's watchdog times a whole submission, and unlike [`fill`](Self::fill) this cannot cut
    /// the work into several. It logs a warning if the fill may be too long for one, which starts at
    /// about 150,000 values a stream from a generator that does not jump, or 2 GiB in all.
    ///
    /// # Errors
    ///
    /// Those of [`fill`](Self::fill). Nothing is then recorded.
    pub fn record<'a>(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        out: impl Into<Destination<'a>>,
        distribution: impl Distribution,
    ) -> Result<()> {
        self.fill_with(&out.into(), distribution.sampler(), |gpu, dispatches, ledger, launch| {
            gpu.record_for_user(encoder, dispatches, ledger, launch);
            Ok(())
        })
    }

    fn fill_with(
        &mut self,
        out: &Destination<'_>,
        sampler: &dyn Sampler,
        run: impl FnOnce(&Gpu, &[Dispatch], &Ledger, &mut Launch) -> Result<()>,
    ) -> Result<()> {
        let request = self.request(sampler, Amount::Packed(out.check()?))?;
        if request.count > 0 && request.shape.value_type.bytes() == 2 {
            return self.fill_packed(out, sampler, &request, run);
        }
        self.fill_words(out, sampler, &request, run)
    }

    pub(super) fn fill_words(
        &mut self,
        out: &Destination<'_>,
        sampler: &dyn Sampler,
        &request: &Request,
        run: impl FnOnce(&Gpu, &[Dispatch], &Ledger, &mut Launch) -> Result<()>,
    ) -> Result<()> {
        if request.count > 0 {
            let area =
                Area::packed(&request, 0..request.streams, request.count, out.bytes.start / 4);
            let trials = self.trials(sampler, &request, [area.clone()])?;
            self.gpu.prove(trials)?;
            let prepared = self.prepare(sampler, &request, area, out.buffer)?;
            self.launch = Launch::default();
            run(&self.gpu, &prepared.dispatches, &self.fills, &mut self.launch)?;
            self.advance(&prepared.sampler, &request);
        }
        Ok(())
    }

    pub(crate) fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// For when the owner of these streams has been told of a fault in their work.
    pub(super) fn close_ledgers(&self) {
        self.kernels.iter().chain([&self.fills]).for_each(|ledger| ledger.close());
    }

    pub(super) fn check_usable(&self) -> Result<()> {
        self.gpu.check_alive().inspect_err(|_| self.close_ledgers())?;
        if self.broken {
            let why = "an earlier read failed or was cancelled; `recover` gives the streams back";
            return Err(Error::Device(why.into()));
        }
        Ok(())
    }

    pub(super) fn request(&self, sampler: &dyn Sampler, amount: Amount) -> Result<Request> {
        self.check_usable()?;
        self.streams.request(&*self.stepper, sampler, self.order, amount)
    }

    pub(super) fn advance(&mut self, sampler: &Arc<dyn Sampler>, request: &Request) {
        self.streams.advance(request);
        self.journal.submit(sampler, request);
    }

    /// Compiles the kernels that these areas need, and submits a trial of each that has had none.
    pub(super) fn trials(
        &mut self,
        sampler: &dyn Sampler,
        request: &Request,
        areas: impl IntoIterator<Item = Area>,
    ) -> Result<Vec<Trial>> {
        // An area that has been prepared has passed its trials.
        let is_new = |area: &Area| !self.prepared.iter().any(|kept| kept.fills(sampler, area));
        let mut areas = areas.into_iter().filter(is_new).peekable();
        let (gpu, mut trials) = (&self.gpu, Vec::new());
        if areas.peek().is_some() {
            let filler = self.fillers.of(gpu, sampler, request)?;
            for kernel in filler.plan_ahead(gpu, areas) {
                gpu.guarded(|| {
                    if gpu.is_unproven(&filler.compiled(gpu, kernel)?.pipeline)? {
                        trials.push(filler.trial(gpu, kernel, Scratch::like(&self.streams)?)?);
                    }
                    Ok(())
                })?;
            }
        }
        Ok(trials)
    }

    /// The dispatches that fill an area. Their kernels must have passed their [`Self::trials`].
    pub(super) fn prepare(
        &mut self,
        sampler: &dyn Sampler,
        request: &Request,
        area: Area,
        buffer: &wgpu::Buffer,
    ) -> Result<Arc<Prepared>> {
        let gpu = &self.gpu;
        let make = || {
            let filler = self.fillers.of(gpu, sampler, request)?;
            let mut dispatches = Vec::new();
            for (kernel, job) in filler.take_plan(gpu, &area) {
                let set = (&self.states, &*self.fills);
                dispatches.extend(filler.dispatches(gpu, kernel, set, &job, (&area, buffer))?);
            }
            let (sampler, area, buffer) = (filler.sampler.clone(), area.clone(), buffer.clone());
            Ok(Arc::new(Prepared { sampler, area, buffer, dispatches }))
        };
        let same = |kept: &Arc<Prepared>| kept.buffer == *buffer && kept.fills(sampler, &area);
        Ok(reuse(&mut self.prepared, same, || gpu.guarded(make))?.clone())
    }

    /// The draws that each stream will have passed once submitted work has run. See
    /// [`Streams::position`].
    pub fn position(&self) -> Option<u128> {
        self.streams.position()
    }

    /// How the latest fill or read was launched.
    pub fn last_launch(&self) -> Launch {
        self.launch
    }

    /// Makes children, as [`Streams::spawn`] does.
    ///
    /// # Errors
    ///
    /// Those of [`Streams::spawn`].
    pub fn spawn(&mut self, size: u32) -> Result<Children> {
        self.streams.spawn(size)
    }

    /// The streams as they stood after the last read, [`wait`](Self::wait) or snapshot that
    /// succeeded, rebuilt without the device. After a fault, open them on the CPU and carry on.
    ///
    /// The host cannot see your own kernels draw. Once you have taken bindings that hold the
    /// states, it is snapshots alone that move this point.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] if the host cannot hold the states while it replays a rejection method.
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
