/** Where a kernel's `emit` goes; see shaders/sink-*.wgsl. */
import type { Table, Words } from "./gpu.js";

/** By the name in the shader. A uniform takes its struct's fields, or an array's words. */
export type Bindings = Record<string, Table | GPUBufferBinding | Words | Record<string, number>>;

export interface Sink {
  readonly files: readonly string[];
  readonly constants: Record<string, number>;
  readonly bindings: Bindings;
}

/** The buffers that take a chunk's results, one for each of the program's planes. */
export interface Destination {
  readonly planes: readonly GPUBufferBinding[];
  /** The numbers in a row of a plane. */
  readonly width: number;
  /** The word of each binding at which the chunk's first row starts. */
  readonly start: number;
  /** Each row's distance from the first, in rows, unless they follow one another. */
  readonly places?: Table;
}

export function tableSink(sinkTable: Table, items: number): Sink {
  return { files: ["sink-table"], constants: {}, bindings: { sinkTable, sink: { items } } };
}

/** How an item's four numbers are laid out: in one plane, or in two. */
const ARRANGEMENTS = {
  plain: { file: "sink-one-plane", constants: { IS_COMPLEX: 0 } },
  complex: { file: "sink-one-plane", constants: { IS_COMPLEX: 1 } },
  pairs: { file: "sink-two-planes", constants: { IS_SCALAR: 0 } },
  scalars: { file: "sink-two-planes", constants: { IS_SCALAR: 1 } },
};

export type Arrangement = keyof typeof ARRANGEMENTS;

export const planesOf = (arrangement: Arrangement): number =>
  ARRANGEMENTS[arrangement].file === "sink-one-plane" ? 1 : 2;

/** The kernel emits each row as `parts` rows of its own. */
export function bufferSink({ planes, width, start, places }: Destination, arrangement: Arrangement, parts = 1): Sink {
  const { file, constants } = ARRANGEMENTS[arrangement];
  const bindings: Bindings = { sink: { length: width / parts, parts, start }, firstPlane: planes[0] };
  if (planes.length > 1) bindings.secondPlane = planes[1];
  if (places) bindings.sinkPlaces = places;
  return { files: [file, places ? "sink-scattered" : "sink-in-order"], constants, bindings };
}
