import { expect, test } from "vitest";
import { canResume, sample } from "../../dist/base/sampler/index.js";
import { samplePosterior } from "../../dist/index.js";

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const flat = ({ x }) => x.map(() => 0);

test("named parameters get their priors, and the evidence is the integral", async () => {
  const { samples, logEvidence, logEvidenceError, doubts } = await samplePosterior(
    {
      priors: {
        x: [-5, 5],
        wait: { quantile: (probability) => -Math.log1p(-probability) },
        angle: { range: [0, 2 * Math.PI], periodic: true },
      },
      logLikelihood: ({ x, wait, angle }) =>
        x.map((value, i) => -2 * (value - 1) ** 2 + Math.log(wait[i]) - wait[i] + Math.log1p(Math.cos(angle[i]))),
    },
    { particles: 1000 },
  );
  // A Gaussian of width 1/2 in a range of 10, times the integral of w exp(-2w), which is 1/4.
  expect(Math.abs(logEvidence - Math.log(Math.sqrt(Math.PI / 2) / 40))).toBeLessThan(4 * logEvidenceError);
  expect(logEvidenceError).toBeLessThan(0.1);
  expect(Math.abs(mean(samples.x) - 1)).toBeLessThan(0.05);
  expect(Math.abs(mean(samples.wait) - 1)).toBeLessThan(0.07);
  expect(Math.abs(mean(samples.angle.map(Math.cos)) - 0.5)).toBeLessThan(0.05);
  expect(doubts).toEqual([]);
});

test.each([
  [{ priors: {}, logLikelihood: flat }, {}, /at least one parameter/],
  [{ priors: { x: [1, 0] }, logLikelihood: flat }, {}, /range of x/],
  [{ priors: { x: 3 }, logLikelihood: flat }, {}, /prior on x/],
  [{ priors: { x: { min: 0, max: 1 } }, logLikelihood: flat }, {}, /Unknown field "min"/],
  [{ priors: { x: [0, 1] } }, {}, /logLikelihood must be a function/],
  [{ priors: { x: [0, 1] }, logLikelihood: () => 0 }, {}, /must give an array/],
  [{ priors: { x: [0, 1] }, logLikelihood() {} }, {}, /must give an array/],
  [{ priors: { x: [0, 1] }, logLikelihood: ({ x }) => x.map(() => Number.NaN) }, {}, /is NaN/],
  [{ priors: { x: [0, 1] }, logLikelihood: flat }, { nlive: 100 }, /Unknown option "nlive"/],
])("%j with %j is refused", async (problem, options, message) => {
  const refusal = { name: "GwsurError", message: expect.stringMatching(message) };
  await expect(samplePosterior(problem, options)).rejects.toMatchObject(refusal);
});

test("a checkpoint is not resumed under a constraint that none of its points breaks", async () => {
  const upTo = (edge) => ({
    dimensions: 1,
    periodic: [false],
    logLikelihood: async (cube) => cube.map((u) => (u < edge ? -0.5 * ((u - 0.3) / 0.02) ** 2 : -Infinity)),
  });
  let saved: Uint8Array;
  const save = (bytes) => {
    saved = bytes;
  };
  await sample(upTo(0.8), { particles: 100, checkpoint: { save } });
  const verdicts = await Promise.all([0.8, 0.7, 1].map((edge) => canResume(saved, upTo(edge), { particles: 100 })));
  expect(verdicts).toEqual([true, false, false]);
});
