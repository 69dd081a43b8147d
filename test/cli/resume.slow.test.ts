import { closeSync, cpSync, openSync, readdirSync, readFileSync, renameSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { openBank } from "../../dist/io/bank/open.js";
import { layOutBank } from "../../dist/io/bank/partial.js";
import { BankWriter } from "../../dist/io/bank/writer.js";
import { fixture } from "../support/engines.js";
import { readHdf5, withHdf5 } from "../support/hdf5.js";
import { relativeError } from "../support/numbers.js";
import { gwsur, scratchFolder } from "../support/processes.js";
import {
  CHUNKED,
  CHUNKED_OPTIONS,
  fillingDisk,
  PHENOM,
  PHENOM_OPTIONS,
  preloading,
  sameFiles,
  useBankTasks,
} from "../support/runs.js";

const { generateIn, mergeIn } = useBankTasks();

function overwrite(path, position, bytes) {
  const file = openSync(path, "r+");
  writeSync(file, bytes, 0, bytes.length, position);
  closeSync(file);
}

/** Leaves three chunks of four. */
async function interrupt(args, cwd, output = "bank.h5") {
  expect((await gwsur([...args, "-o", output], { cwd, env: fillingDisk(1.1e8) })).stderr).toMatch(/768 rows are kept/);
}

async function expectResumed(options, cwd, note) {
  const resumed = await generateIn(cwd, "bank.h5", { ...options, resume: true });
  expect(resumed.notes).toMatch(note);
  expect(sameFiles(cwd, "bank.h5", "whole.h5")).toBe(true);
  return resumed;
}

test("damaged rows are made again, and the warnings count every row once", async () => {
  const cwd = scratchFolder();
  const args = [...CHUNKED, "--spin1z", 0.999];
  const whole = await gwsur([...args, "-o", "whole.h5"], { cwd });
  await interrupt(args, cwd);
  const bank = await openBank(join(cwd, "whole.h5"));
  bank.close();
  const { offsets } = layOutBank(bank);
  overwrite(join(cwd, "bank.h5.partial"), offsets.get("cross") + 16 * 200, Buffer.alloc(16));
  overwrite(join(cwd, "bank.h5.partial"), offsets.get("parameters/mass1") + 8 * 600, Buffer.alloc(8));
  const { code, stderr } = await gwsur([...args, "--resume", "-o", "bank.h5"], { cwd });
  expect([code, sameFiles(cwd, "bank.h5", "whole.h5")]).toEqual([0, true]);
  expect(stderr).toContain("512 of the 768 kept rows fail their checksums");
  expect(stderr).toContain(whole.stderr);
  expect(stderr).toContain("warning (extrapolated) for 1000 rows, such as row 0:");
  expect(stderr.match(/^.*extrapolated/gm)).toHaveLength(1);
  expect((await gwsur([...args, "--resume", "-o", "bank.h5"], { cwd })).stderr).toMatch(/1000 rows.*extrapolated/);
});

test("a journal is not believed about another run's partial file", async () => {
  const cwd = scratchFolder();
  await generateIn(cwd, "whole.h5", CHUNKED_OPTIONS);
  await interrupt(CHUNKED, cwd);
  await interrupt([...CHUNKED, "--seed", 2], cwd, "other.h5");
  renameSync(join(cwd, "other.h5.partial"), join(cwd, "bank.h5.partial"));
  await expectResumed(CHUNKED_OPTIONS, cwd, /not the file that .*bank.h5.progress describes/);
});

test("the journal of many chunks stays small, and still verifies", async () => {
  const path = join(scratchFolder(), "bank.h5");
  const shape = { attributes: { length: 1 }, datasets: [{ path: "status", type: "uint8", shape: [1024] }] };
  const findings = (row) => ({ failures: {}, warnings: { aliased: { count: 1, row, message: "" } } });
  const writer = await BankWriter.open(path, shape, {});
  for (let row = 0; row < 10; row++) await writer.writeRows(row, row + 1, [Uint8Array.of(row + 1)], findings(row));
  expect(await writer.abandon()).toBe(10);
  const resumed = await BankWriter.open(path, shape, { resume: true });
  expect(resumed.spans.map(({ from, to, warnings }) => [from, to, warnings.aliased.count])).toEqual([
    [0, 4, 4],
    [4, 8, 4],
    [8, 10, 2],
  ]);
  await resumed.abandon();
});

describe("what version 0.1 left", () => {
  const copied = () => {
    const cwd = scratchFolder();
    cpSync(fixture("stored/unfinished-v1"), cwd, { recursive: true });
    return cwd;
  };

  test.each([
    ["as it is", () => {}, /from row 4 of 6.*All 4 kept rows were right/s],
    ["with a row of zeros", (bytes) => bytes.fill(0, 4e6, 8e6), /1 of the 4 kept rows differed/],
  ])("an unfinished run resumes, %s", async (_, spoil, note) => {
    const cwd = copied();
    const options = { ...PHENOM_OPTIONS, binaries: join(cwd, "table.csv"), deltaF: 8, fMax: 2 ** 21 };
    const bytes = gunzipSync(readFileSync(join(cwd, "bank.h5.partial.gz")));
    spoil(bytes);
    writeFileSync(join(cwd, "bank.h5.partial"), bytes);
    await generateIn(cwd, "whole.h5", options);
    await expect(generateIn(cwd, "bank.h5", { ...options, taper: 0.2, resume: true })).rejects.toThrow(/in taper/);
    await expectResumed(options, cwd, note);
  });

  test("a shard counts as finished, and merges with one of a later release", async () => {
    const cwd = copied();
    const options = { ...PHENOM_OPTIONS, binaries: join(cwd, "table.csv"), deltaF: 16, fMax: 64 };
    const again = await generateIn(cwd, "shard-0-of-2.h5", { ...options, shard: [0, 2], resume: true });
    expect(again).toMatchObject({ wasComplete: true, notes: expect.stringContaining("gwsur 0.1.0 made") });
    await generateIn(cwd, "new.h5", { ...options, shard: [1, 2] });
    const relabel = (file) => {
      file.delete_attribute("version");
      file.create_attribute("version", "9.0.0");
    };
    await withHdf5(join(cwd, "new.h5"), relabel, "a");
    expect((await mergeIn(cwd, "merged.h5", ["shard-0-of-2.h5", "new.h5"])).notes).toContain("gwsur 0.1.0 and 9.0.0");
    await generateIn(cwd, "whole.h5", options);
    const [merged, whole] = await Promise.all(["merged.h5", "whole.h5"].map((name) => readHdf5(join(cwd, name))));
    // Each shard's strain is kept bit for bit. That of version 0.1 was rounded otherwise than today's.
    const shards = await Promise.all(["shard-0-of-2.h5", "new.h5"].map((name) => readHdf5(join(cwd, name))));
    for (const name of ["plus", "cross"]) {
      expect(relativeError(merged.values[name].flat(), whole.values[name].flat())).toBeLessThan(1e-11);
      whole.values[name] = shards.flatMap(({ values }) => values[name]);
    }
    expect(merged).toEqual({
      ...whole,
      attributes: { ...whole.attributes, crc32: expect.any(String), version: "0.1.0, 9.0.0" },
    });
  });
});

describe("free space", () => {
  const diskWith = (bytes) =>
    preloading(`import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      fs.promises.statfs = async () => ({ bsize: 1000, blocks: 1e9, bavail: ${bytes / 1000} });
      syncBuiltinESMExports();`);
  const refused = (needs) => ({ code: 1, stderr: expect.stringMatching(`needs ${needs}.* free`) });

  test("a request beyond any disk is refused before a byte is written", async () => {
    const cwd = scratchFolder();
    const result = await gwsur([...CHUNKED, "--random", 1e9, "-o", "bank.h5"], { cwd, env: fillingDisk(0) });
    expect(result).toMatchObject(refused("131 TB"));
    expect(readdirSync(cwd)).toEqual([]);
  });

  test("merges count, and so does the copy that is converted", async () => {
    const cwd = scratchFolder();
    // 1.31 MB as HDF5.
    const args = [...CHUNKED, "--random", 10, "--shard", "0/1", "-o"];
    const env = diskWith(2e6);
    for (const name of ["a.npz", "a.csv"])
      expect(await gwsur([...args, name], { cwd, env })).toMatchObject(refused(""));
    expect((await gwsur([...args, "a.h5"], { cwd, env })).code).toBe(0);
    expect(await gwsur(["merge", "a.h5", "-o", "b.h5"], { cwd, env: diskWith(1e6) })).toMatchObject(refused("1.3"));
    expect(readdirSync(cwd)).toEqual(["a.h5"]);
  });

  test("a resume needs room only for the rest, and a refusal loses nothing", async () => {
    const cwd = scratchFolder();
    await interrupt(CHUNKED, cwd);
    const go = (flag, free) => gwsur([...CHUNKED, flag, "-o", "bank.h5"], { cwd, env: diskWith(free) });
    expect(await go("--force", 1e7)).toMatchObject(refused(""));
    expect(await go("--resume", 4e7)).toMatchObject({ code: 0, stderr: expect.stringContaining("from row 768") });
  });
});

test("plot prints the warnings of what it draws", async () => {
  const cwd = scratchFolder();
  const binary = ["--mass1", 30, "--mass2", 20, "--spin1z", 0.999];
  await generateIn(cwd, "bank.h5", { ...CHUNKED_OPTIONS, mass1: 30, mass2: 20, spin1z: 0.999, random: 3, fMax: 512 });
  for (const [args, rows] of [
    [[...PHENOM.slice(1), ...binary], "row 0"],
    [["bank.h5", "--rows", "1,2"], "2 rows, such as row 1"],
    [["bank.h5", "--rows", "2", "--domain", "time", "--backend", "cpu"], "row 2"],
  ])
    expect(await gwsur(["plot", ...args, "--force", "-o", "a.svg"], { cwd })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(`warning (extrapolated) for ${rows}:`),
    });
});
