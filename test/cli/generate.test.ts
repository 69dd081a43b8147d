import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fixture, onBothBackends, useEngine } from "../support/engines.ts";
import { readHdf5 } from "../support/hdf5.ts";
import { sameBits } from "../support/numbers.ts";
import { gwsur, scratchFolder } from "../support/processes.ts";

const cpu = useEngine({ backend: "cpu" });
const RANDOM = ["generate", "--model", "NRSur7dq2", "--random", 12, "--seed", 3, "--sample-rate", 512, "--duration", 1];

const parametersOf = (values) =>
  Object.fromEntries(
    Object.entries(values).flatMap(([path, column]) =>
      path.startsWith("parameters/") ? [[path.slice(11), column]] : [],
    ),
  );

onBothBackends(({ backend, load }) => {
  test("a bank holds the library's waveforms for its own parameters and grid", async () => {
    const output = join(scratchFolder(), "bank.h5");
    const { code, stdout } = await gwsur([...RANDOM, "--f-low", 25, "--backend", backend, "-o", output]);
    expect(code).toBe(0);
    expect(stdout).toMatch(/Wrote 12 NRSur7dq2 waveforms .* waveforms\/s/);
    const { attributes, values, shapes } = await readHdf5(output);
    const weights = gunzipSync(readFileSync(new URL("../../models/NRSur7dq2.h5.gz", import.meta.url)));
    const modelSha256 = createHash("sha256").update(weights).digest("hex");
    expect(attributes).toMatchObject({ formatVersion: 1, model: "NRSur7dq2", modelSha256, backend, length: 512 });
    expect(attributes.citations).toContain("1705.07089");
    expect(shapes.plus).toEqual([12, 512]);
    expect([...values.status]).toEqual(new Array(12).fill(0));
    const { start, deltaT, length } = attributes;
    const want = await (await load("NRSur7dq2")).timeDomain(parametersOf(values), { start, deltaT, length });
    expect(sameBits(values.plus, want.plus) && sameBits(values.cross, want.cross)).toBe(true);
  });
});

test("an existing file is kept without --force", async () => {
  const output = join(scratchFolder(), "bank.h5");
  writeFileSync(output, "precious");
  expect(await gwsur([...RANDOM, "-o", output])).toMatchObject({ code: 1, stderr: expect.stringContaining("--force") });
  expect(readFileSync(output, "utf8")).toBe("precious");
});

test("a bad flag is a usage error, and leaves no file", async () => {
  const folder = scratchFolder();
  const result = await gwsur([...RANDOM, "--duration", "soon", "-o", join(folder, "bank.h5")]);
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(/--duration.*soon/) });
  expect(readdirSync(folder)).toEqual([]);
});

test("info names the backend and the reason", async () => {
  expect((await gwsur(["info", "--backend", "cpu", "--threads", 3])).stdout).toMatch(
    /cpu, 3 threads\nreason: .*requested/,
  );
});

test("spectra are stored as complex numbers, with the chosen modes", async () => {
  const output = join(scratchFolder(), "bank.h5");
  const model = [
    "--model",
    "NRHybSur3dq8",
    "--model-file",
    fixture("models/small-NRHybSur3dq8.h5.gz"),
    "--modes",
    "2,2",
    "3,3",
  ];
  await gwsur([
    "generate",
    ...model,
    "--random",
    3,
    "--delta-f",
    1,
    "--f-max",
    256,
    "--f-low",
    20,
    "--backend",
    "cpu",
    "-o",
    output,
  ]);
  const { attributes, values, shapes } = await readHdf5(output);
  expect([attributes.domain, shapes.plus]).toEqual(["frequency", [3, 257]]);
  const options = {
    modes: [
      [2, 2],
      [3, 3],
    ],
  };
  const want = await (await cpu.load("NRHybSur3dq8")).frequencyDomain(
    parametersOf(values),
    { deltaF: 1, fMax: 256 },
    options,
  );
  expect(values.plus.flat()).toEqual([...want.plus]);
});

test("models lists each model's modes and ranges", async () => {
  expect((await gwsur(["models"])).stdout).toMatch(/NRHybSur3dq8.*\n.*time.*\n.*\(5,5\)\n.*q <= 8.01/);
});
