import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { fixture, onBothBackends, useEngine } from "../support/engines.ts";
import { MODELS } from "../support/models.ts";
import { callCase, caseError } from "../support/reference.ts";

const suites = readdirSync(fixture("reference")).map((name) =>
  JSON.parse(readFileSync(fixture(`reference/${name}`), "utf8")),
);

function agreesWithPeers({ backend, load }) {
  describe.each(suites)("$model agrees with its peers", ({ model, cases }) => {
    test.each(cases)("$name", async (reference) => {
      const result = await callCase(await load(model), reference);
      expect(caseError(result, reference)).toBeLessThanOrEqual(reference.tolerance[backend]);
    });
  });
}

test.each(MODELS)("%s has a peer's cases", (name) => {
  expect(suites.filter(({ model }) => model === name).flatMap(({ cases }) => cases).length).toBeGreaterThan(0);
});

onBothBackends(agreesWithPeers);

describe("on the CPU in single precision, within WebGPU's tolerances", () =>
  agreesWithPeers({ backend: "webgpu", ...useEngine({ backend: "cpu", precision: "single" }) }));
