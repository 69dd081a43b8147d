/** A seed is a Row's derivative with respect to one of the caller's parameters. */
import { MEGAPARSEC_METRES, SOLAR_MASS_METRES, SOLAR_MASS_SECONDS } from "../../../base/constants.js";
import { Given, Row, type RowView } from "../../../layout/row.js";
import { SPIN_NAMES } from "../../../parameters/names.js";
import type { Context } from "../context.js";
import { NUMBER_BYTES, type Pointer } from "../heap.js";

/** The changes are of the caller's mass1 and mass2, as fractions of the total mass. */
function changeMasses(seed: RowView, row: RowView, first: number, second: number): void {
  const [heavier, lighter] = row.swapped ? [second, first] : [first, second];
  seed.q = (heavier - row.q * lighter) * (1 + row.q);
  seed.massTime = row.massTime * (first + second);
  seed.strainScale = row.strainScale * (first + second);
}

function changeSpin(seed: RowView, row: RowView, index: number, by: number): void {
  const flipped = row.swapped && index % 3 < 2;
  seed[SPIN_NAMES[row.swapped ? (index + 3) % 6 : index]] = flipped ? -by : by;
}

function fill(seed: RowView, row: RowView, name: string): void {
  const total = row.massTime / SOLAR_MASS_SECONDS;
  const difference = ((row.swapped ? -1 : 1) * (row.q - 1)) / (row.q + 1);
  const spin = (SPIN_NAMES as readonly string[]).indexOf(name);
  if (spin >= 0) changeSpin(seed, row, spin, 1);
  else if (name === "symmetricSpin" || name === "antisymmetricSpin") {
    changeSpin(seed, row, 2, 1);
    changeSpin(seed, row, 5, name === "symmetricSpin" ? 1 : -1);
  } else if (name === "mass1") changeMasses(seed, row, 1 / total, 0);
  else if (name === "mass2") changeMasses(seed, row, 0, 1 / total);
  else if (name === "lnChirpMass") changeMasses(seed, row, (1 + difference) / 2, (1 - difference) / 2);
  else if (name === "symmetricMassRatio") {
    const growth = -2.4 / (1 - difference ** 2);
    changeMasses(
      seed,
      row,
      (growth * (1 + difference)) / 2 - 1 / difference,
      (growth * (1 - difference)) / 2 + 1 / difference,
    );
  } else if (name === "q") seed.q = row.swapped ? -(row.q ** 2) : 1;
  else if (name === "distance")
    seed.strainScale = (-(row.strainScale ** 2) * MEGAPARSEC_METRES) / (total * SOLAR_MASS_METRES);
  else if (name === "inclination" || name === "phiRef") seed[name] = 1;
  else if (name === "time") seed.timeShift = 1;
  else if (name === "fRef") seed.fRef = Number((row.given & Given.fRef) > 0);
  else if (name === "fLow" && row.given & Given.fLow) {
    seed.fLow = 1;
    seed.fRef = Number((row.given & Given.fRef) === 0);
  }
}

const INTRINSIC = ["q", ...SPIN_NAMES, "massTime", "fLow", "fRef"] as const;

/** The seeds of one row at a time. They lie in Wasm memory, where a plan adds the derivatives of its times. */
export class Seeds {
  readonly names: readonly string[];
  readonly #context: Context;
  readonly #base: Pointer;

  constructor(context: Context, names: readonly string[]) {
    this.names = names;
    this.#context = context;
    // One more, which stays zero.
    this.#base = context.scratch.numbers((names.length + 1) * Row.size);
  }

  pointer(index: number): Pointer {
    return this.#base + index * Row.size * NUMBER_BYTES;
  }

  /** Valid until the next allocation. */
  at(index: number): RowView {
    return Row.view(this.#context.heap.numbers, this.pointer(index) / NUMBER_BYTES);
  }

  setFor(row: RowView): void {
    this.#context.heap.clear(this.#base, (this.names.length + 1) * Row.size * NUMBER_BYTES);
    for (const [index, name] of this.names.entries()) fill(this.at(index), row, name);
  }

  /** Whether a seed changes the source itself, and not only how it is seen. */
  isIntrinsic(index: number): boolean {
    const seed = this.at(index);
    return INTRINSIC.some((field) => seed[field] !== 0);
  }

  movesObserver(index: number): boolean {
    return this.at(index).inclination !== 0 || this.at(index).phiRef !== 0;
  }
}
