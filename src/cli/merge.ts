import type { Command } from "commander";
import { checkOutput } from "../io/bank/errors.js";
import { containerOf, rowsOf } from "../io/bank/format.js";
import { copyShards, planMerge } from "../io/bank/shards.js";
import { command } from "./command.js";
import { addOutputFlags, type OutputFlags, reportStatus, writeBank } from "./output.js";

export function mergeCommand(): Command {
  return addOutputFlags(command("merge", "join the shards of one run", "gwsur merge bank.shard-*.h5 -o bank.h5"))
    .argument("<shards...>", "all the files that generate --shard wrote, in any order")
    .action(async (paths: string[], flags: OutputFlags) => {
      containerOf(flags.output);
      checkOutput(flags.output, flags.force);
      const plan = await planMerge(paths);
      await writeBank(flags, plan, (writer, signal) => copyShards(plan, writer, signal));
      if (plan.versions.length > 1)
        console.error(
          `These shards come from gwsur ${plan.versions.join(" and ")}, whose waveforms may differ. For a uniform bank, make the older ones again.`,
        );
      console.log(`Merged ${rowsOf(plan)} waveforms from ${paths.length} shards into ${flags.output}.`);
      await reportStatus([flags.output], flags.strict);
    });
}
