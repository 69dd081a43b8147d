/** Training sets from the built-in models, which the reference cases hold to their peers. */
import { writeFileSync } from "node:fs";
import { layOutHdf5 } from "../../dist/base/hdf5/layout.js";
import { Random } from "../../dist/base/math/random.js";

const steps = (from, to, step) => Array.from({ length: (to - from) / step }, (_, i) => from + i * step);

export const TIMES = Float64Array.from([...steps(-3000, -600, 8), ...steps(-600, -100, 2), ...steps(-100, 90, 1)]);
export const FREQUENCIES = Float64Array.from({ length: 900 }, (_, i) => 2.2e-4 * 150 ** (i / 899));
export const HOLES = { q: [1, 2], spin1z: [-0.5, 0.5], spin2z: [-0.5, 0.5] };
export const STARS = {
  q: [1, 1.5],
  spin1z: [-0.1, 0.1],
  spin2z: [0.05, 0.05],
  lambda1: [200, 900],
  lambda2: [300, 1500],
};
export const MODES = [
  [2, 2],
  [2, 1],
  [3, 3],
  [4, 4],
];

export function drawIn(box, rows, seed) {
  const random = new Random(seed);
  return Object.fromEntries(
    Object.entries(box).map(([name, limits]) => [
      name,
      Float64Array.from({ length: rows }, () => random.uniform(...limits)),
    ]),
  );
}

export function modeOf({ data, modes, length }, row, mode) {
  const at = 2 * length * (row * modes.length + modes.findIndex((each) => `${each}` === `${mode}`));
  return data.subarray(at, at + 2 * length);
}

/** Multiplies (re, im) pairs by exp(i angle). */
export function turned(pairs, angleAt) {
  return Float64Array.from(pairs, (value, i) =>
    i % 2
      ? value * Math.cos(angleAt(i >> 1)) + pairs[i - 1] * Math.sin(angleAt(i >> 1))
      : value * Math.cos(angleAt(i >> 1)) - pairs[i + 1] * Math.sin(angleAt(i >> 1)),
  );
}

const parametersOf = (binaries) =>
  Object.fromEntries(Object.entries(binaries).map(([name, column]) => [`parameters/${name}`, column]));

/** A set is its datasets by path: a list of numbers, or a list of complex rows. Each row is turned about z at random. */
export async function setOfModes(model, binaries, { times = TIMES, jitter = 0 } = {}) {
  const random = new Random(7);
  const set = { ...parametersOf(binaries), times };
  for (const row of binaries.q.keys()) {
    const binary = Object.fromEntries(Object.entries(binaries).map(([name, column]) => [name, column[row]]));
    const [angle, shift] = [random.uniform(0, 7), random.uniform(-jitter, jitter)];
    const made = await model.geometric.modes(binary, { times: times.map((time) => time + shift) }, { modes: MODES });
    for (const [l, m] of MODES) {
      set[`modes/${l}_${m}`] ??= [];
      set[`modes/${l}_${m}`].push(turned(modeOf(made, 0, [l, m]), () => m * angle));
    }
  }
  return set;
}

/** Each row gets a random time and phase. */
export async function setOfSpectra(model, binaries, frequencies = FREQUENCIES) {
  const random = new Random(7);
  const { plus, length } = await model.geometric.frequencyDomain(binaries, { frequencies });
  const spectrum = Array.from(binaries.q, (_, row) => {
    const [phase, time] = [random.uniform(0, 7), random.uniform(-1e4, 1e4)];
    return turned(plus.subarray(2 * row * length, 2 * (row + 1) * length), (j) => phase + time * frequencies[j]);
  });
  return { ...parametersOf(binaries), frequencies, spectrum };
}

/** The same set as `train` takes it in memory. */
export function arraysOf(set) {
  const arrays = {};
  for (const [path, data] of Object.entries(set)) {
    const values = Array.isArray(data) ? new Float64Array(data.length * data[0].length) : data.slice();
    if (Array.isArray(data)) for (const [i, row] of data.entries()) values.set(row, i * row.length);
    const [group, name] = path.split("/");
    arrays[group] = name === undefined ? values : { ...arrays[group], [name]: values };
  }
  return arrays;
}

export function writeSet(path, set, attributes = {}) {
  const entries = Object.entries(set).filter(([, data]) => data);
  const { header, offsets, size } = layOutHdf5(
    entries.map(([name, data]) =>
      Array.isArray(data)
        ? { path: name, type: "complex128", shape: [data.length, data[0].length / 2] }
        : { path: name, type: "float64", shape: [data.length] },
    ),
    attributes,
  );
  const bytes = new Uint8Array(size);
  bytes.set(header);
  for (const [name, data] of entries)
    for (const [row, values] of (Array.isArray(data) ? data : [data]).entries())
      new Float64Array(bytes.buffer, offsets.get(name) + 8 * row * values.length, values.length).set(values);
  writeFileSync(path, bytes);
}

/** The sums of a conj(b) w, |a|^2 w and |b|^2 w. */
function products(a, b, weights) {
  const sums = { re: 0, im: 0, aa: 0, bb: 0 };
  for (const [j, weight] of weights.entries()) {
    const [aRe, aIm, bRe, bIm] = [a[2 * j], a[2 * j + 1], b[2 * j], b[2 * j + 1]];
    sums.re += weight * (aRe * bRe + aIm * bIm);
    sums.im += weight * (aIm * bRe - aRe * bIm);
    sums.aa += weight * (aRe ** 2 + aIm ** 2);
    sums.bb += weight * (bRe ** 2 + bIm ** 2);
  }
  return sums;
}

/** Of two results of `modes` on TIMES, at the best rotation. */
export function modesMismatch(ours, theirs, row) {
  const widths = TIMES.map((time, j) => (TIMES[j + 1] ?? time) - time);
  const sums = MODES.map((mode) => products(modeOf(ours, row, mode), modeOf(theirs, row, mode), widths));
  const total = (term) => sums.reduce((sum, each, k) => sum + term(each, MODES[k][1]), 0);
  const overlaps = [0, Math.PI].map((branch) => {
    const angle = Math.atan2(sums[0].im, sums[0].re) / 2 + branch;
    return total(({ re, im }, m) => re * Math.cos(m * angle) + im * Math.sin(m * angle));
  });
  return 1 - Math.max(...overlaps) / Math.sqrt(total(({ aa }) => aa) * total(({ bb }) => bb));
}
