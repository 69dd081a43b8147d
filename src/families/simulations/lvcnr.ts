/** The format in which LAL reads simulations (arXiv:1703.01076): a spline for each mode's amplitude, and one for its phase. */
import type { Hdf5Reader } from "../../base/hdf5/reader.js";
import { splineThrough } from "../../base/math/b-spline.js";
import { intervalOf } from "../../base/math/spline.js";
import type { Mode } from "../../contract/parameters/modes.js";
import { checkSize, type Orbit, type Recording } from "./recording.js";

const MODE_GROUP = /^amp_l(\d{1,2})_m(-?\d{1,2})$/;
const HIGHEST_DEGREE = 7;
/** The splines are sampled so finely that cubics follow them to 1e-8: in radians of the (2,2) mode, and in their own knots. */
const STEP = { radians: 0.025, ofKnots: 1 / 12, leastM: 0.02 };

interface Spline {
  readonly knots: Float64Array;
  readonly at: (time: number) => number;
}

export const isLvcnr = (file: Hdf5Reader): boolean => file.typeOf("amp_l2_m2") === "group";

function readSpline(file: Hdf5Reader, group: string): Spline {
  const [knots, values] = ["X", "Y"].map((name) => file.finite(`${group}/${name}`).values);
  const degree = file.typeOf(`${group}/deg`) ? file.scalar(`${group}/deg`) : 3;
  if (knots.length < 2 || knots.length !== values.length || knots.some((time, j) => time <= knots[j - 1]))
    throw file.error(`"${group}" should have rising times X, and a value Y for each`);
  if (!Number.isInteger(degree) || degree < 1 || degree > HIGHEST_DEGREE)
    throw file.error(`"${group}/deg" is ${degree}`);
  return { knots, at: splineThrough(knots, values, Math.min(degree, knots.length - 1)) };
}

function timesFor(amplitude: Spline, phase: Spline, first: number, last: number, modes: number): Float64Array {
  const spacingAt = ({ knots }: Spline, time: number): number => {
    const j = intervalOf(knots, time);
    return knots[j + 1] - knots[j];
  };
  const times = [first];
  for (let time = first, step = STEP.leastM; time < last; times.push(time)) {
    const omega = Math.abs(phase.at(time + STEP.leastM) - phase.at(time)) / STEP.leastM;
    const wanted = Math.min(
      STEP.radians / omega,
      ...[amplitude, phase].map((each) => STEP.ofKnots * spacingAt(each, time)),
    );
    step = Math.max(STEP.leastM, Math.min(wanted, 1.1 * step));
    time = time + 1.5 * step > last ? last : time + step;
    checkSize("The file", times.length, modes);
  }
  return Float64Array.from(times);
}

function orbitOf(attributes: Record<string, unknown>): Orbit | string {
  const numberOf = (name: string): number => Number([attributes[name] ?? Number.NaN].flat()[0]);
  const vectorOf = (name: string): number[] => ["x", "y", "z"].map((axis) => numberOf(name + axis));
  const vectors = ["spin1", "spin2", "nhat", "LNhat"];
  // Catalogues name the masses in several ways. Without any, the format's rule is that body 1 is the heavier.
  const eta = Math.min(0.25, numberOf("eta"));
  const ratios = ["", "horizon_"].map((kind) => numberOf(`${kind}mass1`) / numberOf(`${kind}mass2`));
  const q = [...ratios, (1 - 2 * eta + Math.sqrt(1 - 4 * eta)) / (2 * eta)].find(
    (ratio) => ratio > 0 && ratio < Infinity,
  );
  const lacking = [...(q ? [] : ["eta"]), ...vectors.filter((name) => !vectorOf(name).every(Number.isFinite))];
  if (!q || lacking.length > 0) return `its attributes lack ${lacking.join(", ")}`;
  const [spin1, spin2, separation, normal] = vectors.map(vectorOf);
  const omega = numberOf("Omega");
  const eccentricity = numberOf("eccentricity");
  return {
    q,
    spins: [spin1, spin2],
    separation,
    normal,
    ...(omega > 0 && { frequency: omega / Math.PI }),
    ...(eccentricity >= 0 && { eccentricity }),
  };
}

export function readLvcnr(file: Hdf5Reader): Recording {
  const attributes = file.attributes("/");
  const stored = file.children("/").flatMap((group) => {
    const [l, m] = MODE_GROUP.exec(group)?.slice(1).map(Number) ?? [];
    if (!(l >= 2 && Math.abs(m) <= l)) return [];
    const [amplitude, phase] = [group, group.replace("amp", "phase")].map((each) => readSpline(file, each));
    return { mode: [l, m] as Mode, amplitude, phase };
  });
  const spans = stored.flatMap(({ amplitude, phase }) => [amplitude.knots, phase.knots]);
  const first = Math.max(...spans.map((x) => x[0]));
  const last = Math.min(...spans.map((x) => x[x.length - 1]));
  if (!(first < last)) throw file.error("its modes have no times in common");
  const [amplitude22, phase22] = ["amp_l2_m2", "phase_l2_m2"].map((group) => readSpline(file, group));
  const times = timesFor(amplitude22, phase22, first, last, stored.length);
  const modes = stored.map(({ mode, amplitude, phase }) => {
    const values = new Float64Array(2 * times.length);
    for (let j = 0; j < times.length; j++) {
      const size = amplitude.at(times[j]);
      const angle = phase.at(times[j]);
      values[2 * j] = size * Math.cos(angle);
      values[2 * j + 1] = size * Math.sin(angle);
    }
    return { mode, values };
  });
  const textOf = (name: string): string =>
    String(attributes[name] ?? "")
      .replace(/\p{Cc}/gu, " ")
      .slice(0, 200)
      .trim();
  const said = Object.keys(attributes).filter((name) => /^warning/i.test(name));
  const keys = textOf("INSPIRE-bibtex-keys");
  return {
    times,
    modes,
    sign: 1,
    // The sxs package's converter keeps the sign of its input, and writes where the bodies really were.
    signShownBy: textOf("NR-group") === "SXS" ? "modes or orbit" : "modes",
    junkUntil: first,
    isPeakAtZero: true,
    hashes: [],
    citations: {},
    name: textOf("name") || "LVCNR",
    description: `Simulation${textOf("NR-group") && ` by ${textOf("NR-group")}`}, in the LVCNR format`,
    orbit: orbitOf(attributes),
    notes: [
      ...said.map((name) => `The file says: ${textOf(name)}`),
      ...(keys ? [`The file asks you to cite ${keys}.`] : []),
    ],
  };
}
