/**
 * The messages of `gwsur serve`. A frame is a header's size in bytes (u32, little-endian), the header as JSON, and the
 * raw bytes of the arrays that it lists. In the header's `body`, `{ $array: i }` stands for array i, and
 * `{ $number: text }` for a number that JSON cannot hold.
 */
import { GwsurError, unknownName } from "../../base/errors.js";

/** By NumPy's names. */
const ARRAY_TYPES = { float64: Float64Array, float32: Float32Array, uint8: Uint8Array } as const;

type TypeName = keyof typeof ARRAY_TYPES;
type NumberArray = Float64Array | Float32Array | Uint8Array;

interface Header {
  arrays: [type: TypeName, length: number][];
  body: unknown;
}

const MAX_HEADER_BYTES = 2 ** 28;
const TYPE_NAMES = Object.keys(ARRAY_TYPES) as TypeName[];

const bytesOf = ({ buffer, byteOffset, byteLength }: NumberArray) => new Uint8Array(buffer, byteOffset, byteLength);

/** A frame's parts in order. The arrays are not copied. */
export function encodeFrame(message: unknown): Uint8Array[] {
  const arrays: Header["arrays"] = [];
  const parts: Uint8Array[] = [];
  const body = JSON.stringify(message, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const type = TYPE_NAMES.find((name) => value instanceof ARRAY_TYPES[name]);
    if (!type) throw unknownName("array type", value.constructor.name, TYPE_NAMES);
    parts.push(bytesOf(value as NumberArray));
    return { $array: arrays.push([type, (value as NumberArray).length]) - 1 };
  });
  const head = Buffer.from(`\0\0\0\0{"arrays":${JSON.stringify(arrays)},"body":${body}}`);
  head.writeUInt32LE(head.length - 4);
  return [head, ...parts];
}

function restore(value: unknown, arrays: readonly NumberArray[]): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => restore(item, arrays));
  if ("$array" in value) return arrays[Number(value.$array)];
  if ("$number" in value) return Number(value.$number);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, restore(item, arrays)]));
}

/** Each whole message of a stream, until the stream ends. */
export async function* decodeFrames(stream: AsyncIterable<Uint8Array>): AsyncGenerator<unknown, void> {
  const chunks = stream[Symbol.asyncIterator]();
  let unread: Uint8Array = new Uint8Array(0);

  async function fill(target: Uint8Array): Promise<boolean> {
    for (let filled = 0; filled < target.length; ) {
      if (unread.length === 0) {
        const next = await chunks.next();
        if (next.done) return false;
        unread = next.value;
      }
      const part = unread.subarray(0, target.length - filled);
      target.set(part, filled);
      filled += part.length;
      unread = unread.subarray(part.length);
    }
    return true;
  }

  const size = Buffer.alloc(4);
  while (await fill(size)) {
    if (size.readUInt32LE() > MAX_HEADER_BYTES) {
      throw new GwsurError("invalid-argument", "The input is not a frame. This command is for the Python package.");
    }
    const text = Buffer.alloc(size.readUInt32LE());
    if (!(await fill(text))) return;
    const header: Header = JSON.parse(text.toString());
    const arrays = header.arrays.map(([type, length]) => new ARRAY_TYPES[type](length));
    for (const array of arrays) if (!(await fill(bytesOf(array)))) return;
    yield restore(header.body, arrays);
  }
}
