//! A wgpu device, and how kernels are tuned for it.

use std::fmt;
use std::pin::pin;
use std::sync::{Arc, Mutex, Once, OnceLock};
use std::task::{Context, Poll, Waker};

use super::late::Late;
use super::ledger::Ledgers;
use super::pipelines::Pipelines;
use super::readback::check_can_block;
use crate::error::{Error, Result, require};
use crate::spec::excerpt;

/// Longer bindings would gain nothing, and would lengthen single dispatches.
const MAX_BINDING_BYTES: u64 = 256 << 20;

/// Which addresses neighbouring invocations write. It never changes a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StorePattern {
    /// Neighbours write neighbouring addresses, as real GPUs need.
    Coalesced,
    /// Each invocation writes its own run, which is faster on software drivers.
    OwnRun,
}

pub(super) type ShaderEdit = Arc<dyn Fn(&str) -> String + Send + Sync>;

/// A device to run streams on. Clones share it and its compiled pipelines, and several threads can
/// use it at once. On the GL backend alone, wgpu panics if one of them keeps another waiting for six
/// seconds, so keep fills there short.
///
/// # In a browser
///
/// Nothing can wait there, so a call that would returns [`Error::Limit`], and names the `_async`
/// form to await instead. Filling, recording and compiling work as they are. Their faults, and the
/// verdicts of their kernels' proofs, come with the next read or [`wait_async`](Self::wait_async).
#[derive(Clone)]
pub struct Gpu {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) limits: Arc<wgpu::Limits>,
    pub(super) pipelines: Arc<Pipelines>,
    pub(super) pattern: StorePattern,
    pub(super) workgroup: u32,
    pub(super) int64: bool,
    pub(super) edit: Option<ShaderEdit>,
    pub(super) ledgers: Arc<Ledgers>,
    /// Where a browser's answers to the calls that are made through this value arrive.
    pub(super) late: Arc<Late>,
    /// Whether kernels must pass a trial before they are used.
    pub(crate) proves: bool,
    /// Set if work moves to the CPU when this device fails. It lets that be logged only once.
    pub(super) fallback: Option<Arc<Once>>,
    /// Why the device was lost. Only a device that we opened has a callback that sets it.
    lost: Arc<OnceLock<String>>,
}

/// Drivers can crash when devices are opened at the same moment (wgpu issue 5930).
static OPENING: Mutex<()> = Mutex::new(());

fn instance() -> wgpu::Instance {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    // A debug build would otherwise load the validation layer; `WGPU_VALIDATION=1` still does.
    descriptor.flags.remove(wgpu::InstanceFlags::debugging());
    wgpu::Instance::new(descriptor.with_env())
}

/// They are listed only once. Each listing of a GL adapter gets a lock of its own on one shared
/// context, so a second one would panic while another thread uses the first.
#[cfg(not(browser))]
fn all_adapters() -> Vec<wgpu::Adapter> {
    static ADAPTERS: OnceLock<Vec<wgpu::Adapter>> = OnceLock::new();
    let list = || pollster::block_on(instance().enumerate_adapters(wgpu::Backends::all()));
    ADAPTERS.get_or_init(list).clone()
}

#[cfg(browser)]
fn all_adapters() -> Vec<wgpu::Adapter> {
    Vec::new()
}

/// Whether a subgroup is eight or sixteen consecutive invocations. WebGPU does not promise which
/// invocations share one, and older versions of llvmpipe give its size only in their name.
fn has_eight_lanes(info: &wgpu::AdapterInfo) -> bool {
    info.name.starts_with("llvmpipe")
        && ["256 bits", "512 bits"].iter().any(|width| info.name.contains(width))
}

/// What an error scope caught, as our own error.
fn caught(error: wgpu::Error) -> Error {
    match error {
        wgpu::Error::OutOfMemory { .. } => Error::OutOfMemory("the device is full".into()),
        error => Error::Device(error.to_string().trim().to_owned()),
    }
}

impl Gpu {
    /// Opens the first of [`Gpu::adapters`]: a hardware GPU if there is one, else a software driver.
    ///
    /// # Errors
    ///
    /// [`Error::NoAdapter`] if there is none; [`Error::Device`] if it does not open;
    /// [`Error::Limit`] in a browser, which needs [`new_async`](Self::new_async).
    pub fn new() -> Result<Self> {
        check_can_block("`Gpu::new_async`")?;
        let adapter = Self::adapters().into_iter().next().ok_or_else(|| {
            let chosen = ["WGPU_BACKEND", "WGPU_ADAPTER_NAME"].into_iter().filter_map(|name| {
                std::env::var(name).ok().map(|value| format!(" with {name}={}", excerpt(&value)))
            });
            Error::NoAdapter(format!(
                "wgpu found none{}; install a GPU driver, or a software one such as Mesa's lavapipe",
                chosen.collect::<String>()
            ))
        })?;
        Self::from_adapter(&adapter)
    }

    /// In a browser, opens its high-performance WebGPU adapter. Elsewhere it is [`new`](Self::new).
    ///
    /// ```
    /// use manystreams::wgpu::BufferUsages as Usage;
    /// use manystreams::{Gpu, Streams, distributions::F32, generators::Lxm32};
    ///
    /// # pollster::block_on(async {
    /// let (gpu, streams) = (Gpu::new_async().await?, Streams::new(Lxm32, 42).count(64));
    /// let buffer = gpu.create_buffer(64 * 8 * 4, Usage::STORAGE | Usage::COPY_SRC)?;
    /// let mut on_gpu = streams.on(&gpu)?;
    /// on_gpu.fill(&buffer, F32)?;
    /// on_gpu.wait_async().await?;
    /// assert_eq!(gpu.read_buffer_async::<f32>(&buffer).await?, streams.on_cpu()?.read(8, F32)?);
    ///
    /// let mut resumed = on_gpu.snapshot_async().await?.on_cpu()?;
    /// assert_eq!(on_gpu.read_async(8, F32).await?, resumed.read(8, F32)?);
    /// # gpu.wait_async().await
    /// # })?;
    /// # Ok::<(), manystreams::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoAdapter`] if there is none; [`Error::Device`] if it does not open.
    pub async fn new_async() -> Result<Self> {
        if !cfg!(browser) {
            return Self::new();
        }
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            ..Default::default()
        };
        match instance().request_adapter(&options).await {
            // If the program has wgpu's WebGL backend too, that may answer. It cannot compute.
            Ok(adapter) if adapter.get_info().backend == wgpu::Backend::BrowserWebGpu => {
                Self::open(&adapter).await
            }
            _ => Err(Error::NoAdapter(
                "this browser offers no WebGPU, which needs a page from HTTPS or localhost".into(),
            )),
        }
    }

    /// The adapters that run compute shaders, best first. `WGPU_BACKEND` and `WGPU_ADAPTER_NAME`
    /// narrow the list. In a browser it is empty.
    pub fn adapters() -> Vec<wgpu::Adapter> {
        let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
        let mut adapters = all_adapters();
        adapters.retain(|adapter| {
            adapter
                .get_downlevel_capabilities()
                .flags
                .contains(wgpu::DownlevelFlags::COMPUTE_SHADERS)
                && adapter.get_info().name.to_lowercase().contains(&wanted)
        });
        adapters.sort_by_key(|adapter| {
            let info = adapter.get_info();
            let kind = match info.device_type {
                wgpu::DeviceType::DiscreteGpu => 0,
                wgpu::DeviceType::IntegratedGpu => 1,
                wgpu::DeviceType::Cpu => 3,
                _ => 2,
            };
            (kind, info.backend == wgpu::Backend::Gl)
        });
        adapters
    }

    /// Opens a device with the adapter's full limits, and with 64-bit integers and timestamp
    /// queries if it has them. On lavapipe it also asks for subgroups, which make interleaved fills
    /// faster there.
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if the adapter refuses; [`Error::Limit`] in a browser.
    pub fn from_adapter(adapter: &wgpu::Adapter) -> Result<Self> {
        check_can_block("`Adapter::request_device` and pass its result to `Gpu::from_device`")?;
        let _alone = OPENING.lock();
        pollster::block_on(Self::open(adapter))
    }

    async fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let mut useful = wgpu::Features::SHADER_INT64 | wgpu::Features::TIMESTAMP_QUERY;
        useful.set(wgpu::Features::SUBGROUP, has_eight_lanes(&adapter.get_info()));
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("manystreams"),
            required_features: adapter.features() & useful,
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let opened = adapter.request_device(&descriptor).await;
        let (device, queue) = opened.map_err(|error| Error::Device(error.to_string()))?;
        let gpu = Self::from_device(device, queue);
        let lost = gpu.lost.clone();
        gpu.device.set_device_lost_callback(move |reason, message| {
            _ = lost.set(format!("the device is lost ({reason:?}) {message}").trim().to_owned());
        });
        Ok(gpu)
    }

    /// Uses your device, within its limits and features. Its error handlers stay as they are.
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        Self {
            limits: Arc::new(device.limits()),
            pipelines: Arc::default(),
            pattern: if software { StorePattern::OwnRun } else { StorePattern::Coalesced },
            workgroup: 64,
            int64: device.features().contains(wgpu::Features::SHADER_INT64),
            edit: None,
            ledgers: Arc::default(),
            late: Arc::default(),
            proves: std::env::var_os("MANYSTREAMS_PROOFS").is_none_or(|value| value != "0"),
            fallback: None,
            lost: Arc::default(),
            device,
            queue,
        }
    }

    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// Its queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// Whether the adapter is a driver that runs on the CPU.
    pub fn is_software(&self) -> bool {
        self.device.adapter_info().device_type == wgpu::DeviceType::Cpu
    }

    /// Overrides the store pattern, which is otherwise chosen by adapter.
    #[must_use]
    pub fn with_pattern(self, pattern: StorePattern) -> Self {
        Self { pattern, ..self }
    }

    /// Overrides the workgroup size of 64, with 32, 64 or 96.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] for any other size.
    pub fn with_workgroup_size(self, workgroup: u32) -> Result<Self> {
        // A larger workgroup's tile would not fit the 16 KiB of workgroup memory that WebGPU assures.
        require!(
            matches!(workgroup, 32 | 64 | 96),
            "the workgroup size is 32, 64 or 96, not {workgroup}"
        );
        Ok(Self { workgroup, ..self })
    }

    /// Keeps 64-bit integers out of shaders, even if the device has them.
    #[must_use]
    pub fn without_int64(self) -> Self {
        Self { int64: false, ..self }
    }

    /// Uses kernels without first proving them.
    ///
    /// By default, each kernel runs once on scratch streams when it is first compiled, and is
    /// refused unless its values are the CPU's. Setting `MANYSTREAMS_PROOFS=0` also turns that off.
    #[must_use]
    pub fn without_proofs(self) -> Self {
        Self { proves: false, ..self }
    }

    /// Lets an [`Engine`](crate::Engine) on this device carry on on the CPU, with the same values,
    /// if the device fails or one of its kernels is wrong. [`Device::auto`](crate::Device::auto)
    /// does this.
    #[must_use]
    pub fn with_cpu_fallback(self) -> Self {
        Self { fallback: Some(Arc::new(Once::new())), ..self }
    }

    /// Passes the text of each of the engine's kernels through `edit` before it is compiled: to
    /// log it, to instrument it, or to break it and see a check fail. An edit that changes values
    /// fails the kernel's proof, unless you use [`without_proofs`](Self::without_proofs).
    #[must_use]
    pub fn with_shader_edit(self, edit: impl Fn(&str) -> String + Send + Sync + 'static) -> Self {
        // Work that an edit breaks must not fail the reads of the `Gpu` that this was cloned from.
        Self { edit: Some(Arc::new(edit)), ledgers: Arc::default(), ..self }
    }

    /// A new buffer of zeros, or an error where wgpu's own call would go to the device's handler.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] if the device is full; [`Error::Device`] if it is lost, or does not
    /// allow this size or usage. A browser reports a full device only when the buffer is used.
    pub fn create_buffer(&self, bytes: u64, usage: wgpu::BufferUsages) -> Result<wgpu::Buffer> {
        use wgpu::BufferUsages as Usage;
        // A browser would report these faults late, or wgpu would panic on them there.
        let (most, native_only) =
            (self.limits.max_buffer_size, Usage::BLAS_INPUT | Usage::TLAS_INPUT);
        let mappings = [(Usage::MAP_READ, Usage::COPY_DST), (Usage::MAP_WRITE, Usage::COPY_SRC)];
        let mixed = mappings
            .iter()
            .any(|&(map, copy)| usage.contains(map) && !(map | copy).contains(usage));
        if cfg!(browser) && bytes > most {
            return Err(Error::Device(format!("its largest buffer has {most} bytes, not {bytes}")));
        } else if cfg!(browser) && (usage.is_empty() || usage.intersects(native_only) || mixed) {
            return Err(Error::Device(format!("WebGPU has no buffers with the usage {usage:?}")));
        }
        self.apart().guarded(|| Ok(self.buffer("manystreams buffer", bytes, usage)))
    }

    /// The same device, for work whose late faults must not be taken for those of other work.
    pub(crate) fn apart(&self) -> Self {
        Self { late: Arc::default(), ..self.clone() }
    }

    /// Returns `error` as the cause for carrying on on the CPU, if it is the device's fault and that
    /// is allowed. Otherwise it stays an error.
    pub(crate) fn give_up(&self, error: Error) -> Result<Error> {
        let Some(warning) = self.fallback.as_ref().filter(|_| matches!(error, Error::Device(_)))
        else {
            return Err(error);
        };
        warning.call_once(|| log::warn!("{error}. Carrying on on the CPU, with the same values"));
        Ok(error)
    }

    /// For a check of the device, which must see its wrong values and its failures as they are.
    pub(crate) fn exposed(self) -> Self {
        Self { proves: false, fallback: None, ..self }
    }

    /// The most bytes that we put in one storage binding.
    pub(super) fn binding_bytes(&self) -> u64 {
        let limits = &self.limits;
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(MAX_BINDING_BYTES)
    }

    pub(super) fn widest_workgroup(&self) -> u32 {
        let limits = &self.limits;
        limits
            .max_compute_invocations_per_workgroup
            .min(limits.max_compute_workgroup_size_x)
            .min(256)
    }

    /// Whether kernels can use `ms_transpose`. One that keeps to WebGPU's own types, and so has no
    /// 64-bit integers, uses no subgroups either.
    pub(super) fn transposes(&self) -> bool {
        self.int64
            && self.device.features().contains(wgpu::Features::SUBGROUP)
            && has_eight_lanes(&self.device.adapter_info())
    }

    pub(super) fn max_invocations(&self) -> u64 {
        u64::from(self.limits.max_compute_workgroups_per_dimension) * u64::from(self.workgroup)
    }

    /// Fails if the device is lost, or if earlier work has turned out to have failed.
    pub(super) fn check_alive(&self) -> Result<()> {
        self.lost.get().map_or_else(|| self.late.check(), |why| Err(Error::Device(why.clone())))
    }

    /// Runs wgpu calls inside error scopes, so that a fault comes back as an error and reaches
    /// neither the device's handler nor a panic. In a browser it comes back [`Late`].
    pub(super) fn guarded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        self.check_alive()?;
        // wgpu 30 panics when a browser hands it an internal error. If we do not ask for those, the
        // object at fault still gives a validation error when it is used.
        let internal = (!cfg!(all(browser, wgpu_30))).then_some(Internal);
        let scopes = [internal, Some(Validation), Some(OutOfMemory)]
            .map(|filter| filter.map(|filter| self.device.push_error_scope(filter)));
        let result = work();
        let (mut fault, refused) = (None, result.is_err());
        for answer in scopes.into_iter().rev().flatten().map(wgpu::ErrorScopeGuard::pop) {
            if cfg!(browser) {
                // Work that has returned an error of its own is not used, so its faults do no harm.
                if !refused {
                    self.late
                        .defer(async { answer.await.map_or(Ok(()), |error| Err(caught(error))) });
                }
            } else if let Poll::Ready(error) =
                pin!(answer).poll(&mut Context::from_waker(Waker::noop()))
            {
                // Native wgpu always has the answer at once.
                fault = fault.or(error);
            }
        }
        self.check_alive()?;
        match fault {
            // A compiler's message is the more telling.
            Some(_) if matches!(result, Err(Error::Invalid(_))) => result,
            Some(error) => Err(caught(error)),
            None => result,
        }
    }

    pub(super) fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let label = Some(label);
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label,
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    /// A new buffer with these contents. Unlike `write_buffer` on a shared one, it cannot change
    /// what an earlier dispatch reads.
    pub(super) fn buffer_with(
        &self,
        label: &str,
        words: &[u32],
        usage: wgpu::BufferUsages,
    ) -> wgpu::Buffer {
        let buffer =
            self.buffer(label, size_of_val(words) as u64, usage | wgpu::BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(words));
        buffer
    }

    /// Submits what `record` records.
    pub(super) fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> Result<()> {
        self.guarded(|| {
            let mut encoder = self.encoder();
            record(&mut encoder);
            self.submit_encoder(encoder).map(drop)
        })
    }

    /// To be called under [`Self::guarded`]. It returns the index to wait for, which a browser
    /// does not give.
    pub(super) fn submit_encoder(
        &self,
        encoder: wgpu::CommandEncoder,
    ) -> Result<Option<wgpu::SubmissionIndex>> {
        let index = self.queue.submit([encoder.finish()]);
        #[cfg(wgpu_30)]
        let index = Some(index);
        if index.is_none() && !cfg!(browser) {
            return Err(Error::Device("it took no work; it may be lost or destroyed".into()));
        }
        Ok(index)
    }

    pub(super) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device
            .create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some("manystreams") })
    }
}

/// The adapter's name and backend, and whether it is software.
impl fmt::Display for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let info = self.device.adapter_info();
        let software = if self.is_software() { ", software" } else { "" };
        // Browsers usually keep the name to themselves.
        let name = if info.name.is_empty() { "an unnamed adapter" } else { &info.name };
        write!(f, "{name} ({}{software})", info.backend)
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Gpu({self})")
    }
}
