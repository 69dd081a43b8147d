/**
 * A seed is the derivative of each field of a Row by one of the caller's parameters. The tangents build of the kernels
 * takes a row and a seed side by side, and carries the derivative through to the waveform.
 */
import { MEGAPARSEC_METRES, SOLAR_MASS_METRES, SOLAR_MASS_SECONDS } from "../../../base/constants.js";
import { Given, Row, type RowView } from "../../../contract/layout/row.js";
import { areEqual } from "../../../contract/parameters/declared.js";
import type { RowField, RowFields } from "../../../contract/row-fields.js";
import type { DerivativeJob } from "../../jobs.js";
import type { Context } from "../context.js";
import { NUMBER_BYTES, type Pointer } from "../heap.js";

/** `first` and `second` are the changes of the caller's mass1 and mass2, as fractions of the total mass. */
function changeMasses(seed: RowView, row: RowView, first: number, second: number): void {
  const [heavier, lighter] = row.swapped ? [second, first] : [first, second];
  seed.q = (heavier - row.q * lighter) * (1 + row.q);
  changeTotalMass(seed, row, first + second);
}

function changeTotalMass(seed: RowView, row: RowView, fraction: number): void {
  seed.totalMassSeconds = row.totalMassSeconds * fraction;
  seed.strainScale = row.strainScale * fraction;
  if (row.given & Given.fRefByMass) seed.fRef = -row.fRef * fraction;
}

/** dq/d(eta), where eta = q / (1 + q)^2. It does not exist at equal masses. */
const ratioByEta = (q: number): number => (q === 1 ? Number.NaN : (1 + q) ** 3 / (1 - q));

/** At this q, eta is within 2e-11 of 1/4, and the rounding error of a derivative by eta is about as small. */
const NEARLY_EQUAL = 1 + 2 ** -16;

function fillCommon(seed: RowView, row: RowView, name: string): void {
  const total = row.totalMassSeconds / SOLAR_MASS_SECONDS;
  if (name === "symmetricSpin" || name === "antisymmetricSpin") {
    const first = 1;
    const second = name === "symmetricSpin" ? 1 : -1;
    seed.spin1z = row.swapped ? second : first;
    seed.spin2z = row.swapped ? first : second;
  } else if (name === "mass1") changeMasses(seed, row, 1 / total, 0);
  else if (name === "mass2") changeMasses(seed, row, 0, 1 / total);
  else if (name === "lnChirpMass") changeTotalMass(seed, row, 1);
  else if (name === "symmetricMassRatio") {
    // At a fixed chirp mass, the total mass goes as eta^(-3/5).
    changeTotalMass(seed, row, (-0.6 * (1 + row.q) ** 2) / row.q);
    seed.q = ratioByEta(row.q);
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

/** The seeds of one row at a time. They lie in Wasm memory, where a plan adds the derivatives of its times. */
export class Seeds {
  readonly names: readonly string[];
  /** The numbers in a seed: a Row, and the model's own parameters. */
  readonly size: number;
  readonly #context: Context;
  readonly #fields: RowFields;
  readonly #base: Pointer;
  /** Where in a seed the fields lie that describe the source, and not the observer. */
  readonly #intrinsic: number[];

  constructor(context: Context, { wrt, fields }: DerivativeJob) {
    const declared = Object.values(fields).map(({ at }) => at);
    this.names = wrt;
    this.size = Math.max(Row.size - 1, ...declared) + 1;
    this.#context = context;
    this.#fields = fields;
    this.#intrinsic = [Row.at.q, Row.at.totalMassSeconds, Row.at.fLow, Row.at.fRef, ...declared];
    // There is one more seed than there are parameters. It stays zero, for a run that needs only values.
    this.#base = context.scratch.numbers((wrt.length + 1) * this.size);
  }

  pointer(index: number): Pointer {
    return this.#base + index * this.size * NUMBER_BYTES;
  }

  /** The view is valid until the next allocation, which may move the memory. */
  at(index: number): RowView {
    return Row.view(this.#context.heap.numbers, this.pointer(index) / NUMBER_BYTES);
  }

  setFor(row: RowView): void {
    const { heap } = this.#context;
    heap.clear(this.#base, (this.names.length + 1) * this.size * NUMBER_BYTES);
    for (const [index, name] of this.names.entries()) {
      const field = this.#fields[name];
      const start = this.pointer(index) / NUMBER_BYTES;
      if (!field) fillCommon(this.at(index), row, name);
      else if (row.swapped) heap.numbers[start + field.swappedAt] = field.swappedSign;
      else heap.numbers[start + field.at] = 1;
    }
  }

  /**
   * Pairs a row with a seed, for a model that is even in the mass difference. With bodies that are otherwise alike it is
   * smooth in eta, but the chain rule through q is 0 times infinity at equal masses, so it is taken just beside them.
   */
  joinSymmetric(rowPointer: Pointer, index: number, lanes: Pointer): void {
    const { heap, kernels } = this.#context;
    const numbers = heap.view(rowPointer, this.size);
    const seed = this.at(index);
    const row = Row.view(numbers);
    const { q } = row;
    const isAlike = ({ at, swappedAt, swappedSign }: RowField): boolean =>
      areEqual(numbers[at], swappedSign * numbers[swappedAt]);
    if (this.names[index] === "symmetricMassRatio" && q < NEARLY_EQUAL && Object.values(this.#fields).every(isAlike)) {
      row.q = NEARLY_EQUAL;
      seed.q = ratioByEta(NEARLY_EQUAL);
    }
    kernels.joinNumbers(rowPointer, this.pointer(index), this.size, lanes);
    row.q = q;
  }

  /** Whether a seed changes the source itself, and not only how it is seen. */
  isIntrinsic(index: number): boolean {
    const start = this.pointer(index) / NUMBER_BYTES;
    return this.#intrinsic.some((at) => this.#context.heap.numbers[start + at] !== 0);
  }

  movesObserver(index: number): boolean {
    return this.at(index).inclination !== 0 || this.at(index).phiRef !== 0;
  }
}
