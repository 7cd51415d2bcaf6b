// Runs a kernel after the files that `manystreams wgsl` wrote, and returns the words it stored.

const fetchBytes = async (path) => {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path}: ${response.statusText}`);
  return response.arrayBuffer();
};

/** @returns {Promise<GPUDevice>} */
export async function openDevice() {
  const adapter = await navigator.gpu?.requestAdapter();
  if (!adapter) throw new Error("this browser has no WebGPU adapter");
  return adapter.requestDevice();
}

/**
 * @param {GPUDevice} device
 * @param {string} folder holds ms.wgsl, states.bin and tables.bin
 * @param {string} kernel stores `words` words at group 0, binding 0
 * @param {number} workgroups
 * @param {number} words
 * @returns {Promise<ArrayBuffer>}
 */
export async function draw(device, folder, kernel, workgroups, words) {
  const [text, ...contents] = await Promise.all(
    ["ms.wgsl", "states.bin", "tables.bin"].map((name) => fetchBytes(`${folder}/${name}`)),
  );
  const module = device.createShaderModule({ code: new TextDecoder().decode(text) + kernel });
  const error = (await module.getCompilationInfo()).messages.find((each) => each.type === "error");
  if (error) throw new Error(`line ${error.lineNum}: ${error.message}`);

  const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const upload = (bytes) => {
    const buffer = device.createBuffer({ size: Math.max(bytes.byteLength, 16), usage: STORAGE | COPY_DST });
    device.queue.writeBuffer(buffer, 0, bytes);
    return buffer;
  };
  const out = device.createBuffer({ size: 4 * words, usage: STORAGE | COPY_SRC });
  const staging = device.createBuffer({ size: 4 * words, usage: MAP_READ | COPY_DST });
  // Group 1 has the states at binding 0 and the tables at binding 1.
  const groups = [[out], contents.map(upload)];
  const layouts = [["storage"], ["storage", "read-only-storage"]].map((types) =>
    device.createBindGroupLayout({
      entries: types.map((type, binding) => ({ binding, visibility: GPUShaderStage.COMPUTE, buffer: { type } })),
    }),
  );
  const layout = device.createPipelineLayout({ bindGroupLayouts: layouts });
  const pipeline = await device.createComputePipelineAsync({ layout, compute: { module } });

  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  groups.forEach((buffers, group) => {
    const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    pass.setBindGroup(group, device.createBindGroup({ layout: layouts[group], entries }));
  });
  pass.dispatchWorkgroups(workgroups);
  pass.end();
  encoder.copyBufferToBuffer(out, 0, staging, 0, 4 * words);
  device.queue.submit([encoder.finish()]);
  await staging.mapAsync(GPUMapMode.READ);
  return staging.getMappedRange();
}
