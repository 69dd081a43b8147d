/**
 * Lets the kernels write `a * b + 1` for Reals. AssemblyScript has no operators on vectors, so each is rewritten here
 * into the call from kernels/real.ts that one would write by hand, and costs nothing at run time.
 */
import { readFileSync } from "node:fs";
import { posix } from "node:path";
import ts from "typescript";

const REAL_FILE = "kernels/real.ts";
const BUILT_INS = "node_modules/assemblyscript/std/assembly/index.d.ts";

/** See kernels/real.ts. Anything that is not a vector is plain. */
type Kind = "real" | "factor" | "plain";

const { SyntaxKind: Syntax } = ts;
const ARITHMETIC = new Set(["+", "-", "*", "/", "**"]);
const ASSIGNMENT = /^[-+*/]?=$/;
const ADVICE = "For a condition, use plain(), lane(), or greater() with choose().";

function conditionOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isConditionalExpression(node) || ts.isForStatement(node)) return node.condition;
  return ts.isIfStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node) ? node.expression : undefined;
}

/**
 * The compiler would make 1 / 4 and 2 ** -1 zero. Here they mean what they do in TypeScript. In a model's own kernels, which
 * count no bytes, that holds for variables too.
 */
function isFractional(node: ts.BinaryExpression): boolean {
  const operator = node.operatorToken.getText();
  if (operator !== "/" && !(operator === "**" && !ts.isNumericLiteral(node.right))) return false;
  return node.getSourceFile().fileName.endsWith(".kernel.ts") || !/[a-z]/i.test(node.getText());
}

function checkerFor(sources: ReadonlyMap<string, string>): ts.Program {
  const options: ts.CompilerOptions = {
    noLib: true,
    types: [],
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
  };
  // Factor and Real are both v128 to the compiler. Here they must differ.
  const textOf = (name: string): string | undefined =>
    name === BUILT_INS
      ? readFileSync(name, "utf8")
      : sources.get(name.replace(/^\//, ""))?.replace("type Factor = v128", "type Factor = {__:0}");
  const host: ts.CompilerHost = {
    ...ts.createCompilerHost(options),
    getCurrentDirectory: () => "/",
    directoryExists: () => true,
    realpath: (name) => name,
    fileExists: (name) => textOf(name) !== undefined,
    readFile: textOf,
    getSourceFile: (name, version) => ts.createSourceFile(name, textOf(name) ?? "", version, true),
  };
  return ts.createProgram([BUILT_INS, ...[...sources.keys()].map((name) => `/${name}`)], options, host);
}

class Rewriter {
  readonly #checker: ts.TypeChecker;

  constructor(checker: ts.TypeChecker) {
    this.#checker = checker;
  }

  #kindOfType(type: ts.Type | undefined): Kind {
    if (type?.getProperties().some(({ name }) => name === "__")) return "factor";
    return type && type.flags & ts.TypeFlags.NonPrimitive ? "real" : "plain";
  }

  /** TypeScript takes all arithmetic for numbers, so that is followed here, through the variables that it sets. */
  #kindOf(node: ts.Expression): Kind {
    if (ts.isParenthesizedExpression(node)) return this.#kindOf(node.expression);
    if (ts.isPrefixUnaryExpression(node))
      return node.operator === Syntax.MinusToken ? this.#kindOf(node.operand) : "plain";
    const sides = ts.isConditionalExpression(node)
      ? [node.whenTrue, node.whenFalse]
      : ts.isBinaryExpression(node) && ARITHMETIC.has(node.operatorToken.getText())
        ? [node.left, node.right]
        : undefined;
    if (sides) {
      const kinds = sides.map((side) => this.#kindOf(side));
      return kinds.includes("real") ? "real" : kinds.includes("factor") ? "factor" : "plain";
    }
    const declaration = ts.isIdentifier(node) && this.#checker.getSymbolAtLocation(node)?.valueDeclaration;
    if (declaration && ts.isVariableDeclaration(declaration) && !declaration.type && declaration.initializer)
      return this.#kindOf(declaration.initializer);
    return this.#kindOfType(this.#checker.getTypeAtLocation(node));
  }

  /** A plain operand, in which 3 / 128 is not an integer division. */
  #number(node: ts.Expression): string {
    if (ts.isParenthesizedExpression(node)) return `(${this.#number(node.expression)})`;
    if (ts.isPrefixUnaryExpression(node) && /^[-+](?![-+])/.test(node.getText()))
      return `(${node.getText()[0]}${this.#number(node.operand)})`;
    if (ts.isConditionalExpression(node))
      return `(${this.rewrite(node.condition)} ? ${this.#number(node.whenTrue)} : ${this.#number(node.whenFalse)})`;
    if (ts.isBinaryExpression(node) && ARITHMETIC.has(node.operatorToken.getText()))
      return `(${this.#number(node.left)} ${node.operatorToken.getText()} ${this.#number(node.right)})`;
    return `(<f64>(${this.#children(node)}))`;
  }

  #vector(node: ts.Expression): string {
    return this.#kindOf(node) === "plain" ? `Infix.constant(${this.#number(node)})` : this.#arithmetic(node);
  }

  #refuse(node: ts.Node, problem: string): never {
    const file = node.getSourceFile();
    throw new Error(`${file.fileName}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}: ${problem}`);
  }

  /** The compiler takes some of these for tests of a vector's bits, and would give a wrong number without a word. */
  check(node: ts.Node): void {
    const isVector = (operand: ts.Expression | undefined): boolean => !!operand && this.#kindOf(operand) !== "plain";
    if (isVector(conditionOf(node))) this.#refuse(node, `a vector cannot be a condition. ${ADVICE}`);
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      if (node.operator !== Syntax.MinusToken && isVector(node.operand))
        this.#refuse(node, `a vector has no unary operator ${ts.tokenToString(node.operator)}.`);
    } else if (ts.isConditionalExpression(node)) {
      // In the values build a Real and a Factor are the same thing, so a choice between the builds may mix them.
      const isMixed = (this.#kindOf(node.whenTrue) === "factor") !== (this.#kindOf(node.whenFalse) === "factor");
      if (isMixed && node.condition.getText() !== "IS_DUAL")
        this.#refuse(node, "if one branch is a Factor, the other must be one too.");
    } else if (ts.isBinaryExpression(node)) {
      const operator = node.operatorToken.getText();
      if (!ARITHMETIC.has(operator) && !ASSIGNMENT.test(operator) && operator !== ",") {
        if (isVector(node.left) || isVector(node.right))
          this.#refuse(node, `a vector has no operator ${operator}. ${ADVICE}`);
      } else if (operator !== "=" && ASSIGNMENT.test(operator)) {
        const target = this.#kindOf(node.left);
        const value = this.#kindOf(node.right);
        if (target !== "real" && value !== "plain" && value !== target)
          this.#refuse(node, `the result of ${operator} does not fit the type of ${node.left.getText()}.`);
      }
    }
    node.forEachChild((child) => this.check(child));
  }

  #operation(operator: string, left: ts.Expression, right: ts.Expression): string {
    const kinds = [this.#kindOf(left), this.#kindOf(right)];
    const call = (name: string, second = this.#vector(right)): string =>
      `Infix.${name}(${this.#vector(left)}, ${second})`;
    if (operator === "*") {
      if (kinds[0] === "plain") return `Infix.scale(${this.#vector(right)}, ${this.#number(left)})`;
      return kinds[1] === "plain"
        ? call("scale", this.#number(right))
        : call(kinds.includes("factor") ? "times" : "mul");
    }
    if (operator === "/" && kinds[1] === "plain") return call("scale", `1 / ${this.#number(right)}`);
    if (kinds.includes("factor") && (kinds[0] !== kinds[1] || operator === "/"))
      this.#refuse(left, "a Factor can only be multiplied, or added to another.");
    if (operator !== "**") return call({ "+": "add", "-": "sub", "/": "div" }[operator] as string);
    if (!/^[2-9]$/.test(right.getText())) this.#refuse(right, "the exponent of a Real must be 2 to 9. Use power().");
    return call("wholePower", right.getText());
  }

  #arithmetic(node: ts.Node): string {
    if (ts.isPrefixUnaryExpression(node) && this.#kindOf(node) !== "plain")
      return `Infix.neg(${this.#vector(node.operand)})`;
    if (ts.isConditionalExpression(node) && this.#kindOf(node) === "real")
      return `(${this.rewrite(node.condition)} ? ${this.#vector(node.whenTrue)} : ${this.#vector(node.whenFalse)})`;
    if (ts.isParenthesizedExpression(node)) return `(${this.#arithmetic(node.expression)})`;
    if (!ts.isBinaryExpression(node)) return this.#children(node);
    const { left, right } = node;
    const operator = node.operatorToken.getText();
    if (ARITHMETIC.has(operator) && this.#kindOf(node) !== "plain") return this.#operation(operator, left, right);
    if (isFractional(node)) return this.#number(node);
    if (!ASSIGNMENT.test(operator) || this.#kindOf(left) === "plain") return this.#children(node);
    if (operator === "=" && this.#kindOf(left) === "factor" && this.#kindOf(right) === "plain")
      return `${this.#children(left)} = f64x2.splat(${this.#number(right)})`;
    const value = operator === "=" ? this.#vector(right) : this.#operation(operator[0], left, right);
    return `${this.#children(left)} = ${value}`;
  }

  #children(node: ts.Node): string {
    const { text } = node.getSourceFile();
    let result = "";
    let at = ts.isSourceFile(node) ? 0 : node.getStart();
    node.forEachChild((child) => {
      result += text.slice(at, child.getStart()) + this.rewrite(child);
      at = child.end;
    });
    return result + text.slice(at, node.end);
  }

  /** A plain number that is passed, returned or stored as a Real becomes a constant. */
  rewrite(node: ts.Node): string {
    const { parent } = node;
    const isHandedOver =
      parent &&
      ((ts.isCallExpression(parent) && parent.expression !== node) ||
        ts.isReturnStatement(parent) ||
        ((ts.isVariableDeclaration(parent) || ts.isParameter(parent)) && parent.initializer === node));
    if (!isHandedOver || !ts.isExpression(node)) return this.#arithmetic(node);
    const isNumber = this.#checker.getTypeAtLocation(node).flags & ts.TypeFlags.NumberLike;
    const wanted = this.#kindOfType(this.#checker.getContextualType(node));
    return isNumber && wanted === "real" ? this.#vector(node) : this.#arithmetic(node);
  }
}

/** Takes and gives each kernel file's text, by its path from the project's root. Those not `needed` only lend their types. */
export function expandInfix(sources: ReadonlyMap<string, string>, needed?: ReadonlySet<string>): Map<string, string> {
  const program = checkerFor(sources);
  const rewriter = new Rewriter(program.getTypeChecker());
  return new Map(
    Array.from(sources, ([name, text]) => {
      if (name === REAL_FILE || needed?.has(name) === false) return [name, text];
      const path = posix.relative(posix.dirname(name), REAL_FILE).replace(/\.ts$/, "");
      const file = program.getSourceFile(`/${name}`) as ts.SourceFile;
      rewriter.check(file);
      const rewritten = rewriter.rewrite(file);
      return [name, rewritten.includes("Infix.") ? `import * as Infix from "./${path}"; ${rewritten}` : rewritten];
    }),
  );
}
