import { Command } from "commander";
import { CATALOG } from "../models/catalog.js";
import type { ModelInfo } from "../models/definition.js";
import { describeRegions } from "../parameters/ranges.js";

function describe({ name, description, domain, modes, ranges }: ModelInfo): string {
  const lines = {
    domain: `${domain}; ${ranges.precessing ? "precessing" : "aligned"} spins`,
    modes: modes.map((mode) => `(${mode})`).join(" "),
    trained: describeRegions([ranges.trained]),
    allowed: describeRegions(ranges.allowed),
  };
  return [
    `${name}: ${description}`,
    ...Object.entries(lines).map(([label, text]) => `  ${label.padEnd(8)} ${text}`),
  ].join("\n");
}

export function modelsCommand(): Command {
  return new Command("models")
    .description("list the models, with their domains, modes and ranges")
    .addHelpText("after", "\nExample:\n  gwsur models")
    .action(() => console.log(CATALOG.map(({ info }) => describe(info)).join("\n\n")));
}
