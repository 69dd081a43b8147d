/** A hook as a graph of operations, which can be differentiated, and written in either language. */

export type Operator = "+" | "-" | "*" | "/";

export type Formula =
  | { readonly kind: "number"; readonly value: number }
  /** A variable of the hook, or a field of its region. */
  | { readonly kind: "variable" | "field"; readonly name: string }
  | { readonly kind: "operation"; readonly operator: Operator; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "call"; readonly name: string; readonly operands: readonly Formula[] };

export const number = (value: number): Formula => ({ kind: "number", value });
export const call = (name: string, ...operands: Formula[]): Formula => ({ kind: "call", name, operands });
export const isNumber = (formula: Formula, value: number): boolean =>
  formula.kind === "number" && formula.value === value;

const ARITHMETIC: Record<Operator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
};

/** Constants are worked out here, in double precision, and zeros and ones drop out. */
export function operation(left: Formula, operator: Operator, right: Formula): Formula {
  if (left.kind === "number" && right.kind === "number") return number(ARITHMETIC[operator](left.value, right.value));
  const isSum = operator === "+" || operator === "-";
  if (isNumber(right, isSum ? 0 : 1)) return left;
  if ((operator === "+" && isNumber(left, 0)) || (operator === "*" && isNumber(left, 1))) return right;
  if ((!isSum && isNumber(left, 0)) || (operator === "*" && isNumber(right, 0))) return number(0);
  return { kind: "operation", operator, left, right };
}

/** By repeated squares. */
export function wholePower(base: Formula, exponent: number): Formula {
  if (exponent === 1) return base;
  const half = wholePower(base, exponent >> 1);
  const even = operation(half, "*", half);
  return exponent & 1 ? operation(even, "*", base) : even;
}

/** What differs between the kernels' language and the shaders'. */
export interface Language {
  readonly declaration: "const" | "let";
  field(name: string): string;
}

/** The body of a function, with one line for each operation, so that a shared one is done once. */
export function bodyOf(result: Formula, language: Language): string {
  const lines: string[] = [];
  const names = new Map<string, string>();
  const written = new Map<Formula, string>();
  const named = (expression: string): string => {
    if (!names.has(expression)) {
      names.set(expression, `t${names.size}`);
      lines.push(`${language.declaration} ${names.get(expression)} = ${expression};`);
    }
    return names.get(expression) as string;
  };
  const writeAnew = (formula: Formula): string => {
    switch (formula.kind) {
      case "number":
        return `(${formula.value.toExponential()})`;
      case "variable":
        return formula.name;
      case "field":
        return language.field(formula.name);
      case "operation":
        return named(`${write(formula.left)} ${formula.operator} ${write(formula.right)}`);
      case "call": {
        // The last operand of a look-up is an integer.
        const operands = formula.operands.map((operand, k) =>
          formula.name === "entryAt" && k === 2 && operand.kind === "number" ? operand.value : write(operand),
        );
        return named(`${formula.name}(${operands.join(", ")})`);
      }
    }
  };
  const write = (formula: Formula): string => {
    if (!written.has(formula)) written.set(formula, writeAnew(formula));
    return written.get(formula) as string;
  };
  const value = write(result);
  return [...lines, `return ${value};`].join("\n  ");
}
