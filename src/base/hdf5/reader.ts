import type * as H5 from "h5wasm";
import { platform } from "#platform";
import { checkRoomFor } from "../address-space.js";
import { type ErrorCode, GwsurError, messageOf } from "../errors.js";
import type { ByteSource } from "../platform/platform.js";
import { decode, ENUM, FLOAT, INTEGER, TEXT } from "./decode.js";
import type { ElementType } from "./layout.js";

type Library = typeof H5;

export interface NumberArray {
  shape: number[];
  values: Float64Array;
}

/** [from, to) along each axis. */
export type Box = [number, number][];

/** Shows a source to h5wasm as a file, so that HDF5 reads only the bytes that it needs. */
function mount({ Module }: Library, source: ByteSource): string {
  interface FileNode {
    usedBytes: number;
    stream_ops: object;
  }
  // Other users of h5wasm in this process share its file system.
  const path = `/gwsur-${Math.random()}`;
  const node = (Module.FS as unknown as { create(path: string, mode: number): FileNode }).create(path, 0o444);
  node.usedBytes = source.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_stream: unknown, heap: Int8Array, offset: number, length: number, position: number): number {
      const wanted = Math.max(0, Math.min(length, source.size - position));
      // HDF5 would take a short read for zeros.
      if (source.read(new Uint8Array(heap.buffer, offset, wanted), position) < wanted)
        throw new Error("the file has shrunk");
      return wanted;
    },
  };
  return path;
}

/** The innermost cause in HDF5's error stack. */
function causeOf(error: unknown): string {
  const causes = [...messageOf(error).matchAll(/\(\): (.*)/g)].map((match) => match[1]);
  const truncated = causes.map((cause) => /truncated file: eof = (\d+).*stored_eof = (\d+)/.exec(cause)).find(Boolean);
  if (truncated) return `it is truncated, with ${truncated[1]} of its ${truncated[2]} bytes`;
  if (causes.some((cause) => cause.includes("signature not found"))) return "it is not an HDF5 file";
  return `it is truncated or damaged (${causes.at(-1) ?? messageOf(error)})`;
}

/** Reads datasets by name. Every failure is a GwsurError that names the file and the dataset. */
export class Hdf5Reader {
  readonly #library: Library;
  readonly #source: ByteSource;
  readonly #code: ErrorCode;
  readonly #kind: string;
  readonly #mounted: string;
  readonly #file: H5.File;
  #closed = false;

  /** Takes over the source. `kind` is what the file should be, such as "an NRSur7dq4 file". */
  static async open(source: ByteSource, code: ErrorCode, kind: string): Promise<Hdf5Reader> {
    checkRoomFor("h5wasm", platform.addressLimit?.());
    const library = await import("h5wasm");
    // Without this, h5wasm logs a failed read and returns stale memory (https://github.com/usnistgov/h5wasm/issues/79).
    (await library.ready).activate_throwing_error_handler();
    return new Hdf5Reader(library, source, code, kind);
  }

  private constructor(library: Library, source: ByteSource, code: ErrorCode, kind: string) {
    this.#library = library;
    this.#source = source;
    this.#code = code;
    this.#kind = kind;
    this.#mounted = mount(library, source);
    try {
      this.#file = new library.File(this.#mounted, "r");
    } catch (error) {
      this.#release();
      throw this.error(causeOf(error));
    }
  }

  error(problem: string): GwsurError {
    return new GwsurError(this.#code, `Cannot read ${this.#source.name} as ${this.#kind}: ${problem}.`);
  }

  #attempt<T>(path: string, read: () => T): T {
    if (this.#closed) throw new GwsurError("closed", `${this.#source.name} is closed.`);
    try {
      return read();
    } catch (error) {
      if (error instanceof GwsurError) throw error;
      const missing = /doesn't exist|not found/.test(messageOf(error));
      throw this.error(missing ? `"${path}" is missing` : `at "${path}", ${causeOf(error)}`);
    }
  }

  /** "group", "dataset", or undefined if there is neither. */
  typeOf(path: string): "group" | "dataset" | undefined {
    const { Module } = this.#library;
    let type: number = Module.H5G_GROUP;
    // HDF5 treats a missing parent as an error, so walk down from the root.
    for (let parts = path.split("/").filter(Boolean), depth = 1; depth <= parts.length; depth++) {
      if (type !== Module.H5G_GROUP) return undefined;
      type = this.#attempt(path, () => Module.get_type(this.#file.file_id, parts.slice(0, depth).join("/")));
    }
    return type === Module.H5G_GROUP ? "group" : type === Module.H5G_DATASET ? "dataset" : undefined;
  }

  children(path: string): string[] {
    return this.#attempt(path, () => this.#library.Module.get_names(this.#file.file_id, path, false));
  }

  /** Every group and dataset below the root. HDF5 visits each once, whatever links there are. */
  descendants(): string[] {
    return this.#attempt("/", () => this.#library.Module.get_names(this.#file.file_id, "/", true));
  }

  #metadata(path: string): H5.Metadata {
    return this.#attempt(path, () => this.#library.Module.get_dataset_metadata(this.#file.file_id, path));
  }

  shape(path: string): number[] {
    return this.#metadata(path).shape ?? [0];
  }

  isNumeric(path: string): boolean {
    return [INTEGER, FLOAT].includes(this.#metadata(path).type);
  }

  /** The type of one of gwsur's own datasets. */
  elementType(path: string): ElementType {
    const { type, size, littleEndian, vlen, compound_type } = this.#metadata(path);
    if (type === TEXT && !vlen) return { text: size };
    if (type === INTEGER && size === 1) return "uint8";
    if (type === FLOAT && littleEndian && (size === 4 || size === 8)) return size === 4 ? "float32" : "float64";
    if (compound_type?.members.length === 2 && (size === 8 || size === 16))
      return size === 8 ? "complex64" : "complex128";
    throw this.error(`"${path}" has an unexpected type`);
  }

  /** Lends a dataset's bytes to `use`. Model files hold thousands of datasets, so this opens each only once more. */
  #lend<T>(
    path: string,
    metadata: H5.Metadata,
    box: Box | undefined,
    use: (bytes: Uint8Array, shape: number[]) => T,
  ): T {
    const { Module } = this.#library;
    const shape = box?.map(([from, to]) => to - from) ?? metadata.shape ?? [0];
    const count = shape.reduce((product, size) => product * size, 1);
    if (count === 0) return use(new Uint8Array(0), shape);
    const pointer = count * metadata.size < 2 ** 30 ? Module._malloc(count * metadata.size) : 0;
    if (!pointer) throw this.error(`"${path}" is too large, with ${count} values`);
    try {
      const [counts, offsets] = box ? [shape.map(BigInt), box.map(([from]) => BigInt(from))] : [null, null];
      const strides = counts?.map(() => 1n) ?? null;
      this.#attempt(path, () =>
        Module.get_dataset_data(this.#file.file_id, path, counts, offsets, strides, BigInt(pointer)),
      );
      return use(Module.HEAPU8.subarray(pointer, pointer + count * metadata.size), shape);
    } finally {
      Module._free(pointer);
    }
  }

  bytes(path: string, box?: Box): Uint8Array {
    return this.#lend(path, this.#metadata(path), box, (bytes) => bytes.slice());
  }

  /** Integers or floats of any width, as doubles. */
  numbers(path: string, box?: Box): NumberArray {
    const metadata = this.#metadata(path);
    if (![INTEGER, FLOAT].includes(metadata.type)) throw this.error(`"${path}" does not hold numbers`);
    return this.#lend(path, metadata, box, (bytes, shape) => {
      const values = decode(bytes, metadata);
      if (!values) throw this.error(`"${path}" has ${8 * metadata.size}-bit numbers, which are not supported`);
      return { shape, values };
    });
  }

  /** Complex or real numbers, as (re, im) pairs of doubles. */
  complexNumbers(path: string, box?: Box): NumberArray {
    const metadata = this.#metadata(path);
    const members = metadata.compound_type?.members ?? [];
    const parts = [/^r(e|eal)?$/i, /^i(m|mag)?$/i].map((pattern) => members.find(({ name }) => pattern.test(name)));
    if (!this.isNumeric(path) && !parts.every((part) => part?.type === FLOAT && [4, 8].includes(part.size)))
      throw this.error(`"${path}" does not hold complex numbers`);
    if (!parts[0]) {
      const { shape, values } = this.numbers(path, box);
      return { shape, values: new Float64Array(2 * values.length).map((_, i) => (i & 1 ? 0 : values[i >> 1])) };
    }
    return this.#lend(path, metadata, box, (bytes, shape) => {
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const values = new Float64Array((2 * bytes.length) / metadata.size);
      for (const [lane, { offset, size, littleEndian }] of (parts as typeof members).entries())
        for (let i = lane, at = offset; i < values.length; i += 2, at += metadata.size)
          values[i] = size === 8 ? view.getFloat64(at, littleEndian) : view.getFloat32(at, littleEndian);
      return { shape, values };
    });
  }

  /** The fields of a dataset of records; undefined for any other. A scalar is one number or one text. */
  members(path: string): { name: string; isScalar: boolean }[] | undefined {
    const members = this.#metadata(path).compound_type?.members;
    return members?.map(({ name, type }) => ({ name, isScalar: [INTEGER, FLOAT, TEXT, ENUM].includes(type) }));
  }

  /** Some scalar fields of records [from, to), as columns. Integers that a double would round come as text. */
  records(path: string, names: readonly string[], from: number, to: number): ArrayLike<number | string>[] {
    const metadata = this.#metadata(path);
    const members = metadata.compound_type?.members ?? [];
    const bytes = this.#lend(path, metadata, [[from, to]], (lent) => lent.slice());
    let slowly: unknown[][] | undefined;
    return names.map((name) => {
      const place = members.findIndex((member) => member.name === name);
      const { offset, size, type } = members[place];
      const packed = new Uint8Array((to - from) * size);
      for (let i = 0; i < packed.length; i++)
        packed[i] = bytes[Math.floor(i / size) * metadata.size + offset + (i % size)];
      const numbers = type === TEXT ? undefined : decode(packed, members[place]);
      if (numbers && (type === FLOAT || numbers.every(Number.isSafeInteger))) return numbers;
      slowly ??= this.value(path, [[from, to]]) as unknown[][];
      return slowly.map((record) => String(record[place]));
    });
  }

  /** As `numbers`, for data in which a NaN means damage. */
  finite(path: string, box?: Box): NumberArray {
    const array = this.numbers(path, box);
    for (const value of array.values) if (!Number.isFinite(value)) throw this.error(`"${path}" holds ${value}`);
    return array;
  }

  /** A finite number of rank 0 or shape (1). */
  scalar(path: string): number {
    const { values } = this.finite(path);
    if (values.length !== 1) throw this.error(`"${path}" should be one number, but holds ${values.length}`);
    return values[0];
  }

  /** A dataset of any other type, such as strings, in plain JavaScript values. */
  value(path: string, box?: Box): unknown {
    const dataset = new this.#library.Dataset(this.#file.file_id, path);
    return this.#attempt(path, () => (box ? dataset.slice(box) : dataset.json_value));
  }

  attributes(path: string): Record<string, unknown> {
    return this.#attempt(path, () => {
      const entries = Object.entries(new this.#library.Group(this.#file.file_id, path).attrs);
      return Object.fromEntries(entries.map(([name, attribute]) => [name, attribute.json_value]));
    });
  }

  #release(): void {
    this.#closed = true;
    this.#library.Module.FS.unlink(this.#mounted);
    this.#source.close();
  }

  close(): void {
    if (this.#closed) return;
    try {
      this.#file.close();
    } finally {
      this.#release();
    }
  }
}
