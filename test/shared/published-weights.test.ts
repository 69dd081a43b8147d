import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { createEngine } from "../../dist/index.js";
import { differenceAtBestReference, LIMITS } from "../../dist/tasks/doctor/weights.js";
import { useEngine } from "../support/engines.ts";
import { relativeError, rowOf } from "../support/numbers.ts";
import { gwsur } from "../support/processes.ts";

/** What gwsurrogate made from the published NRSur7dq4.h5. */
const { binaries, times, plus, cross } = JSON.parse(
  readFileSync("../shared/models/NRSur7dq4-published-outputs.json", "utf8"),
);
const cpu = useEngine({ backend: "cpu" });

test("doctor's limit on precession is over twice what NRSur7dq2 and the published NRSur7dq4 differ by", async () => {
  const inspiral = times.filter((time) => time < -280);
  const fRef = Array.from({ length: 1000 }, (_, i) => 0.005 + 1e-6 * i);
  const rows = [...binaries.q.keys()].filter((row) => binaries.q[row] < 2.1);
  expect(rows.length).toBe(4);
  for (const row of rows) {
    const binary = Object.fromEntries(Object.entries(binaries).map(([name, values]) => [name, values[row]]));
    const strain = {
      times: inspiral,
      plus: plus[row].slice(0, inspiral.length),
      cross: cross[row].slice(0, inspiral.length),
    };
    const difference = await differenceAtBestReference(await cpu.load("NRSur7dq2"), binary, fRef, strain);
    expect(difference).toBeLessThan(LIMITS.precession / 2);
  }
});

test("the published NRSur7dq4 gives gwsurrogate's outputs", async ({ skip }) => {
  // The other tests are kept from the user's cache. This one reads it, and still downloads nothing.
  const home = process.env.USERS_GWSUR_HOME || join(homedir(), ".gwsur");
  if ((await gwsur(["models", "path", "NRSur7dq4"], { env: { GWSUR_HOME: home } })).code !== 0) {
    const reason = `NOT CHECKED: the published NRSur7dq4.h5 is not in ${home}. \`gwsur models download\` puts it there.`;
    console.warn(reason);
    skip(reason);
  }
  const engine = await createEngine({ backend: "cpu", home, offline: true, verify: "always" });
  onTestFinished(() => engine.close());
  const result = await (await engine.load("NRSur7dq4")).geometric.timeDomain(binaries, { times });
  for (const row of binaries.q.keys()) {
    const got = [...rowOf(result, "plus", row), ...rowOf(result, "cross", row)];
    expect(relativeError(got, [...plus[row], ...cross[row]]), `row ${row}`).toBeLessThan(1e-4);
  }
});
