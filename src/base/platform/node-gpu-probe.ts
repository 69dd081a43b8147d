/** A child process of node-gpu.ts: prints whether there is a hardware adapter, and if not, why not. */
import { writeSync } from "node:fs";
import { messageOf } from "../errors.js";
import { findDawnAdapter, VERDICT } from "./node-gpu.js";

const reason = await findDawnAdapter(true, process.argv[2]).then(
  () => "",
  (error: unknown) => messageOf(error).replace(/\s+/g, " ") || "the graphics driver failed",
);
// Dawn's own reasons come before it on the same stream. A driver may have left a line of its own unfinished.
writeSync(2, `\n${VERDICT}${reason}\n`);
