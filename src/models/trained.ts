/** A model that `gwsur train` has made. All that it declares follows from its file. */
import { bibtexEntries } from "../base/bibtex.js";
import { SOLAR_MASS_SECONDS } from "../base/constants.js";
import { rounded } from "../base/errors.js";
import type { Citations, ModelDefinition, ModelInfo } from "../contract/model.js";
import { alignedSpins, tides } from "../contract/parameters/declared.js";
import { byDegreeThenOrder } from "../contract/parameters/modes.js";
import type { Box, Region } from "../contract/parameters/ranges.js";
import { loadForm } from "../families/closed-form/define.js";
import { loadModes } from "../families/trained/modes.js";
import { packSpectrum } from "../families/trained/spectrum.js";
import type { TrainedSurrogate } from "../families/trained/surrogate.js";
import { FORM, folder } from "./TrainedSpectrum/ansatz.js";

/** A row fails beyond this share of a range's width. Polynomials of high degree soon run away outside their data. */
const MARGIN = 0.1;
const POSSIBLE: Box = { q: [1, Infinity], spin1z: [-1, 1], spin2z: [-1, 1] };
const BAND_START = 20;
const NEUTRON_STARS = [2.4, 4] as const;

function widened(box: Box): Box {
  return Object.fromEntries(
    Object.entries(box).map(([name, [min, max]]) => {
      const [least, most] = POSSIBLE[name] ?? [0, Infinity];
      const margin = MARGIN * (max - min);
      if (margin === 0) return [name, [min, max]];
      return [name, [Math.max(least, rounded(min - margin)), Math.min(most, rounded(max + margin))]];
    }),
  );
}

const regionAround = ({ q, spin1z, spin2z }: Box): Region => ({
  q: q[1],
  spin: Math.max(...[...spin1z, ...spin2z].map(Math.abs)),
});

const roundedUp = (value: number): number => Number((1.05 * value).toPrecision(2));

/** Masses and an fLow for which the model starts early enough. `start` is its first M f. */
function typicalMasses(start: number, hasTides: boolean): Pick<ModelInfo["typical"], "totalMass" | "fLow"> {
  const massTimesFrequency = start / SOLAR_MASS_SECONDS;
  if (hasTides)
    return { totalMass: NEUTRON_STARS, fLow: Math.max(BAND_START, roundedUp(massTimesFrequency / NEUTRON_STARS[0])) };
  const least = Math.max(30, roundedUp(massTimesFrequency / BAND_START));
  return { totalMass: [least, Math.max(100, 2 * least)], fLow: BAND_START };
}

function infoOf(surrogate: TrainedSurrogate): ModelInfo {
  const { box, about } = surrogate;
  const { name, citations: _, trainedBy: __, warnings, ...training } = about;
  const allowed = widened(box);
  const hasTides = "lambda1" in box;
  const parameters = Object.entries({ ...alignedSpins, ...(hasTides && tides) }).map(([parameter, declared]) => [
    parameter,
    { ...declared, typical: box[parameter] },
  ]);
  const ofKind: Pick<ModelInfo, "domain" | "modes" | "span" | "calls"> =
    surrogate.kind === "modes"
      ? {
          domain: "time",
          modes: surrogate.modes.toSorted(byDegreeThenOrder),
          span: {
            length: -surrogate.knots[0],
            ringsDown: surrogate.ringsDown,
            defaultReference: "fLow",
            bins: "inclusive",
          },
          calls: ["radiation"],
        }
      : {
          domain: "frequency",
          modes: [[2, 2]],
          span: { ringsDown: !hasTides && surrogate.band.highest > 0.1, defaultReference: "fLow", bins: "inclusive" },
          calls: ["amplitudePhase"],
        };
  const start = surrogate.kind === "modes" ? surrogate.latestStart : surrogate.band.lowest;
  return {
    name,
    description: `Surrogate${about.source && ` of ${about.source}`}, trained on ${about.rows} aligned-spin binaries`,
    ...ofKind,
    parameters: Object.fromEntries(parameters),
    ranges: {
      trained: regionAround(box),
      allowed: [regionAround(allowed)],
      precessing: false,
      boxes: { trained: box, allowed },
    },
    typical: { ...regionAround(box), ...typicalMasses(start, hasTides) },
    phaseIsOverall: surrogate.kind === "spectrum",
    isOneCarrier: surrogate.kind === "spectrum",
    isEvenInMassDifference: false,
    hasKinkAtZeroSpin: false,
    weights: "file",
    training: { ...training, warnings: warnings.split("\n").filter(Boolean) },
  };
}

export function trainedModel(surrogate: TrainedSurrogate): ModelDefinition {
  const entries = bibtexEntries(surrogate.about.citations) ?? [];
  const citations: Citations = Object.fromEntries(
    entries.map(({ key, doi, bibtex }) => [key, { bibtex, ...(doi && { doi }) }]),
  );
  return {
    info: infoOf(surrogate),
    citations,
    load: async () =>
      surrogate.kind === "modes" ? loadModes(surrogate) : loadForm(folder, FORM, packSpectrum(surrogate)),
  };
}
