import type * as H5 from "h5wasm";

/** HDF5's classes of type. */
export const INTEGER = 0;
export const FLOAT = 1;
export const TEXT = 3;
export const ENUM = 8;

/** Integers or floats as doubles; undefined for a width that is not supported. */
export function decode(bytes: Uint8Array, { type, size, signed, littleEndian }: H5.Metadata): Float64Array | undefined {
  const values = new Float64Array(bytes.length / size);
  if (type === FLOAT && size === 8 && littleEndian) {
    new Uint8Array(values.buffer).set(bytes);
    return values;
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const little = Boolean(littleEndian);
  const word = (at: number): number => (signed ? view.getInt32(at, little) : view.getUint32(at, little));
  const readers: Record<number, (at: number) => number> =
    type === FLOAT
      ? { 4: (at) => view.getFloat32(at, little), 8: (at) => view.getFloat64(at, little) }
      : {
          1: (at) => (signed ? view.getInt8(at) : view.getUint8(at)),
          2: (at) => (signed ? view.getInt16(at, little) : view.getUint16(at, little)),
          4: word,
          8: (at) => word(at + (little ? 4 : 0)) * 2 ** 32 + view.getUint32(at + (little ? 0 : 4), little),
        };
  const read = readers[size];
  if (!read) return undefined;
  for (let i = 0; i < values.length; i++) values[i] = read(i * size);
  return values;
}
