/** Where a chunk's kernels write: in buffers of the engine's own, or straight into the caller's. */
import { firstWhere, roundUp } from "../../base/arrays.js";
import type { DeviceRows, Target } from "../backend.js";
import { BINDING_ALIGNMENT, type Delivery } from "./budget.js";
import type { Chunk } from "./chunk.js";
import { forEachRun } from "./host-tasks.js";
import type { Pass } from "./pass.js";
import type { Destination } from "./sinks.js";
import { BUFFER } from "./usage.js";

export function deliveryOf(targets: readonly Target[]): Delivery {
  if (!targets[0].onDevice) return "readBack";
  return targets.every(({ onDevice }) => (onDevice as DeviceRows).buffer.usage & BUFFER.storage) ? "inPlace" : "copied";
}

/** How many of these rows, from the first on, lie within one binding of a target. */
export function rowsInOneBinding(indices: Int32Array, width: number, maxBufferBytes: number): number {
  const span = (maxBufferBytes - BINDING_ALIGNMENT) / (4 * width);
  return firstWhere(1, indices.length, (k) => indices[k] - indices[0] + 1 > span);
}

export function ownBuffers(pass: Pass, { run, indices }: Chunk): Destination {
  const { widths } = run.program;
  const planes = widths.map((width) => ({ buffer: pass.output(indices.length * width) }));
  return { planes, width: widths[0], start: 0 };
}

export function callersBuffers(pass: Pass, { run: { targets }, indices }: Chunk): Destination {
  const { width, onDevice } = targets[0];
  const span = indices[indices.length - 1] - indices[0] + 1;
  const firstByte = 4 * width * ((onDevice as DeviceRows).firstRow + indices[0]);
  const lead = firstByte % BINDING_ALIGNMENT;
  const planes = targets.map((target) => ({
    buffer: (target.onDevice as DeviceRows).buffer,
    offset: firstByte - lead,
    size: lead + 4 * width * span,
  }));
  if (span === indices.length) return { planes, width, start: lead / 4 };
  const places = new Int32Array(roundUp(indices.length, 4));
  for (let i = 0; i < indices.length; i++) places[i] = indices[i] - indices[0];
  return { planes, width, start: lead / 4, places: pass.upload(places) };
}

/** For a caller's buffers that kernels may not write. */
export function copyToCaller({ encoder }: Pass, { planes }: Destination, { run, indices }: Chunk): void {
  for (const [k, { width, onDevice }] of run.targets.entries()) {
    const { buffer, firstRow } = onDevice as DeviceRows;
    const rowBytes = 4 * width;
    forEachRun(indices, (from, count) => {
      const to = rowBytes * (firstRow + indices[from]);
      encoder.copyBufferToBuffer(planes[k].buffer, rowBytes * from, buffer, to, rowBytes * count);
    });
  }
}
