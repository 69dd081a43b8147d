import type { Command } from "commander";
import { bibliography, citationsOf, SOFTWARE_CITATION } from "../api/store/citations.js";
import { CATALOG, findModel } from "../models/find.js";
import { trainedModelOrFail } from "../models/resolve.js";
import { command } from "./command.js";

export function citeCommand(): Command {
  return command(
    "cite",
    "print BibTeX for gwsur and for models' papers and data records",
    "gwsur cite NRSur7dq4 >> references.bib",
  )
    .argument("[models...]", "the models that you used (default: all)")
    .option("--model-file <file>", "a trained surrogate, whose source is then cited")
    .action(async (names: string[], { modelFile }: { modelFile?: string }) => {
      const trained = modelFile === undefined ? [] : [await trainedModelOrFail(modelFile)];
      const named = names.filter((name) => name !== trained[0]?.info.name).map(findModel);
      const models = names.length + trained.length > 0 ? [...named, ...trained] : CATALOG;
      console.log(bibliography([SOFTWARE_CITATION, ...citationsOf(...models)]));
    });
}
