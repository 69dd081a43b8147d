/** Gathers a bank's rows in memory. */
import { crc32 } from "node:zlib";
import type { Summed } from "./checksums.js";
import { type BankShape, findDataset, rowBytes } from "./format.js";
import type { Findings, Span } from "./journal.js";
import { allocateBank, type WaveformBank, waveformsIn } from "./waveform-bank.js";
import type { RowSink } from "./writer.js";

export class MemoryWriter implements RowSink {
  readonly spans: Span[] = [];
  readonly #shape: BankShape;
  readonly #arrays: Map<string, Uint8Array>;

  constructor(shape: BankShape) {
    this.#shape = shape;
    this.#arrays = allocateBank(shape, "Give an output, which takes any number of rows.");
  }

  #copy(path: string, first: number, bytes: Uint8Array): void {
    this.#arrays.get(path)?.set(bytes, first * rowBytes(findDataset(this.#shape, path)));
  }

  async write(path: string, first: number, bytes: Uint8Array): Promise<Summed> {
    this.#copy(path, first, bytes);
    return { bytes: bytes.length, checksum: crc32(bytes) };
  }

  async writeRows(from: number, to: number, columns: readonly Uint8Array[], findings: Findings): Promise<void> {
    for (const [i, { path }] of this.#shape.datasets.entries()) this.#copy(path, from, columns[i]);
    this.spans.push({ from, to, checksums: [], ...findings });
  }

  finish(): WaveformBank {
    return waveformsIn(this.#shape, this.#arrays);
  }
}
