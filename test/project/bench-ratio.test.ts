import { expect, test } from "vitest";
import { targetTable } from "../../bench/report.js";

const rates = (...rounds) => ({ best: Math.max(...rounds), median: 1, worst: Math.min(...rounds), rounds });
const target = { name: "", ours: rates(20, 60, 900, 40, 25), other: rates(10, 20, 10, 10, 25), must: 2.5, aim: 5 };

test("a ratio is the median over rounds, which one lucky round cannot move", () =>
  expect(targetTable("", [target]).rows[0]).toMatchObject({ ratio: 3, range: "1 to 90", reached: "must" }));

test("speed does not count with too large an error", () =>
  expect(targetTable("", [{ ...target, error: { text: "1", isAllowed: false } }]).rows[0].reached).toBe("MISSED"));
