/** Gets a chunk's results from the kernels' output buffer to the caller's arrays or buffers. */
import type { DeviceRows, Target } from "../backend.js";
import type { Program } from "./program.js";

const WORD_BYTES = 4;

/** Calls `copy` for each run of consecutive rows in each target, with offsets and a count in numbers. */
function forEachRun(
  indices: readonly number[],
  targets: readonly Target[],
  copy: (target: Target, from: number, to: number, count: number) => void,
): void {
  let plane = 0;
  for (const target of targets) {
    const { width } = target;
    for (let from = 0, to = 1; from < indices.length; to++) {
      if (indices[to] === indices[to - 1] + 1) continue;
      copy(target, plane + from * width, indices[from] * width, (to - from) * width);
      from = to;
    }
    plane += indices.length * width;
  }
}

export function deliverToHost(
  program: Program,
  values: Float32Array,
  indices: readonly number[],
  targets: readonly Target[],
): void {
  const [width] = program.widths;
  if (program.unpack)
    for (const [i, index] of indices.entries())
      program.unpack(values.subarray(i * width, (i + 1) * width), index, targets);
  else forEachRun(indices, targets, ({ array }, from, to, count) => array.set(values.subarray(from, from + count), to));
}

export function deliverOnDevice(
  encoder: GPUCommandEncoder,
  output: GPUBuffer,
  indices: readonly number[],
  targets: readonly Target[],
): void {
  forEachRun(indices, targets, ({ onDevice, width }, from, to, count) => {
    const { buffer, firstRow } = onDevice as DeviceRows;
    encoder.copyBufferToBuffer(
      output,
      WORD_BYTES * from,
      buffer,
      WORD_BYTES * (firstRow * width + to),
      WORD_BYTES * count,
    );
  });
}
