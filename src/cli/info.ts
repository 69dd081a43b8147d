import { Command } from "commander";
import type { EngineInfo } from "../engine/runtime.js";
import { VERSION } from "../generated/version.js";
import { addEngineFlags, type EngineFlags, withEngine } from "./flags.js";

export function describeBackend({ backend, adapter, threads }: EngineInfo): string {
  if (!adapter) return `${backend}, ${threads} thread${threads === 1 ? "" : "s"}`;
  return `${backend}, ${adapter.software ? "software adapter " : ""}${adapter.name}`;
}

export function infoCommand(): Command {
  return addEngineFlags(new Command("info"))
    .description("say which backend would be used, and why")
    .addHelpText("after", "\nExample:\n  gwsur info --backend webgpu")
    .action((flags: EngineFlags) =>
      withEngine(flags, async ({ info }) => {
        console.log(`gwsur ${VERSION}\nbackend: ${describeBackend(info)}\nreason:  ${info.reason}`);
      }),
    );
}
