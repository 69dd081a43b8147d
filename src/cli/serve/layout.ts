/** A likelihood as a function of bare numbers, whose names the client gave once. */
import type { Likelihood, LikelihoodBinaries, LikelihoodResult } from "../../detectors/likelihood/index.js";
import { inLalNames, pointInLalNames, type Table } from "./names.js";

export interface LayoutNames {
  names: string[];
  fixed: Record<string, number>;
}

export class Layout {
  readonly #likelihood: Likelihood;
  readonly #given: LayoutNames;
  /** One point's values, and then the fixed ones. */
  readonly #values: Float64Array;
  readonly #binaryOf: (values: Float64Array) => Table;

  constructor(likelihood: Likelihood, { names, fixed }: LayoutNames) {
    this.#likelihood = likelihood;
    this.#given = { names, fixed };
    this.#values = Float64Array.from([...names.map(() => 0), ...Object.values(fixed)]);
    this.#binaryOf = pointInLalNames([...names, ...Object.keys(fixed)]);
  }

  /** The point's values start at `from`. They are read before this returns. */
  point(numbers: Float64Array, from: number): Promise<LikelihoodResult> {
    for (let i = 0; i < this.#given.names.length; i++) this.#values[i] = numbers[from + i];
    return this.#likelihood.evaluate(this.#binaryOf(this.#values) as unknown as LikelihoodBinaries);
  }

  /** `table` is [row][name]. */
  async table(table: Float64Array, signal: AbortSignal): Promise<Partial<LikelihoodResult>> {
    const { names, fixed } = this.#given;
    const binaries: Table = { ...fixed };
    for (const [i, name] of names.entries()) {
      const column = new Float64Array(table.length / names.length);
      for (let row = 0; row < column.length; row++) column[row] = table[row * names.length + i];
      binaries[name] = column;
    }
    const converted = inLalNames(binaries) as unknown as LikelihoodBinaries;
    const { logLikelihoodRatio, problems, warnings } = await this.#likelihood.evaluate(converted, { signal });
    return { logLikelihoodRatio, problems, warnings };
  }
}
