/** Two masses from any two quantities that settle them. */
import { type Columns, Doubt, type Rule, type Values } from "./rule.js";
import { isMass } from "./units.js";

const SCALES = ["mass1", "mass2", "chirpMass", "totalMass"];
const RATIOS = ["mass_ratio", "inverted_mass_ratio", "eta"];
/** In order of preference. */
const PAIRS = [
  ["mass1", "mass2"],
  ...RATIOS.flatMap((ratio) => SCALES.map((scale) => [scale, ratio])),
  ...["mass1", "mass2", "chirpMass"].map((scale) => [scale, "totalMass"]),
];

/** mass2/mass1, with mass1 the heavier. Rounding may put equal masses just above 1/4. */
function ratioOfEta(eta: number): number {
  if (eta >= 0.25) return eta < 0.25 + 1e-6 ? 1 : Number.NaN;
  return (2 * eta) / (1 - 2 * eta + Math.sqrt(1 - 4 * eta));
}

function solve(scale: string, a: number, other: string, b: number): [number, number] {
  if (other === "mass2") return [a, b];
  if (other === "totalMass" && scale !== "chirpMass") return scale === "mass1" ? [a, b - a] : [b - a, a];
  let ratio = other === "mass_ratio" ? b : 1 / b;
  if (other === "eta" || other === "totalMass") ratio = ratioOfEta(other === "eta" ? b : (a / b) ** (5 / 3));
  if (scale === "mass2") return [a / ratio, a];
  let mass1 = scale === "mass1" ? a : a / (1 + ratio);
  if (scale === "chirpMass") mass1 = (a * (1 + ratio) ** 0.2) / ratio ** 0.6;
  return [mass1, mass1 * ratio];
}

export function massRule({ has: isPresent, means }: Columns, fixed: Values): Rule {
  const pairAmong = (has: (name: string) => boolean): string[] | undefined => PAIRS.find((pair) => pair.every(has));
  let pair = pairAmong(isPresent);
  const sourceFrame = pair ? [] : SCALES.filter((name) => !isPresent(name) && isPresent(`${name}Source`));
  if (sourceFrame.length && !isPresent("redshift"))
    throw new Doubt(
      "the masses are in the source frame, and there is no redshift. With a distance or a comoving volume, --cosmology Planck15 gives one. " +
        `To take them as they are, add ${sourceFrame.map((name) => means(`${name}Source`, name)).join(" ")}`,
    );
  const inFile = (name: string): boolean => isPresent(name) || sourceFrame.includes(name);
  pair ??= pairAmong(inFile);
  if (!pair && isPresent("q"))
    throw new Doubt(
      `q means different things in different codes. Add ${means("q", "mass_ratio")} if it is mass2/mass1, or ${means("q", "inverted_mass_ratio")} if it is mass1/mass2`,
    );
  pair ??= pairAmong((name) => inFile(name) || (name in fixed && [...SCALES, ...RATIOS].filter(inFile).length === 0));
  pair ??= PAIRS.find((names) => names.some(inFile) && names.every((name) => inFile(name) || name in fixed));
  if (!pair)
    throw new Doubt(
      "the columns do not give both masses. Supply mass1 and mass2 (as columns or flags), or chirp_mass or total_mass with mass_ratio or eta. --column NAME=mass1 says what a column means",
    );
  const [scale, other] = pair;
  const [first, second] = pair.map((name): ((values: Values) => number) => {
    if (sourceFrame.includes(name)) return (values) => values[`${name}Source`] * (1 + values.redshift);
    return isPresent(name) ? (values) => values[name] : () => fixed[name];
  });
  const used = pair.filter(inFile);
  const inputs = used.flatMap((name) => (sourceFrame.includes(name) ? [`${name}Source`, "redshift"] : name));
  const inKilograms = inputs.filter(isMass).map((name) => means(name, `${name} [kg]`));
  return {
    inputs,
    given: ["mass1", "mass2"].filter((name) => inFile(name) || ![scale, other].includes(name)),
    apply(values, binary) {
      const a = first(values);
      const b = second(values);
      if (other === "mass_ratio" && b > 1 + 1e-6)
        throw new Doubt(
          `mass_ratio is ${b}, but means mass2/mass1, at most 1. Add ${means("mass_ratio", "inverted_mass_ratio")} if it is mass1/mass2`,
        );
      [binary.mass1, binary.mass2] = solve(scale, a, other, b);
      const larger = Math.max(binary.mass1, binary.mass2);
      if (larger > 1e20 && Number.isFinite(larger))
        throw new Doubt(`a mass of ${larger} looks like kilograms. If so, add ${inKilograms.join(" ")}`);
    },
  };
}
