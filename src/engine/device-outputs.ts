/** Results that stay on the device, for a caller's own kernels. */
import type { Target } from "../backends/backend.js";
import type { Gpu } from "../backends/webgpu/gpu.js";
import { BUFFER } from "../backends/webgpu/usage.js";
import { GwsurError } from "../base/errors.js";
import type { OutputShape } from "./outputs.js";

function checkRoom(device: GPUDevice, name: string, size: number, given: GPUBuffer | undefined): void {
  if (given && !(given.size >= size && given.usage & BUFFER.copyTo)) {
    throw new GwsurError(
      "invalid-argument",
      `out.${name} must be a GPUBuffer of at least ${size} bytes, with COPY_DST usage.`,
    );
  }
  if (size > device.limits.maxBufferSize) {
    throw new GwsurError(
      "limit",
      `${name} would take ${size} bytes; the device's limit is ${device.limits.maxBufferSize}. Pass fewer rows.`,
    );
  }
}

/** Frees the buffers that were made for a call which has failed. */
export function destroyNewBuffers(targets: readonly Target[]): void {
  for (const { onDevice, zeroed } of targets) if (zeroed) onDevice?.buffer.destroy();
}

export async function allocateOnDevice(
  gpu: Gpu | undefined,
  shapes: readonly OutputShape[],
  rows: number,
  out: object | undefined,
): Promise<Target[]> {
  if (!gpu) throw new GwsurError("unsupported", "Results can stay on a device only on the WebGPU backend.");
  const { device } = gpu;
  const given = shapes.map(({ name }) => (out as Record<string, GPUBuffer | undefined> | undefined)?.[name]);
  for (const [k, { name, width }] of shapes.entries()) checkRoom(device, name, 4 * rows * width, given[k]);
  if (given.some((buffer, k) => buffer && given.indexOf(buffer) < k))
    throw new GwsurError("invalid-argument", "Each array of out must be a GPUBuffer of its own.");

  const create = (): Target[] =>
    shapes.map(({ name, width }, k) => {
      const usage = BUFFER.storage | BUFFER.copyFrom | BUFFER.copyTo;
      const buffer = given[k] ?? device.createBuffer({ label: name, size: 4 * rows * width, usage });
      return { array: new Float32Array(0), width, zeroed: !given[k], onDevice: { device, buffer, firstRow: 0 } };
    });
  if (given.every(Boolean)) return create();
  // The engine's own spare buffers may be all that is in the way.
  for (const isLastTry of [false, true]) {
    device.pushErrorScope("validation");
    device.pushErrorScope("out-of-memory");
    const targets = create();
    const errors = await gpu.wait(Promise.all([device.popErrorScope(), device.popErrorScope()]));
    if (!errors.some(Boolean)) return targets;
    destroyNewBuffers(targets);
    if (!isLastTry) gpu.release();
  }
  const megabytes = Math.ceil(shapes.reduce((sum, { width }) => sum + 4 * rows * width, 0) / 2 ** 20);
  throw new GwsurError(
    "limit",
    `The WebGPU device, ${gpu.name}, has no memory for a result of ${megabytes} MiB. Pass fewer rows, or destroy the buffers of earlier results.`,
  );
}
