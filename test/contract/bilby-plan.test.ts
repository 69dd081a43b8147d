import fc from "fast-check";
import { fromBilby } from "gwsur";
import { expect, test } from "vitest";

const NAMES = [
  ...["mass_1", "mass_2", "chirp_mass", "total_mass", "mass_ratio", "a_1", "tilt_1", "chi_2", "phi_12", "phi_jl"],
  ...["theta_jn", "phase", "luminosity_distance", "reference_frequency", "ra", "geocent_time", "recalib_H1_phase_0"],
  ...["lambda_1", "lambda1", "lambda_2", "lambda_tilde", "delta_lambda_tilde"],
];

function outcome(parameters) {
  try {
    return fromBilby(parameters);
  } catch (error) {
    return error.message;
  }
}

test("columns convert as rows do, whatever their names, and are refused in the same words", () => {
  const value = fc.oneof({ arbitrary: fc.double({ min: 0.01, max: 1, noNaN: true }), weight: 30 }, fc.double());
  const rare = fc.option(value, { nil: undefined, freq: 2 });
  const usual = fc.option(value, { nil: undefined });
  const row = fc.record(Object.fromEntries(NAMES.map((name) => [name, name.includes("lambda") ? rare : usual])));
  let converted = 0;
  fc.assert(
    fc.property(row, (given) => {
      const expected = outcome([given]);
      expect(outcome(given)).toEqual(expected);
      if (typeof expected !== "string") converted++;
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(converted).toBeGreaterThan(100);
});

test("calibration errors pass through", () =>
  expect([...fromBilby({ mass_1: 3, mass_2: 2, recalib_L1_phase_3: [0.1, 0.2] }).recalib_L1_phase_3]).toEqual([
    0.1, 0.2,
  ]));
