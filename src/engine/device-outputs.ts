/** Results that stay on the device, for a caller's own kernels. */
import type { Target } from "../backends/backend.js";
import { GwsurError } from "../base/errors.js";
import type { OutputShape } from "./outputs.js";

/** GPUBufferUsage's COPY_SRC, COPY_DST and STORAGE, which are not globals in Node. */
const [COPY_FROM, COPY_TO, STORAGE] = [4, 8, 128];

export function allocateOnDevice(
  device: GPUDevice | undefined,
  shapes: readonly OutputShape[],
  rows: number,
  out: object | undefined,
): Target[] {
  if (!device) throw new GwsurError("unsupported", "Results can stay on a device only on the WebGPU backend.");
  return shapes.map(({ name, width }) => {
    const size = 4 * rows * width;
    const given = (out as Record<string, GPUBuffer | undefined> | undefined)?.[name];
    if (given && !(given.size >= size && given.usage & COPY_TO)) {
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
    const buffer = given ?? device.createBuffer({ label: name, size, usage: STORAGE | COPY_FROM | COPY_TO });
    return { array: new Float32Array(0), width, zeroed: !given, onDevice: { device, buffer, firstRow: 0 } };
  });
}
