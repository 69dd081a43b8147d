/**
 * The kernels keep their tables in textures, which is fastest on llvmpipe. A GPU may prefer storage buffers. This times
 * both in each way that the kernels read and write them, so that one run on a GPU decides.
 */
import { timedDevice } from "./device-probes.js";
import { interleave, type Pass, rateOf } from "./measure.js";
import { type Table, type Target, targetTable } from "./report.js";

const WIDTH = 4096;
const HEIGHT = 256;
const TEXELS = WIDTH * HEIGHT;
const USAGE = { storageBuffer: 128, sampledAndStorageTexture: 4 | 8 };

/** The index of thread i's load k, and the number of loads for each store. */
const PATTERNS: Record<string, [index: string, loads: number]> = {
  "one load and one store, as in a transform": ["i", 1],
  "neighbours read neighbours, as in the basis product": [`i + k * ${WIDTH}`, 32],
  "all read the same, as for a row's weights": ["i / 64 + k", 32],
  "scattered, as in a spline": ["(i / 4) * 37 + k * 501", 32],
};

const FORMS = {
  textures: `@group(0) @binding(0) var source: texture_2d<u32>;
    @group(0) @binding(1) var result: texture_storage_2d<rgba32uint, write>;
    fn load(i: i32) -> vec4u { return textureLoad(source, vec2i(i % ${WIDTH}, i / ${WIDTH}), 0); }
    fn store(i: i32, value: vec4u) { textureStore(result, vec2i(i % ${WIDTH}, i / ${WIDTH}), value); }`,
  buffers: `@group(0) @binding(0) var<storage> source: array<vec4u>;
    @group(0) @binding(1) var<storage, read_write> result: array<vec4u>;
    fn load(i: i32) -> vec4u { return source[i]; }
    fn store(i: i32, value: vec4u) { result[i] = value; }`,
};

/** In millions of threads a second. `repeats` makes a submission long enough to time on a GPU. */
function passOf(device: GPUDevice, form: keyof typeof FORMS, [index, loads]: [string, number], repeats: number): Pass {
  const code = `${FORMS[form]}
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      let i = i32(id.x);
      var sum = vec4u();
      for (var k = 0; k < ${loads}; k++) { sum += load((${index}) & ${TEXELS - 1}); }
      store(i, sum);
    }`;
  const isTexture = form === "textures";
  const kinds: Partial<GPUBindGroupLayoutEntry>[] = isTexture
    ? [{ texture: { sampleType: "uint" } }, { storageTexture: { format: "rgba32uint" } }]
    : [{ buffer: { type: "read-only-storage" } }, { buffer: { type: "storage" } }];
  const layout = device.createBindGroupLayout({
    entries: kinds.map((kind, binding) => ({ binding, visibility: 4, ...kind })),
  });
  const pipeline = device.createComputePipeline({
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ code }) },
  });
  const entries = [0, 1].map((binding) => ({
    binding,
    resource: isTexture
      ? device
          .createTexture({ size: [WIDTH, HEIGHT], format: "rgba32uint", usage: USAGE.sampledAndStorageTexture })
          .createView()
      : { buffer: device.createBuffer({ size: 16 * TEXELS, usage: USAGE.storageBuffer }) },
  }));
  const group = device.createBindGroup({ layout, entries });
  return () =>
    rateOf((repeats * TEXELS) / 1e6, () => {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      for (let i = 0; i < repeats; i++) pass.dispatchWorkgroups(TEXELS / 64);
      pass.end();
      device.queue.submit([encoder.finish()]);
      return device.queue.onSubmittedWorkDone();
    });
}

export async function tablesOrBuffers(isSoftware: boolean, rounds: number): Promise<Table> {
  const device = await timedDevice();
  device.pushErrorScope("validation");
  const targets: Target[] = [];
  for (const [name, pattern] of Object.entries(PATTERNS)) {
    const [ours, other] = (["textures", "buffers"] as const).map((form) =>
      passOf(device, form, pattern, isSoftware ? 1 : 32),
    );
    targets.push({ name, ...(await interleave({ ours, other }, rounds)) });
  }
  const error = await device.popErrorScope();
  device.destroy();
  if (error) throw new Error(error.message);
  return targetTable("Textures (ours) against storage buffers, in millions of threads", targets);
}
