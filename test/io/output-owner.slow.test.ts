import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { claimOutput } from "../../dist/io/output.js";
import { gwsur, scratchFolder } from "../support/processes.js";
import {
  CHUNKED,
  CHUNKED_OPTIONS,
  PHENOM,
  PHENOM_OPTIONS,
  pausedRun,
  sameFiles,
  useBankTasks,
} from "../support/runs.js";

const RUN = [...CHUNKED, "-o", "bank.h5"];
const SHARD = [...PHENOM, "--random", "3", "--delta-f", "8", "--f-max", "64", "--shard", "0/1", "-o", "shard.h5"];
const SHARD_OPTIONS = { ...PHENOM_OPTIONS, random: 3, deltaF: 8, fMax: 64, shard: [0, 1] };
const MERGE = ["merge", "shard.h5", "--force", "-o", "bank.h5"];

const { generateIn } = useBankTasks();

const refusal = ({ pid }) => ({ code: 1, stderr: expect.stringMatching(`Another run is writing .*process ${pid}`) });

function editLock(path, changes) {
  const lock = `${path}.lock.1`;
  writeFileSync(lock, JSON.stringify({ ...JSON.parse(readFileSync(lock, "utf8")), ...changes }));
}

test("a second run is refused while the first lives, and does it no harm", async () => {
  const cwd = scratchFolder();
  await generateIn(cwd, "shard.h5", SHARD_OPTIONS);
  const first = await pausedRun(RUN, cwd);
  for (const more of [{ force: true, seed: 2 }, { resume: true }, {}])
    await expect(generateIn(cwd, "bank.h5", { ...CHUNKED_OPTIONS, ...more })).rejects.toMatchObject({
      code: "output-file",
      message: refusal(first).stderr,
    });
  expect(await gwsur(MERGE, { cwd })).toMatchObject(refusal(first));
  expect((await first.finish()).code).toBe(0);
  await generateIn(cwd, "whole.h5", CHUNKED_OPTIONS);
  expect(sameFiles(cwd, "bank.h5", "whole.h5")).toBe(true);
  expect(readdirSync(cwd).sort()).toEqual(["bank.h5", "shard.h5", "whole.h5"]);
});

test("a merge and a shard own their outputs too", async () => {
  const cwd = scratchFolder();
  await generateIn(cwd, "shard.h5", SHARD_OPTIONS);
  for (const [args, second] of [
    [MERGE, MERGE],
    [
      [...SHARD, "--force"],
      [...SHARD, "--resume"],
    ],
  ]) {
    const first = await pausedRun(args, cwd, 0);
    expect(await gwsur(second, { cwd })).toMatchObject(refusal(first));
    expect((await first.finish()).code).toBe(0);
  }
});

test.each([
  ["removed", (partial) => rmSync(partial)],
  ["written over", (partial) => writeFileSync(partial, "other")],
  [
    "replaced by its copy",
    (partial) => {
      copyFileSync(partial, `${partial}.copy`);
      renameSync(`${partial}.copy`, partial);
    },
  ],
])("a run whose partial file is %s fails", async (_, spoil) => {
  const cwd = scratchFolder();
  const run = await pausedRun(RUN, cwd);
  spoil(join(cwd, "bank.h5.partial"));
  expect(await run.finish()).toMatchObject({ code: 1, stderr: expect.stringMatching(/removed or replaced[^:]*$/) });
  expect(existsSync(join(cwd, "bank.h5"))).toBe(false);
});

test("a run that has lost its claim fails, and leaves its successor's files alone", async () => {
  const cwd = scratchFolder();
  const first = await pausedRun(RUN, cwd);
  rmSync(join(cwd, "bank.h5.lock.1"));
  const second = await pausedRun([...RUN, "--force", "--seed", "2"], cwd);
  expect(await first.finish()).toMatchObject({ code: 1, stderr: expect.stringContaining("taken over") });
  expect(JSON.parse(readFileSync(join(cwd, "bank.h5.progress"), "utf8")).attributes.seed).toBe(2);
  expect((await second.finish()).code).toBe(0);
});

test("an owner on another host is respected while it shows life, and succeeded once it is silent", async () => {
  const path = join(scratchFolder(), "bank.h5");
  const owner = await claimOutput(path);
  editLock(path, { host: "node17" });
  await expect(claimOutput(path)).rejects.toThrow(/Another run is writing .* on node17/);
  await owner.release();
  expect(existsSync(`${path}.lock.1`)).toBe(true);
  const rivals = await Promise.allSettled([1, 2, 3, 4].map(() => claimOutput(path, { silenceMs: 300 })));
  const winners = rivals.filter(({ status }) => status === "fulfilled");
  expect(winners).toHaveLength(1);
  await winners[0].value.release();
  expect(readdirSync(join(path, ".."))).toEqual([]);
});

test("an empty lock file does not block for ever", async () => {
  const path = join(scratchFolder(), "bank.h5");
  writeFileSync(`${path}.lock.1`, "");
  const claim = await claimOutput(path, { silenceMs: 100 });
  expect(await claim.isHeld()).toBe(true);
  await claim.release();
});

test.runIf(process.platform === "linux")("a later process with the owner's number is not the owner", async () => {
  const path = join(scratchFolder(), "bank.h5");
  const owner = await claimOutput(path);
  editLock(path, { started: "1" });
  const claim = await claimOutput(path);
  expect(await claim.isHeld()).toBe(true);
  await Promise.all([owner.release(), claim.release()]);
});
