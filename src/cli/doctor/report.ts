/** `gwsur doctor`'s process of its own. It gets the flags, and sends its lines to command.ts. */
import { once } from "node:events";
import { createRequire } from "node:module";
import { cpus, release } from "node:os";
import type { ModelStore } from "../../api/store/model-store.js";
import { VERSION } from "../../generated/version.js";
import { doctor, type Finding, type Rate } from "../../tasks/doctor/doctor.js";
import { WORKLOAD } from "../../tasks/doctor/rates.js";
import { describeSettings } from "../config.js";
import { configure, openStore } from "../flags/settings.js";
import { describeBackend } from "../info.js";
import { describeWeights } from "../models.js";

export type Message = { line: string } | { failed: boolean };

const send = (message: Message): Promise<unknown> => new Promise((resolve) => process.send?.(message, resolve));

function dawnVersion(): string {
  try {
    return createRequire(import.meta.url)("webgpu/package.json").version;
  } catch {
    return "not installed";
  }
}

function describeRate({ engine: { adapter }, rate }: Rate): string {
  const shown = rate === undefined ? "failed" : Number(rate.toPrecision(2)).toLocaleString("en");
  if (!adapter) return `CPU ${shown}`;
  return `${adapter.software ? "software adapter" : "GPU"} ${shown}`;
}

async function linesOf(finding: Finding, store: ModelStore): Promise<string[]> {
  switch (finding.kind) {
    case "note":
      return [finding.text];
    case "model":
      return [`${finding.info.name}: weights ${await describeWeights(finding.info, store)}`];
    case "verdict":
      return [`  ${finding.passed ? "ok  " : "FAIL"} ${finding.text}`];
    // From here on no file or folder is named, so that the block can be shared as it is.
    case "backends":
      return [
        "\nTo report on this machine, paste this block:\n```",
        `gwsur ${VERSION}, Node ${process.versions.node}, webgpu (Dawn) ${dawnVersion()}`,
        `${process.platform} ${release()} ${process.arch}, ${cpus()[0]?.model.trim()}`,
        describeBackend(finding.cpu),
        finding.gpu ? describeBackend(finding.gpu) : "no WebGPU adapter",
        `Waveforms a second (${WORKLOAD}):`,
      ];
    case "rates":
      return [`  ${finding.name}: ${finding.rates.map(describeRate).join(", ")}`];
    case "end": {
      const { absent, failed } = finding;
      return [
        ...(absent.length > 0 ? [`Not checked, for want of their weights: ${absent.join(", ")}.`] : []),
        failed.length > 0 ? `Checks failed for ${failed.join(", ")}.` : "No check failed.",
        "```",
      ];
    }
  }
}

// The channel closes when the command ends, however it ended.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));
const [flags] = await once(process, "message");
const configuration = await configure(flags);
const store = await openStore(flags);
await send({ line: `${describeSettings(configuration).join("\n")}\n` });
let failed = false;
for await (const finding of doctor(configuration.settings, store)) {
  await send({ line: (await linesOf(finding, store)).join("\n") });
  if (finding.kind === "end") failed = finding.failed.length > 0;
}
await send({ failed });
