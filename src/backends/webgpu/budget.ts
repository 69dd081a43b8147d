/** How much of the device one chunk may take: in memory, in work, and by the device's limits. */
import { roundUp } from "../../base/arrays.js";

export const TEXEL_BYTES = 16;
/** The alignment of a binding's offset that every device accepts, in bytes. */
export const BINDING_ALIGNMENT = 256;

/** What one row of a job takes. */
export interface RowCost {
  readonly footprint: Footprint;
  /** The numbers that a row has in each plane of the output. */
  readonly widths: readonly number[];
  /** Floating-point operations. Needed only where the row's bytes do not bound them. */
  readonly flop?: number;
}

/** A row's share of the device's memory, in texels. */
export interface Footprint {
  readonly total: number;
  /** The most that the row takes in any one table. */
  readonly largest: number;
  /** The largest table that all rows share. */
  readonly fixed?: number;
  /** The most workgroups that the row takes along one side of a dispatch, if that is over 1. */
  readonly workgroups?: number;
}

/** Results go to the host, are copied to the caller's buffers, or are written there by the kernels. */
export type Delivery = "readBack" | "copied" | "inPlace";

/** What the chunks of one job ask of the device. */
export interface Demand extends RowCost {
  readonly delivery: Delivery;
  /** Jobs of one kind take about the same time for each byte. */
  readonly kind: string;
}

/** One chunk is computed, the next waits in the queue, and the host reads the one before. */
export const CHUNKS_IN_FLIGHT = 3;
/** The engine's own copies of a row's output: while its chunk is computed, and with the other chunks in flight. */
const OUTPUT_COPIES: Record<Delivery, { own: number; overlapped: number }> = {
  readBack: { own: 2, overlapped: 1 + CHUNKS_IN_FLIGHT },
  copied: { own: 1, overlapped: 1 },
  inPlace: { own: 0, overlapped: 0 },
};

const MIB = 2 ** 20;
/** Any GPU has this much to give. A software adapter's memory is the process's own, and its chunks never grow. */
const FIRST_BYTES = { hardware: 384 * MIB, software: 48 * MIB };
/** WebGPU does not tell a device's memory, so the ceiling is twice its largest buffer, up to this. */
const MOST_BYTES = 4096 * MIB;
/** Chunks keep this much even if a model's own tables leave them less. */
const LEAST_CHUNK_BYTES = 48 * MIB;
/** This share of the memory is set aside twice: for small tables that no footprint counts, and for oversized spares. */
const MARGIN = 1 / 16;
/**
 * Drivers reset a device that is busy for about two seconds. So chunks double only after a full one has come back within
 * `quick` milliseconds, and halve again after one has taken `slow`.
 */
const PACE = { quick: 100, slow: 600 };
/** A laptop's GPU should do this in a fifth of a second. */
const CHUNK_FLOP = 2e10;
/** The bus bounds a chunk that is read back, and smaller ones overlap better with the host's copy. */
const MOST_READ_BYTES = 128 * MIB;
const MOST_WORKGROUPS = 65535;
const LONGEST_ROW_TEXELS = 64 * MOST_WORKGROUPS;
/** Memory that was short may come free, so a reduced budget grows again after this many good chunks. */
const CHUNKS_BEFORE_GROWTH = 32;

export interface DeviceLimits {
  readonly software: boolean;
  readonly maxTexels: number;
  /** Of one binding. */
  readonly maxBufferBytes: number;
  /** The largest buffer that the device offers. */
  readonly largestBufferBytes: number;
}

export function outputWords({ widths }: RowCost): number {
  return widths.reduce((total, width) => total + width, 0);
}

function rowBytes(demand: Demand, copies: "own" | "overlapped"): number {
  return TEXEL_BYTES * demand.footprint.total + OUTPUT_COPIES[demand.delivery][copies] * 4 * outputWords(demand);
}

/** The matrix kernel's threads take 8 rows, and its workgroups up to 64. */
function grainOf(rows: number): number {
  return [64, 8, 4].find((grain) => rows > grain) ?? 1;
}

export class Budget {
  /** This bounds all that the engine keeps on the device, whether or not it is in use. */
  readonly ceiling: number;
  /** The tables that outlive a chunk. */
  residentBytes = 0;
  readonly #limits: DeviceLimits;
  /** By kind of job: the bytes that the device has shown itself fast enough for. */
  readonly #earned = new Map<string, number>();
  #cut = Number.POSITIVE_INFINITY;
  #goodChunks = 0;

  /** `deviceMemory` is the setting, in MiB. */
  constructor(limits: DeviceLimits, deviceMemory = Number.POSITIVE_INFINITY) {
    this.#limits = limits;
    const offered = limits.software ? FIRST_BYTES.hardware : 2 * limits.largestBufferBytes;
    this.ceiling = Math.min(offered, MOST_BYTES, deviceMemory * MIB);
  }

  /** Without a kind, the most of any. */
  #allowance(kind?: string): number {
    const earned = kind === undefined ? Math.max(0, ...this.#earned.values()) : (this.#earned.get(kind) ?? 0);
    return Math.min(this.ceiling, Math.max(FIRST_BYTES.hardware, earned));
  }

  /** The bytes for chunks and spares. A job's shared table is counted too, as it may not be there yet. */
  room(demand?: Demand): number {
    const left = this.#allowance(demand?.kind) - this.residentBytes - TEXEL_BYTES * (demand?.footprint.fixed ?? 0);
    const least = Math.min(LEAST_CHUNK_BYTES, this.ceiling / 8);
    const most = this.#limits.software ? FIRST_BYTES.software : Number.POSITIVE_INFINITY;
    return Math.min(this.#cut, most, Math.max(least, left));
  }

  /** The most rows that a chunk may have, or 0 if even one row is beyond the device's limits. */
  rowsPerChunk(demand: Demand): number {
    const { footprint, flop = 1 } = demand;
    const { maxTexels, maxBufferBytes } = this.#limits;
    if (footprint.largest > LONGEST_ROW_TEXELS || (footprint.fixed ?? 0) > maxTexels) return 0;
    const outputBytes = 4 * outputWords(demand);
    const isReadBack = demand.delivery === "readBack";
    const bindingBytes = isReadBack ? outputBytes : 4 * Math.max(...demand.widths);
    const withinLimits = Math.min(
      // Kernels pad the rows to a multiple of four.
      4 * Math.floor(Math.min(maxTexels / footprint.largest, MOST_WORKGROUPS / (footprint.workgroups ?? 1)) / 4),
      Math.floor((maxBufferBytes - BINDING_ALIGNMENT) / bindingBytes),
    );
    const wanted = Math.min(
      ((1 - 2 * MARGIN) * this.room(demand)) / rowBytes(demand, "overlapped"),
      CHUNK_FLOP / flop,
      isReadBack ? MOST_READ_BYTES / outputBytes : Number.POSITIVE_INFINITY,
    );
    const rows = Math.min(withinLimits, Math.max(1, Math.floor(wanted)));
    return rows - (rows % grainOf(rows));
  }

  /** The rows of the next chunk, so that those which wait make equal chunks and no small last one. */
  nextChunk(demand: Demand, waiting: number): number {
    const most = this.rowsPerChunk(demand);
    return Math.min(waiting, most, roundUp(waiting / Math.ceil(waiting / most), grainOf(most)));
  }

  /** The room that a chunk of this many rows leaves. */
  leftOver(demand: Demand, rows: number): number {
    return (1 - MARGIN) * this.room(demand) - rows * rowBytes(demand, "own");
  }

  /** Reduces the budget after the device has refused a chunk of this many rows. */
  halve(demand: Demand, rows: number): void {
    this.#cut = Math.min(this.#cut, ((rows / 2) * rowBytes(demand, "overlapped") + 1) / (1 - 2 * MARGIN));
    this.#goodChunks = 0;
  }

  /** `milliseconds` are from the chunk's submission until its results were there. */
  countGoodChunk(demand: Demand, rows: number, milliseconds: number): void {
    if (++this.#goodChunks % CHUNKS_BEFORE_GROWTH === 0) this.#cut *= 2;
    const allowance = this.#allowance(demand.kind);
    // Equal chunks are over half as large as they may be.
    const isFull = 2 * rows * rowBytes(demand, "overlapped") > (1 - 2 * MARGIN) * this.room(demand);
    if (milliseconds > PACE.slow) this.#earned.set(demand.kind, allowance / 2);
    else if (milliseconds < PACE.quick && isFull && !this.#limits.software && this.#cut > allowance)
      this.#earned.set(demand.kind, 2 * allowance);
  }

  restore(): void {
    this.#cut = Number.POSITIVE_INFINITY;
  }
}
