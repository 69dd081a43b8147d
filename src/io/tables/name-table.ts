/** What the field's programs call each quantity. scripts/doc-tables.ts makes the manual's table from this one. */
import { precessingSpins } from "../../contract/parameters/declared.js";

export type Program =
  "LVK injections" | "RIFT" | "LALInference" | "PyCBC" | "PESummary" | "GWFAST" | "GWFish" | "cogwheel" | "GWOSC";

/**
 * `common` names are LAL's, bilby's, pyseobnr's and those that people type. Columns with them must agree with each other.
 * A column with only a program's name is read if the binary needs it, and is otherwise carried along.
 */
export type Names = Partial<Record<Program | "common", string>>;

const spin = (axis: string): string => precessingSpins[`spin1${axis}`].aliases.join(" ").replaceAll("1", "#");

/** Names are parted by spaces, and # stands for a body's number. */
export const NAMES: Record<string, Names> = {
  "mass#": {
    common: "mass_# m# m_# mass_#_detector mass#_detector mass#_det detmass#",
    GWOSC: "m#_detector_frame",
    GWFish: "mass_#",
  },
  chirpMass: { common: "chirp_mass mchirp mc detmchirp", LALInference: "chirpmass" },
  totalMass: { common: "total_mass mtotal mtot detmtotal" },
  "mass#Source": { common: "mass_#_source mass#_source m#_source srcmass#", GWFAST: "m#_src", GWFish: "mass_#_source" },
  chirpMassSource: {
    common: "chirp_mass_source mchirp_source srcmchirp",
    LALInference: "mc_source chirpmass_source",
    GWFAST: "Mc_src",
  },
  totalMassSource: { common: "total_mass_source mtotal_source srcmtotal srcmtot", GWFAST: "Mtot_src" },
  redshift: { GWFAST: "z", "LVK injections": "z" },
  comoving_volume: { PyCBC: "comoving_volume" },
  mass_ratio: { LALInference: "asym_massratio" },
  inverted_mass_ratio: {},
  q: {},
  eta: { common: "symmetric_mass_ratio" },
  "spin#x": { common: spin("x"), RIFT: "a#x" },
  "spin#y": { common: spin("y"), RIFT: "a#y" },
  "spin#z": { common: spin("z"), RIFT: "a#z", LALInference: "a#z" },
  "a_#": { common: "a#", PyCBC: "spin#_a", LALInference: "a_spin#", "LVK injections": "spin#_magnitude" },
  "tilt_#": { common: "tilt#", LALInference: "tilt_spin#", PESummary: "theta_#l" },
  "cos_tilt_#": { LALInference: "costilt#", GWOSC: "costilt#" },
  phi_12: { common: "phi12" },
  phi_jl: { common: "phijl" },
  theta_jn: { common: "thetajn" },
  cos_theta_jn: { LALInference: "costheta_jn", GWOSC: "costheta_jn" },
  "spin#_polar": { PyCBC: "spin#_polar", "LVK injections": "spin#_polar_angle" },
  "spin#_azimuthal": {
    PyCBC: "spin#_azimuthal",
    PESummary: "phi_# phi_#l",
    LALInference: "phi#",
    "LVK injections": "spin#_azimuthal_angle",
  },
  "s#x_n": { cogwheel: "s#x_n" },
  "s#y_n": { cogwheel: "s#y_n" },
  chiS: { GWFAST: "chiS" },
  chiA: { GWFAST: "chiA" },
  distance: {
    common: "luminosity_distance dist dist_mpc distance_mpc",
    cogwheel: "d_luminosity",
    "LVK injections": "d_lum",
  },
  inclination: { common: "iota incl" },
  cos_iota: { common: "cos_inclination", LALInference: "cosiota" },
  phiRef: {
    common: "phi_ref coa_phase phase",
    RIFT: "phiorb phi_orb",
    LALInference: "phi_orb",
    "LVK injections": "coalescence_phase",
  },
  fLow: { common: "f_low f_lower f_min fmin f22_start minimum_frequency" },
  fRef: { common: "f_ref f22_ref reference_frequency", "LVK injections": "f22_ref_spin" },
  lambda_tilde: { LALInference: "lambdat lam_tilde", RIFT: "lambdat lam_tilde", GWFAST: "LambdaTilde" },
  delta_lambda_tilde: {
    LALInference: "dlambdat dlam_tilde",
    RIFT: "dlambdat",
    PESummary: "delta_lambda",
    GWFAST: "deltaLambda",
  },
};

/** A name that means something else, or nothing certain, in other programs' files. */
export interface LocalName {
  readonly name: string;
  readonly quantity: string;
  /** For the manual and the notes: how the values are taken. */
  readonly sense?: string;
  readonly convert?: (value: number) => number;
  /** It holds only in a table that has one of the quantities `beside`, and none of those `without`. */
  readonly beside?: string;
  readonly without?: string;
}

export interface Dialect {
  readonly program: Program;
  /** A column with any of these names shows which program wrote the file. */
  readonly marks: string;
  readonly names: readonly LocalName[];
}

const OTHER_RATIOS = "mass2 mass2Source eta mass_ratio inverted_mass_ratio";

export const DIALECTS: readonly Dialect[] = [
  {
    program: "GWFAST",
    marks: "tcoal Phicoal tGPS",
    names: [
      { name: "dL", quantity: "distance", sense: "in Gpc", convert: (value) => 1e3 * value },
      { name: "chi#", quantity: "a_#", beside: "tilt_#", without: "a_#" },
    ],
  },
  { program: "GWOSC", marks: "costilt#", names: [{ name: "spin#", quantity: "a_#" }] },
  {
    program: "cogwheel",
    marks: "d_luminosity s#x_n lnq",
    names: [
      { name: "lnq", quantity: "inverted_mass_ratio", sense: "as ln(mass2/mass1)", convert: (lnq) => Math.exp(-lnq) },
      { name: "l#", quantity: "lambda#" },
    ],
  },
  { program: "RIFT", marks: "phiorb neff Npts", names: [{ name: "q", quantity: "mass_ratio", without: OTHER_RATIOS }] },
  {
    program: "LALInference",
    marks: "deltalogl lal_approximant lal_pnorder logdistance costheta_jn a_spin#",
    names: [
      { name: "q", quantity: "mass_ratio", without: OTHER_RATIOS },
      { name: "logdistance", quantity: "distance", sense: "as its logarithm", convert: Math.exp },
      ...["a#", "a_spin#"].map((name) => ({ name, quantity: "spin#z", without: "tilt_# cos_tilt_# spin#z spin#x" })),
    ],
  },
  {
    program: "PyCBC",
    marks: "spin#_a delta_tc srcmchirp",
    names: [{ name: "q", quantity: "inverted_mass_ratio", without: OTHER_RATIOS }],
  },
];

/** The names in a list, for one body. */
export const spelled = (names: string | undefined, body: number): string[] =>
  names?.replaceAll("#", String(body)).split(" ") ?? [];
