import { readFileSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { kernelCompiler } from "../../scripts/kernels/compile.ts";
import { expandInfix } from "../../scripts/kernels/infix.ts";
import { STATIC_BYTES } from "../../src/contract/layout/memory.ts";

/** Each body sees the Reals x and y, the Factor k, and the plain numbers p = 0.75 and n = 3. */
function sourcesOf(bodies) {
  const functions = bodies.map(
    (body, i) => `
      function body${i}(x: Real, y: Real, k: Factor, p: f64, n: i32): Real { ${body} }
// @kernel values tangents
      export function run${i}(at: usize): void { put(at, 3, body${i}(get(at, 0), get(at, 1), factor(at, 4), 0.75, 3)); }`,
  );
  const head = `import { Factor, factor, get, put, Real } from "./real"; function same(a: Real): Real { return a; }`;
  return new Map([
    ["kernels/real.ts", readFileSync(new URL("../../kernels/real.ts", import.meta.url), "utf8")],
    ["kernels/cases.ts", head + functions.join("")],
  ]);
}

const WRITTEN = [
  ...["x + y", "x - y", "x * y", "x / y", "-x", "x - y - x * y / (x + y)"],
  ...[2, 3, 4, 5, 6, 7, 8, 9].map((exponent) => `x ** ${exponent}`),
  ...["x + p", "p + x", "x - 2", "2 - x", "x * n", "n * x", "x / n", "n / x", "x / (p + n)"],
  ...["3 / 128 * x", "x + 3 / 128", "x * -(3 / 128)", "x * (n / 2)", "x * (n > 2 ? 1 / 4 : 2)", "3 / 128"],
  ...["k * x", "x * k", "(k + k * k) * x", "-k * x", "(2 * k) * x", "x * (k / 4)"],
  ...["same(1 / 4) * x", "n > 2 ? x : 1", "n > 3 ? x : 1 / 2"],
]
  .map((expression) => `return ${expression};`)
  .concat(
    ["+=", "-=", "*=", "/=", "="].flatMap((operator) => [
      `x ${operator} y; return x;`,
      `x ${operator} 1 / 4; return x * y;`,
    ]),
    "const a = x * y; const b = a + 1; return a * b;",
    "const a: Real = 1 / 4; return a * x + a;",
    "const quarter = 1 / 4; return quarter * x;",
    "const half = 2 ** -1; const part = (1 + 2) / 8; return half * x + part;",
    "const a = k * k; return a * x;",
    "x *= k; return x;",
    "k = 3; return k * x;",
  );

/** Random expressions that hold a Real. Every denominator is at least 1. */
const { real } = fc.letrec((tie) => ({
  operand: fc.oneof(tie("real"), fc.constantFrom("p", "n", "2", "(3 / 8)", "(-(n / 4))")),
  real: fc.oneof(
    { maxDepth: 4, depthSize: "xlarge" },
    fc.constantFrom("x", "y"),
    fc.tuple(tie("real"), fc.constantFrom("+", "-", "*"), tie("operand")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("operand"), fc.constantFrom("+", "-", "*"), tie("real")).map((parts) => `(${parts.join(" ")})`),
    fc.tuple(tie("operand"), tie("real")).map(([a, b]) => `(${a} / (1 + ${b} ** 2))`),
    tie("real").map((a) => `(-k * ${a})`),
  ),
}));
const BODIES = [...WRITTEN, ...fc.sample(real, { seed: 13, numRuns: 40 }).map((expression) => `return ${expression};`)];

const K = -1.25;
/** For each build: runs a body on the lanes of x and y, and gives the lanes of its result. */
const run = {};
beforeAll(async () => {
  const compile = kernelCompiler(sourcesOf(BODIES));
  for (const build of ["values", "tangents"]) {
    const memory = new WebAssembly.Memory({ initial: STATIC_BYTES / 65536 + 1 });
    const { instance } = await WebAssembly.instantiate((await compile(build)).tuned, { env: { memory } });
    const numbers = new Float64Array(memory.buffer, STATIC_BYTES, 8);
    run[build] = (index, x, y) => {
      numbers.set([...x, ...y, K]);
      instance.exports[`run${index}`](STATIC_BYTES);
      return [numbers[6], numbers[7]];
    };
  }
});

test.each(BODIES.map((body, index) => [body, index]))("%s has JavaScript's value and slope", (body, index) => {
  const inJavaScript = new Function("x", "y", "k", "p", "n", "same", body.replace(": Real", ""));
  const f = (x, y) => inJavaScript(x, y, K, 0.75, 3, (a) => a);
  const expectNear = (got, want, tolerance) =>
    expect(Math.abs(got - want)).toBeLessThan(tolerance * (1 + Math.abs(want)));
  const number = fc.integer({ min: 500, max: 1500 }).map((thousandths) => thousandths / 1000);
  fc.assert(
    fc.property(number, number, number, number, (x, y, dx, dy) => {
      const [first, second] = run.values(index, [x, dx], [y, dy]);
      expectNear(first, f(x, y), 1e-12);
      expectNear(second, f(dx, dy), 1e-12);
      const [value, slope] = run.tangents(index, [x, dx], [y, dy]);
      const h = 1e-6;
      expectNear(value, f(x, y), 1e-12);
      expectNear(slope, (f(x + h * dx, y + h * dy) - f(x - h * dx, y - h * dy)) / (2 * h), 1e-6);
    }),
    { seed: 13, numRuns: 10 },
  );
});

test.each([
  ...["<", ">=", "==", "!==", "%", "&", "&&"].map((operator) => [`x ${operator} y;`, `has no operator ${operator}.`]),
  ["return 0 < x * y ? x : y;", "has no operator <."],
  ["return x * (k % 2);", "has no operator %."],
  ["x **= 2;", "has no operator **=."],
  ["return +x;", "has no unary operator +."],
  ["return !x ? x : y;", "has no unary operator !."],
  ["x++;", "has no unary operator ++."],
  ["if (x - y) return x;", "cannot be a condition"],
  ["while (k) {}", "cannot be a condition"],
  ["return x ? x : y;", "cannot be a condition"],
  ["return n > 2 ? x : k;", "the other must be one too"],
  ["p += x;", "does not fit the type of p"],
  ["k *= x;", "does not fit the type of k"],
  ...["x + k", "k - 1", "x / k", "1 / k", "k ** 2"].map((text) => [`return ${text};`, "a Factor can only be"]),
  ...["x ** 10", "x ** 0.5", "x ** n", "2 ** x"].map((text) => [`return ${text};`, "must be 2 to 9"]),
])("%s is refused, with its file and line", (body, problem) => {
  let message = "";
  try {
    expandInfix(sourcesOf([body]));
  } catch (error) {
    message = error.message;
  }
  expect(message).toContain("kernels/cases.ts:2: ");
  expect(message).toContain(problem);
});
