/** The numbers of a trained surrogate as its kernels read them. A field that ends in `At` counts bytes from its list's start. */
import { type Declarations, record } from "../../contract/layout/record.js";

/** What a fit can be a function of; variables.ts defines each. */
export const VARIABLE = {
  logQ: 0,
  chiHat: 1,
  chiSum: 2,
  chiA: 3,
  spin1z: 4,
  spin2z: 5,
  logLambda1: 6,
  logLambda2: 7,
  logLambdaTilde: 8,
  lambdaSplit: 9,
} as const;

/** `slots` is the room in a row for the B-spline coefficients of one curve. */
export const TRAINED = { highestDegree: 31, slots: 128 } as const;

export const SeriesHeader = record("SeriesHeader", {
  variableCount: "int",
  termCount: "int",
  octetCount: "int",
  outputCount: "int",
  variablesAt: "uint",
  termsAt: "uint",
  octetsAt: "uint",
  /** Scratch: Reals for each variable's Chebyshev polynomials, for each term, and for each output. */
  polynomialsAt: "uint",
  productsAt: "uint",
  outputsAt: "uint",
});

export const SeriesVariable = record("SeriesVariable", {
  kind: "int",
  shift: "float",
  centre: "float",
  halfWidth: "float",
  highestDegree: "int",
});

/** A term is an earlier one times one polynomial of one variable. */
export const SeriesTerm = record("SeriesTerm", { earlier: "int", polynomial: "int" });

/** Eight outputs that are summed together over the first terms. `placesAt` lists which outputs they are. */
export const SeriesOctet = record("SeriesOctet", { termCount: "int", coefficientsAt: "uint", placesAt: "uint" });

/** A surrogate of the spectrum; `WarpedBand` in surrogate.ts describes the frequencies. */
export const SpectrumHeader = record("SpectrumHeader", {
  lowest: "float",
  highest: "float",
  perLogX: "float",
  mergerShare: "float",
  hasTides: "int",
  intervals: "int",
  amplitudeCount: "int",
  phaseCount: "int",
  /** Two series: of ln(the last frequency), and of the weights of the amplitude and then the phase. */
  endingAt: "uint",
  weightsAt: "uint",
  /** [basis function][B-spline coefficient], in the order of the weights. */
  basisAt: "uint",
});

export const DECLARATIONS: Declarations = {
  wasm: [SeriesHeader, SeriesVariable, SeriesTerm, SeriesOctet, SpectrumHeader],
  device: [],
  constants: { VARIABLE, TRAINED },
};
