//! Compiled kernels, kept by their text, and what they bind.

use std::collections::HashMap;
use std::sync::Mutex;

use super::ledger::lock;
use super::proof::Finding;
use super::{Gpu, StorePattern};
use crate::error::{Error, Result};
use crate::wgsl::Target;
use crate::wgsl::kernel::ENTRY;
use crate::wgsl::state::{StateLayout, TABLES_BINDING};

/// A cache this large starts again, so that ever-changing parameters do not exhaust memory.
const MAX_PIPELINES: usize = 256;

const STALLS: &str = "DirectX 12's old compiler, FXC, can take minutes over a kernel of this 64-bit \
    distribution; set WGPU_BACKEND=vulkan, or put dxcompiler.dll beside the program";

pub(super) const READ_WRITE: wgpu::BufferBindingType =
    wgpu::BufferBindingType::Storage { read_only: false };
pub(super) const UNIFORM: wgpu::BufferBindingType = wgpu::BufferBindingType::Uniform;

#[derive(Default)]
pub(super) struct Pipelines(Mutex<HashMap<String, Pipeline>>);

#[derive(Debug, Clone)]
pub(super) struct Pipeline {
    pub pipeline: wgpu::ComputePipeline,
    pub layout: wgpu::BindGroupLayout,
    pub verdict: Finding,
}

/// The number of a binding, and its kind.
pub(super) type Form = (u32, wgpu::BufferBindingType);

/// A buffer, or a range of one, at a binding.
#[derive(Debug, Clone)]
pub(super) struct Slot {
    pub binding: u32,
    pub kind: wgpu::BufferBindingType,
    pub buffer: wgpu::Buffer,
    pub offset: u64,
    pub size: Option<wgpu::BufferSize>,
}

impl Slot {
    pub fn whole(binding: u32, kind: wgpu::BufferBindingType, buffer: &wgpu::Buffer) -> Self {
        Self { binding, kind, buffer: buffer.clone(), offset: 0, size: None }
    }

    pub fn form(&self) -> Form {
        (self.binding, self.kind)
    }

    pub fn range(self, offset: u64, size: u64) -> Self {
        Self { offset, size: wgpu::BufferSize::new(size), ..self }
    }
}

/// Fails with the compiler's first error, if it found any.
fn check_compiled(info: wgpu::CompilationInfo) -> Result<()> {
    let mut messages = info.messages.into_iter();
    let Some(error) =
        messages.find(|each| each.message_type == wgpu::CompilationMessageType::Error)
    else {
        return Ok(());
    };
    // naga's message shows the line, and a browser's does not.
    let line = (error.location.filter(|_| cfg!(browser)))
        .map_or_else(String::new, |at| format!("line {} of a kernel: ", at.line_number));
    Err(Error::Invalid(line + error.message.trim()))
}

impl Gpu {
    /// Our own text, after any edit from [`Gpu::with_shader_edit`].
    pub(super) fn edited(&self, text: &str) -> String {
        self.edit.as_ref().map_or_else(|| text.to_owned(), |edit| edit(text))
    }

    /// The pipeline of one of our kernels, which has these bindings.
    pub(super) fn pipeline(&self, text: &str, bindings: &[Form]) -> Result<Pipeline> {
        let text = self.edited(text);
        let cache = || lock(&self.pipelines.0);
        if let Some(pipeline) = cache().get(&text) {
            return Ok(pipeline.clone());
        }
        if self.fallback.is_some() && self.stalls_on(&text) {
            return Err(Error::Device(STALLS.into()));
        }
        let pipeline = self.guarded(|| {
            let layout = self.bind_group_layout(bindings.iter().copied());
            let pipeline = self.compile(&text, Some(ENTRY), &[Some(&layout)], false)?;
            Ok(Pipeline { pipeline, layout, verdict: Finding::default() })
        })?;
        let mut cache = cache();
        if cache.len() >= MAX_PIPELINES {
            cache.clear();
        }
        Ok(cache.entry(text).or_insert(pipeline).clone())
    }

    pub(super) fn compile(
        &self,
        text: &str,
        entry_point: Option<&str>,
        bind_group_layouts: &[Option<&wgpu::BindGroupLayout>],
        zero_initialize_workgroup_memory: bool,
    ) -> Result<wgpu::ComputePipeline> {
        if self.stalls_on(text) {
            log::warn!("{STALLS}");
        }
        let label = Some("manystreams");
        let source = wgpu::ShaderSource::Wgsl(text.into());
        let module =
            self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let info = module.get_compilation_info();
        if cfg!(browser) {
            self.late.defer(async { check_compiled(info.await) });
        } else {
            check_compiled(pollster::block_on(info))?;
        }
        let layout =
            wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
        Ok(self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&self.device.create_pipeline_layout(&layout)),
            module: &module,
            entry_point,
            compilation_options: wgpu::PipelineCompilationOptions {
                zero_initialize_workgroup_memory,
                ..Default::default()
            },
            cache: None,
        }))
    }

    pub(super) fn bind_group_layout(
        &self,
        bindings: impl Iterator<Item = Form>,
    ) -> wgpu::BindGroupLayout {
        let entry = |(binding, kind): Form| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::COMPUTE,
            ty: wgpu::BindingType::Buffer {
                ty: kind,
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            count: None,
        };
        let entries: &Vec<_> = &bindings.map(entry).collect();
        self.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some("manystreams"),
            entries,
        })
    }

    pub(super) fn bind_group(
        &self,
        layout: &wgpu::BindGroupLayout,
        slots: &[Slot],
    ) -> wgpu::BindGroup {
        let entries = slots.iter().map(|Slot { binding, buffer, offset, size, .. }| {
            let range = wgpu::BufferBinding { buffer, offset: *offset, size: *size };
            wgpu::BindGroupEntry {
                binding: *binding,
                resource: wgpu::BindingResource::Buffer(range),
            }
        });
        let entries: &Vec<_> = &entries.collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("manystreams"),
            layout,
            entries,
        })
    }

    /// wgpu compiles with FXC unless it finds DXC, and only DXC gives 64-bit integers.
    fn has_fxc(&self) -> bool {
        self.device.adapter_info().backend == wgpu::Backend::Dx12
            && !self.device.features().contains(wgpu::Features::SHADER_INT64)
    }

    /// Whether compiling this text may take minutes. FXC inlines every operation of the `f64`
    /// arithmetic that we do in integers, and its time grows faster than the square of the code.
    fn stalls_on(&self, text: &str) -> bool {
        self.has_fxc() && text.contains("fn ms_ieee64_mul(")
    }

    /// For a kernel that binds one buffer of states in group 0.
    pub(super) fn target(&self, layout: StateLayout) -> Target {
        // Software drivers gather from a uniform buffer faster, and some real GPUs far slower.
        let software = self.pattern == StorePattern::OwnRun;
        let uniform_bytes =
            if software { self.limits.max_uniform_buffer_binding_size.min(16 << 10) } else { 0 };
        Target {
            group: 0,
            int64: self.int64,
            spirv: self.device.adapter_info().backend == wgpu::Backend::Vulkan,
            layout,
            parts: 1,
            storage_bytes: self.binding_bytes(),
            uniform_bytes,
            watched: false,
            compiles_slowly: self.has_fxc(),
            software,
            hides_uniforms: self.is_software(),
        }
    }

    /// Uploads a shader's tables, if it has any.
    pub(super) fn tables(&self, target: &Target, tables: &[u32]) -> Result<Option<Slot>> {
        if tables.is_empty() {
            return Ok(None);
        }
        let (kind, usage) = if target.tables_are_uniform(tables) {
            (UNIFORM, wgpu::BufferUsages::UNIFORM)
        } else {
            (wgpu::BufferBindingType::Storage { read_only: true }, wgpu::BufferUsages::STORAGE)
        };
        let (bytes, most) =
            (size_of_val(tables) as u64, self.limits.max_uniform_buffer_binding_size);
        if kind == UNIFORM && bytes > most {
            return Err(Error::Limit(format!(
                "tables of {bytes} bytes pass the device's largest binding"
            )));
        }
        Ok(Some(Slot::whole(
            TABLES_BINDING,
            kind,
            &self.buffer_with("manystreams tables", tables, usage),
        )))
    }
}
