//! Kernels that only store: the ceiling for a fill on any device.

use manystreams::{Gpu, wgpu};

pub struct StoreOnly {
    /// Its entry point and the type that it stores.
    #[allow(dead_code, reason = "only the criterion benchmarks, which share this file, show it")]
    pub name: String,
    pipeline: wgpu::ComputePipeline,
    bind_group: wgpu::BindGroup,
    workgroups: u32,
}

impl StoreOnly {
    /// Every kernel that the device can run, for a buffer of whole MiB that fits one binding.
    pub fn all(gpu: &Gpu, buffer: &wgpu::Buffer) -> Vec<Self> {
        let device = gpu.device();
        let int64 = device.features().contains(wgpu::Features::SHADER_INT64);
        let wide = device.limits().max_compute_invocations_per_workgroup.min(256);
        let mut kernels = Vec::new();
        for (scalar, bytes) in [("u32", 16), ("u64", 32)].into_iter().take(1 + usize::from(int64)) {
            let row = (buffer.size() / 4096 / bytes) as u32;
            let text = include_str!("../../../../shaders/kernels/store_only.wgsl");
            let text = format!(
                "alias Scalar = {scalar}; alias Unit = vec4<Scalar>; const ROW = {row}u; const WIDE = {wide}u;\n{text}"
            );
            let source = wgpu::ShaderSource::Wgsl(text.into());
            let module =
                device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
            for (entry, workgroups) in
                [("own_run", 64), ("neighbouring", 4 * row), ("columns", row.div_ceil(wide))]
            {
                let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label: None,
                    layout: None,
                    module: &module,
                    entry_point: Some(entry),
                    compilation_options: Default::default(),
                    cache: None,
                });
                let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: None,
                    layout: &pipeline.get_bind_group_layout(0),
                    entries: &[wgpu::BindGroupEntry {
                        binding: 0,
                        resource: buffer.as_entire_binding(),
                    }],
                });
                kernels.push(Self {
                    name: format!("{entry} vec4<{scalar}>"),
                    pipeline,
                    bind_group,
                    workgroups,
                });
            }
        }
        kernels
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bind_group, &[]);
        pass.dispatch_workgroups(self.workgroups, 1, 1);
    }
}
