import type { Command } from "commander";
import type { ModelStore } from "../api/store/model-store.js";
import { GwsurError } from "../base/errors.js";
import type { ModelInfo } from "../contract/model.js";
import { describeRange, ownParameters } from "../contract/parameters/declared.js";
import { describeBox, describeRegions } from "../contract/parameters/ranges.js";
import { CATALOG, findModel } from "../models/find.js";
import { trainedModelOrFail } from "../models/resolve.js";
import { describeMismatches } from "../tasks/train/verdict.js";
import { command, EXIT } from "./command.js";
import { openStore } from "./flags/settings.js";

export async function describeWeights({ name, weights }: ModelInfo, store: ModelStore): Promise<string> {
  if (weights !== "download") return weights === "bundled" ? "bundled" : "none needed";
  const { path, faults } = await store.find(name);
  if (path) return `${path.startsWith(store.home) ? "cached" : "found"} at ${path}`;
  const [{ bytes = 0, licence }] = store.filesOf(name);
  return [`not cached (${Math.round(bytes / 1e6)} MB to download, ${licence}).`, ...faults].join(" ");
}

function describe(info: ModelInfo, weights: string): void {
  const { ranges, training } = info;
  const own = ownParameters(info.parameters).map(([name, parameter]) => `${name} (${describeRange(parameter)})`);
  const lines = {
    domain: `${info.domain}; ${ranges.precessing ? "precessing" : "aligned"} spins`,
    modes: info.modes.map((mode) => `(${mode})`).join(" "),
    ...(own.length > 0 && { takes: own.join(", ") }),
    ...(!info.span.ringsDown && { span: "the inspiral only, with no ringdown" }),
    trained: ranges.boxes ? describeBox(ranges.boxes.trained) : describeRegions([ranges.trained]),
    allowed: ranges.boxes ? describeBox(ranges.boxes.allowed) : describeRegions(ranges.allowed),
    weights,
    ...(training && { mismatch: `${describeMismatches(training)}, of ${training.measure}` }),
    ...(training && { set: `SHA-256 ${training.setSha256}` }),
    ...(training?.warnings.length && { warnings: training.warnings.join(" ") }),
  };
  // A file's texts must not steer the terminal.
  const print = (line: string): void => console.log(line.replace(/\p{Cc}/gu, " "));
  print(`${info.name}: ${info.description}`);
  for (const [label, text] of Object.entries(lines)) print(`  ${label.padEnd(8)} ${text}`);
}

async function list(store: ModelStore): Promise<void> {
  for (const { info } of CATALOG) describe(info, await describeWeights(info, store));
}

/** The named models that have a published file, or all such models. */
function published(names: string[]): string[] {
  const chosen = (names.length > 0 ? names.map(findModel) : CATALOG).map(({ info }) => info);
  for (const { name, weights } of names.length > 0 ? chosen : []) {
    if (weights !== "download") console.error(`${name} is part of the package, and has no file in the cache.`);
  }
  return chosen.filter(({ weights }) => weights === "download").map(({ name }) => name);
}

async function verify(store: ModelStore, names: string[]): Promise<void> {
  for (const model of published(names)) {
    const copies = await store.copies(model);
    if (copies.length === 0) console.log(`${model}: not cached`);
    if (copies.length === 0 && names.length > 0) process.exitCode = EXIT.failure;
    for (const copy of copies) {
      const fault = await store.faultOf(model, copy, "always");
      console.log(`${model}: ${fault ?? `${copy.path} is good`}`);
      if (fault) process.exitCode = EXIT.failure;
    }
  }
}

async function printPaths(store: ModelStore, names: string[]): Promise<void> {
  if (names.length === 0) console.log(store.home);
  for (const model of names.length > 0 ? published(names) : []) {
    const { path, faults } = await store.find(model);
    if (!path)
      throw new GwsurError(
        "model-file",
        [`${model} is not cached in ${store.home}. Run: gwsur models download ${model}`, ...faults].join("\n"),
      );
    console.log(path);
  }
}

type Action = (store: ModelStore, values: string[]) => Promise<void>;

const ACTIONS: Record<string, [argument: string, description: string, example: string, action: Action]> = {
  download: [
    "[models...]",
    "fetch the published files, unless they are here already",
    "NRSur7dq4",
    async (store, names) => {
      for (const model of published(names)) console.log(await store.fetch(model));
    },
  ],
  import: [
    "<files...>",
    "check files that you downloaded yourself, and copy them into the cache",
    "~/Downloads/NRSur7dq4.h5",
    async (store, files) => {
      for (const file of files) console.log(Object.values(await store.import(file)).join(": "));
    },
  ],
  verify: ["[models...]", "check every copy against the published checksum", "NRSur7dq4", verify],
  path: ["[models...]", "print where a model's file is, or the cache's folder", "NRSur7dq4", printPaths],
  remove: [
    "<models...>",
    "delete models from the cache; copies elsewhere are left alone",
    "NRHybSur3dq8",
    async (store, names) => {
      for (const model of published(names))
        console.log(
          (await store.remove(model)).map((path) => `Removed ${path}`).join("\n") || `${model} is not cached.`,
        );
    },
  ],
};

export function modelsCommand(): Command {
  const models = command(
    "models",
    "list the models and what is cached, or manage their files",
    "gwsur models download NRSur7dq4",
  );
  for (const [name, [argument, description, example, action]] of Object.entries(ACTIONS)) {
    const subcommand = command(name, description, `gwsur models ${name} ${example}`).argument(argument);
    models.addCommand(
      subcommand.action(async (values: string[]) => action(await openStore(subcommand.optsWithGlobals()), values)),
    );
  }
  return models
    .option("--model-file <file>", "describe this trained surrogate instead")
    .action(async ({ modelFile }: { modelFile?: string }) =>
      modelFile === undefined
        ? list(await openStore(models.opts()))
        : describe((await trainedModelOrFail(modelFile)).info, modelFile),
    );
}
