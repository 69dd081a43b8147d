/**
 * The log-likelihood ratio from a row's two inner products, with its phase and its distance integrated out if asked.
 * `overlap` is the real part of <d|h>, or its size where the phase is integrated out; `power` is <h|h>.
 */
import { scaledBessel } from "../bessel.js";
import { GAUSS_LEGENDRE } from "../gauss-rule.js";
import type { Random } from "../random.js";
import { Cell, type DistancePrior } from "./distance-prior.js";

/** The error that a cell may add, in the logarithm of its share of the integral. */
const LOG_TOLERANCE = Math.log(1e-7);
/** Five points integrate exp(lambda x) over [0, 1] with a relative error of lambda^10 over this. */
const LOG_ERROR_CONSTANT = Math.log(2.5e12);
/** A draw's cell is not halved beyond this fraction of its u. */
const FINEST = 1e-9;
/** A spike is integrated until its logarithm has fallen by this much, in so many panels of Gauss's rule. */
const SPIKE_DEPTH = 25;
const SPIKE_PANELS = 4;
/** A likelihood that is steeper than this over a cell is a spike to a draw. */
const STEEPEST_DRAWN = 16;
/** Beyond this, the exponent may overflow. */
const LARGEST_EXPONENT = 1e150;

export class AmplitudeMarginal {
  /** The results of `evaluate`: the ratio, and its derivatives by the overlap and by the power. */
  value = 0;
  byOverlap = 0;
  byPower = 0;
  readonly overPhase: boolean;
  readonly #root: Cell | undefined;
  // The integral under way, whose exponent is u x - u^2 h / 2 less `#shift`.
  #x = 0;
  #h = 0;
  #shift = 0;
  #sum = 0;
  #logSum = 0;
  #leaves: [cell: Cell, sum: number][] | undefined;

  constructor(overPhase: boolean, distance: DistancePrior | undefined) {
    this.overPhase = overPhase;
    this.#root = distance && Cell.of(distance);
  }

  get overDistance(): boolean {
    return this.#root !== undefined;
  }

  #exponent(u: number): number {
    return u * (this.#x - (u * this.#h) / 2);
  }

  /** Where the likelihood is highest, from `low` to `high`. */
  #summit(low: number, high: number): number {
    return Math.min(high, Math.max(low, this.#x / this.#h));
  }

  /** About the most that the exponent changes over a cell. */
  #steepness({ low, high }: Cell): number {
    const x = this.#x;
    const h = this.#h;
    return (high - low) * Math.max(x - h * low, h * high - x, 3 * Math.sqrt(h));
  }

  /** The sums are kept relative to the highest likelihood so far. */
  #raiseShift(peak: number): void {
    if (!(peak > this.#shift)) return;
    const factor = Math.exp(this.#shift - peak);
    this.#sum *= factor;
    this.byOverlap *= factor;
    this.byPower *= factor;
    this.#shift = peak;
  }

  #addPoint(u: number, weight: number): void {
    const term = this.overPhase ? weight * scaledBessel(0, u * this.#x) : weight;
    this.#sum += term;
    this.byOverlap += u * (this.overPhase ? weight * scaledBessel(1, u * this.#x) : weight);
    this.byPower -= (u * u * term) / 2;
  }

  #addCell({ points, weights }: Cell, peak: number): void {
    this.#raiseShift(peak);
    for (let k = 0; k < points.length; k++)
      this.#addPoint(points[k], weights[k] * Math.exp(this.#exponent(points[k]) - this.#shift));
    this.#logSum = this.#shift + Math.log(this.#sum);
  }

  /** Adds a range of u over which the prior is smooth. It counts from the summit, where rounding cannot hide a spike. */
  #addSpike({ density, total }: Cell, low: number, high: number): void {
    const summit = this.#summit(low, high);
    const peak = this.#exponent(summit);
    // Rounding may leave a density that ends at the summit at zero, or under it.
    const least = Number.EPSILON * density.at(2 / (low + high));
    if (peak < this.#logSum - SPIKE_DEPTH || !(least > 0)) return;
    this.#raiseShift(peak);
    const h = this.#h;
    const slope = summit > low && summit < high ? 0 : this.#x - h * summit;
    const reach = (2 * SPIKE_DEPTH) / (Math.abs(slope) + Math.sqrt(slope * slope + 2 * SPIKE_DEPTH * h));
    const first = Math.max(low - summit, -reach);
    const width = (Math.min(high - summit, reach) - first) / SPIKE_PANELS;
    const scale = (width / total) * Math.exp(peak - this.#shift);
    const { points, weights } = GAUSS_LEGENDRE;
    for (let panel = 0; panel < SPIKE_PANELS; panel++) {
      for (let k = 0; k < points.length; k++) {
        const away = first + width * (panel + points[k]);
        const u = summit + away;
        const prior = Math.max(density.at(1 / u), least) / (u * u);
        this.#addPoint(u, scale * weights[k] * prior * Math.exp(away * (slope - (away * h) / 2)));
      }
    }
    this.#logSum = this.#shift + Math.log(this.#sum);
  }

  /** For a cell over which the likelihood is too steep for its five points. */
  #addSteepCell(cell: Cell): void {
    for (let near = 1 / cell.high, end = 1 / cell.low; near < end; ) {
      const far = Math.min(end, cell.density.cornerAfter(near));
      this.#addSpike(cell, 1 / far, 1 / near);
      near = far;
    }
  }

  /** Takes the half nearer the likelihood's peak first, so that the rest can be judged against it. */
  #visit(cell: Cell): void {
    const peak = this.#exponent(this.#summit(cell.low, cell.high));
    const logShare = Math.min(0, cell.logMass + (peak - this.#logSum));
    if (cell.points.length === 0 || !(logShare >= LOG_TOLERANCE)) return;
    if (logShare + 10 * Math.log(this.#steepness(cell)) - LOG_ERROR_CONSTANT < LOG_TOLERANCE) this.#addCell(cell, peak);
    else if (cell.isNarrow) this.#addSteepCell(cell);
    else {
      const { halves } = cell;
      const nearer = this.#x / this.#h < halves[0].high ? 0 : 1;
      this.#visit(halves[nearer]);
      this.#visit(halves[1 - nearer]);
      return;
    }
    this.#leaves?.push([cell, this.#logSum]);
  }

  #clear(): void {
    this.#sum = 0;
    this.#shift = Number.NEGATIVE_INFINITY;
    this.#logSum = Number.NEGATIVE_INFINITY;
  }

  /** `distance` is the row's own, at which the inner products were taken. Sums that would overflow give NaN. */
  evaluate(overlap: number, power: number, distance: number): this {
    if (!this.#root) {
      const bessel = this.overPhase ? scaledBessel(0, overlap) : 1;
      this.value = overlap + Math.log(bessel) - power / 2;
      this.byOverlap = this.overPhase ? scaledBessel(1, overlap) / bessel : 1;
      this.byPower = -0.5;
      return this;
    }
    this.value = 0 * (overlap + power);
    this.byOverlap = 0;
    this.byPower = 0;
    if (!(power > 0 && this.value === 0)) return this;
    this.#x = overlap * distance;
    this.#h = Math.max(power * distance * distance, Number.MIN_VALUE);
    const { high } = this.#root;
    if (!(distance > 0 && Math.abs(this.#x) * high + this.#h * high * high < LARGEST_EXPONENT)) {
      this.value = Number.NaN;
      return this;
    }
    this.#clear();
    this.#visit(this.#root);
    this.value = this.#logSum;
    this.byOverlap *= distance / this.#sum;
    this.byPower *= (distance * distance) / this.#sum;
    return this;
  }

  /** A distance from the posterior: a cell by its share of the integral, then one half of it after another. */
  drawDistance(overlap: number, power: number, distance: number, random: Random): number {
    const root = this.#root as Cell;
    const leaves: [Cell, number][] = [];
    this.#leaves = leaves;
    this.evaluate(overlap, Math.max(power, 1e-200), distance);
    this.#leaves = undefined;
    if (Number.isNaN(this.value)) return Number.NaN;
    const level = this.#logSum + Math.log(1 - random.uniform());
    let cell = leaves.find(([, logSum]) => logSum >= level)?.[0] ?? root;
    const logIntegral = (half: Cell): number => {
      this.#clear();
      if (this.#steepness(half) > STEEPEST_DRAWN) this.#addSteepCell(half);
      else this.#addCell(half, this.#exponent(half.low));
      return this.#logSum;
    };
    // Once a cell is this narrow, the posterior is flat across it.
    const isFlat = ({ low, high }: Cell): boolean =>
      high - low < 1e-3 * low &&
      Math.abs(this.#exponent(high) - this.#exponent(low)) < 0.03 &&
      (high - low) ** 2 * this.#h < 1;
    while (!isFlat(cell) && cell.high - cell.low > FINEST * cell.low) {
      const [first, second] = cell.halves.map(logIntegral);
      cell = cell.halves[random.uniform() * (1 + Math.exp(second - first)) < 1 ? 0 : 1];
    }
    return 1 / random.uniform(cell.low, cell.high);
  }
}

/** An angle whose density goes as exp(concentration cos angle), by the rejection method of Best and Fisher 1979. */
export function drawVonMises(concentration: number, random: Random): number {
  if (Number.isNaN(concentration)) return Number.NaN;
  if (concentration < 1e-6) return random.uniform(-Math.PI, Math.PI);
  if (concentration > 1e6) return random.normal() / Math.sqrt(concentration);
  const tau = 1 + Math.sqrt(1 + 4 * concentration ** 2);
  const rho = (tau - Math.sqrt(2 * tau)) / (2 * concentration);
  const r = (1 + rho * rho) / (2 * rho);
  for (;;) {
    const z = Math.cos(random.uniform(0, Math.PI));
    const cosine = (1 + r * z) / (r + z);
    const c = concentration * (r - cosine);
    if (Math.log(c / (1 - random.uniform())) + 1 >= c)
      return (random.uniform() < 0.5 ? -1 : 1) * Math.acos(Math.min(1, cosine));
  }
}
