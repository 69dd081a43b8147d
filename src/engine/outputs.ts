/** The arrays that a call fills. */
import type { Target } from "../backends/backend.js";
import { type FloatArray, reportSharedBytes, sharedArray } from "../base/arrays.js";
import { GwsurError, refuse, show } from "../base/errors.js";
import { MAX_BYTES_PER_CALL } from "../base/limits.js";

export type ArrayType = Float32ArrayConstructor | Float64ArrayConstructor;

export interface OutputShape {
  readonly name: string;
  /** Numbers a row. */
  readonly width: number;
  /** Per-row numbers are doubles on every backend. */
  readonly double?: boolean;
}

export interface Allocation {
  readonly rows: number;
  /** The array types that `out` may have; new arrays get the first. */
  readonly types: readonly ArrayType[];
  readonly shared: boolean;
  readonly out: object | undefined;
}

function reuse(name: string, given: unknown, types: readonly ArrayType[], length: number): FloatArray {
  if (!types.some((Type) => given instanceof Type))
    refuse(`out.${name} must be a ${types[0].name} here, not ${show(given)}.`);
  const array = given as FloatArray;
  if (array.length < length) refuse(`out.${name} has room for ${array.length} numbers, but the call needs ${length}.`);
  return array.length === length ? array : array.subarray(0, length);
}

function create(Type: ArrayType, length: number, shared: boolean): FloatArray {
  try {
    if (!shared) return new Type(length);
    reportSharedBytes(length * Type.BYTES_PER_ELEMENT);
    return sharedArray<FloatArray>(Type, length);
  } catch (cause) {
    throw new GwsurError(
      "limit",
      `There is no memory for ${length} numbers. Use model.stream() to take the rows in chunks.`,
      { cause },
    );
  }
}

function overlap(a: FloatArray, b: FloatArray): boolean {
  return (
    a.buffer === b.buffer && a.byteOffset < b.byteOffset + b.byteLength && b.byteOffset < a.byteOffset + a.byteLength
  );
}

export function allocate(shapes: readonly OutputShape[], { rows, types, shared, out }: Allocation): Target[] {
  const given = (out ?? {}) as Record<string, unknown>;
  const typesOf = ({ double }: OutputShape): readonly ArrayType[] => (double ? [Float64Array] : types);
  const bytes = shapes.reduce((sum, shape) => sum + rows * shape.width * typesOf(shape)[0].BYTES_PER_ELEMENT, 0);
  if (bytes > MAX_BYTES_PER_CALL) {
    const sizes = `${(bytes / 2 ** 30).toFixed(1)} GiB; the limit of one call is ${MAX_BYTES_PER_CALL / 2 ** 30} GiB`;
    throw new GwsurError(
      "limit",
      `The result of ${rows} rows would take ${sizes}. Use model.stream() to take them in chunks.`,
    );
  }
  if (out !== undefined && shapes.every(({ name }) => given[name] === undefined)) {
    refuse(`out must hold this call's arrays: ${shapes.map(({ name }) => name).join(", ")}.`);
  }
  const targets = shapes.map((shape): Target => {
    const { name, width } = shape;
    if (given[name] !== undefined)
      return { array: reuse(name, given[name], typesOf(shape), rows * width), width, zeroed: false };
    return { array: create(typesOf(shape)[0], rows * width, shared), width, zeroed: true };
  });
  if (out && targets.some((a, i) => targets.slice(0, i).some((b) => overlap(a.array, b.array)))) {
    refuse("The arrays of out must not overlap.");
  }
  return targets;
}

export function sliceTargets(targets: readonly Target[], from: number, to: number): Target[] {
  return targets.map(({ array, width, zeroed, onDevice }) => ({
    array: array.length === (to - from) * width ? array : array.subarray(from * width, to * width),
    width,
    zeroed,
    onDevice: onDevice && { ...onDevice, firstRow: from },
  }));
}

export function fillFailed(targets: readonly Target[], row: number): void {
  for (const { array, width, onDevice } of targets) {
    array.fill(Number.NaN, row * width, (row + 1) * width);
    onDevice?.device.queue.writeBuffer(onDevice.buffer, 4 * row * width, new Float32Array(width).fill(Number.NaN));
  }
}

/** What a call returns for each of its outputs. */
export function byName(shapes: readonly OutputShape[], targets: readonly Target[]): Record<string, unknown> {
  const arrays: Record<string, unknown> = {};
  for (const [i, { name }] of shapes.entries()) arrays[name] = targets[i].onDevice?.buffer ?? targets[i].array;
  return arrays;
}

/** Arrays of per-row numbers that the host fills itself. */
export function allocateDoubles<K extends string>(
  widths: Record<K, number>,
  rows: number,
  out: object | undefined,
): Record<K, Float64Array> {
  const shapes = Object.entries<number>(widths).map(([name, width]) => ({ name, width }));
  const targets = allocate(shapes, { rows, types: [Float64Array], shared: false, out });
  return byName(shapes, targets) as Record<K, Float64Array>;
}
