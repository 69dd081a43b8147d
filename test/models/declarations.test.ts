import { describe, expect, test } from "vitest";
import { Status } from "../../dist/index.js";
import { onBothBackends, useEngine } from "../support/engines.ts";
import { INFOS, MODELS, modelsThat, ownNames } from "../support/models.ts";
import { BAND, drawInSky, GRID, inject, PSD } from "../support/network.ts";
import { draw, one, peakOf, relativeError, rowOf, sameBits, strainOf } from "../support/numbers.ts";

const { load } = useEngine({ backend: "cpu" });
const OPTIONAL_CALLS = {
  amplitudePhase: { rest: [GRID], field: "amplitude" },
  remnant: { rest: [], field: "finalMass" },
  radiation: { rest: [], field: "energy" },
  dynamics: { rest: [], field: "orbitalPhase" },
};
const binaryOf = (model) => ({ ...one(draw(model, 1)), fLow: 30 });

describe.each(INFOS)("$name", (info) => {
  test.each(Object.keys(OPTIONAL_CALLS))("has %s only if it declares so", async (call) => {
    const [model, { rest, field }] = [await load(info.name), OPTIONAL_CALLS[call]];
    const calling = model[call](binaryOf(model), ...rest);
    if (info.calls.includes(call)) return expect(peakOf((await calling)[field])).toBeGreaterThan(0);
    await expect(calling).rejects.toThrow(`only ${modelsThat(({ calls }) => calls.includes(call)).join(", ")}`);
  });

  test("marginalises the phase without a warning only if that is an overall factor", async () => {
    const model = await load(info.name);
    const binary = { ...one(drawInSky(model, 1)), fLow: 30 };
    const [before, after] = await Promise.all(
      [0, Math.PI / 2].map((by) => model.frequencyDomain({ ...binaryOf(model), phiRef: 1 + by }, GRID).then(strainOf)),
    );
    const negated = before.map((value) => -value);
    if (info.phaseIsOverall) return expect(relativeError(after, negated)).toBeLessThan(1e-9);
    const data = await inject(model, binary);
    const likelihood = model.likelihood(data, { marginalize: { phase: true } });
    if (info.modes.length > 1) return expect(likelihood).rejects.toThrow(info.name);
    expect((await (await likelihood).evaluate(binary)).warnings.map(({ code }) => code)).toContain("approximate-phase");
  });

  test("refuses the parameters that only other models have", async () => {
    const model = await load(info.name);
    const foreign = new Set(
      ["noSuchParameter", ...INFOS.flatMap(ownNames)].filter((name) => !(name in info.parameters)),
    );
    for (const name of foreign) {
      await expect(model.frequencyDomain({ ...binaryOf(model), [name]: 1 }, GRID)).rejects.toThrow(name);
      await expect(model.fisher(binaryOf(model), { ...BAND, psd: PSD, wrt: [name] })).rejects.toThrow(name);
    }
  });
});

onBothBackends(({ load }) => {
  test.each(MODELS)("%s: a bad value of a declared parameter fails its row alone", async (name) => {
    const model = await load(name);
    const good = binaryOf(model);
    const bad = Object.entries(model.info.parameters).flatMap(([parameter, { range }]) => [
      [parameter, Number.NaN, "not-finite"],
      [parameter, Number.POSITIVE_INFINITY, "not-finite"],
      ...("min" in range ? [[parameter, range.min - 0.5, "out-of-range"]] : []),
      ...("max" in range ? [[parameter, range.max + 0.5, "out-of-range"]] : []),
    ]);
    const rows = [good, ...bad.map(([parameter, value]) => ({ ...good, [parameter]: value })), good];
    const result = await model.frequencyDomain(rows, GRID);
    expect(result.problems).toEqual(
      bad.map(([parameter, value, code], i) => ({
        row: i + 1,
        code,
        message: expect.stringContaining(`${parameter} is ${value}`),
      })),
    );
    for (const { row } of result.problems) {
      expect(result.status[row]).toBe(Status.Failed);
      expect(rowOf(result, "plus", row).every(Number.isNaN)).toBe(true);
    }
    const alone = await model.frequencyDomain(good, GRID);
    expect(peakOf(alone.plus)).toBeGreaterThan(0);
    for (const row of [0, rows.length - 1]) expect(sameBits(rowOf(result, "plus", row), alone.plus)).toBe(true);
  });

  test.each(MODELS)("%s: a declared parameter that is left out takes its default", async (name) => {
    const model = await load(name);
    const { mass1, mass2, fLow } = binaryOf(model);
    const defaults = Object.entries(model.info.parameters).map(([key, parameter]) => [key, parameter.default]);
    const bare = await model.frequencyDomain({ mass1, mass2, fLow }, GRID);
    const full = await model.frequencyDomain({ mass1, mass2, fLow, ...Object.fromEntries(defaults) }, GRID);
    expect(sameBits(bare.plus, full.plus)).toBe(true);
  });
});
