/** Watches the WebGPU backend from outside, through a device of the benchmark's own. */
import { platform } from "../dist/platform/node.js";

export async function requestDevice(): Promise<GPUDevice> {
  const adapter = await platform.findAdapter(false);
  return adapter.requestDevice({
    requiredFeatures: adapter.features.has("timestamp-query") ? ["timestamp-query"] : [],
  });
}

/** Nothing reaches the device, so a call that leaves its results there takes only the host's time. */
export function dropSubmissions(device: GPUDevice): void {
  device.queue.submit = (): undefined => {};
}

const USAGE = { mapRead: 1, copyFrom: 4, copyTo: 8, queryResolve: 512 };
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
    const resolved = device.createBuffer({ size, usage: USAGE.queryResolve | USAGE.copyFrom });
    const readable = device.createBuffer({ size, usage: USAGE.mapRead | USAGE.copyTo });
    const encoder = createEncoder();
    encoder.resolveQuerySet(querySet, 0, 2 * labels.length, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, readable, 0, size);
    device.queue.submit([encoder.finish()]);
    await readable.mapAsync(USAGE.mapRead);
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
