/** Writes the layouts of src/contract/layout and of each family in the kernels' and the shaders' languages. */
import { fileURLToPath } from "node:url";
import type { Declarations, Layout } from "../src/contract/layout/record.js";
import { Row } from "../src/contract/layout/row.js";
import { filesUnder } from "./import-graph.js";

const families = filesUnder(fileURLToPath(new URL("..", import.meta.url)), "src/families");
const ALL: Declarations[] = await Promise.all(
  ["src/contract/layout/index.ts", ...families.filter((file) => file.endsWith("/layout.ts"))].map(
    async (file) => (await import(new URL(`../${file}`, import.meta.url).href)).DECLARATIONS,
  ),
);

const WASM_TYPES = { float: "f64", int: "i32", uint: "usize" };
const WGSL_TYPES = { float: "f32", int: "i32", uint: "u32" };

function constants(declare: (name: string, value: number) => string): string[] {
  return ALL.flatMap(({ constants }) => Object.entries(constants)).flatMap(([group, values]) =>
    Object.entries(values).map(([name, value]) =>
      declare(`${group}_${name.replace(/[A-Z]/g, "_$&").toUpperCase()}`, value),
    ),
  );
}

function wasmClass({ name, fields, size }: Layout): string {
  const accessors = Object.entries(fields).map(([field, kind], index) => {
    const type = WASM_TYPES[kind];
    const address = "changetype<usize>(this)";
    const stored = `load<f64>(${address}, ${8 * index})`;
    // Adding 1.5 x 2^52 leaves an integer in the low bits, with none of a conversion's checks.
    const read = kind === "float" ? stored : `<${type}>reinterpret<i64>(${stored} + 6755399441055744.0)`;
    return `  @inline get ${field}(): ${type} { return ${read}; }
  @inline set ${field}(value: ${type}) { store<f64>(${address}, <f64>value, ${8 * index}); }`;
  });
  return `@unmanaged export class ${name} {\n  static readonly FIELDS: i32 = ${size};\n${accessors.join("\n")}\n}`;
}

export function wasmDeclarations(): string {
  const lanes = Object.keys(Row.fields).map((field) => `  ${field}: v128;`);
  return [
    ...constants((name, value) => `export const ${name}: ${Number.isInteger(value) ? "i32" : "f64"} = ${value};`),
    ...ALL.flatMap(({ wasm }) => wasm).map(wasmClass),
    `@unmanaged export class RowLanes {\n${lanes.join("\n")}\n}`,
  ].join("\n");
}

/** `readName` takes the record's first texel, and `loadName` its number in a table of nothing else. */
export function wgslStruct({ name, fields, size }: Layout): string {
  const texels = Math.ceil(size / 4);
  const entries = Object.entries(fields);
  const loads = Array.from({ length: texels }, (_, i) => `let t${i} = words(table, at + ${i});`);
  const values = entries.map(([, kind], i) => `bitcast<${WGSL_TYPES[kind]}>(t${i >> 2}[${i & 3}])`);
  return `struct ${name} { ${entries.map(([field, kind]) => `${field}: ${WGSL_TYPES[kind]}`).join(", ")} }
fn read${name}(table: texture_2d<u32>, at: i32) -> ${name} { ${loads.join(" ")} return ${name}(${values.join(", ")}); }
fn load${name}(table: texture_2d<u32>, index: i32) -> ${name} { return read${name}(table, index * ${texels}); }`;
}

export function wgslDeclarations(): string {
  return [
    "// include tables",
    ...constants((name, value) => `const ${name} = ${value};`),
    ...ALL.flatMap(({ device }) => device).map(wgslStruct),
  ].join("\n");
}
