import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isIntact, joinChecksums } from "../../dist/io/bank/checksums.js";
import { BANK_FORMAT, bytesOf } from "../../dist/io/bank/format.js";
import { openBank } from "../../dist/io/bank/open.js";
import { BankWriter } from "../../dist/io/bank/writer.js";
import { gwsur, scratchFolder } from "../support/processes.js";
import { PHENOM_OPTIONS, useBankTasks } from "../support/runs.js";

const { generateIn, mergeIn } = useBankTasks();
const MARKED = 1234.5;

test("joined checksums are zlib's of the joined bytes", () => {
  const property = fc.property(fc.array(fc.uint8Array({ maxLength: 3000, size: "max" })), (parts) => {
    const summed = parts.map((bytes) => ({ bytes: bytes.length, checksum: crc32(Buffer.from(bytes)) }));
    expect(joinChecksums(summed)).toBe(crc32(Buffer.concat(parts)));
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});

/** One row, with the numbers that text does not keep bit for bit. */
async function shard(path, shardIndex) {
  const attributes = { ...BANK_FORMAT, domain: "time", deltaT: 1, length: 3, shardIndex, shardCount: 3 };
  const datasets = [
    ...["plus", "cross"].map((path) => ({ path, type: "float64", shape: [1, 3] })),
    { path: "status", type: "uint8", shape: [1] },
  ];
  const writer = await BankWriter.open(path, { attributes: { ...attributes, firstRow: shardIndex }, datasets }, {});
  const odd = Float64Array.of(-0, 0, 1);
  new Uint8Array(odd.buffer).fill(255, 8, 16);
  const columns = [odd, [0, MARKED, 0], [0]].map((values, i) => bytesOf(datasets[i], values));
  await writer.writeRows(0, 1, columns, { failures: {}, warnings: {} });
  await writer.finish();
  return path;
}

function damage(path, value) {
  const bytes = readFileSync(path);
  bytes[bytes.lastIndexOf(path.endsWith("csv") ? String(value) : Buffer.from(Float64Array.of(value).buffer))] ^= 2;
  writeFileSync(path, bytes);
}

test.each(["h5", "npz", "csv"])("one changed bit in a .%s shard stops a merge, which names each", async (extension) => {
  const folder = scratchFolder();
  const names = [0, 1, 2].map((i) => `${i}.${extension}`);
  const paths = await Promise.all(names.map((name, i) => shard(join(folder, name), i)));
  await mergeIn(folder, `whole.${extension}`, names);
  const whole = await openBank(join(folder, `whole.${extension}`));
  const cross = crc32(new Uint8Array(Float64Array.of(0, MARKED, 0, 0, MARKED, 0, 0, MARKED, 0).buffer));
  expect([Number.parseInt(JSON.parse(whole.attributes.crc32).cross, 16), isIntact(whole)]).toEqual([cross, true]);
  whole.close();
  for (const path of [paths[0], paths[2]]) damage(path, MARKED);
  await expect(mergeIn(folder, "bad.h5", names)).rejects.toThrow(`${paths[0]} and ${paths[2]} have been damaged`);
  expect(readdirSync(folder)).toHaveLength(4);
});

test("--resume does not take a damaged file for finished", async () => {
  const cwd = scratchFolder();
  const options = { ...PHENOM_OPTIONS, random: 6, deltaF: 8, fMax: 64, distance: MARKED, resume: true };
  await generateIn(cwd, "bank.h5", options);
  const good = readFileSync(join(cwd, "bank.h5"));
  damage(join(cwd, "bank.h5"), MARKED);
  await expect(generateIn(cwd, "bank.h5", options)).rejects.toMatchObject({
    code: "output-file",
    message: expect.stringMatching(/checksums.*--force/),
  });
  await generateIn(cwd, "bank.h5", { ...options, force: true });
  expect(readFileSync(join(cwd, "bank.h5")).equals(good)).toBe(true);
});

test.each([
  ["generate absent.csv --model IMRPhenomD --delta-f 1 --f-max 64 -o folder.h5", /it is a folder/],
  ["merge absent.h5 -o nowhere/bank.h5", /there is no folder nowhere/],
  ["plot absent.h5 -o nowhere/rows.svg", /there is no folder nowhere/],
])("the output is checked before the input is opened: %s", async (line, message) => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "folder.h5"));
  expect((await gwsur([...line.split(" "), "--force"], { cwd })).stderr).toMatch(message);
});
