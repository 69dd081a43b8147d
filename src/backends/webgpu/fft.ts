/** The host's side of the transform kernels. Every table here is [row][element]. */
import { bluestein, paddedLength, radices } from "../../base/math/fft.js";
import type { Footprint } from "./family.js";
import type { Table, Words } from "./gpu.js";
import type { Pass } from "./pass.js";

/** The elements that a workgroup of fft-shared.wgsl holds, and the most steps of radix 4 that it joins. */
const SHARED = { elements: 512, steps: 4 };

/** Joins the passes of radix 4 into as few as can be, of about equal size. */
function joinFours(all: number[]): number[] {
  const fours = all.filter((radix) => radix === 4).length;
  const count = Math.ceil(fours / SHARED.steps);
  const joined = Array.from({ length: count }, (_, i) => 4 ** Math.floor((fours + i) / count));
  return [...joined, ...all.filter((radix) => radix !== 4)];
}

function passes(pass: Pass, input: Table, rows: number, length: number): Table {
  let source = input;
  let result = pass.table(rows * length);
  let stride = 1;
  const plain = radices(length) as number[];
  for (const radix of pass.gpu.sharesThroughWorkgroups ? joinFours(plain) : plain) {
    const isJoined = radix > 5;
    pass.run(isJoined ? "fft-shared" : "fft", {
      bindings: { parameters: { length, stride }, source, result },
      constants: { RADIX: radix },
      workgroups: [isJoined ? length / SHARED.elements : length / radix / 64, rows],
    });
    [source, result] = [result, source];
    stride *= radix;
  }
  return source;
}

function complexTexels(values: Float64Array): Words {
  return Float32Array.from({ length: 2 * values.length }, (_, i) => (i % 4 < 2 ? values[(i >> 2) * 2 + (i % 4)] : 0));
}

/** A forward transform of any length. It overwrites its input, and returns the table that holds the result. */
export function transform(pass: Pass, input: Table, rows: number, length: number): Table {
  const padded = paddedLength(length);
  if (padded === length) return passes(pass, input, rows, length);
  const { chirp, filter } = pass.gpu.resident(`bluestein ${length}`, (upload) => {
    const tables = bluestein(length);
    return { chirp: upload(complexTexels(tables.chirp)), filter: upload(complexTexels(tables.filter)) };
  });
  const modulate = (source: Table, sourceLength: number, factors: Table, to: number, conjugate: number): Table => {
    const result = pass.table(rows * to);
    pass.run("modulate", {
      bindings: { parameters: { sourceLength, length: to, conjugate }, source, factors, result },
      workgroups: [to / 64, rows],
    });
    return result;
  };
  const spectrum = passes(pass, modulate(input, length, chirp, padded, 0), rows, padded);
  return modulate(passes(pass, modulate(spectrum, padded, filter, padded, 1), rows, padded), padded, chirp, length, 1);
}

/** The texels that one row needs for its input and its working tables. */
export function transformFootprint(length: number): Footprint {
  const padded = paddedLength(length);
  return { total: padded === length ? 2 * length : 2 * length + 4 * padded, largest: padded };
}
