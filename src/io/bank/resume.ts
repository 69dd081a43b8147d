/** Decides which rows of an earlier run can be trusted. */
import { type FileHandle, open, rm } from "node:fs/promises";
import { range } from "../../base/arrays.js";
import { type DatasetSpec, type FileLayout, statedSize } from "../../base/hdf5/layout.js";
import { type ClaimOptions, checkFree } from "../output.js";
import { type BankShape, rowBytes, rowsOf } from "./format.js";
import { earlierJournal, isSound, type Journal, rowsIn, type Span, type WriteOptions } from "./journal.js";
import { layOutBank, PartialFile, positionOf, readAt, writeAt } from "./partial.js";
import { checkSpace } from "./space.js";

/** The spans whose rows are still as they were written. */
async function verifiedSpans(partial: PartialFile, shape: BankShape, spans: unknown): Promise<Span[]> {
  const good: Span[] = [];
  for (const span of Array.isArray(spans) ? (spans as Span[]) : []) {
    let intact = isSound(span, good.at(-1)?.to ?? 0, rowsOf(shape));
    for (const [i, dataset] of shape.datasets.entries())
      intact &&= (await partial.checksum(dataset, span.from, span.to)) === span.checksums[i];
    if (intact) good.push(span);
  }
  return good;
}

/** Releases may add the same terms in another order, which moves a row by this share of its peak at most. */
const ROUNDING: Record<string, [Float32ArrayConstructor | Float64ArrayConstructor, number]> = {
  float32: [Float32Array, 1e-6],
  complex64: [Float32Array, 1e-6],
  float64: [Float64Array, 1e-9],
  complex128: [Float64Array, 1e-9],
};

function areAlike({ type }: DatasetSpec, older: Uint8Array, newer: Uint8Array): boolean {
  if (Buffer.compare(older, newer) === 0) return true;
  if (typeof type !== "string" || !(type in ROUNDING) || older.length !== newer.length) return false;
  const [Type, share] = ROUNDING[type];
  const before = new Type(new Uint8Array(older).buffer);
  const after = new Type(new Uint8Array(newer).buffer);
  let peak = 0;
  for (const value of after) peak = Math.max(peak, Math.abs(value));
  return after.every((value, i) => Math.abs(value - before[i]) <= share * peak);
}

/**
 * The rows that another release left. Version 0.1 kept no checksums, and any release may have corrected a waveform, so
 * the only test of such a row is to make it again.
 */
export class OlderRows {
  differing = 0;

  /** The file stays readable after a new one has taken its name. */
  static async open(path: string, rows: number, layout: FileLayout): Promise<OlderRows> {
    const file = await open(path);
    // Another release's header may be longer or shorter, which moves every dataset alike.
    const shift = (statedSize(await readAt(file, 64, 0)) ?? layout.size) - layout.size;
    return new OlderRows(file, rows, layout, shift);
  }

  private constructor(
    readonly file: FileHandle,
    readonly rows: number,
    readonly layout: FileLayout,
    readonly shift: number,
  ) {}

  /** Counts the older rows among [from, to) that are unlike today's, which `columns` gives for each dataset. */
  async compare({ datasets }: BankShape, from: number, to: number, columns: readonly Uint8Array[]): Promise<void> {
    let alike = range(Math.min(to, this.rows) - from);
    const count = alike.length;
    for (const [i, dataset] of datasets.entries()) {
      const size = rowBytes(dataset);
      const position = positionOf(this.layout, dataset, from) + this.shift;
      const older = await readAt(this.file, count * size, Math.max(0, position)).catch(() => Buffer.alloc(0));
      const cut = (bytes: Uint8Array, row: number): Uint8Array => bytes.subarray(row * size, (row + 1) * size);
      alike = alike.filter((row) => areAlike(dataset, cut(older, row), cut(columns[i], row)));
    }
    this.differing += count - alike.length;
  }
}

export interface Start {
  partial: PartialFile;
  journal: Journal;
  older?: OlderRows;
}

/** For the output's owner. Every refusal comes before anything is removed. */
export async function startOrResume(
  path: string,
  shape: BankShape,
  options: WriteOptions & ClaimOptions,
): Promise<Start> {
  const { attributes } = shape;
  const { onNote } = options;
  const name = `${path}.partial`;
  const earlier = await earlierJournal(path, attributes, options);
  const force = Boolean(options.force || earlier?.force);
  checkFree(path, force);
  const layout = layOutBank(shape);
  const spare = await checkSpace(path, shape, layout.size);
  await rm(`${path}.converting`, { force: true });

  let partial: PartialFile | undefined;
  let older: OlderRows | undefined;
  let spans: Span[] = [];
  if (earlier?.journalVersion === 2 && earlier.attributes.version === attributes.version) {
    partial = await PartialFile.reopen(name, layout, String(earlier.partialId));
    if (partial) spans = await verifiedSpans(partial, shape, earlier.spans);
    const lost = earlier.rowsDone - rowsIn(spans);
    if (!partial) onNote?.(`${name} is not the file that ${path}.progress describes, so every row is made again.`);
    else if (lost > 0)
      onNote?.(`${lost} of the ${earlier.rowsDone} kept rows fail their checksums, and are made again.`);
    if (spans.length) onNote?.(`Resuming from row ${spans.at(-1)?.to} of ${rowsOf(shape)}.`);
  } else if (earlier) {
    onNote?.(
      `Resuming from row ${earlier.rowsDone} of ${rowsOf(shape)}. Another release of gwsur made the rows before ` +
        "it, which can be checked only by making them again.",
    );
    // Comparing keeps the older file on the disk for a while, which must not be what stops the run.
    const held = earlier.rowsDone * shape.datasets.reduce((sum, dataset) => sum + rowBytes(dataset), 0);
    if (held < spare) older = await OlderRows.open(name, earlier.rowsDone, layout);
  }
  if (!partial) await rm(`${path}.progress`, { force: true });
  partial ??= await PartialFile.create(name, layout);
  await writeAt(partial.file, layout.header, 0);
  const rowsDone = rowsIn(spans);
  const journal: Journal = { journalVersion: 2, attributes, force, rowsDone, partialId: partial.id, spans };
  return { partial, journal, older };
}
