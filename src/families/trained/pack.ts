/** Lays a series out as one list of numbers, for kernels/trained/series.ts. */
import { range } from "../../base/arrays.js";
import { encode } from "../../contract/layout/record.js";
import { SeriesHeader, SeriesOctet, SeriesTerm, SeriesVariable, TRAINED, VARIABLE } from "./layout.js";
import type { Series } from "./surrogate.js";

/** A list of numbers that starts with a header, and grows by blocks that stay aligned for vectors. */
export class NumberList {
  readonly #numbers: number[];

  constructor(headerSize: number) {
    this.#numbers = new Array(headerSize).fill(0);
  }

  /** Returns where the block starts, in bytes. */
  add(block: Iterable<number>): number {
    if (this.#numbers.length % 2) this.#numbers.push(0);
    const at = 8 * this.#numbers.length;
    for (const value of block) this.#numbers.push(value);
    return at;
  }

  addReals(count: number): number {
    return this.add(new Float64Array(2 * count));
  }

  withHeader(header: Float64Array): Float64Array {
    const list = Float64Array.from(this.#numbers);
    list.set(header);
    return list;
  }
}

/** For each term, the one without its last variable. That is -1 if the series lacks it. */
export function earlierTerms(degrees: Series["degrees"]): { earlier: number; axis: number }[] {
  const places = new Map(degrees.map((term, k) => [term.join(), k]));
  return degrees.map((term) => {
    const axis = Math.max(0, term.findLastIndex(Boolean));
    return { axis, earlier: places.get(term.with(axis, 0).join()) ?? -1 };
  });
}

/** Output i goes to `places[i]`, among `outputCount` of which the others stay zero. */
export function packSeries(
  { variables, degrees, coefficients }: Series,
  places = range(coefficients.length),
  outputCount = coefficients.length,
): Float64Array {
  const list = new NumberList(SeriesHeader.size);
  const lengths = coefficients.map((output) => Math.max(1, output.findLastIndex(Boolean) + 1));
  // Outputs of like length share an octet, so that few zeros are summed.
  const order = range(coefficients.length).sort((a, b) => lengths[b] - lengths[a]);
  const octets = range(Math.ceil(order.length / 8)).map((octet) => {
    const members: (number | undefined)[] = range(8).map((i) => order[8 * octet + i]);
    const termCount = lengths[order[8 * octet]];
    return encode(SeriesOctet, {
      termCount,
      coefficientsAt: list.add(
        range(termCount).flatMap((k) => members.map((i) => (i === undefined ? 0 : coefficients[i][k]))),
      ),
      placesAt: list.add(members.map((i) => (i === undefined ? outputCount : places[i]))),
    });
  });
  const termCount = Math.max(1, ...lengths);
  const perVariable = TRAINED.highestDegree + 1;
  const terms = earlierTerms(degrees)
    .slice(0, termCount)
    .map(({ earlier, axis }, k) => encode(SeriesTerm, { earlier, polynomial: axis * perVariable + degrees[k][axis] }));
  const records = variables.map((variable, axis) =>
    encode(SeriesVariable, {
      ...variable,
      kind: VARIABLE[variable.kind],
      highestDegree: Math.max(...degrees.map((term) => term[axis])),
    }),
  );
  const [variablesAt, termsAt, octetsAt] = [records, terms, octets].map((all) =>
    list.add(all.flatMap((each) => [...each])),
  );
  return list.withHeader(
    encode(SeriesHeader, {
      variableCount: variables.length,
      termCount,
      octetCount: octets.length,
      outputCount,
      variablesAt,
      termsAt,
      octetsAt,
      polynomialsAt: list.addReals(variables.length * perVariable),
      productsAt: list.addReals(termCount),
      // The spare one takes what fills up the last octet.
      outputsAt: list.addReals(outputCount + 1),
    }),
  );
}
