import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readTable } from "../../dist/io/index.js";
import { CLI, gwsur, run, scratchFolder } from "../support/processes.js";
import { useBankTasks } from "../support/runs.js";

const { generateIn } = useBankTasks();
const SPECTRA = { model: "IMRPhenomD", deltaF: 16, fMax: 256 };

const TABLE = "id,M1,m2,spin1_z,f_lower,note\n007,30.1,20,0.5,25,=1+1\n008,31,21,0.25,25,é\n";

const contentOf = async (file) => {
  const { rows, binaries, carried } = await readTable(file);
  return { rows, binaries, carried };
};

test("params reads standard input, says what has no effect, and reads its own output", async () => {
  const folder = scratchFolder();
  const { stdout, stderr } = await gwsur(["params", "-", "--f-low", 20], { input: TABLE, env: { TMPDIR: folder } });
  expect(stdout.split("\n")[1]).toBe(`30.1,20,0,0,0,0,0,0,1,0,0,25,0,007,0.5,"'=1+1"`);
  expect(stderr).toMatch(/"spin1_z" \(did you mean spin1z\?\).*--f-low is not used/s);
  expect(readdirSync(folder)).toEqual([]);
  expect(await contentOf(Buffer.from(stdout))).toEqual(await contentOf(Buffer.from(TABLE)));
});

test.skipIf(process.platform === "win32")(
  "params reads a named pipe, and is quiet when its reader leaves",
  async () => {
    const script = 'set -o pipefail; "$0" "$1" params <(echo m1,m2; yes 30,20 | head -n 50000) | head -n 1';
    const result = await run("bash", ["-c", script, process.execPath, CLI]);
    expect(result).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^Read .*\nNot in the file.*\n$/),
      stdout: expect.stringMatching(/^mass1,mass2/),
    });
  },
);

test.each(["h5", "npz", "csv"])("a generated .%s holds its table", async (extension) => {
  const folder = scratchFolder();
  const binaries = join(folder, "in.csv");
  writeFileSync(binaries, TABLE);
  await generateIn(folder, `out.${extension}`, { ...SPECTRA, binaries });
  expect(await contentOf(join(folder, `out.${extension}`))).toEqual(await contentOf(binaries));
});

test("a catalogue's empty event fails alone, and a bank is not taken for one that was read in another way", async () => {
  const binaries = fileURLToPath(new URL("../fixtures/files/gwosc-catalogue.csv", import.meta.url));
  const cwd = scratchFolder();
  const flags = "--model IMRPhenomD --backend cpu --delta-f 16 --f-max 256 -o out.h5".split(" ");
  expect(await gwsur(["generate", binaries, ...flags], { cwd })).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/1 row failed/),
  });
  const resume = (more) => generateIn(cwd, "out.h5", { ...SPECTRA, binaries, resume: true, ...more });
  expect((await resume({ lenient: false })).wasComplete).toBe(true);
  await expect(resume({ column: { chi_eff: "chiS" } })).rejects.toThrow(/out.h5 exists/);
});
