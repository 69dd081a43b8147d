/** Writes a list of terms as one expression, which reads the same in the kernels and in the shaders. */
import { type Hook, type Term, xTo } from "../../src/families/closed-form/ansatz.js";
import {
  columnsOf,
  LOGARITHM,
  type PlacedTerm,
  sameForm,
  thirdsOf,
} from "../../src/families/closed-form/coefficient-layout.js";

export interface WrittenTerm extends Term {
  readonly coefficient: string;
}

/** Each term's coefficient is its name, after a prefix. */
export const written = (terms: readonly PlacedTerm[], prefix: string): WrittenTerm[] =>
  terms.map((term) => ({ ...term, coefficient: prefix + term.name }));

export const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);

const NAMES: [Term, string][] = [
  [xTo(1), "x"],
  [xTo(-1), "inverseX"],
  [xTo(1 / 3), "v"],
  [xTo(-1 / 3), "inverseV"],
  [LOGARITHM, "logX"],
];

/** The variable that holds a function of x. */
export function variableOf(column: Term): string {
  return NAMES.find(([form]) => sameForm(form, column))?.[1] ?? `xTo${column.power.toFixed(6).replace(/\W/g, "_")}`;
}

export function hookCall({ name, variables = [] }: Hook, region: string, suffix = ""): string {
  return `${name}${suffix}(${[region, "x", ...variables.map(variableOf)].join(", ")})`;
}

/** Estrin's scheme, whose chains are shorter than Horner's. A hole in `coefficients` is a power that has no term. */
function polynomial(coefficients: readonly (string | undefined)[], z: string): string | undefined {
  if (coefficients.length <= 1) return coefficients[0];
  const half = 2 ** Math.ceil(Math.log2(coefficients.length) - 1);
  const low = polynomial(coefficients.slice(0, half), z);
  const high = polynomial(coefficients.slice(half), z);
  const power = (n: number): string => (n === 1 ? z : `(${power(n / 2)} * ${power(n / 2)})`);
  const upper = high && `${high} * ${power(half)}`;
  return low && upper ? `(${low} + ${upper})` : (low ?? upper);
}

function sumOfPowers(terms: readonly WrittenTerm[], columns: readonly Term[]): string {
  const side = (sign: number): string | undefined => {
    const step = columns.some((column) => sameForm(column, xTo(sign / 3))) ? 1 : 3;
    const coefficients: string[] = [];
    for (const term of terms) {
      const thirds = thirdsOf(term);
      if (thirds !== undefined && (sign > 0 ? thirds >= 0 : thirds < 0))
        coefficients[Math.abs(thirds) / step] = term.coefficient;
    }
    return polynomial(coefficients, variableOf(xTo((sign * step) / 3)));
  };
  const others = terms.filter((term) => thirdsOf(term) === undefined);
  return [side(1), side(-1), ...others.map(({ coefficient, power }) => `${coefficient} * ${variableOf(xTo(power))}`)]
    .filter(Boolean)
    .join(" + ");
}

/** The sum, in the variables of `columnsOf(terms)`. It is empty if there are no terms. */
export function sumOf(terms: readonly WrittenTerm[]): string {
  const [plain, logarithms] = [false, true].map((logarithm) =>
    sumOfPowers(
      terms.filter((term) => term.logarithm === logarithm),
      columnsOf(terms),
    ),
  );
  return [plain, logarithms && `(${logarithms}) * logX`].filter(Boolean).join(" + ");
}

/** The terms of x times the derivative by x, which have the same forms. */
export function logarithmicDerivative(terms: readonly WrittenTerm[]): WrittenTerm[] {
  return terms.map((term) => {
    const partner = !term.logarithm && terms.find((other) => sameForm(other, { power: term.power, logarithm: true }));
    return {
      ...term,
      coefficient: `(${term.coefficient} * ${term.power}${partner ? ` + ${partner.coefficient}` : ""})`,
    };
  });
}
