/** Watches the WebGPU backend from outside, through a device of the benchmark's own. */
import { deviceOf } from "../dist/backends/webgpu/backend.js";
import { BUFFER } from "../dist/backends/webgpu/usage.js";
import { findDawnAdapter } from "../dist/base/platform/node-gpu.js";

/** Dawn otherwise rounds timestamps to 65.5 µs, which is longer than most kernels take. */
export async function timedDevice(): Promise<GPUDevice> {
  const unrounded = ["disable-dawn-features=timestamp_quantization"];
  return deviceOf(await findDawnAdapter(false, process.env.GWSUR_ADAPTER, unrounded));
}

/** Makes the engine take a device for a GPU, and so use a GPU's kernels and chunk sizes. */
export function asHardware(device: GPUDevice): GPUDevice {
  return Object.defineProperty(device, "adapterInfo", { value: { device: "stand-in" } });
}

/** Dawn crashes if an instance is collected while its devices live. */
const instances: GPU[] = [];

/** A device that checks every command and computes nothing, so that a call takes only the host's time. */
export async function nullDevice(): Promise<GPUDevice> {
  instances.push((await import("webgpu")).create(["backend=null"]));
  return asHardware(await deviceOf((await instances[instances.length - 1].requestAdapter()) as GPUAdapter));
}

/** Calls `watch` with each call's result and arguments. */
function spy<T, K extends keyof T>(
  object: T,
  method: K,
  watch: T[K] extends (...values: infer A) => infer R ? (result: R, ...values: A) => void : never,
): void {
  const original = (object[method] as (...values: unknown[]) => unknown).bind(object);
  object[method] = ((...values: unknown[]) => {
    const result = original(...values);
    (watch as (...all: unknown[]) => void)(result, ...values);
    return result;
  }) as T[K];
}

/** What a call of one row reads back. */
export async function recordRow(device: GPUDevice, call: () => Promise<unknown>): Promise<Float32Array> {
  let row = new Float32Array(0);
  spy(device, "createBuffer", (buffer) =>
    spy(buffer, "getMappedRange", (range) => {
      row = new Float32Array(range.slice(0));
    }),
  );
  await call();
  return row;
}

/** Makes every row that is read back this one. The null device writes nothing, so a buffer is filled only once. */
export function replayRow(device: GPUDevice, row: Float32Array): GPUDevice {
  spy(device, "createBuffer", (buffer) => {
    let filledBytes = 0;
    spy(buffer, "getMappedRange", (range, offset = 0) => {
      if (offset + range.byteLength <= filledBytes) return;
      const values = new Float32Array(range);
      for (let at = 0; at < values.length; at += row.length) values.set(row, at);
      filledBytes = offset + range.byteLength;
    });
  });
  return device;
}

/** The product in a shader's @workgroup_size, whose factors are numbers or constants. */
function workgroupThreads(code: string): number {
  const numberOf = (name: string): number =>
    Number(name) || numberOf(new RegExp(`const ${name}\\b[^=;]*= (\\w+);`).exec(code)?.[1] ?? "1");
  const factors = /@workgroup_size\((.*)\)/.exec(code)?.[1].match(/\w+/g) ?? [];
  return factors.reduce((product, factor) => product * numberOf(factor), 1);
}

export interface Counts {
  submits: number;
  allocations: number;
  /** Of the textures that kernels write. */
  writtenBytes: number;
  /** Each kernel's smallest dispatch. */
  readonly threads: Map<string, number>;
}

/** Returns a function that gives what the device was asked to do since it was last called. */
export function countCommands(device: GPUDevice): () => Counts {
  const empty = (): Counts => ({ submits: 0, allocations: 0, writtenBytes: 0, threads: new Map() });
  let counts = empty();
  let written = new Set<GPUTexture>();
  const codes = new WeakMap<GPUShaderModule, string>();
  const sizes = new WeakMap<GPUComputePipeline, number>();
  const textures = new WeakMap<object, GPUTexture>();
  const outputs = new WeakMap<object, number[]>();
  const writes = new WeakMap<GPUBindGroup, GPUTexture[]>();
  spy(device, "createBuffer", () => counts.allocations++);
  spy(device, "createTexture", (texture) => {
    counts.allocations++;
    spy(texture, "createView", (view) => textures.set(view, texture));
  });
  spy(device, "createShaderModule", (module, { code }) => codes.set(module, code));
  spy(device, "createComputePipeline", (pipeline, { compute }) =>
    sizes.set(pipeline, workgroupThreads(codes.get(compute.module) ?? "")),
  );
  spy(device, "createBindGroupLayout", (layout, { entries }) =>
    outputs.set(
      layout,
      [...entries].flatMap(({ binding, storageTexture }) => (storageTexture ? [binding] : [])),
    ),
  );
  spy(device, "createBindGroup", (group, { layout, entries }) => {
    const own = [...entries].filter(({ binding }) => outputs.get(layout)?.includes(binding));
    writes.set(
      group,
      own.map(({ resource }) => textures.get(resource) as GPUTexture),
    );
  });
  spy(device.queue, "submit", () => {
    counts.submits++;
    for (const { width, height } of written) counts.writtenBytes += 16 * width * height;
    written = new Set();
  });
  spy(device, "createCommandEncoder", (encoder) =>
    spy(encoder, "beginComputePass", (pass, { label = "" } = {}) => {
      let size = 0;
      spy(pass, "setPipeline", (_, pipeline) => {
        size = sizes.get(pipeline) ?? 0;
      });
      spy(pass, "setBindGroup", (_, __, group) => {
        for (const texture of writes.get(group as GPUBindGroup) ?? []) written.add(texture);
      });
      spy(pass, "dispatchWorkgroups", (_, x, y = 1, z = 1) =>
        counts.threads.set(label, Math.min(size * x * y * z, counts.threads.get(label) ?? Number.POSITIVE_INFINITY)),
      );
    }),
  );
  return () => {
    const result = counts;
    counts = empty();
    return result;
  };
}

const MOST_PASSES = 2048;

/** Returns a function that gives the milliseconds of each kernel since it was last called. */
function byTimestamps(device: GPUDevice): () => Promise<Map<string, number>> {
  const querySet = device.createQuerySet({ type: "timestamp", count: 2 * MOST_PASSES });
  const createEncoder = device.createCommandEncoder.bind(device);
  const labels: string[] = [];
  device.createCommandEncoder = () => {
    const encoder = createEncoder();
    const begin = encoder.beginComputePass.bind(encoder);
    encoder.beginComputePass = ({ label = "" } = {}) => {
      if (labels.length === MOST_PASSES) return begin();
      const index = 2 * (labels.push(label) - 1);
      return begin({ timestampWrites: { querySet, beginningOfPassWriteIndex: index, endOfPassWriteIndex: index + 1 } });
    };
    return encoder;
  };
  return async () => {
    const size = 16 * MOST_PASSES;
    const resolved = device.createBuffer({ size, usage: BUFFER.queryResolve | BUFFER.copyFrom });
    const readable = device.createBuffer({ size, usage: BUFFER.mapRead | BUFFER.copyTo });
    const encoder = createEncoder();
    encoder.resolveQuerySet(querySet, 0, 2 * labels.length, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, readable, 0, size);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(BUFFER.mapRead);
    const stamps = new BigInt64Array(readable.getMappedRange());
    const totals = new Map<string, number>();
    for (const [i, label] of labels.splice(0).entries()) {
      totals.set(label, (totals.get(label) ?? 0) + Number(stamps[2 * i + 1] - stamps[2 * i]) / 1e6);
    }
    return totals;
  };
}

/** llvmpipe has no timestamps, but computes inside `submit`: so each kernel gets a submission of its own. */
function bySubmissions(device: GPUDevice): () => Promise<Map<string, number>> {
  const createEncoder = device.createCommandEncoder.bind(device);
  const submit = device.queue.submit.bind(device.queue);
  const recorded: [label: string, encoder: GPUCommandEncoder][] = [];
  let totals = new Map<string, number>();
  device.createCommandEncoder = () => {
    const encoder = createEncoder();
    encoder.beginComputePass = ({ label = "" } = {}) =>
      recorded[recorded.push([label, createEncoder()]) - 1][1].beginComputePass();
    return encoder;
  };
  device.queue.submit = (commands): undefined => {
    for (const [label, encoder] of recorded.splice(0)) {
      const started = performance.now();
      submit([encoder.finish()]);
      totals.set(label, (totals.get(label) ?? 0) + performance.now() - started);
    }
    submit(commands);
  };
  return async () => {
    const result = totals;
    totals = new Map();
    return result;
  };
}

export function timeKernels(device: GPUDevice): () => Promise<Map<string, number>> {
  return device.features.has("timestamp-query") ? byTimestamps(device) : bySubmissions(device);
}
