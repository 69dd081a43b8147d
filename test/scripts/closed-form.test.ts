/** The build's part of a closed form: any list of terms must become the sum that it stands for. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { logarithmicDerivative, sumOf, variableOf } from "../../scripts/closed-form/sums.ts";
import { columnsOf } from "../../src/families/closed-form/coefficient-layout.ts";

const power = fc.oneof(
  fc.integer({ min: -12, max: 12 }).map((thirds) => thirds / 3),
  fc.constantFrom(0.75, -7 / 6, 1.01),
);
const coefficient = fc.integer({ min: -999, max: 999 }).map((value) => `(${value / 100})`);
/** A logarithm always has the plain power beside it. */
const lists = fc
  .uniqueArray(fc.tuple(power, coefficient, fc.option(coefficient)), {
    minLength: 1,
    selector: ([exponent]) => exponent,
  })
  .map((entries) =>
    entries.flatMap(([exponent, plain, logarithmic]) => [
      { power: exponent, logarithm: false, coefficient: plain },
      ...(logarithmic ? [{ power: exponent, logarithm: true, coefficient: logarithmic }] : []),
    ]),
  );

const form = (term, x) => x ** term.power * (term.logarithm ? Math.log(x) : 1);
const factorOf = (term) => Number(term.coefficient.slice(1, -1));

/** Only the variables that the backends are told to provide are in scope. */
function evaluate(terms, x) {
  const columns = columnsOf(terms);
  return new Function(...columns.map(variableOf), `return ${sumOf(terms)}`)(
    ...columns.map((column) => form(column, x)),
  );
}

test("the written sum is the sum of the terms, and its written derivative is its derivative", () => {
  const property = fc.property(lists, fc.double({ min: 0.2, max: 2, noNaN: true }), (terms, x) => {
    const direct = (at) => terms.reduce((sum, term) => sum + factorOf(term) * form(term, at), 0);
    const size = terms.reduce((sum, term) => sum + Math.abs(factorOf(term)) * x ** term.power, 1e-3);
    expect(Math.abs(evaluate(terms, x) - direct(x))).toBeLessThan(1e-13 * size);
    const slope = (direct(x * (1 + 1e-6)) - direct(x * (1 - 1e-6))) / 2e-6;
    expect(Math.abs(evaluate(logarithmicDerivative(terms), x) - slope)).toBeLessThan(1e-7 * size);
  });
  fc.assert(property, { seed: 13, numRuns: 500 });
});
