import type { AlignedBinary } from "../../families/trained/variables.js";
import type { Multiply } from "./dense.js";
import { bestOf, type Candidate, Regression } from "./regression.js";
import { plainDesign, termsOf } from "./terms.js";

const MOST_TERMS = 200;
const RIDGES = [1, 1e-2, 1e-4, 1e-6];

/** Short series, for what needs only to be smooth and roughly right. The variables span `all`. */
export class RoughFit extends Regression {
  constructor(multiply: Multiply, all: readonly AlignedBinary[], fitted = all, mostTerms = MOST_TERMS) {
    super(multiply, termsOf(plainDesign(all), Math.min(mostTerms, Math.ceil(fitted.length / 3))), fitted);
  }

  async best(outputs: readonly Float64Array[]): Promise<Candidate[]> {
    return (await this.fit(outputs, RIDGES)).map(bestOf);
  }
}
