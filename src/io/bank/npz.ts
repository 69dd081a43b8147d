/** A bank as NumPy's .npz: an uncompressed ZIP64 archive (APPNOTE 6.3) of .npy files, with attributes as scalars. */
import { crc32 } from "node:zlib";
import { type DatasetSpec, datasetBytes, type ElementType } from "../../base/hdf5/layout.js";
import type { ByteSource } from "../../base/platform/platform.js";
import {
  BANK_FORMAT,
  type Bank,
  type BankAttributes,
  checkVersion,
  INTEGER_ATTRIBUTES,
  notABank,
  piecesOf,
  rowBytes,
} from "./format.js";

const DTYPES = { float32: "<f4", float64: "<f8", complex64: "<c8", complex128: "<c16", uint8: "|u1", int64: "<i8" };
const LOCAL = 0x04034b50;
const CENTRAL = 0x02014b50;
const IN_EXTRA = 0xffffffff;

/** Little-endian integers, each with its size in bytes. */
function fields(...entries: [size: number, value: number][]): Buffer {
  return Buffer.from(
    entries.flatMap(([size, value]) => Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** i) % 256)),
  );
}

function npyHeader(dtype: string, shape: readonly number[]): Buffer {
  const text = `{'descr': '${dtype}', 'fortran_order': False, 'shape': (${shape.map((size) => `${size},`).join("")}), }`;
  const length = Math.ceil((text.length + 11) / 64) * 64 - 10;
  return Buffer.concat([
    Buffer.from("\x93NUMPY\x01\x00", "latin1"),
    fields([2, length]),
    Buffer.from(`${text.padEnd(length - 1)}\n`),
  ]);
}

function scalar(name: string, value: string | number): [dtype: string, bytes: Uint8Array] {
  if (typeof value === "number") {
    if (INTEGER_ATTRIBUTES.includes(name)) return [DTYPES.int64, fields([8, value])];
    return [DTYPES.float64, new Uint8Array(Float64Array.of(value).buffer)];
  }
  const points = Uint32Array.from([...(value || "\0")], (character) => character.codePointAt(0) as number);
  return [`<U${points.length}`, new Uint8Array(points.buffer)];
}

export async function writeNpz(
  bank: Bank,
  writeAt: (bytes: Uint8Array, position: number) => Promise<void>,
): Promise<void> {
  const directory: Buffer[] = [];
  let at = 0;
  async function add(path: string, header: Buffer, pieces: Iterable<[number, Uint8Array]>): Promise<void> {
    const name = Buffer.from(`${path}.npy`);
    const start = at;
    let checksum = crc32(header);
    let size = header.length;
    at += 30 + name.length + 20;
    for (const [, bytes] of pieces) {
      await writeAt(bytes, at + size);
      checksum = crc32(bytes, checksum);
      size += bytes.length;
    }
    at += size;
    // Version 4.5, UTF-8 names, no compression, and the first day of 1980 so that equal banks are equal files.
    const common = fields(
      [2, 45],
      [2, 0x800],
      [4, 0],
      [2, 33],
      [4, checksum],
      [4, IN_EXTRA],
      [4, IN_EXTRA],
      [2, name.length],
    );
    const sizes = fields([8, size], [8, size]);
    await writeAt(
      Buffer.concat([fields([4, LOCAL]), common, fields([2, 20]), name, fields([2, 1], [2, 16]), sizes, header]),
      start,
    );
    directory.push(
      Buffer.concat([
        fields([4, CENTRAL], [2, 45]),
        common,
        fields([2, 28], [10, 0], [4, IN_EXTRA]),
        name,
        fields([2, 1], [2, 24]),
        sizes,
        fields([8, start]),
      ]),
    );
  }
  for (const [name, value] of Object.entries(bank.attributes)) {
    const [dtype, bytes] = scalar(name, value);
    await add(name, npyHeader(dtype, []), [[0, bytes]]);
  }
  for (const dataset of bank.datasets) {
    const { path, type, shape } = dataset;
    await add(
      path,
      npyHeader(typeof type === "string" ? DTYPES[type] : `|S${type.text}`, shape),
      piecesOf(bank, dataset),
    );
  }
  const listing = Buffer.concat(directory);
  const count = directory.length;
  const end64 = fields(
    [4, 0x06064b50],
    [8, 44],
    [2, 45],
    [2, 45],
    [8, 0],
    [8, count],
    [8, count],
    [8, listing.length],
    [8, at],
  );
  const locator = fields([4, 0x07064b50], [4, 0], [8, at + listing.length], [4, 1]);
  const end = fields([4, 0x06054b50], [4, 0], [4, IN_EXTRA], [4, IN_EXTRA], [4, IN_EXTRA], [2, 0]);
  await writeAt(Buffer.concat([listing, end64, locator, end]), at);
}

function typeOf(dtype: string): ElementType | undefined {
  if (dtype.startsWith("|S")) return { text: Number(dtype.slice(2)) };
  return (Object.keys(DTYPES) as (keyof typeof DTYPES)[]).find((type) => DTYPES[type] === dtype);
}

/** Reads what `writeNpz` wrote, and no other archive. */
export function openNpzBank(source: ByteSource): Bank {
  const foreign = () => notABank(source.name, "it is cut short, or another program wrote it");
  function read(position: number, length: number): Buffer {
    if (!(position + length <= source.size)) throw foreign();
    const bytes = Buffer.from(new ArrayBuffer(length));
    source.read(bytes, position);
    return bytes;
  }
  const attributes: BankAttributes = {};
  const datasets: DatasetSpec[] = [];
  const offsets = new Map<string, number>();
  for (let at = 0; read(at, 4).readUInt32LE() !== CENTRAL; ) {
    const local = read(at, 30);
    if (local.readUInt32LE() !== LOCAL || local.readUInt16LE(8) !== 0 || local.readUInt16LE(28) !== 20) throw foreign();
    const name = read(at + 30, local.readUInt16LE(26));
    const path = name.toString().slice(0, -4);
    const start = at + 30 + name.length + 20;
    const header = read(start + 10, read(start + 8, 2).readUInt16LE()).toString();
    const [, dtype = "", sizes = ""] = /'descr': '(.+?)', 'fortran_order': False, 'shape': \((.*)\)/.exec(header) ?? [];
    const type = typeOf(dtype);
    const shape = sizes.match(/\d+/g)?.map(Number);
    const data = start + 10 + header.length;
    at = start + Number(read(start - 8, 8).readBigUInt64LE());
    if (at < data) throw foreign();
    if (shape) {
      if (!type || datasetBytes({ path, type, shape }) !== at - data) throw foreign();
      datasets.push({ path, type, shape });
      offsets.set(path, data);
    } else if (dtype.startsWith("<U")) {
      attributes[path] = String.fromCodePoint(...new Uint32Array(read(data, at - data).buffer)).replace(/\0+$/, "");
    } else attributes[path] = type === "int64" ? Number(read(data, 8).readBigInt64LE()) : read(data, 8).readDoubleLE();
  }
  if (attributes.format !== BANK_FORMAT.format) throw foreign();
  checkVersion(source.name, attributes);
  return {
    name: source.name,
    attributes,
    datasets,
    bytes: (dataset, from, to) =>
      read((offsets.get(dataset.path) as number) + from * rowBytes(dataset), (to - from) * rowBytes(dataset)),
    close: () => source.close(),
  };
}
