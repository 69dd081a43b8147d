import { copyFileSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readHdf5 } from "../support/hdf5.js";
import { gwsur, run, scratchFolder } from "../support/processes.js";
import { startSlurm } from "../support/slurm.js";

test("a sharded Slurm run, merged, equals the single run, whatever its files are called", async () => {
  const env = await startSlurm();
  const cwd = join(scratchFolder(), 'a $HOME\'s "folder"');
  mkdirSync(cwd);
  const [input, output] = ["my 'bank' $(touch ran) `touch ran`.hdf", 'it\'s "$USER" %a {1,2}*.h5'];
  copyFileSync("../shared/banks/pycbc-bank.hdf", join(cwd, input));
  const flags = [input, "--model", "IMRPhenomD", "--f-low", 20, "--delta-f", 4, "--f-max", 512];
  const requests = ["--shards", 3, "--partition", "waves", "--time", 5, "--cpus-per-task", 1];
  const submitted = await gwsur(["submit", "slurm", ...flags, "-o", output, ...requests], { cwd, env });
  expect(submitted).toMatchObject({ code: 0, stdout: expect.stringMatching(/3 shards.*merges/s) });
  await expect
    .poll(() => run("squeue", ["-h"], { env }), { timeout: 120_000, interval: 500 })
    .toMatchObject({ code: 0, stdout: "" });
  await gwsur(["generate", ...flags, "--backend", "cpu", "-o", "whole.h5"], { cwd });
  const [merged, whole] = await Promise.all([output, "whole.h5"].map((name) => readHdf5(join(cwd, name))));
  expect(merged.shapes.plus).toEqual([695, 129]);
  expect(merged).toEqual(whole);
  expect(readdirSync(cwd)).not.toContain("ran");
});
