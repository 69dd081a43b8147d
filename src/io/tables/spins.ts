/** Spin components and the inclination, from any of the ways in which programs write them. */
import type { Cause } from "../../base/warnings.js";
import { isAlongAxis, rowFromBilby } from "../../contract/parameters/bilby.js";
import { SPIN_NAMES } from "../../contract/parameters/names.js";
import { type Columns, Doubt, type Rule, type Values } from "./rule.js";

const { PI, abs, cos, hypot, sin } = Math;

const BODIES = [1, 2];
const componentsOf = (n: number): string[] => ["x", "y", "z"].map((axis) => `spin${n}${axis}`);

export const precesses = (binary: Values): boolean =>
  hypot(binary.spin1x, binary.spin1y, binary.spin2x, binary.spin2y) > 0;

/** About the orbital angular momentum L, which is z. sin(PI) is not 0, and aligned models refuse any in-plane spin. */
function setSpin(binary: Values, n: number, size: number, tilt: number, azimuth: number): void {
  const across = tilt === PI || size === 0 ? 0 : size * sin(tilt);
  // Adding 0 turns -0 into 0.
  binary[`spin${n}x`] = across * cos(azimuth) + 0;
  binary[`spin${n}y`] = across * sin(azimuth) + 0;
  binary[`spin${n}z`] = size < 0 && !isAlongAxis(tilt) ? Number.NaN : size * cos(tilt) + 0;
}

/** cogwheel's in-plane spins are in a frame where the observer is in the y-z plane: LAL's, turned by phiRef. */
function fromSightFrame(bodies: number[], { has }: Columns): Rule {
  return {
    inputs: bodies.flatMap((n) => [`s${n}x_n`, `s${n}y_n`]).filter(has),
    given: bodies.flatMap((n) => componentsOf(n).slice(0, 2)),
    apply(values, binary) {
      for (const n of bodies) {
        const x = values[`s${n}x_n`] ?? 0;
        const y = values[`s${n}y_n`] ?? 0;
        binary[`spin${n}x`] = cos(binary.phiRef) * x + sin(binary.phiRef) * y + 0;
        binary[`spin${n}y`] = cos(binary.phiRef) * y - sin(binary.phiRef) * x + 0;
      }
    },
  };
}

/** The mean of the two aligned spins, and half their difference. */
function fromSymmetric({ has }: Columns): Rule {
  return {
    inputs: ["chiS", "chiA"].filter(has),
    given: ["spin1z", "spin2z"],
    apply({ chiS, chiA = 0 }, binary) {
      [binary.spin1z, binary.spin2z] = [chiS + chiA, chiS - chiA];
    },
  };
}

function assumedAzimuths(lack: string, taken: string): Cause {
  const message = `The file has ${lack}, so ${taken}. A precessing model's waveforms will differ from the original ones.`;
  return { code: "assumed-spins", message };
}

/** Magnitudes with polar angles and azimuths about L, as PyCBC has them. */
function aboutOrbit(bodies: number[], { has }: Columns): Rule {
  const tiltOf = (n: number): string => (has(`spin${n}_polar`) ? `spin${n}_polar` : `tilt_${n}`);
  const undirected = bodies.filter((n) => !has(`spin${n}_azimuthal`));
  const whose = undirected.length === 1 ? `azimuth of spin ${undirected[0]}` : "azimuths of the spins";
  return {
    inputs: bodies.flatMap((n) => [`a_${n}`, tiltOf(n), `spin${n}_azimuthal`]).filter(has),
    given: bodies.flatMap(componentsOf),
    assumes: undirected.length ? assumedAzimuths(`no ${whose}`, "the in-plane part is put along x") : undefined,
    apply(values, binary) {
      for (const n of bodies)
        setSpin(binary, n, values[`a_${n}`], values[tiltOf(n)], values[`spin${n}_azimuthal`] ?? 0);
    },
  };
}

/** bilby's and LALInference's angles, which are about the total angular momentum J at fRef. */
function aboutTotal(bodies: number[], columns: Columns, hasInclination: boolean): Rule {
  const { has, means } = columns;
  const azimuths = ["phi_12", "phi_jl"];
  const inputs = [...bodies.flatMap((n) => [`a_${n}`, `tilt_${n}`]), ...azimuths, "theta_jn"].filter(has);
  const lacking = azimuths.filter((name) => !has(name) && (name === "phi_jl" || bodies.length === 2));
  const hasAzimuth = azimuths.some(has);
  const lacksThetaJn = !has("theta_jn") && hasInclination;
  const withoutAzimuths = aboutOrbit(bodies, { ...columns, has: (name) => inputs.includes(name) });
  const sight =
    has("theta_jn") && !hasAzimuth ? ". Without a reference frequency, theta_jn stands for the inclination" : "";
  const taken = `0 is assumed${sight}`;
  return {
    inputs,
    given: [...bodies.flatMap(componentsOf), ...(has("theta_jn") ? ["inclination"] : [])],
    assumes: lacking.length
      ? assumedAzimuths(hasAzimuth ? `no ${lacking[0]}` : "no azimuths of the spins", taken)
      : undefined,
    apply(values, binary) {
      const angles = Object.fromEntries(inputs.map((name) => [name, values[name]]));
      const isTilted = (n: number): boolean =>
        angles[`a_${n}`] > 0 && abs(angles[`tilt_${n}`]) > 0 && angles[`tilt_${n}`] !== PI;
      if (bodies.some(isTilted) && (binary.fRef === 0 || lacksThetaJn)) {
        if (hasAzimuth && binary.fRef === 0)
          throw new Doubt("spins given as angles need the reference frequency in Hz at which they hold. Give --f-ref");
        if (hasAzimuth)
          throw new Doubt(
            "spins with phi_12 or phi_jl go with theta_jn, not the inclination. " +
              `If that is what the angle is, give it as a column, with ${means("inclination", "theta_jn")}`,
          );
        binary.inclination = angles.theta_jn ?? binary.inclination;
        return withoutAzimuths.apply(angles, binary);
      }
      const converted = rowFromBilby({
        mass_1: binary.mass1,
        mass_2: binary.mass2,
        phase: binary.phiRef,
        reference_frequency: binary.fRef,
        theta_jn: binary.inclination,
        ...angles,
        chi_1: binary.spin1z,
        chi_2: binary.spin2z,
      });
      for (const name of [...SPIN_NAMES, "inclination"] as const) binary[name] = converted[name];
    },
  };
}

function fromAngles(bodies: number[], columns: Columns, fixed: Values): Rule {
  const { has, ignores } = columns;
  for (const n of bodies) {
    const angles = ignores(`tilt_${n}`, `spin${n}_polar`);
    if (!has(`a_${n}`))
      throw new Doubt(`the tilt of spin ${n} needs its magnitude. Add --column NAME=a_${n}, or ${angles}`);
    const others = componentsOf(3 - n).slice(0, 2);
    if (others.some(has))
      throw new Doubt(
        `one spin is given by angles and one by components. Leave one out, as with ${ignores(...others)}`,
      );
  }
  const flagged = SPIN_NAMES.find((name) => /[xy]$/.test(name) && fixed[name] && !bodies.includes(Number(name[4])));
  if (flagged) throw new Doubt(`${flagged} cannot be set beside spins that are given by angles`);
  const hasInclination = has("inclination") || "inclination" in fixed;
  const isAboutTotal = has("theta_jn") && (has("phi_jl") || !hasInclination);
  const hasOwnAngles = (n: number): boolean => has(`spin${n}_azimuthal`) && !isAboutTotal;
  const isAboutOrbit = bodies.some((n) => !has(`tilt_${n}`) || hasOwnAngles(n));
  return isAboutOrbit ? aboutOrbit(bodies, columns) : aboutTotal(bodies, columns, hasInclination);
}

/** A magnitude alone is no spin, unless it is 0. */
function undirected(n: number, { means, ignores }: Columns): Rule {
  const size = `a_${n}`;
  return {
    inputs: [size],
    given: [],
    apply(values, binary) {
      if (Number.isNaN(values[size])) binary[`spin${n}z`] = Number.NaN;
      else if (values[size] !== 0)
        throw new Doubt(
          `${size} has no direction, since there is no tilt_${n}. Add ${means(size, `spin${n}z`)} for an aligned spin, or ${ignores(size)}`,
        );
    },
  };
}

/** Without in-plane spins J is along L, so the two angles are one. */
function thetaJnAsInclination({ means }: Columns): Rule {
  return {
    inputs: ["theta_jn"],
    given: ["inclination"],
    apply(values, binary) {
      if (precesses(binary))
        throw new Doubt(
          "theta_jn is not the inclination when spins have in-plane components. " +
            `To take it for that all the same, add ${means("theta_jn", "inclination")}`,
        );
      binary.inclination = values.theta_jn;
    },
  };
}

/** In the order in which they apply. Components that they do not settle come from their own columns. */
export function spinRules(columns: Columns, fixed: Values): Rule[] {
  const { has } = columns;
  const inPlane = (n: number): boolean => has(`spin${n}x`) || has(`spin${n}y`);
  const angled = BODIES.filter((n) => (has(`tilt_${n}`) || has(`spin${n}_polar`)) && !inPlane(n));
  const turned = BODIES.filter((n) => (has(`s${n}x_n`) || has(`s${n}y_n`)) && !inPlane(n) && !angled.includes(n));
  const rules: Rule[] = [];
  if (angled.length) rules.push(fromAngles(angled, columns, fixed));
  else if (has("chiS") && !has("spin1z") && !has("spin2z")) rules.push(fromSymmetric(columns));
  if (turned.length) rules.push(fromSightFrame(turned, columns));
  const isSettled = (name: string): boolean => has(name) || rules.some(({ given }) => given.includes(name));
  for (const n of BODIES) if (has(`a_${n}`) && !componentsOf(n).some(isSettled)) rules.push(undirected(n, columns));
  if (has("theta_jn") && !isSettled("inclination")) rules.push(thetaJnAsInclination(columns));
  return rules;
}
