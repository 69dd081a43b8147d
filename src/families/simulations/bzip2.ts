/** Throws with the reason unless there are just `size` bytes. `toEnd` reads further streams, up to the last byte. */
export async function unpackBzip2(packed: Uint8Array, size: number, toEnd: boolean): Promise<Uint8Array> {
  const { default: Bunzip } = await import("seek-bzip");
  const bytes = new Uint8Array(size);
  let used = 0;
  const writeByte = (byte: number): void => {
    if (used === size) throw new Error(`it holds more than the ${size} bytes that it should`);
    bytes[used++] = byte;
  };
  Bunzip.decode(packed, { writeByte }, toEnd);
  if (used < size) throw new Error(`it holds only ${used} of its ${size} bytes`);
  return bytes;
}
