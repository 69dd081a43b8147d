/** Every folder of src/models that has an ansatz.ts is a closed form. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { type CoefficientLayout, layOutCoefficients } from "../../src/families/closed-form/coefficient-layout.js";
import type { Form } from "../../src/families/closed-form/define.js";
import { checkLayout } from "./check.js";
import type { Formula } from "./formula.js";
import { HookReader } from "./hooks.js";

export interface ClosedForm {
  readonly name: string;
  readonly parameters: Form["parameters"];
  readonly layout: CoefficientLayout;
  /** What its tables.build.ts exports as `TABLES`, if it has published numbers. */
  readonly tables: Readonly<Record<string, readonly number[]>>;
  /** What that file exports as `CONSTANTS`: single numbers, which hooks can use too. */
  readonly constants: Readonly<Record<string, number>>;
  /** Those of its own parts, by name. */
  readonly hooks: Readonly<Record<string, Formula>>;
}

const load = (path: string) => import(pathToFileURL(path).href);

function readHooks(
  name: string,
  { parts }: CoefficientLayout,
  constants: ClosedForm["constants"],
): ClosedForm["hooks"] {
  const own = parts.filter(({ folder }) => folder === name);
  const hooks = own.flatMap(({ regions }) => regions.flatMap(({ hook }) => hook ?? []));
  if (hooks.length === 0) return {};
  const path = `src/models/${name}/hooks.kernel.ts`;
  const reader = new HookReader(path, readFileSync(path, "utf8"), constants);
  return Object.fromEntries(hooks.map((hook) => [hook.name, reader.read(hook)]));
}

async function readClosedForm(name: string): Promise<ClosedForm> {
  const form: Form = (await load(`src/models/${name}/ansatz.ts`)).FORM;
  const layout = layOutCoefficients(form, form.parameters);
  try {
    checkLayout(layout);
  } catch (cause) {
    throw new Error(`src/models/${name}/ansatz.ts: ${(cause as Error).message}`);
  }
  const path = `src/models/${name}/tables.build.ts`;
  const { TABLES: tables = {}, CONSTANTS: constants = {} } = existsSync(path) ? await load(path) : {};
  return { name, parameters: form.parameters, layout, tables, constants, hooks: readHooks(name, layout, constants) };
}

export function findClosedForms(): Promise<ClosedForm[]> {
  const names = readdirSync("src/models").filter((name) => existsSync(`src/models/${name}/ansatz.ts`));
  return Promise.all(names.sort().map(readClosedForm));
}
