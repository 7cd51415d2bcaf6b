//! The streams inside a user's own kernel.

use std::fmt;
use std::sync::{Arc, Weak};

use super::ledger::Ledger;
use super::pipelines::{Slot, UNIFORM};
use super::proof::function_trials;
use super::reflect::{check_kernel, own_slots};
use super::{Gpu, GpuStreams};
use crate::error::{Error, Result, require};
use crate::linker::Linked;
use crate::streams::Streams;
use crate::wgsl::attest::{ATTESTED_ENTRY, attested};
use crate::wgsl::scan::Scanned;
use crate::wgsl::state::StateLayout;
use crate::wgsl::{Imports, Target, YIELDING};

/// WGSL for your kernel, and the bind group that goes with it. It displays as its source, to go
/// before your own.
///
/// Put [`layout`](Self::layout) in your pipeline layout, and set [`bind_group`](Self::bind_group) in
/// your pass, or let [`kernel`](Self::kernel) do both.
#[derive(Debug, Clone)]
pub struct Bindings {
    gpu: Gpu,
    linked: Linked,
    group: u32,
    layout: wgpu::BindGroupLayout,
    bind_group: wgpu::BindGroup,
    /// How many of its bindings count against the device's limit on storage buffers.
    storage_buffers: usize,
    ledger: Arc<Ledger>,
    /// The ledger looks at this state buffer for as long as something holds it.
    _watched: Option<Arc<wgpu::Buffer>>,
    origin: Arc<Origin>,
}

/// What bindings are made from, so that they can be made again for a kernel that needs more.
#[derive(Debug)]
struct Origin {
    streams: Streams,
    imports: Imports,
    target: Target,
    /// Those of the state buffers.
    slots: Vec<Slot>,
}

impl GpuStreams {
    /// Lets your kernel draw from these streams, between `ms_load` and `ms_store`. Fills and your
    /// dispatches then carry on from each other, in the order that they are submitted.
    ///
    /// Your kernel's draws are not counted, so it must itself stay within
    /// [`Streams::remaining`]. If the driver cuts its loops short, the next read is an error.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] or [`Error::UnknownName`] if the imports name a function or a group that
    /// cannot be had; [`Error::Limit`] if the states need more buffers than a kernel can bind;
    /// [`Error::Device`] if the device fails, or one of the functions fails its proof.
    pub fn wgsl(&mut self, imports: impl Into<Imports>) -> Result<Bindings> {
        self.check_usable()?;
        let (gpu, imports, parts) = (&self.gpu, imports.into(), &self.states.parts);
        let target = Target {
            group: imports.group,
            parts: parts.len(),
            watched: true,
            ..gpu.target(self.states.layout)
        };
        let (linked, offered) = imports.link(&self.streams, &*self.stepper, &target)?;
        let shares = linked.mentions("ms_state_after");
        let ledger = match &self.kernels {
            Some(ledger) => ledger.clone(),
            None => kernel_ledger(gpu, &self.streams, Arc::downgrade(&parts[0]))?,
        };
        let slots = if shares { self.states.slots() } else { Vec::new() };
        let origin = Origin { streams: self.streams.clone(), imports, target, slots };
        let bindings = Bindings::proven(gpu, origin, (linked, &offered), ledger.clone())?;
        let _watched = shares.then(|| parts[0].clone());
        self.kernels = Some(ledger);
        if shares {
            self.streams.lose_position();
            self.journal.shared = true;
        }
        Ok(Bindings { _watched, ..bindings })
    }
}

impl Gpu {
    /// For a kernel that opens its streams with `ms_open`, which needs no state buffer and so no
    /// [`Streams::on`]. Use [`Imports::used_by`].
    ///
    /// # Errors
    ///
    /// Those of [`GpuStreams::wgsl`], and [`Error::Invalid`] if the kernel needs a state buffer.
    pub fn wgsl(&self, streams: &Streams, imports: Imports) -> Result<Bindings> {
        let (gpu, stepper) = (&self.apart(), streams.stepper()?);
        let layout = StateLayout::new(stepper.state_words(), u64::MAX, 1, 0)?;
        let target = Target { group: imports.group, ..gpu.target(layout) };
        let (linked, offered) = imports.link(streams, &*stepper, &target)?;
        require!(
            !linked.mentions("ms_state_after"),
            "ms_load and ms_store need a state buffer: take the bindings from `Streams::on`"
        );
        let ledger = kernel_ledger(gpu, streams, Weak::new())?;
        let origin = Origin { streams: streams.clone(), imports, target, slots: Vec::new() };
        Bindings::proven(gpu, origin, (linked, &offered), ledger)
    }
}

fn kernel_ledger(gpu: &Gpu, streams: &Streams, watched: Weak<wgpu::Buffer>) -> Result<Arc<Ledger>> {
    let worker = format!("a kernel that draws from {}", streams.generator());
    gpu.guarded(|| Ledger::open(gpu, worker, watched))
}

impl Bindings {
    /// Makes the bindings, and proves the functions that they offer to a kernel.
    fn proven(
        gpu: &Gpu,
        origin: Origin,
        (linked, offered): (Linked, &[String]),
        ledger: Arc<Ledger>,
    ) -> Result<Self> {
        let bindings = Self::new(gpu, Arc::new(origin), linked, ledger)?;
        if gpu.proves {
            let Origin { streams, imports, target, .. } = &*bindings.origin;
            let offer = (imports, offered);
            gpu.prove(gpu.guarded(|| function_trials(gpu, streams, offer, target, false))?)?;
        }
        Ok(bindings)
    }

    /// Bindings for the same streams, with the functions that `kernel` calls.
    fn for_kernel(&self, kernel: &str) -> Result<Self> {
        let Origin { streams, imports, target, slots } = &*self.origin;
        let imports = imports.for_kernel(kernel);
        let (linked, offered) = imports.link(streams, &*streams.stepper()?, target)?;
        let origin =
            Origin { streams: streams.clone(), imports, target: *target, slots: slots.clone() };
        let bindings = Self::proven(&self.gpu, origin, (linked, &offered), self.ledger.clone())?;
        Ok(Self { _watched: self._watched.clone(), ..bindings })
    }

    fn new(gpu: &Gpu, origin: Arc<Origin>, linked: Linked, ledger: Arc<Ledger>) -> Result<Self> {
        let (target, mut slots) = (&origin.target, origin.slots.clone());
        let (group, limits) = (target.group, &gpu.limits);
        let groups = limits.max_bind_groups;
        require!(
            group < groups,
            "the device has {groups} bind groups, so there is no group {group}"
        );
        let (needed, most) = (
            slots.len() + usize::from(!linked.tables.is_empty()),
            limits.max_storage_buffers_per_shader_stage,
        );
        if needed > most as usize {
            return Err(Error::Limit(format!(
                "these streams need {needed} storage buffers, and a kernel can bind {most}; open fewer at a time"
            )));
        }
        gpu.guarded(|| {
            slots.extend(gpu.tables(target, &linked.tables)?);
            let layout = gpu.bind_group_layout(slots.iter().map(Slot::form));
            let bind_group = gpu.bind_group(&layout, &slots);
            let (gpu, storage_buffers) = (gpu.clone(), storage_buffers(&slots));
            Ok(Self {
                gpu,
                linked,
                group,
                layout,
                bind_group,
                storage_buffers,
                ledger,
                _watched: None,
                origin: origin.clone(),
            })
        })
    }

    /// The text.
    pub fn source(&self) -> &str {
        &self.linked.text
    }

    /// The index of the bind group.
    pub fn group(&self) -> u32 {
        self.group
    }

    /// Its layout.
    pub fn layout(&self) -> &wgpu::BindGroupLayout {
        &self.layout
    }

    /// The bind group.
    pub fn bind_group(&self) -> &wgpu::BindGroup {
        &self.bind_group
    }

    /// Compiles a kernel with one entry point, and binds `buffers` at bindings 0, 1, … of the
    /// kernel's own group: group 0, or 1 if ours is 0. Each is bound as the kernel declares it.
    ///
    /// This is the short way, and each of the kernel's workgroups then attests that it ran to its
    /// end. Your own pipeline layout works as well.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`], with the compiler's message, if the text does not compile or lacks a
    /// binding for one of the buffers; [`Error::Device`] if the device refuses the kernel. A
    /// fault that only a browser finds comes with the next read, and ends the use of these bindings
    /// and of their streams.
    pub fn kernel(&self, source: &str, buffers: &[&wgpu::Buffer]) -> Result<Kernel> {
        let (gpu, own_group) = (&self.gpu, u32::from(self.group == 0));
        let scanned = Scanned::new(source);
        if self.origin.imports.fall_short_of(&scanned) {
            return self.for_kernel(source)?.kernel(source, buffers);
        }
        let declared: Vec<_> = YIELDING.into_iter().filter(|name| scanned.declares(name)).collect();
        let library = Linked { text: self.linked.without(&declared), tables: Vec::new() };
        // The kernel comes first, so that a compiler's line numbers are its own.
        let text = format!("{source}\n{}", library.text);
        let slots = own_slots(&text, own_group, buffers)?;
        let compile = |text: &str, entry: Option<&str>, slots: &[Slot]| {
            if cfg!(browser) {
                check_kernel(text, self.storage_buffers + storage_buffers(slots), &gpu.limits)?;
            }
            gpu.guarded(|| {
                let layout = gpu.bind_group_layout(slots.iter().map(Slot::form));
                let mut layouts = vec![None; self.group.max(own_group) as usize + 1];
                layouts[own_group as usize] = Some(&layout);
                layouts[self.group as usize] = Some(&self.layout);
                Ok(Kernel {
                    bindings: self.clone(),
                    pipeline: gpu.compile(text, entry, &layouts, true)?,
                    own_group: (own_group, gpu.bind_group(&layout, slots)),
                    attests: entry.is_some(),
                })
            })
        };
        let binding = slots.len() as u32;
        let with_ledger = [&slots[..], &[self.ledger.slot(binding)]].concat();
        let attesting = attested(source, &library, own_group, binding)
            .map(|[theirs, ours]| theirs + &gpu.edited(&ours))
            .and_then(|text| compile(&text, Some(ATTESTED_ENTRY), &with_ledger).ok());
        // A kernel that leaves no room for the ledger, or that has a mistake, is compiled as it is.
        attesting.map_or_else(|| compile(&text, None, &slots), Ok)
    }
}

fn storage_buffers(slots: &[Slot]) -> usize {
    slots.iter().filter(|slot| slot.kind != UNIFORM).count()
}

impl fmt::Display for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.source())
    }
}

/// Your kernel, compiled and bound by [`Bindings::kernel`].
#[derive(Debug, Clone)]
pub struct Kernel {
    bindings: Bindings,
    pipeline: wgpu::ComputePipeline,
    own_group: (u32, wgpu::BindGroup),
    /// Whether its workgroups count themselves in the ledger.
    attests: bool,
}

impl Kernel {
    /// Records a dispatch of this many workgroups into your encoder.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, workgroups: u32) {
        if self.attests {
            self.bindings.ledger.announce(&self.bindings.gpu, encoder, workgroups);
        }
        self.dispatch(encoder, workgroups);
    }

    /// Submits a dispatch of this many workgroups, and does not wait for it. The next read checks
    /// that it ran to its end.
    ///
    /// # Errors
    ///
    /// [`Error::Device`] if the device is lost, or does not allow so many workgroups.
    pub fn run(&self, workgroups: u32) -> Result<()> {
        self.bindings.gpu.submit(|encoder| self.dispatch(encoder, workgroups))?;
        if self.attests {
            self.bindings.ledger.submitted(workgroups);
        }
        Ok(())
    }

    fn dispatch(&self, encoder: &mut wgpu::CommandEncoder, workgroups: u32) {
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(self.bindings.group, &self.bindings.bind_group, &[]);
        pass.set_bind_group(self.own_group.0, &self.own_group.1, &[]);
        pass.dispatch_workgroups(workgroups, 1, 1);
    }
}
