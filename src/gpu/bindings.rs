//! The streams inside a user's own kernel.

use std::fmt;

use super::pipelines::{READ_WRITE, Slot};
use super::{Gpu, GpuStreams};
use crate::Streams;
use crate::error::{Error, Result, require};
use crate::wgsl::state::{StateLayout, state_binding};
use crate::wgsl::{Imports, Linked, Target};

/// WGSL for your kernel, and the bind group that goes with it. It displays as its source, to go
/// before your own.
///
/// Put [`layout`](Self::layout) in your pipeline layout, and set [`bind_group`](Self::bind_group) in
/// your pass, or let [`kernel`](Self::kernel) do both.
#[derive(Debug, Clone)]
pub struct Bindings {
    gpu: Gpu,
    source: String,
    group: u32,
    layout: wgpu::BindGroupLayout,
    bind_group: wgpu::BindGroup,
}

impl GpuStreams {
    /// Lets your kernel draw from these streams, between `ms_load` and `ms_store`. Fills and your
    /// dispatches then carry on from each other, in the order that they are submitted.
    ///
    /// Your kernel's draws are not counted, so it must itself stay within
    /// [`Streams::remaining`], and within any limit that its driver has on loops.
    pub fn wgsl(&mut self, imports: impl Into<Imports>) -> Result<Bindings> {
        self.check_usable()?;
        let (imports, parts) = (imports.into(), &self.states.parts);
        let target =
            Target { group: imports.group, parts: parts.len(), ..self.states.target(&self.gpu) };
        let linked = imports.link(&self.streams, &*self.algorithm, &target)?;
        let shares = linked.mentions("ms_state_after");
        let bindings = Bindings::new(&self.gpu, &target, linked, if shares { parts } else { &[] })?;
        if shares {
            self.streams.lose_position();
            self.journal.shared = true;
        }
        Ok(bindings)
    }
}

impl Gpu {
    /// For a kernel that opens its streams with `ms_open`, which needs no state buffer and so no
    /// [`Streams::on`]. Use [`Imports::used_by`].
    pub fn wgsl(&self, streams: &Streams, imports: Imports) -> Result<Bindings> {
        let algorithm = streams.algorithm()?;
        let layout = StateLayout::new(algorithm.state_words(), u64::MAX, 1)?;
        let target = Target { group: imports.group, ..self.target(layout) };
        let linked = imports.link(streams, &*algorithm, &target)?;
        require!(
            !linked.mentions("ms_state_after"),
            "ms_load and ms_store need a state buffer: take the bindings from `Streams::on`"
        );
        Bindings::new(self, &target, linked, &[])
    }
}

impl Bindings {
    fn new(gpu: &Gpu, target: &Target, linked: Linked, parts: &[wgpu::Buffer]) -> Result<Self> {
        let (group, limits) = (target.group, &gpu.limits);
        let groups = limits.max_bind_groups;
        require!(
            group < groups,
            "the device has {groups} bind groups, so there is no group {group}"
        );
        let (needed, most) = (
            parts.len() + usize::from(!linked.tables.is_empty()),
            limits.max_storage_buffers_per_shader_stage,
        );
        if needed > most as usize {
            return Err(Error::Limit(format!(
                "these streams need {needed} storage buffers, and a kernel can bind {most}; open fewer at a time"
            )));
        }
        gpu.guarded(|| {
            let states = parts.iter().enumerate();
            let mut slots: Vec<Slot> = states
                .map(|(part, buffer)| Slot::whole(state_binding(part), READ_WRITE, buffer))
                .collect();
            slots.extend(gpu.tables(target, &linked.tables)?);
            let layout = gpu.bind_group_layout(&slots);
            let bind_group = gpu.bind_group(&layout, &slots);
            Ok(Self { gpu: gpu.clone(), source: linked.text, group, layout, bind_group })
        })
    }

    /// The text.
    pub fn source(&self) -> &str {
        &self.source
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
    /// This is the short way. Your own pipeline layout works as well.
    pub fn kernel(&self, source: &str, buffers: &[&wgpu::Buffer]) -> Result<Kernel> {
        let (gpu, own_group) = (&self.gpu, u32::from(self.group == 0));
        // The kernel comes first, so that a compiler's line numbers are its own.
        let text = format!("{source}\n{self}");
        let slots = own_slots(&text, own_group, buffers)?;
        gpu.guarded(|| {
            let layout = gpu.bind_group_layout(&slots);
            let mut layouts = vec![None; self.group.max(own_group) as usize + 1];
            layouts[own_group as usize] = Some(&layout);
            layouts[self.group as usize] = Some(&self.layout);
            Ok(Kernel {
                gpu: gpu.clone(),
                pipeline: gpu.compile(&text, None, &layouts, true)?,
                groups: [
                    (self.group, self.bind_group.clone()),
                    (own_group, gpu.bind_group(&layout, &slots)),
                ],
            })
        })
    }
}

/// The buffers, each with the kind of binding that the text declares for it.
fn own_slots(text: &str, group: u32, buffers: &[&wgpu::Buffer]) -> Result<Vec<Slot>> {
    use wgpu::naga::{AddressSpace, ResourceBinding, StorageAccess};
    let module = wgpu::naga::front::wgsl::parse_str(text)
        .map_err(|error| Error::Invalid(error.emit_to_string(text)))?;
    let slot = |(binding, buffer): (u32, &&wgpu::Buffer)| {
        let mut variables = module.global_variables.iter().map(|(_, variable)| variable);
        let declared =
            variables.find(|variable| variable.binding == Some(ResourceBinding { group, binding }));
        let kind = match declared.map(|variable| variable.space) {
            Some(AddressSpace::Uniform) => wgpu::BufferBindingType::Uniform,
            Some(AddressSpace::Storage { access }) => wgpu::BufferBindingType::Storage {
                read_only: !access.contains(StorageAccess::STORE),
            },
            _ => {
                return Err(Error::Invalid(format!(
                    "the kernel has no buffer at @group({group}) @binding({binding})"
                )));
            }
        };
        Ok(Slot::whole(binding, kind, buffer))
    };
    (0..).zip(buffers).map(slot).collect()
}

impl fmt::Display for Bindings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.source)
    }
}

/// Your kernel, compiled and bound by [`Bindings::kernel`].
#[derive(Debug, Clone)]
pub struct Kernel {
    gpu: Gpu,
    pipeline: wgpu::ComputePipeline,
    groups: [(u32, wgpu::BindGroup); 2],
}

impl Kernel {
    /// Records a dispatch of this many workgroups into your encoder.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, workgroups: u32) {
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(&self.pipeline);
        self.groups.iter().for_each(|(index, group)| pass.set_bind_group(*index, group, &[]));
        pass.dispatch_workgroups(workgroups, 1, 1);
    }

    /// Submits a dispatch of this many workgroups, and does not wait for it.
    pub fn run(&self, workgroups: u32) -> Result<()> {
        self.gpu.submit(|encoder| self.record(encoder, workgroups))
    }
}
