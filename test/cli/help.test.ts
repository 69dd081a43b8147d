import { expect, test } from "vitest";
import { gwsur } from "../support/processes.ts";

test.each(["generate", "estimate", "submit slurm", "models download"])(
  "the help of %s lists its own flags before the settings",
  async (words) => {
    const { stdout } = await gwsur([...words.split(" "), "--help"]);
    const headings = stdout.match(/^\S.*:$/gm).filter((line) => line !== "Arguments:");
    expect([headings[0], ...headings.slice(-2)]).toEqual(["Options:", "Settings:", "Example:"]);
  },
);
