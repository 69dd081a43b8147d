/** The plotted numbers as a file, in the library's units. */
import { create } from "./dom.js";
import type { Binary } from "./parameters.js";
import type { Waveform } from "./waveform.js";

export interface Drawn {
  model: string;
  backend: string;
  binary: Binary;
  waveform: Waveform;
}

export function save({ waveform, ...source }: Drawn): void {
  const text = JSON.stringify({ version: 1, ...source, ...waveform }, (_, value: unknown) =>
    value instanceof Float32Array || value instanceof Float64Array ? Array.from(value) : value,
  );
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  create("a", { href, download: `${source.model}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
