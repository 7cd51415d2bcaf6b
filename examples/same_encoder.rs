//! A bulk fill, and your own pass that consumes it, in one encoder on your own device.

use manystreams::distributions::Normal;
use manystreams::{Gpu, Order, Streams, generators::Lxm32, wgpu};

const WALKERS: u32 = 4096;
const STEPS: u32 = 256;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let gpu = Gpu::from_device(device.clone(), queue.clone());

    let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
    let steps = gpu.create_buffer((4 * WALKERS * STEPS).into(), usage)?;
    let ends = gpu.create_buffer((4 * WALKERS).into(), usage)?;
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &device.create_shader_module(wgpu::include_wgsl!("shaders/walk.wgsl")),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &[
            wgpu::BindGroupEntry { binding: 0, resource: steps.as_entire_binding() },
            wgpu::BindGroupEntry { binding: 1, resource: ends.as_entire_binding() },
        ],
    });

    let streams = Streams::new(Lxm32, 42).count(WALKERS.into());
    let mut encoder = device.create_command_encoder(&Default::default());
    // Interleaved, so that neighbouring walkers read neighbouring values.
    streams.on(&gpu)?.set_order(Order::Interleaved).record(
        &mut encoder,
        &steps,
        Normal::STANDARD,
    )?;
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &bind_group, &[]);
    pass.dispatch_workgroups(WALKERS / 64, 1, 1);
    drop(pass);
    queue.submit([encoder.finish()]);

    let ends: Vec<f32> = gpu.read_buffer(&ends)?;
    let on_cpu = streams.on_cpu()?.read(STEPS.into(), Normal::STANDARD)?;
    // The steps are the same bits; only the rounding of the sums may differ.
    for (end, steps) in ends.iter().zip(on_cpu.chunks(STEPS as usize)) {
        assert!((end - steps.iter().sum::<f32>()).abs() < 1e-3);
    }
    let square = ends.iter().map(|end| end * end).sum::<f32>() / WALKERS as f32;
    println!("the mean square distance after {STEPS} steps is {square:.1}");
    assert!((square / STEPS as f32 - 1.0).abs() < 4.0 * (2.0 / WALKERS as f32).sqrt());
    Ok(())
}
